// All that shallow water adds to the program, beyond its physics in equations/terrain.h.
#pragma once

#include "case/module.h"

extern const Extension WATER;
extern const SideKind SURFACE_SIDE, DISCHARGE_SIDE, WAVE_SIDE, OUTFLOW_OVER_BED;

enum { DEEPEST, ITS_BED }; // the constants of a `wave` stretch

Status review_water(const Solver *s);

// The least share of the way to its initial state that an `outflow` side takes in each ghost cell,
// where the bed drops so much between the last two cells.
double outflow_hold(double drop, double depth);
