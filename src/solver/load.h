// When the split should follow the work. That depends on the state, the step's number and a Load
// alone, and on no clock, so a run that resumes on the same ranks makes the same moves.
#pragma once

#include "case/module.h"
#include "grid/grid.h"

typedef struct {
  SplitLimits limits;
  long moves; // over all jobs of the run
  long since; // the step at which the split was chosen; NONE before the first look
} Load;

// Whether the work can lie unevenly, now or later.
bool load_may_be_uneven(const Solver *s);

// Collective, between steps. If another split is worth the move, this makes `better`, which is zero
// at first, and counts the move. Free it whether or not this succeeds.
Status load_choose_split(Solver *s, Grid *better);
