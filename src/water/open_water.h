// The water just outside an open side of a shallow-water domain.
#pragma once

// Velocities are along the inward normal, and along the side.
typedef struct {
  double h, inward, along;
} Water;

// Each takes the water in the cell at the edge. Depths are at least zero.
Water water_at_depth(double gravity, Water edge, double depth);
Water water_with_discharge(double gravity, Water edge, double discharge);
Water water_with_wave(double gravity, Water edge, double depth, Water undisturbed);
