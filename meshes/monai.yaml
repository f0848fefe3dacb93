# Tsunami run-up in the Monai valley experiment (needs -data FOLDER)
# A 1:400 laboratory model of the 1993 Okushiri tsunami. The data are by CRIEPI
# (Matsuyama and Tanaka, 2001), and are public in anuga-community/anuga_core, under
# validation_tests/experimental_data/okushiri. FOLDER must hold the bed as bed.asc,
# which also gives the grid, and the surface at the west side as incident_wave.txt.
equation: shallow-water
bed: {file: bed.asc}
boundary:
  west: {kind: wave, value: {file: incident_wave.txt}}
  east: wall
  south: wall
  north: wall
initial: {surface: 0, u: 0, v: 0}
gauges:
  ch5: [4.521, 1.196]
  ch7: [4.521, 1.696]
  ch9: [4.521, 2.196]
maps: true
arrival_depth: 0.001
cfl: 0.9
t_end: 22.5
frames: 15
