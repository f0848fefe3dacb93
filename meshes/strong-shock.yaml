# Euler: a shock tube with a pressure ratio of 100,000 (Toro's test 3)
# Behind the shock p = 460.894, u = 19.5975 and rho = 5.99924.
equation: euler
gamma: 1.4
domain: {x: [0, 1]}
cells: 400
boundary: outflow
initial: {rho: 1, u: 0, p: "x < 0.5 ? 1000 : 0.01"}
exact: riemann
cfl: 0.45
t_end: 0.012
