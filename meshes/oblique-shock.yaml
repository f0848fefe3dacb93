# Euler: a steady oblique shock reflects from a wall
# A stream at Mach 2.9 meets a shock at 29 degrees. The three states follow from the
# Rankine-Hugoniot conditions, and `exact` is the flow that the run settles to.
equation: euler
domain: {x: [0, 4], y: [0, 1]}
cells: [240, 60]
define:
  foot: 1/tan(29*pi/180)
  first: x < (1 - y)*foot
  last: x > foot + y/tan(23.2791*pi/180)
initial: {rho: 1, u: 2.9, p: 1/1.4}
exact:
  rho: "first ? 1 : last ? 2.687227 : 1.699966"
  u: "first ? 2.9 : last ? 2.401505 : 2.619342"
  v: "first || last ? 0 : -0.506320"
  p: "first ? 1/1.4 : last ? 2.933981 : 1.528194"
boundary: {west: exact, north: exact, south: wall, east: outflow}
scheme: es3
cfl: auto
t_end: 5
