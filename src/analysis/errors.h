// The distance between a solver's state and what it should be.
#pragma once

#include "analysis/exact.h"
#include "solver/solver.h"

// The mean, the root mean square, the largest, and the paper's √(Σe²)/(number of cells).
typedef enum { L1, L2, LINF, PAPER, NORM_COUNT } Norm;

extern const char *const norm_names[NORM_COUNT];

// Row k is that of conserved field k; row MAX_FIELDS + k that of primitive k, where that differs.
enum { ERROR_ROWS = 2 * MAX_FIELDS };

typedef struct {
  bool known[ERROR_ROWS];
  double of[ERROR_ROWS][NORM_COUNT];
} Errors;

static inline const char *error_name(const Equation *equation, int row) {
  return row < MAX_FIELDS ? equation->fields[row] : equation->primitives[row - MAX_FIELDS];
}

// The conserved fields of the exact solution at the solver's time; NaN where it gives none.
void exact_fill(const Solver *s, Exact *exact, const Field *expected);

// Collective, with the same bits on any number of ranks. A row is known if what is expected is
// finite. `expected` is used up. With `exact` it is only room to work in.
Status errors_against(const Solver *s, Exact *exact, const Field *expected, Errors *errors);
