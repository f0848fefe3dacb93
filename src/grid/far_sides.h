// `outflow` and `absorbing`: the sides through which waves leave.
#pragma once

#include "grid/boundary.h"

// `outflow`, for an equation that has a row of its own for it. The ghost cell takes at least the
// share `held` of the wave that `absorbing` would send in.
void outflow_prepare(const Boundary *boundary, Side side, const Stretch *stretch,
                     double *constants);
void outflow_ghost_holding(const Ghost *ghost, double held, double *U);

// Whether the state beyond an `outflow` stretch is taken to change, from those constants.
bool outflow_follows_edge(const double *constants);
