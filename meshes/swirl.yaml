# Advection: a swirl winds a bell into a spiral, and unwinds it
# The flow of R. J. LeVeque (1996) reverses half way through its period, so `exact`
# holds at the end, and at no time between.
equation: advection
domain: {x: [0, 1], y: [0, 1]}
cells: 200
define:
  period: 3
  bell: exp(-((x - 0.5)^2 + (y - 0.75)^2)/0.1^2)
velocity:
  x: sin(pi*x)^2*sin(2*pi*y)*cos(pi*t/period)
  y: -sin(pi*y)^2*sin(2*pi*x)*cos(pi*t/period)
initial: {u: bell}
exact: {u: bell}
boundary: wall
scheme: es3
cfl: auto
t_end: period
frames: 2
