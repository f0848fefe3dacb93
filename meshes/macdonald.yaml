# Shallow water: MacDonald's long channel with friction settles, close to critical flow
# The subcritical set-up of the SWASHES collection (Delestre et al., 2013). The depth is
# chosen, and the bed follows: the head, bed + h + u^2/(2 g), falls at the rate
# n^2 q^2/h^(10/3). The channel starts dry: `exact` is the state that it settles to.
equation: shallow-water
define:
  g: 9.81
  n: 0.033
  q: 2                     # the discharge, in m^2/s
  critical: cbrt(q^2/g)
  bell: exp(-16*(x/1000 - 1/2)^2)
  depth: critical*(1 + bell/2)
  # The mean of (critical/depth)^(10/3) from the middle to x, by Gauss's rule of six points.
  drag: 0.0856622462*(1 + bell^(0.0337652429^2)/2)^(-10/3)
    + 0.1803807865*(1 + bell^(0.1693953068^2)/2)^(-10/3)
    + 0.2339569673*(1 + bell^(0.3806904070^2)/2)^(-10/3)
    + 0.2339569673*(1 + bell^(0.6193095930^2)/2)^(-10/3)
    + 0.1803807865*(1 + bell^(0.8306046932^2)/2)^(-10/3)
    + 0.0856622462*(1 + bell^(0.9662347571^2)/2)^(-10/3)
  # The number is the loss over half the channel, which puts the bed at 0 at the outlet.
  outlet: critical*(1 + exp(-4)/2)
  head: outlet + (q/outlet)^2/(2*g) + 3.476123 + (500 - x)*drag*(n*q)^2/critical^(10/3)
  z: head - depth - (q/depth)^2/(2*g)
gravity: g
manning: n
domain: {x: [0, 1000]}
cells: 200
boundary:
  west: {kind: discharge, value: q}
  east: {kind: surface, value: outlet}
bed: z
initial: {h: 0}
exact: {h: depth, u: q/depth}
scheme: es3
cfl: auto
t_end: 3000
