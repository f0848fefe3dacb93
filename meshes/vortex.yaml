# Shallow water: the paper's travelling vortex, slightly out of balance
# From M. Anandan and S. V. Raghurama Rao, Applied Mathematics and Computation.
# The factor 0.64 balances the vortex for gravity 1/0.64, not 1. So `exact`, the
# initial state moved by 0.6 t, is not a true solution, and the error of the depth
# stalls on fine grids. See vortex-balanced.
equation: shallow-water
gravity: 1
domain: {x: [0, 1], y: [0, 1]}
cells: 256
boundary: periodic
define:
  dip: 0.64*(1.5/(4*pi))^2
  rim: 3*pi^2/4 - 15/8                      # k at q = pi
  # At the start: q runs from 0 at the centre to pi at the rim.
  q0: min(4*pi*hypot(x - 0.5, y - 0.5), pi)
  k0: 2*cos(q0) + 2*q0*sin(q0) + cos(2*q0)/8 + q0*sin(2*q0)/4 + 3*q0^2/4
  spin0: 1.5*(1 + cos(q0))
  # The same, moved by 0.6 t.
  dx: mod(x - 0.6*t, 1) - 0.5
  q: min(4*pi*hypot(dx, y - 0.5), pi)
  k: 2*cos(q) + 2*q*sin(q) + cos(2*q)/8 + q*sin(2*q)/4 + 3*q^2/4
  spin: 1.5*(1 + cos(q))
initial:
  h: 110 + dip*(k0 - rim)
  u: 0.6 + spin0*(0.5 - y)
  v: spin0*(x - 0.5)
exact:
  h: 110 + dip*(k - rim)
  u: 0.6 + spin*(0.5 - y)
  v: spin*dx
scheme: ec
dissipation: roe
cfl: 0.5
t_end: 0.1
