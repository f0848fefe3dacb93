# Euler: two smooth shear layers roll up into billows
# A dense band moves east through light gas that moves west. A small wave in v
# starts the instability.
equation: euler
gamma: 1.4
domain: {x: [-1, 1], y: [-1, 1]}
cells: 192
boundary: periodic
define:
  band: (tanh(15*(y + 0.5)) - tanh(15*(y - 0.5)))/2      # 1 inside, 0 outside
initial:
  rho: 0.5 + 1.5*band
  u: band - 0.5
  v: 0.1*sin(2*pi*x)
  p: 1
cfl: 0.8
t_end: 2.5
frames: 10
