// The water just outside an open side of a shallow-water domain.
#pragma once

// Velocities are along the inward normal, and along the side.
typedef struct {
  double h, inward, along;
} Water;

// Each takes the water in the cell at the edge. Depths are at least zero.
Water water_at_depth(double gravity, Water edge, double depth);
Water water_with_discharge(double gravity, Water edge, double discharge);
// The entering invariant is that of this depth, moving as the undisturbed water does.
Water water_with_wave(double gravity, Water edge, double depth, Water undisturbed);

// The depth at which a wave of this depth, and its reflection from a wall, leave the water.
double depth_behind_wave(double undisturbed, double depth);

double critical_depth(double gravity, double discharge);
