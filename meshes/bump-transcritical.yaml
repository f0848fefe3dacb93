# Shallow water: a stream turns supercritical over a bump
# The set-up of the SWASHES collection (Delestre et al., 2013). Without friction
# the head, bed + h + u^2/(2 g), is constant, which is a cubic for the depth.
# The flow is critical at the crest, and leaves too fast to feel the outlet.
equation: shallow-water
define:
  g: 9.81
  q: 1.53                  # the discharge, in m^2/s
  level: 0.66              # of the water at first, and at the outlet
  z: max(0, 0.2 - 0.05*(x - 10)^2)
  E: 0.2 + 1.5*cbrt(q^2/g) - z
  angle: acos(max(-1, 1 - 27*q^2/(4*g*E^3)))
  depth: "E*(1 + 2*cos((angle - (x < 10 ? 0 : 2*pi))/3))/3"
gravity: g
domain: {x: [0, 25]}
cells: 200
boundary:
  west: {kind: discharge, value: q}
  east: {kind: surface, value: level}
bed: z
initial: {surface: level, u: 0}
exact: {h: depth, u: q/depth}
scheme: es3
cfl: auto
t_end: 200
