// The vector-BGK model as a stepper.
#pragma once

#include "solver/stepper.h"

// ---- bgk_case.c ----

extern const Key BGK_KEYS[];

bool bgk_is_wanted(const Case *c);

// Refuses what the model cannot do.
Status bgk_check(const Case *c);

// ---- bgk_sides.c ----

// Sets the populations that are about to enter this rank's block from its ghost cells.
void bgk_fill_ghosts(const Solver *s, const Field *f);
