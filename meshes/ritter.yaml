# Shallow water: Ritter's dam break onto dry ground
# The set-up of the SWASHES collection. The front runs at 2 sqrt(g h).
equation: shallow-water
domain: {x: [0, 10]}
cells: 200
boundary: wall
initial: {h: "x < 5 ? 0.005 : 0", u: 0}
exact: riemann
cfl: 0.45
t_end: 6
