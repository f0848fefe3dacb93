# Euler: a smooth vortex drifts across a periodic square, at fourth order
# The pressure balances the spin at constant entropy, so the vortex only moves with
# the stream (1, 1). Half a period away, it has decayed to below 1e-12.
equation: euler
define:
  k: 1.4                   # the ratio of specific heats
  strength: 5/(2*pi)
  # At the start: the angular velocity, and the temperature p/rho.
  spin0: strength*exp((1 - x^2 - y^2)/2)
  T0: 1 - (k - 1)/(2*k)*spin0^2
  # The same, moved by (t, t).
  dx: mod(x - t + 8, 16) - 8
  dy: mod(y - t + 8, 16) - 8
  spin: strength*exp((1 - dx^2 - dy^2)/2)
  T: 1 - (k - 1)/(2*k)*spin^2
gamma: k
domain: {x: [-8, 8], y: [-8, 8]}
cells: 128
boundary: periodic
initial:
  rho: T0^(1/(k - 1))
  u: 1 - spin0*y
  v: 1 + spin0*x
  p: T0^(k/(k - 1))
exact:
  rho: T^(1/(k - 1))
  u: 1 - spin*dy
  v: 1 + spin*dx
  p: T^(k/(k - 1))
scheme: ec4
cfl: 0.5
t_end: 2
