# Euler: Sod's shock tube, with a rarefaction, a contact and a shock
equation: euler
gamma: 1.4
domain: {x: [0, 1]}
cells: 400
boundary: outflow
initial:
  rho: "x < 0.5 ? 1 : 0.125"
  u: 0
  p: "x < 0.5 ? 1 : 0.1"
exact: riemann
cfl: 0.45
t_end: 0.2
