// A stepper: a way to go from the solver's state to its next.
#pragma once

#include "solver/solver.h"

// The stepper may shorten or stretch the step. It is to land on `until` if `time` is that.
typedef struct {
  double dt, time; // its length, and its end
  double until;
  bool is_tallied; // if the stepper leaves this false, the solver makes the tally
  Tally tally;
} Step;

// Its functions are collective, and keep what they need in s->storage. Only `step` is required.
// One with `is_wanted` is chosen by keys of its own and is no time_scheme; such rows come last.
struct Stepper {
  Feature feature;
  size_t storage_size;      // zeroed at first
  bool has_known_stability; // that of three stages of third order
  // It sweeps only the cells that are awake, so the split follows the work. At a move its storage
  // is destroyed and created again, and must hold nothing from step to step.
  bool lets_cells_sleep;
  const char *advice;             // after a failure, if it is not to try another scheme or cfl
  const char *caveat;             // ends the refusal of an initial state; or NULL
  Status (*check)(const Case *c); // refuses what it cannot do; not collective
  Status (*create)(Solver *s);
  // Sees a state that no step has made, once that is measured. See solver_start.
  Status (*start)(Solver *s, bool is_initial);
  // Makes s->next, and s->budget if the case asks for it.
  Status (*step)(Solver *s, Step *step);
  void (*accept)(Solver *s); // s->next has become the state
  // Takes a step that failed again, to fail with its first fault and not the NaNs that follow.
  Status (*find_fault)(Solver *s, double dt);
  // Populations off equilibrium, laid out as in kinetic/bgk.h. Checkpoints keep them, and λ.
  const Field *(*populations)(const Solver *s);
  // Stands in for add_production.
  void (*production)(const Solver *s, const Field *rates);
  void (*destroy)(void *storage);
};

// ---- aux.c ----

// The aux fields at a time. They last until two other times have been asked for.
const Field *aux_at(Solver *s, double time);

// ---- stages.c: what steppers are made of ----

// Collective. Fills the halo and the ghost cells.
Status fill_halo(Solver *s, const Field *field, double time);

// Clears the meters and the budget, as is done before each step.
void start_accounts(Solver *s);

static inline Budget *kept_budget(Solver *s) { return s->c.budget ? &s->budget : NULL; }

// One stage with its sources, from a field with its halo filled, by the kernel of the case. It adds
// to the meters and the budget, by the stage's weight.
void run_stage(Solver *s, Stage stage, const Field *in, const Field *base, const Field *out);

// Adds the state's rate of production of each H_m, by volume, to the first components of `rates`.
void add_production(const Solver *s, const Field *rates);

// ---- state.c ----

// "x = 0.5, y = 1", valid until the next call.
const char *place_at(const Solver *s, double x, double y);
const char *place_of(const Solver *s, int i, int j);

// ---- admissible.c ----

// Collective. Fails with `status` if some cell is not admissible, and says of the first such cell
// what is wrong and where.
Status check_admissible(const Solver *s, const Field *state, Status status);

// ---- step_length.c ----

// So many times the least λ that the present state allows.
double lambda_with_room(const Solver *s, double factor);

// ---- signals.c ----

// Whether a flux or a rate is prescribed in time, so that its integral over a step must be right.
bool has_integrated_signal(const Solver *s);
