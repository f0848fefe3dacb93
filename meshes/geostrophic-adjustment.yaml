# Shallow water: a step in a rotating sea settles into a jet
# The Coriolis force is a source. For a small step, `exact` is the balanced state of
# A. E. Gill (1976). Inertial waves ring about it, and die away as 1/sqrt(t).
equation: shallow-water
gravity: 1
define:
  f: 1                     # so that the Rossby radius is 1
  step: 0.01
domain: {x: [-40, 40], y: [0, 8]}
cells: [800, 2]
source: {hu: f*h*v, hv: -f*h*u}
initial: {h: 1 - step*sign(x)}
exact:
  h: 1 - step*sign(x)*(1 - exp(-abs(x)))
  u: 0
  v: -step*exp(-abs(x))
boundary: {west: absorbing, east: absorbing, south: periodic, north: periodic}
scheme: es3
cfl: auto
t_end: 30
