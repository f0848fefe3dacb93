# A smooth wave carried once round a periodic line
# From M. Anandan and S. V. Raghurama Rao, Applied Mathematics and Computation.
equation: advection
velocity: {x: 1}
domain: {x: [0, 2*pi]}
cells: 256
boundary: periodic
initial: {u: sin(x)^4}
exact: {u: sin(x - t)^4}
scheme: ec
dissipation: roe
cfl: 0.1
t_end: 2*pi
