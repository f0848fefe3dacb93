# Euler: a Mach 3 shock runs into a wave of density
# From C.-W. Shu and S. Osher (1989). It leaves short waves of entropy behind it.
equation: euler
domain: {x: [-5, 5]}
cells: 800
initial:
  rho: "x < -4 ? 27/7 : 1 + 0.2*sin(5*x)"
  u: "x < -4 ? 4*sqrt(35)/9 : 0"
  p: "x < -4 ? 31/3 : 1"
boundary: {west: fixed, east: outflow}
scheme: es3
cfl: auto
t_end: 1.8
