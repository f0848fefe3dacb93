// The exact solution of a case, from its formulas or from a built-in solver.
#pragma once

#include "case/case.h"

typedef struct Exact Exact;

bool exact_is_known(const Case *c);

// Leaves *exact NULL if the case has no exact solution. Refuses a solver that does not fit the
// case. The case must outlive the result.
Status exact_create(const Case *c, Exact **exact);

// The primitive variables at a point; NaN for those that the case does not give. If the case gives
// the level, that is measured from `datum`.
void exact_primitives(Exact *exact, double x, double y, double t, double datum, double *primitives);

// The same, with a level left as it is.
void exact_as_given(const Exact *exact, double x, double y, double t, double *primitives);

void exact_destroy(Exact *exact);
