// What the public functions know of a solver.
#pragma once

#include "catalogue/catalogue.h"
#include "kinflux/kinflux.h"
#include "solver/solver.h"

struct Kinflux {
  MPI_Comm comm; // a duplicate, so that our messages never meet the host's
  bool holds_petsc;
  Catalogue catalogue;
  Case c;
  Solver solver;
  struct _p_DM *dm; // NOLINT(bugprone-reserved-identifier): once the host has asked for it
};

static inline Status null_argument(const char *function) {
  return FAIL(BAD_INPUT, "%s was given a null pointer", function);
}

// Collective. From `text` if that is given, or else from `source`.
Status create_solver(MPI_Comm comm, const char *source, const char *text,
                     const char *const *options, const KinfluxEquation *own, Kinflux **solver);

// Where a host's array has field k of cell n: at k * field + n * cell, with hidden fields left out.
typedef struct {
  ptrdiff_t field, cell;
} Strides;

// Collective. Takes this rank's values as a new initial state.
Status replace_state(Kinflux *solver, const double *values, Strides strides);

void release_dm(Kinflux *solver);
