// The distance between a solver's state and what it should be.
#pragma once

#include "analysis/exact.h"
#include "solver/solver.h"

// The mean, the root mean square, the largest, and the paper's √(Σe²)/(number of cells).
typedef enum { L1, L2, LINF, PAPER, NORM_COUNT } Norm;

extern const char *const norm_names[NORM_COUNT];

typedef struct {
  bool known[MAX_FIELDS];
  double of[MAX_FIELDS][NORM_COUNT];
} Errors;

// The conserved fields of the exact solution at the solver's time; NaN where it gives none.
void exact_fill(const Solver *s, Exact *exact, const Field *expected);

// Collective, with the same bits on any number of ranks. A field is known if `expected` is finite.
Status errors_against(const Solver *s, const Field *expected, Errors *errors);
