# A smooth mound of isothermal gas spreads between walls. For the program of isothermal.c.
equation: isothermal
domain: {x: [-1, 1], y: [-1, 1]}
cells: 64
boundary: wall
initial: {rho: "1 + 0.5*exp(-20*(x^2 + y^2))"}
cfl: 0.8
t_end: 0.4
