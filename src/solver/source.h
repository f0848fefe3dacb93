// A source: what is added to the rate of U cell by cell. It has a column of the entropy budget.
#pragma once

#include "solver/sampler.h"

// The columns from <= i < to of one row of a stage. `from` starts a whole register, and what lies
// after `to` in the last one may be written.
typedef struct {
  const Solver *solver;
  Stage stage;
  int first, j; // the rows start at this column of the block
  int from, to;
  Row U;                            // the state from which the stage starts
  Row W;                            // its forward Euler step so far
  const double *values[MAX_FIELDS]; // of the source's key
  const void *storage;
} SourceRow;

typedef void ApplySource(const SourceRow *row);

struct Source {
  Feature feature;
  const char *value; // the key of a value that it is given for each cell; or NULL
  bool per_field;    // that key holds a value for each conserved field
  double least;      // of those values
  // Collective. Makes storage of its own, which is freed with free(), and made again at a move.
  Status (*create)(const Solver *s, void **storage);
  // Adds stage.dt times its rate to W. Only the baseline is required.
  ApplySource *apply[SET_COUNT];
  // Refuses values of its own that are not finite at this time.
  Status (*check)(const Solver *s, double time);
  // Collective. Shortens the next step, if it must. Waves that it raises are seen without this.
  Status (*limit_step)(Solver *s, int n, double *dt);
  // Tells wake_cells all the empty cells that it may ever fill. Without this it is tried on them.
  void (*wake)(const Solver *s, const void *storage);
  bool only_takes; // so it leaves an empty cell as it is
  // Each velocity takes 1/M of its change in η, and not its own ∂H_m/∂U times the rate.
  bool is_shared_equally;
  bool is_drag; // it only slows a flow, and leaves a state at rest as it is
};

// The sources of a case.
typedef struct {
  int count;
  struct {
    const Source *source;
    ApplySource *apply;
    const Value *const *values;
    int value_count;
    Sampler *sampler;
    bool uses_fields;
    void *storage;
  } of[MAX_SOURCES];
  InstructionSet set;
  Field primitives; // one row
} Sources;

// Collective. Free them whether or not this succeeds.
Status sources_create(const Solver *s, InstructionSet set, Sources *sources);
void sources_free(Sources *sources);

// Collective. They follow the solver, which has left the split `from`.
Status sources_move(const Solver *s, const Grid *from, Sources *sources);

// Sets the values of source n in a row. The second then applies it.
void source_sample(const Sources *sources, int n, SourceRow *row);
void source_apply(const Sources *sources, int n, SourceRow *row);

// Row j of the block, with the values of source n for the present state at this time.
SourceRow source_values_now(const Solver *s, int n, double time, int j);

// Applies them all. What they do to the `own` columns goes to the meters, and to a budget if there
// is one, for which `cells` are those of row->U.
void sources_apply(const Sources *sources, SourceRow *row, Range own, Row cells, Budget *budget);

// Collective. Fails with `status` if a source's value is not finite, or too low, for the present
// state at this time.
Status sources_check(const Solver *s, double time, Status status);
