# Shallow water: rain runs off two hillsides into a channel
# The V-shaped catchment of P. Di Giammarco, E. Todini and P. Lamberti (1996). It rains
# for 90 minutes, and the outflow nears the rain on the whole area: 4.86 m^3/s.
equation: shallow-water
domain: {x: [-810, 810], y: [0, 1000]}
cells: [162, 100]
define: {in_channel: abs(x) < 10}
bed: "in_channel ? 0.02*y - 1 : 20 + 0.05*(abs(x) - 10)"
manning: "in_channel ? 0.15 : 0.015"
rain: "t < 5400 ? 10.8 : 0"
initial: {h: 0}
boundary:
  west: wall
  east: wall
  north: wall
  south: [wall, {kind: normal, from: -10, to: 10, slope: 0.02}]
sections: {outlet: [[-10, 0], [10, 0]]}
balance: true
scheme: es3
cfl: auto
t_end: 10800
