// The right-hand side handed to PETSc's TS, which integrates over each of the solver's steps
// afresh. So frames land on their times and a run resumes exactly, whatever the method.
//
// A rank's part of the vector is its cells and then its terms of the entropy budget, which TS thus
// integrates with its own weights.
#include <petscts.h>

#include "common/memory.h"
#include "grid/petsc_session.h"
#include "solver/internal.h"

#if !defined PETSC_USE_REAL_DOUBLE || defined PETSC_USE_COMPLEX
#error "kinflux needs a PETSc whose scalars are real and of double precision"
#endif

struct PetscStepper {
  TS ts;
  Vec U;
  PetscReal longest; // from -ts_dt
  double dt;
};

static int budget_terms(const Solver *s) { return s->c.budget ? BUDGET_TERMS : 0; }

// Both return where the cells end.
static double *pack(const Field *field, double *to) {
  FOR_CELLS (i, j, field) {
    field_get(field, i, j, to);
    to += field->count;
  }
  return to;
}

static const double *unpack(const double *from, const Field *field) {
  FOR_CELLS (i, j, field) {
    field_set(field, i, j, from);
    from += field->count;
  }
  return from;
}

// The rate is that of a forward Euler step, so that it includes the implicit friction.
static PetscErrorCode right_hand_side(TS ts, PetscReal time, Vec U, Vec F, void *context) {
  Solver *s = context;
  const double dt = s->petsc->dt, *values = NULL;
  double *rates = NULL;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(U, &values));
  const double *end = unpack(values, &s->work);
  PetscCheck(fill_halo(s, &s->work, time) == OK, PetscObjectComm((PetscObject)ts), PETSC_ERR_LIB,
             "%s", failure_message());
  run_stage(s, (Stage){dt, 1}, &s->work, &s->work, &s->next);
  PetscCall(VecGetArray(F, &rates));
  double *budget_rates = pack(&s->next, rates);
  for (ptrdiff_t n = 0; n < end - values; n++) rates[n] = (rates[n] - values[n]) / dt;
  Budget budget = {0};
  if (s->c.budget) add_budget_rates(s, &s->work, dt, 1, &budget);
  memcpy(budget_rates, &budget, budget_terms(s) * sizeof(double));
  PetscCall(VecRestoreArray(F, &rates));
  PetscCall(VecRestoreArrayRead(U, &values));
  PetscFunctionReturn(0);
}

Status petsc_stepper_create(Solver *s) {
  MPI_Comm comm = s->grid.comm;
  if (mesh_cell_count(&s->c.mesh) * s->state.count > 0.9 * (double)PETSC_MAX_INT)
    return case_refuse(&s->c, "time_scheme", "the grid is beyond the index range of this PETSc");
  TRY(agree(comm, ALLOCATE(s->petsc, 1)));
  PetscStepper *stepper = s->petsc;
  PetscInt size = (PetscInt)s->grid.size[0] * s->grid.size[1] * s->state.count + budget_terms(s);
  TRY_PETSC(VecCreateMPI(comm, size, PETSC_DETERMINE, &stepper->U));
  TRY_PETSC(TSCreate(comm, &stepper->ts));
  TS ts = stepper->ts;
  TRY_PETSC(TSSetOptionsPrefix(ts, petsc_prefix()));
  TRY_PETSC(TSSetType(ts, TSRK));
  TRY_PETSC(TSSetRHSFunction(ts, NULL, right_hand_side, s));
  TRY_PETSC(TSSetSolution(ts, stepper->U));
  TSAdapt adapt = NULL;
  TRY_PETSC(TSGetAdapt(ts, &adapt));
  TRY_PETSC(TSAdaptSetType(adapt, TSADAPTNONE));
  SNES snes = NULL; // an implicit method gets its Jacobian by differences
  TRY_PETSC(TSGetSNES(ts, &snes));
  TRY_PETSC(SNESSetUseMatrixFree(snes, PETSC_FALSE, PETSC_TRUE));
  TRY_PETSC(TSSetFromOptions(ts));
  TRY_PETSC(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_MATCHSTEP));
  TRY_PETSC(TSSetErrorIfStepFails(ts, PETSC_FALSE));
  stepper->longest = PETSC_MAX_REAL;
  TRY_PETSC(PetscOptionsGetReal(NULL, petsc_prefix(), "-ts_dt", &stepper->longest, NULL));
  return stepper->longest > 0 ? OK : FAIL(BAD_INPUT, "option -ts_dt: must be above zero");
}

Status petsc_stepper_step(Solver *s, double dt) {
  PetscStepper *stepper = s->petsc;
  TS ts = stepper->ts;
  double *values = NULL;
  TRY_PETSC(VecGetArray(stepper->U, &values));
  memset(pack(&s->state, values), 0, budget_terms(s) * sizeof(double));
  TRY_PETSC(VecRestoreArray(stepper->U, &values));

  stepper->dt = dt;
  TRY_PETSC(TSSetTime(ts, s->time));
  TRY_PETSC(TSSetMaxTime(ts, s->time + dt));
  TRY_PETSC(TSSetTimeStep(ts, dt / fmax(1, ceil(dt / stepper->longest - 1e-9))));
  TRY_PETSC(TSSetStepNumber(ts, 0));
  TRY_PETSC(TSSetMaxSteps(ts, PETSC_MAX_INT));
  TRY_PETSC(TSSolve(ts, stepper->U));
  TSConvergedReason reason = TS_CONVERGED_ITERATING;
  TRY_PETSC(TSGetConvergedReason(ts, &reason));
  if (reason < 0)
    return FAIL(SOLUTION_FAILED,
                "PETSc's TS stopped with %s. Try a smaller cfl or another -ts_type",
                TSConvergedReasons[reason]);

  TRY_PETSC(VecGetArray(stepper->U, &values));
  memcpy(&s->budget, unpack(values, &s->next), budget_terms(s) * sizeof(double));
  TRY_PETSC(VecRestoreArray(stepper->U, &values));
  return OK;
}

void petsc_stepper_destroy(PetscStepper *stepper) {
  if (!stepper) return;
  (void)TSDestroy(&stepper->ts);
  (void)VecDestroy(&stepper->U);
  free(stepper);
}
