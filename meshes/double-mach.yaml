# Euler: a Mach 10 shock reflects from a ramp of 30 degrees
# From P. Woodward and P. Colella (1984). The domain is turned so that the ramp is the
# south side, from x = 1/6 on. The north side follows the undisturbed shock.
equation: euler
domain: {x: [0, 4], y: [0, 1]}
cells: [960, 240]
define:
  shocked: x < 1/6 + (y + 20*t)/sqrt(3)
  at_first: x < 1/6 + y/sqrt(3)
  u1: 8.25*cos(pi/6)
  v1: -8.25*sin(pi/6)
initial:
  rho: "at_first ? 8 : 1.4"
  u: at_first*u1
  v: at_first*v1
  p: "at_first ? 116.5 : 1"
boundary:
  west: {kind: state, value: &behind {rho: 8, u: u1, v: v1, p: 116.5}}
  east: outflow
  south: [wall, {kind: state, to: 1/6, value: *behind}]
  north:
    kind: state
    value: {rho: "shocked ? 8 : 1.4", u: shocked*u1, v: shocked*v1, p: "shocked ? 116.5 : 1"}
scheme: es3
cfl: auto
t_end: 0.2
