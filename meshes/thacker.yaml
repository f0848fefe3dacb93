# Shallow water: Thacker's planar surface rocks in a parabolic bowl
# The set-up of the SWASHES collection, for five periods. The water slides to and
# fro as one body, wetting and drying the sides.
equation: shallow-water
define:
  g: 9.81
  h0: 0.5                  # the greatest depth
  a: 1                     # half the width of the water
  swing: 0.5               # how far its centre moves
  omega: sqrt(2*g*h0)/a
  depth: h0*(1 - ((x - 2 + swing*cos(omega*t))/a)^2)
gravity: g
domain: {x: [0, 4]}
cells: 200
boundary: wall
bed: h0*(((x - 2)/a)^2 - 1)
initial:
  h: max(0, h0*(1 - ((x - 2 + swing)/a)^2))
  u: 0
exact:
  h: max(0, depth)
  u: "depth > 0 ? swing*omega*sin(omega*t) : 0"
cfl: 0.45
t_end: 5*2*pi/omega
