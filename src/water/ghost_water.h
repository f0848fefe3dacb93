// A ghost cell of shallow water, in the terms of open_water.h.
#pragma once

#include "equations/terrain.h"
#include "grid/boundary.h"
#include "water/open_water.h"

static inline const Physics *physics_of(const Ghost *ghost) {
  return &ghost->boundary->method->physics;
}
static inline double g(const Ghost *ghost) { return gravity(physics_of(ghost)); }

static inline Water water_of(const Ghost *ghost, const double *U) {
  double inverse = U[0] > dry_depth(physics_of(ghost)) ? 1 / U[0] : 0;
  return (Water){U[0], -ghost_outwards(ghost) * U[1 + ghost->side / 2] * inverse,
                 U[2 - ghost->side / 2] * inverse};
}

static inline void set_water(const Ghost *ghost, Water water, double *U) {
  U[0] = water.h;
  U[1 + ghost->side / 2] = -ghost_outwards(ghost) * water.h * water.inward;
  U[2 - ghost->side / 2] = water.h * water.along;
}

// Beyond a side that continues its slope: how far the bed rises outwards in a cell, and the part of
// that which the surface follows. That is all of it in uniform flow, and none in a lake.
static inline double bed_rise(const Ghost *ghost) {
  return ghost_aux(ghost, BED, -1) - ghost_aux(ghost, BED, 0);
}

static inline double surface_rise(const Ghost *ghost) {
  if (fmin(ghost->edge[0], ghost->next[0]) <= dry_depth(physics_of(ghost))) return 0;
  return minmod(bed_rise(ghost), (ghost->edge[0] + ghost_aux(ghost, BED, 0)) -
                                     (ghost->next[0] + ghost_aux(ghost, BED, 1)));
}

// The edge cell's water, carried over to the ghost cell's bed.
static inline Water continued_water(const Ghost *ghost) {
  Water water = water_of(ghost, ghost->edge);
  if (water.h > dry_depth(physics_of(ghost)))
    water.h = height_above(water.h, ghost->layer * (bed_rise(ghost) - surface_rise(ghost)));
  return water;
}
