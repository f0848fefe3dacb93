# Shallow water: two streams part and leave a dry gap
# From M. Anandan and S. V. Raghurama Rao, Applied Mathematics and Computation.
# The gap is |x| < 2 t. Without wet_dry, only es1 keeps the depth positive.
equation: shallow-water
gravity: 1
domain: {x: [-1, 1]}
cells: 128
boundary: fixed
initial: {h: 1, u: "x < 0 ? -4 : 4"}
exact: riemann
scheme: es1
dissipation: roe
cfl: 0.1
t_end: 0.1
