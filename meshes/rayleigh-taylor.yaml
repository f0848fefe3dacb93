# Euler: heavy gas sinks through light gas under gravity
# As in J. Shi, Y.-T. Zhang and C.-W. Shu (2003): gravity points to the north, and the
# gas starts in hydrostatic balance. A small wave grows at the rate sqrt(g k/3).
equation: euler
gamma: 5/3
domain: {x: [0, 0.25], y: [0, 1]}
cells: [120, 480]
define:
  density: "y < 0.5 ? 2 : 1"
  pressure: "y < 0.5 ? 1 + 2*y : 1.5 + y"
source: {rho_v: rho, energy: rho*v}
initial:
  rho: density
  v: -0.025*sqrt(5/3*pressure/density)*cos(8*pi*x)
  p: pressure
boundary:
  west: wall
  east: wall
  south: &still {kind: state, value: {rho: density, p: pressure}}
  north: *still
scheme: es3
cfl: auto
t_end: 1.95
