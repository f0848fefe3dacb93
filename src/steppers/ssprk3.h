// SSPRK(3,3) one stage at a time, for the steppers that are built on it. Their storage is a Field,
// which is made when it is first needed.
#pragma once

#include "solver/stepper.h"

// Sees each stage after it has run.
typedef Status StageWatcher(Solver *s, Stage stage, const Field *in, const Field *out,
                            void *context);

// Collective. From s->state to s->next, with the budget. What the case prescribes in time is taken
// over an interval of the length `span`.
Status ssprk3_by_stages(Solver *s, double dt, double span, StageWatcher *watch, void *context);

Status ssprk3_find_fault(Solver *s, double dt);
void ssprk3_destroy(void *storage);

#define BUILT_ON_SSPRK3                                                                            \
  .storage_size = sizeof(Field), .has_known_stability = true, .find_fault = ssprk3_find_fault,     \
  .destroy = ssprk3_destroy
#define LIKE_SSPRK3 BUILT_ON_SSPRK3, .lets_cells_sleep = true
