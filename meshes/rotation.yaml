# A smooth bump in solid rotation about (0.5, 0.5)
# From M. Anandan and S. V. Raghurama Rao, Applied Mathematics and Computation.
# The paper gives no formula for its initial state, so the bump is ours. It stays
# clear of the boundary over a full turn, which takes 2*pi.
equation: advection
velocity: {x: 0.5 - y, y: x - 0.5}
domain: {x: [-1, 1], y: [-0.5, 1.5]}
cells: 256
boundary: fixed
define:
  radius: 0.2
  r0: hypot(x - 0.25, y - 0.5)
  r: hypot(x - 0.5 + 0.25*cos(t), y - 0.5 + 0.25*sin(t))
initial:
  u: max(0, 1 - (r0/radius)^2)^6
exact:
  u: max(0, 1 - (r/radius)^2)^6
scheme: ec
dissipation: roe
cfl: 0.9
t_end: 0.5
