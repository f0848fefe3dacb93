// Flood maps: the greatest depth and speed so far, and when the water arrived.
#pragma once

#include "solver/solver.h"

// The water has arrived when the depth first passes the initial one by `arrival_depth`.
enum { MAX_DEPTH, MAX_SPEED, ARRIVAL_TIME, SHOWN_MAPS, ARRIVAL_DEPTH = SHOWN_MAPS, MAP_COUNT };

extern const char *const map_names[MAP_COUNT];

void maps_start(const Field *maps, const Solver *s);
void maps_update(const Field *maps, const Solver *s);
