// What the files of the solver share.
#pragma once

#include "solver/solver.h"

// ---- initial.c ----

// Samples the fields that are fixed in time, with their halo and ghost cells.
Status set_aux(Solver *s);

// ---- admissible.c ----

// Collective. Fails with `status` if some cell is not admissible, and says of the first such cell
// what is wrong and where.
Status check_admissible(const Solver *s, const Field *state, Status status);

// "x = 0.5, y = 1", valid until the next call.
const char *place_of(const Solver *s, int i, int j);

// Collective. The cause and place of a step's failure, or of a speed too great, and what to try.
Status explain_failure(Solver *s, double dt);
Status explain_speed(const Solver *s);

// ---- verdict.c ----

typedef struct {
  double speed, least_positive;
  bool finite;
} Verdict;

// Collective. It also fills the state's halo and ghost cells, and counts the votes.
Status judge(Solver *s, const Field *state, double time, const Tally *tally, Verdict *verdict);

// ---- forcing.c ----

Forcing forcing_at(const Solver *s, double time);

// Fails with `status` if an open side's value is not finite.
Status check_forcing(const Solver *s, double time, Status status);

// Where a step of length dt must end, at the latest `until`, for the open sides' sake.
double end_for_open_sides(const Solver *s, double dt, double until);

// ---- stages.c ----

// Collective. Fills the halo and the ghost cells.
Status fill_halo(Solver *s, const Field *field, double time);

// One stage, from a field with its halo filled, by the kernel of the case.
void run_stage(Solver *s, Stage stage, const Field *in, const Field *base, const Field *out);

// Adds `weight` times the rates of the entropy budget of a field with its halo filled.
void add_budget_rates(Solver *s, const Field *in, double dt, double weight, Budget *budget);

// Sees each stage after it has run. `weight` is the stage's in the Runge-Kutta sum.
typedef Status StageWatcher(Solver *s, Stage stage, double weight, const Field *in,
                            const Field *out, void *context);

// Collective. SSPRK(3,3) from s->state to s->next, one stage at a time, with the budget.
Status ssprk3_by_stages(Solver *s, double dt, StageWatcher *watch, void *context);

// The same without the budget, in one sweep of the fused kernel.
void ssprk3_fused(Solver *s, double dt, Tally *tally);

// ---- relaxation.c ----

// Collective. A step to s->next that advances the time by gamma * dt.
Status relaxation_step(Solver *s, double dt, double *gamma);

// ---- petsc_stepper.c ----

Status petsc_stepper_create(Solver *s);
Status petsc_stepper_step(Solver *s, double dt);
void petsc_stepper_destroy(PetscStepper *stepper);

// ---- step.c ----

// Collective. Measures a state that no step has made, and sets λ for it.
Status measure_state(Solver *s);

// The budget as an array.
enum { BUDGET_TERMS = sizeof(Budget) / sizeof(double) };
typedef union {
  Budget budget;
  double terms[BUDGET_TERMS];
} BudgetTerms;
