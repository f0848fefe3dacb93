# Euler: four shocks meet and drive a jet along the diagonal
# Configuration 3 of Lax and Liu's two-dimensional Riemann problems, with the corner
# moved to (0.8, 0.8) to give the jet room.
equation: euler
gamma: 1.4
domain: {x: [0, 1], y: [0, 1]}
cells: 200
boundary: outflow
define:
  west: x < 0.8
  south: y < 0.8
initial:
  rho: "west && south ? 0.138 : (west || south ? 0.5323 : 1.5)"
  u: "west ? 1.206 : 0"
  v: "south ? 1.206 : 0"
  p: "west && south ? 0.029 : (west || south ? 0.3 : 1.5)"
cfl: 0.8
t_end: 0.8
frames: 8
