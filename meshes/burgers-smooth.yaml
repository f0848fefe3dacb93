# Burgers' equation: a sine wave that steepens, stopped while still smooth
# From M. Anandan and S. V. Raghurama Rao, Applied Mathematics and Computation.
# The wave breaks at t = 1/(2*pi).
equation: burgers
domain: {x: [0, 1]}
cells: 256
boundary: periodic
initial: {u: sin(2*pi*x)}
exact: characteristics
scheme: ec
dissipation: roe
cfl: 0.1
t_end: 0.1/(2*pi)
