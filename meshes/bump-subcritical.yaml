# Shallow water: a slow stream settles over a bump
# The set-up of the SWASHES collection (Delestre et al., 2013). Without friction
# the head, bed + h + u^2/(2 g), is constant, which is a cubic for the depth.
# The water starts at rest: `exact` is the state that it settles to.
equation: shallow-water
define:
  g: 9.81
  q: 4.42                  # the discharge, in m^2/s
  level: 2                 # of the water at first, and at the outlet
  z: max(0, 0.2 - 0.05*(x - 10)^2)
  E: level + (q/level)^2/(2*g) - z
  angle: acos(max(-1, 1 - 27*q^2/(4*g*E^3)))
  depth: E*(1 + 2*cos(angle/3))/3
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
t_end: 400
