// A case in motion on the ranks of a communicator. All functions that return a Status are
// collective.
#pragma once

#include "case/case.h"
#include "grid/halo.h"
#include "kinflux/kinflux.h"
#include "solver/profile.h"
#include "solver/sweep.h"

typedef struct PetscStepper PetscStepper;

enum { VOTE_COUNT = 2 };

typedef struct {
  Case c; // a shallow copy, with wet_dry resolved
  Grid grid;
  Halo halo;
  Boundary boundary;
  Model model;
  Method method; // with the λ of the latest step
  Sweep sweep;

  Field state;              // between steps, its halo and ghost cells are filled
  Field next;               // the state that a step makes; scratch between steps
  Field aux;                // fixed in time: the advection velocity, or the bed and Manning's n
  Field work, cells, rates; // only for what runs stage by stage, and for the reference kernel
  PetscStepper *petsc;

  long step;
  double time, dt;
  double speed, least_positive; // over all ranks
  Sums sums;                    // of this rank, for the latest step
  Budget budget;                // likewise, integrated over that step
  long retries;                 // steps that the safeguard took again, shorter

  // Each step replaces these by their largest over the ranks, at no further reduction.
  double votes[VOTE_COUNT];
  Profile profile;
} Solver;

// What a run on so many ranks would need.
typedef struct {
  int split[2], block[2];
  double bytes; // on the rank with the largest block
} Plan;

// Refuses a grid beyond the index range, or one that does not fit the ranks, or the memory of this
// machine with `ranks_here` ranks on it.
Status solver_plan(const Case *c, int ranks, int ranks_here, Plan *plan);

// A solver comes to life in three steps, and is destroyed whether or not they succeed:
// solver_create; then solver_set_initial, or whatever else fills the state; then solver_start.
// The case must outlive it.
Status solver_create(MPI_Comm comm, const Case *c, Solver *s);
Status solver_set_initial(Solver *s);
// Checks the state. If it `is_initial`, the fixed and wave sides keep its values. If not, each rank
// at such a side has set its own part of boundary.initial.
Status solver_start(Solver *s, bool is_initial);
void solver_destroy(Solver *s);

// Starts again from the values in s->next, or keeps the state if they are refused. `wet_dry` is the
// case's, before it was resolved.
Status solver_restart_from_next(Solver *s, Switch wet_dry);

// Takes one step, cut to land exactly on `until`. After a failure the state is as before.
Status solver_step(Solver *s, double until);
Status solver_advance(Solver *s, double until);

// The time step that the present state allows; infinite if nothing moves.
double solver_time_step(const Solver *s);

Point solver_point(const Solver *s, const Field *state, int i, int j);

static inline bool solver_has_bed(const Solver *s) { return map_is_given(&s->c.bed); }

static inline double solver_bed(const Solver *s, int i, int j) {
  return solver_has_bed(s) ? *field_at(&s->aux, 0, i, j) : 0;
}

// η, then each H_m, from the sums of all ranks over a step with this λ.
void entropies_of_sums(const Mesh *mesh, double lambda, const Sums *sums,
                       KinfluxEntropy entropies[1 + MAX_VELOCITIES]);

static inline const char *solver_instruction_set(const Solver *s) {
  return s->c.kernel == FUSED ? s->sweep.kernel->instruction_set : "baseline";
}
