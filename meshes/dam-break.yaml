# Shallow water: a dam breaks into a rarefaction and a bore
# From M. Anandan and S. V. Raghurama Rao, Applied Mathematics and Computation.
# The paper also runs it with es1.
equation: shallow-water
gravity: 1
domain: {x: [-1, 1]}
cells: 128
boundary: fixed
initial: {h: "x < 0 ? 15 : 1", u: 0}
exact: riemann
scheme: es2-limited
dissipation: roe
cfl: 0.4
t_end: 0.15
