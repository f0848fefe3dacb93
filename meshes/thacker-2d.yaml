# Shallow water: Thacker's planar surface circles in a paraboloid
# The set-up of the SWASHES collection, for three periods. The water slides round
# the bowl as one body.
equation: shallow-water
define:
  g: 9.81
  h0: 0.1                  # the greatest depth
  a: 1                     # the radius of the water
  orbit: 0.5               # the radius of its centre's path
  omega: sqrt(2*g*h0)/a
  r0: hypot(x - 2 - orbit, y - 2)
  r: hypot(x - 2 - orbit*cos(omega*t), y - 2 - orbit*sin(omega*t))
gravity: g
domain: {x: [0, 4], y: [0, 4]}
cells: 100
boundary: wall
bed: h0*((hypot(x - 2, y - 2)/a)^2 - 1)
initial:
  h: max(0, h0*(1 - (r0/a)^2))
  u: 0
  v: "r0 < a ? orbit*omega : 0"
exact:
  h: max(0, h0*(1 - (r/a)^2))
  u: "r < a ? -orbit*omega*sin(omega*t) : 0"
  v: "r < a ? orbit*omega*cos(omega*t) : 0"
cfl: 0.9
t_end: 3*2*pi/omega
frames: 12
