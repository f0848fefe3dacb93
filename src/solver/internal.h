// What the files of the solver share. Each calls only those listed before it.
#pragma once

#include "solver/stepper.h"

// ---- state.c (see also solver.h), then initial.c ----

// Collective. Sets component k of a block to a value at t = 0, and refuses one below `least`.
Status sample_checked(const Solver *s, const Value *value, double least, const Field *field, int k);

// ---- solid_cells.c ----

// Collective. The first samples the key `solid`. The second adds the cells that the first aux field
// lacks, once that is sampled too, and checks the case against them all.
Status sample_solid(Solver *s);
Status settle_solid(Solver *s);

// Collective. Finds the walls of this rank's block, from a mask whose halo is filled.
Status build_walls(Solver *s);

// ---- sampler.c and aux.c ----

// Collective. Samples the solid cells and the aux fields, with their halo and ghost cells.
Status set_aux(Solver *s);

// Makes the solver's own aux fields those of this time.
void move_aux_to(Solver *s, double time);

// ---- source.c, sweep.c and stages.c, then admissible.c ----

// Collective. Fails with `status` if a side's latest values are not finite, or not admissible.
Status check_side_values(const Solver *s, Status status);

// Collective. The cause and place of a step's failure, or of a speed too great, and what to try.
Status explain_failure(Solver *s, double dt);
Status explain_speed(const Solver *s);

// ---- statistics.c ----

// Of a new state, over all ranks.
typedef struct {
  double speed, pace, shock_rate, least_positive;
  bool finite;
} Statistics;

// Collective. It also fills the state's halo and ghost cells, and counts the votes.
Status step_statistics(Solver *s, const Field *state, double time, const Tally *tally,
                       Statistics *statistics);

// ---- signals.c ----

// Where a step of length dt must end, at the latest `until`, to see the case's values in time.
double end_for_signals(const Solver *s, double dt, double until);

// ---- growth.c ----

// Collective. Fails if the step to s->next, with these sums, shows the run to be unstable.
Status check_growth(Solver *s, const Sums *sums, double dt);

// ---- step_length.c ----

double lambda_of(const Solver *s);

// Refuses a fixed λ that is too small for this speed.
Status check_lambda(const Solver *s, double speed, Status status);

// For the solver's method, which is otherwise complete.
Courant courant_bounds(const Solver *s);

// Of the step that the present state allows. The second gives a notice if it is not, once.
bool is_stable_step(const Solver *s);
void note_unstable_step(Solver *s);

// Whether a step of length dt was far too long for the state that it made.
bool outran_step(const Solver *s, Statistics after, double dt);

// ---- safeguard.c ----

bool safeguard_is_on(const Solver *s);

// Whether it is left to a step that fails to turn it on, as the second does.
bool safeguard_is_waiting(const Solver *s);
void summon_safeguard(Solver *s);

// Collective. After a step has been accepted.
Status keep_safeguarded_count(Solver *s);

// ---- plan.c ----

Model model_for(const Case *c);
const Stepper *stepper_for(const Case *c);

// Whether the solver keeps the fields `cells` and `rates`.
bool makes_rates(const Case *c);

// Collective. The ranks on this one's node.
Status count_ranks_here(MPI_Comm comm, int *count);

// ---- step.c, and last solver.c ----

// Collective. Measures a state that no step has made, and sets λ for it.
Status measure_state(Solver *s);
