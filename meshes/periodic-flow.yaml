# Shallow water: a smooth flow on a periodic square
# From M. Anandan and S. V. Raghurama Rao, Applied Mathematics and Computation.
# It has no exact solution: give `kinflux eoc` the option -reference 512.
equation: shallow-water
gravity: 1
domain: {x: [0, 1], y: [0, 1]}
cells: 256
boundary: periodic
initial:
  h: 1 + sin(2*pi*(x + y))^2
  u: sin(2*pi*(x - y))
  v: sin(2*pi*(x - y))
scheme: ec
dissipation: roe
cfl: 0.5
t_end: 0.1
