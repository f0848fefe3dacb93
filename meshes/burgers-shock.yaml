# Burgers' equation: a sine wave that breaks into a standing shock
# From M. Anandan and S. V. Raghurama Rao, Applied Mathematics and Computation.
# The offset puts a point on the shock, at x = 0.5. Roe's dissipation would vanish
# if the shock stood on a face.
equation: burgers
domain: {x: [0, 1]}
cells: 256
offset: 0
boundary: periodic
initial: {u: sin(2*pi*x)}
exact: characteristics
scheme: es1
dissipation: roe
cfl: 0.1
t_end: 0.25
