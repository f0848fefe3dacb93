# Euler: two rarefactions leave a near vacuum (Toro's 123 problem)
# Between them the pressure falls to 0.0019 and the density to 0.022.
equation: euler
gamma: 1.4
domain: {x: [0, 1]}
cells: 400
boundary: outflow
initial: {rho: 1, u: "x < 0.5 ? -2 : 2", p: 0.4}
exact: riemann
cfl: 0.45
t_end: 0.15
