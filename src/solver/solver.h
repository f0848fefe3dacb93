// A case in motion on the ranks of a communicator. Whatever returns a Status is collective.
#pragma once

#include "grid/halo.h"
#include "solver/awake.h"
#include "solver/load.h"
#include "solver/meters.h"
#include "solver/profile.h"
#include "solver/sweep.h"
#include "storage/layer.h"

enum { VOTE_COUNT = 2 };

// The counts of many steps wait to be summed over the ranks in one reduction.
typedef struct {
  bool was_summoned; // by a step that failed without it; it then stays on
  FaceCount steps[256];
  int waiting;
  long most_faces; // in any step before those, as the mean over its stages
} Safeguard;

// Aux fields that vary in time, at the two latest times that were asked for.
typedef struct {
  Sampler *sampler;
  double time; // of the solver's own
  Field fields[2];
  double times[2];
  int latest;
} AuxInTime;

struct Solver {
  Case c; // a shallow copy, in which a safeguard that the case needs is on
  Grid grid;
  int ranks_here; // on this rank's node
  Load load;
  Halo halo;
  Boundary boundary;
  Solid solid;
  Model model;
  Method method; // with the λ of the latest step
  Sources sources;
  Meters meters;
  Sweep sweep;
  Awake *awake;
  const Stepper *stepper;
  void *storage; // the stepper's

  Field state; // between steps, its halo and ghost cells are filled
  Field next;  // the state that a step makes; between steps, write it only as solver_scratch
  Field aux;   // as the equation declares them
  AuxInTime aux_in_time;
  Field cells, rates; // only for the reference kernel
  Field rows;         // two, as scratch

  long step;
  double time, dt;
  double lambda; // fixed by the case or the stepper; 0: from the state, at each step
  double speed, pace, least_positive; // over all ranks
  Sums sums;                          // of this rank, for the latest step
  Budget budget;                      // likewise, integrated over that step
  long retries;                       // steps that were taken again, shorter or with the safeguard
  FaceCount faces;                    // of this rank, in the latest step
  double shock_rate;                  // likewise, over all ranks
  Safeguard safeguard;
  bool has_stiff_source; // whose time scale is near the step
  bool was_unstable;     // and a notice has said so
  int growing_steps;     // in a row since then, in which the entropy grew

  // Each step replaces these by their largest over the ranks, at no further reduction.
  double votes[VOTE_COUNT];
  Profile profile;
};

// What a run on so many ranks would need.
typedef struct {
  int split[2], block[2];
  double bytes; // on the rank with the largest block
  // If the split follows the work: its limits on this machine, and the most bytes on any.
  SplitLimits limits;
  double most_bytes;
} Plan;

// Refuses a grid beyond the index range, or one that does not fit the ranks, or the memory of this
// machine with `ranks_here` ranks on it.
Status solver_plan(const Case *c, int ranks, int ranks_here, Plan *plan);

// A solver comes to life in three steps, and is destroyed whether or not they succeed:
// solver_create; then solver_set_initial, or whatever else fills the state; then solver_start.
// The case must outlive it.
Status solver_create(MPI_Comm comm, const Case *c, Solver *s);
Status solver_set_initial(Solver *s);
// Checks the state. If it `is_initial`, the sides keep its values. If not, each rank at a side has
// set its own part of them.
Status solver_start(Solver *s, bool is_initial);
void solver_destroy(Solver *s);

// Gives notices of what may spoil the result. For the start of a run, and again for its end.
Status solver_review(const Solver *s);

// Takes s->next as a new initial state, unless it is refused. `safeguard` is the case's, before it
// was resolved.
Status solver_replace_state(Solver *s, Switch safeguard);

// Between steps. The solver and the `carried` fields move to another split. The two grids change
// places. The meters are dropped, to be added again and sorted. After a failure, only destroy it.
Status solver_move(Solver *s, Grid *other, Field *const *carried, int count);

// Takes one step, cut to land exactly on `until`. After a failure the state is as before.
Status solver_step(Solver *s, double until);
Status solver_advance(Solver *s, double until);

// The time step that the present state allows; infinite if nothing moves.
double solver_time_step(const Solver *s);

// Brings safeguard.most_faces up to date, and with it the share that the next function gives.
Status solver_count_safeguarded(Solver *s);
double solver_safeguarded_share(const Solver *s);

// Makes a field on this rank's block, in place of what it held. Not collective.
Status solver_field(const Solver *s, int count, Field *field);

// Lends s->next until the next step, which must then restore what it does not sweep.
static inline const Field *solver_scratch(const Solver *s) {
  wake_all(s);
  return &s->next;
}

// Refuses a key that has only solid cells. The coarser grid of a stand-in may have lost the open
// ones, so there it gives a notice and succeeds.
Status refuse_as_solid(const Solver *s, const char *key, const char *cause);

// Turns a field that holds the primitives into the conserved fields.
void solver_make_conserved(const Solver *s, const Field *field);

Point solver_point(const Solver *s, const Field *state, int i, int j);

// Sets F to the equilibrium F_m of a cell of the state, followed by its H_m.
void solver_equilibrium(const Solver *s, int i, int j, int m, double *F);

static inline Layer solver_layer(const Solver *s, const char *name, const Field *field, int k) {
  return field_layer(name, &s->c.mesh, s->grid.start, field, k);
}

// What the equation's level is measured from.
static inline double solver_datum(const Solver *s, int i, int j) {
  return s->aux.count > 0 ? *field_at(&s->aux, 0, i, j) : 0;
}

static inline bool solver_is_solid(const Solver *s, int i, int j) {
  return solid_at(&s->solid, i, j);
}

// Over all ranks.
static inline double solver_fluid_cells(const Solver *s) {
  return mesh_cell_count(&s->c.mesh) - s->solid.count;
}

// NOLINTBEGIN(bugprone-macro-parentheses): it declares its arguments
#define FOR_FLUID_CELLS(i, j, s)                                                                   \
  FOR_CELLS (i, j, &(s)->state)                                                                    \
    if (!solver_is_solid(s, i, j))
// NOLINTEND(bugprone-macro-parentheses)

// The cell of this rank's block in which a point lies. Returns false if it is another rank's.
bool solver_own_cell(const Solver *s, const double at[2], int cell[2]);

static inline bool solver_may_vanish(const Solver *s) {
  return s->model.may_vanish && s->method.physics.safeguard;
}

static inline InstructionSet solver_instruction_set(const Solver *s) {
  return s->c.kernel == FUSED ? s->sweep.kernel->set : BASELINE;
}

// The integral over the domain, and the means of the change in a cell and of its absolute value.
typedef struct {
  double total, signed_error, absolute_error;
} Entropy;

// η if n is 0, or else H_n, from the sums of all ranks over a step with this λ.
Entropy entropy_of_sums(const Solver *s, double lambda, const Sums *sums, int n);
