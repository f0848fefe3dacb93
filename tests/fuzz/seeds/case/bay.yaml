equation: shallow-water
define: {a: &half 0.5, b: "a * hypot(x, y)"}
data: ../data
bed: {file: bed.h5, dataset: z, fill: -1}
manning: 0.03
boundary:
  west: {kind: wave, value: {file: tide.txt}}
  east: {kind: discharge, value: "min(t, 1)"}
  south: wall
  north: outflow
initial: {surface: "b < 1 ? 2 : 1"}
gauges: {"Pier 1": [1, 2]}
cfl: *half
t_end: 1e1
walltime: 1-02:03:04
wet_dry: on
