# Shallow water: a reservoir empties through a gap in its dam
# From R. J. Fennema and M. H. Chaudhry (1990). The dam is made of solid cells. It is
# 10 m thick, and 75 m of it fail at once.
equation: shallow-water
domain: {x: [0, 200], y: [0, 200]}
cells: 400
solid: abs(x - 100) < 5 && (y < 95 || y > 170)
initial: {h: "x < 100 ? 10 : 5"}
boundary: wall
scheme: es3
cfl: auto
t_end: 7.2
