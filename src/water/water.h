// All that shallow water adds to the program, beyond its physics in equations/terrain.h.
#pragma once

#include "case/module.h"

extern const Extension WATER;
extern const SideKind SURFACE_SIDE, DISCHARGE_SIDE, WAVE_SIDE, OUTFLOW_OVER_BED, INFLOW_SIDE,
    NORMAL_SIDE, FREE_SIDE;

extern const Source FRICTION, RAIN, INFLOWS, INFILTRATION;

enum { DEEPEST, ITS_BED }; // the constants of a `wave` stretch

Status review_water(const Solver *s);

// The least share of the way to its initial state that an `outflow` side takes in each ghost cell,
// where the bed drops so much between the last two cells.
double outflow_hold(double drop, double depth);

// Takes a depth from cell i of a row, or all that is there. It goes with the cell's velocity.
static inline void withdraw(Row W, int i, double depth) {
  const double h = *row_at(W, 0, i), kept = h <= 0 ? 1 : depth > h ? 0 : 1 - depth / h;
  for (int k = 0; k < 3; k++) *row_at(W, k, i) *= kept;
}
