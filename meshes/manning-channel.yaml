# Shallow water: a channel with friction settles to a steady flow
# In steady flow the head, bed + h + u^2/(2 g), falls at the rate n^2 q^2/h^(10/3).
# The depth is chosen so that this has a closed integral, and the bed follows.
# The water starts at rest: `exact` is the state that it settles to.
equation: shallow-water
define:
  g: 9.81
  n: 0.03
  q: 1                     # the discharge, in m^2/s
  L: 100
  depth: ((3 + cos(2*pi*x/L))/4)^(-3/10)
  head: 1 + q^2/(2*g) + (n*q)^2*(3*(L - x) - L*sin(2*pi*x/L)/(2*pi))/4
gravity: g
manning: n
domain: {x: [0, L]}
cells: 100
boundary:
  west: {kind: discharge, value: q}
  east: {kind: surface, value: 1}
bed: head - depth - (q/depth)^2/(2*g)
initial: {surface: 1, u: 0}
exact: {h: depth, u: q/depth}
cfl: 0.45
t_end: 1500
