# Euler: Sedov's blast wave from a line of energy, in one quadrant
# With 0.244816 in the quadrant, the shock is at r = sqrt(t), and compresses the gas
# sixfold (J. R. Kamm and F. X. Timmes, 2007). The energy starts as a narrow bell.
equation: euler
domain: {x: [0, 1.2], y: [0, 1.2]}
cells: 200
define:
  width: 0.02
  bell: exp(-(x^2 + y^2)/width^2)/(pi*width^2/4)
initial: {rho: 1, p: 1e-6 + 0.4*0.244816*bell}
boundary: {west: wall, south: wall, east: outflow, north: outflow}
scheme: es3
cfl: auto
t_end: 1
