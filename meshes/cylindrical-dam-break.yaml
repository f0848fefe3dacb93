# Shallow water: a round column of water collapses
# From M. Anandan and S. V. Raghurama Rao, Applied Mathematics and Computation.
# The paper also runs it with es1.
equation: shallow-water
gravity: 1
domain: {x: [-1, 1], y: [-1, 1]}
cells: 100
boundary: periodic
initial: {h: "x^2 + y^2 < 0.25 ? 2 : 1", u: 0, v: 0}
scheme: es2-limited
dissipation: roe
cfl: 0.4
t_end: 0.2
