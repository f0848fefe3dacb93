# Shallow water: a still lake with a rough bed and islands stays still
# The pressure must balance the slope of the bed to round-off, at the shores too.
equation: shallow-water
domain: {x: [0, 10], y: [0, 10]}
cells: 100
boundary: wall
define:
  islands: 1.6*exp(-((x - 3)^2 + (y - 6)^2)/2) + 1.3*exp(-((x - 7)^2 + (y - 3)^2))
  ripples: 0.1*sin(7*x + 3*y)*cos(2*x - 9*y)
  ledge: "x + y > 15 ? 0.5 : 0"
bed: islands + ripples + ledge - 1
initial: {surface: 0, u: 0, v: 0}
exact: {surface: 0, u: 0, v: 0}
cfl: 0.9
t_end: 15
