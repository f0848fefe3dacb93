# Shallow water: a reservoir runs down a winding valley, and wets under a tenth of the cells
equation: shallow-water
domain: {x: [0, 10240], y: [0, 5120]}
cells: [1024, 512]
define: {across: "y - 2560 - 800*sin(2*pi*x/4000)"}
bed: "0.005*(10240 - x) + 60*tanh((across/900)^2)"
manning: 0.04
initial: {surface: "x < 2600 ? 51 : 0"}
boundary: wall
maps: true
scheme: es3
cfl: auto
t_end: 1800
