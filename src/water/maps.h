// What the flood maps keep of each cell.
#pragma once

#include "solver/solver.h"

// The water has arrived when the depth first passes the initial one by `arrival_depth`.
enum { MAX_DEPTH, MAX_SPEED, ARRIVAL_TIME, SHOWN_MAPS, ARRIVAL_DEPTH = SHOWN_MAPS, MAP_COUNT };

// Brings them up to the solver's state.
typedef void UpdateMaps(const Solver *s, const Field *maps);
extern UpdateMaps NAMES_IN_EACH_SET(update_maps);
