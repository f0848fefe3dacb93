// A source: what is added to the rate of U cell by cell. It has a column of the entropy budget.
#pragma once

#include "case/module.h"

// The columns from <= i < to of one row of a stage. `from` starts a whole register, and what lies
// after `to` in the last one may be written.
typedef struct {
  const Solver *solver;
  Stage stage;
  int first, j; // the rows start at this column of the block
  int from, to;
  Row U;               // the state from which the stage starts
  Row W;               // its forward Euler step so far
  const double *value; // of the source's key
} SourceRow;

typedef void ApplySource(const SourceRow *row);

struct Source {
  Feature feature;
  const char *value; // the key of a value that it is given for each cell; or NULL
  double least;      // of that value
  // Adds stage.dt times its rate to W. Only the baseline is required.
  ApplySource *apply[SET_COUNT];
  // The longest step that it allows on this rank, from the solver's state; NULL if any will do.
  double (*longest_step)(const Solver *s);
  // Each velocity takes 1/M of its change in η, and not its own ∂H_m/∂U times the rate.
  bool is_shared_equally;
  bool is_drag; // it only slows a flow, and leaves a state at rest as it is
};

// The sources of a case, with their values: over the block and its halo, or as one row.
typedef struct {
  int count;
  struct {
    const Source *source;
    ApplySource *apply;
    const Value *value;
    Field samples;
  } of[MAX_SOURCES];
} Sources;

// Collective. Free them whether or not this succeeds.
Status sources_create(const Solver *s, InstructionSet set, Sources *sources);
void sources_free(Sources *sources);

void source_apply(const Sources *sources, int n, SourceRow row);
