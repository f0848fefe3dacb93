// The exact solution of a case, from its formulas or from a built-in solver.
#pragma once

#include "case/case.h"

typedef struct Exact Exact;

// Leaves *exact NULL if the case has no exact solution. Refuses a solver that does not fit the
// case. The case must outlive the result.
Status exact_create(const Case *c, Exact **exact);

// The primitive variables at a point; NaN for those that the case does not give. If the case gives
// the surface, `bed` turns it into the depth.
void exact_primitives(Exact *exact, double x, double y, double t, double bed, double *primitives);

void exact_destroy(Exact *exact);
