# Euler: a stream at Mach 3 meets a step in a wind tunnel
# From P. Woodward and P. Colella (1984). The step is made of solid cells, and its
# corner gets no special treatment.
equation: euler
domain: {x: [0, 3], y: [0, 1]}
cells: [480, 160]
solid: x > 0.6 && y < 0.2
initial: {rho: 1.4, u: 3, p: 1}
boundary: {west: fixed, east: outflow, south: wall, north: wall}
scheme: es3
cfl: auto
t_end: 4
