// The right-hand side handed to PETSc's TS, which integrates over each of the solver's steps
// afresh. So frames land on their times and a run resumes exactly, whatever the method.
//
// TS has the grid's DMDA. With the entropy budget or meters, each rank's terms follow its cells in
// a composite of that, so that TS integrates them with its own weights.
#include <petscdmcomposite.h>
#include <petscdmda.h>
#include <petscts.h>

#include "common/memory.h"
#include "common/notice.h"
#include "grid/petsc_session.h"
#include "solver/stepper.h"

#if !defined PETSC_USE_REAL_DOUBLE || defined PETSC_USE_COMPLEX
#error "kinflux needs a PETSc whose scalars are real and of double precision"
#endif

typedef struct {
  DM dm;
  TS ts;
  Vec U;
  Field work;
  PetscOptions options; // the case's own, which stand in for PETSc's while TS works
  PetscReal longest;    // from -ts_dt, or -ts_time_step as later PETScs call it
  double dt;
  bool is_implicit;
  double units[MAX_FIELDS + 1]; // in which the vector holds each field, and then the budget
} PetscStepper;

static int budget_terms(const Solver *s) {
  return s->c.budget ? (FIRST_SOURCE + s->sources.count) * MAX_VELOCITIES : 0;
}

// Newton's tolerances, and its differences for the Jacobian, suppose values near 1. So an implicit
// method gets each field in units of its size: a power of two, which rounds nothing.
static Status choose_units(const Solver *s, PetscStepper *stepper) {
  const int count = s->state.count;
  double sizes[MAX_FIELDS + 1] = {0};
  if (stepper->is_implicit) {
    FOR_FLUID_CELLS (i, j, s) {
      Point at = solver_point(s, &s->state, i, j);
      for (int k = 0; k < count; k++) {
        double size = field_size(&at, *field_at(&s->state, k, i, j), k);
        sizes[k] = fmax(sizes[k], size);
        sizes[count] = fmax(sizes[count], size * fabs(at.V[k]) * mesh_cell_count(&s->c.mesh) *
                                              mesh_cell_volume(&s->c.mesh));
      }
    }
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, sizes, count + 1, MPI_DOUBLE, MPI_MAX, s->grid.comm));
  }
  for (int k = 0; k <= count; k++)
    stepper->units[k] = isnormal(sizes[k]) ? ldexp(1, ilogb(sizes[k])) : 1;
  return OK;
}

static int own_terms(const Solver *s) { return budget_terms(s) + s->meters.count; }

static double meter_unit(const Solver *s) {
  return ((const PetscStepper *)s->storage)->units[0] * mesh_cell_count(&s->c.mesh) *
         mesh_cell_volume(&s->c.mesh);
}

// Both return where the cells end. The vector holds zeros for solid cells.
static double *pack(const Solver *s, const Field *field, const double *units, double *to) {
  FOR_CELLS (i, j, field)
    for (int k = 0; k < field->count; k++)
      *to++ = solver_is_solid(s, i, j) ? 0 : *field_at(field, k, i, j) / units[k];
  return to;
}

static const double *unpack(const Solver *s, const double *from, const double *units,
                            const Field *field) {
  FOR_CELLS (i, j, field)
    for (int k = 0; k < field->count; k++) *field_at(field, k, i, j) = *from++ * units[k];
  solid_blank(&s->solid, field);
  return from;
}

// The rate is that of a forward Euler step, so that it includes implicit sources.
static PetscErrorCode right_hand_side(TS ts, PetscReal time, Vec U, Vec F, void *context) {
  Solver *s = context;
  const PetscStepper *stepper = s->storage;
  const Stage stage = {stepper->dt, 1, time, 1 / stepper->dt};
  const double *values = NULL;
  double *rates = NULL;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(U, &values));
  const double *end = unpack(s, values, stepper->units, &stepper->work);
  PetscCheck(fill_halo(s, &stepper->work, time) == OK, PetscObjectComm((PetscObject)ts),
             PETSC_ERR_LIB, "%s", failure_message());
  start_accounts(s);
  run_stage(s, stage, &stepper->work, &stepper->work, &s->next);
  PetscCall(VecGetArray(F, &rates));
  double *budget_rates = pack(s, &s->next, stepper->units, rates);
  for (ptrdiff_t n = 0; n < end - values; n++) rates[n] = (rates[n] - values[n]) / stage.dt;
  for (int n = 0; n < budget_terms(s); n++)
    budget_rates[n] =
        s->budget.of[n / MAX_VELOCITIES][n % MAX_VELOCITIES] / stepper->units[s->state.count];
  for (int n = 0; n < s->meters.count; n++)
    budget_rates[budget_terms(s) + n] = exact_sum_value(s->meters.sums[n]) / meter_unit(s);
  PetscCall(VecRestoreArray(F, &rates));
  PetscCall(VecRestoreArrayRead(U, &values));
  PetscFunctionReturn(0);
}

static PetscErrorCode append_terms(const Solver *s, DM *dm) {
  DM cells = *dm, terms = NULL;
  PetscFunctionBeginUser;
  PetscCall(DMDACreate1d(s->grid.comm, DM_BOUNDARY_NONE, size_of(s->grid.comm), own_terms(s), 0,
                         NULL, &terms));
  PetscCall(DMSetUp(terms));
  PetscCall(DMCompositeCreate(s->grid.comm, dm));
  PetscCall(DMCompositeAddDM(*dm, cells));
  PetscCall(DMCompositeAddDM(*dm, terms));
  PetscCall(DMDestroy(&cells));
  PetscCall(DMDestroy(&terms));
  PetscFunctionReturn(0);
}

static PetscErrorCode set_up(Solver *s, PetscStepper *stepper) {
  TSAdapt adapt = NULL;
  SNES snes = NULL;
  PetscFunctionBeginUser;
  if (own_terms(s) > 0) PetscCall(append_terms(s, &stepper->dm));
  PetscCall(DMCreateGlobalVector(stepper->dm, &stepper->U));
  PetscCall(TSCreate(s->grid.comm, &stepper->ts));
  TS ts = stepper->ts;
  PetscCall(TSSetDM(ts, stepper->dm));
  PetscCall(TSSetType(ts, TSRK));
  PetscCall(TSSetRHSFunction(ts, NULL, right_hand_side, s));
  PetscCall(TSSetSolution(ts, stepper->U));
  PetscCall(TSGetAdapt(ts, &adapt));
  PetscCall(TSAdaptSetType(adapt, TSADAPTNONE));
  PetscCall(TSGetSNES(ts, &snes)); // an implicit method gets its Jacobian by differences
  PetscCall(SNESSetUseMatrixFree(snes, PETSC_FALSE, PETSC_TRUE));
  PetscCall(TSSetFromOptions(ts));
  PetscCall(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_MATCHSTEP));
  PetscCall(TSSetErrorIfStepFails(ts, PETSC_FALSE));
  PetscBool is_explicit = PETSC_FALSE;
  PetscCall(
      PetscObjectTypeCompareAny((PetscObject)ts, &is_explicit, TSRK, TSSSP, TSEULER, TSGLEE, ""));
  stepper->is_implicit = !is_explicit;
  stepper->longest = PETSC_MAX_REAL;
  PetscCall(PetscOptionsGetReal(NULL, NULL, "-ts_dt", &stepper->longest, NULL));
  PetscCall(PetscOptionsGetReal(NULL, NULL, "-ts_time_step", &stepper->longest, NULL));
  PetscCheck(stepper->longest > 0, s->grid.comm, PETSC_ERR_USER, "-ts_dt must be above zero");
  PetscFunctionReturn(0);
}

static PetscErrorCode solve(Solver *s, PetscStepper *stepper) {
  const double dt = stepper->dt;
  PetscFunctionBeginUser;
  PetscCall(TSSetTime(stepper->ts, s->time));
  PetscCall(TSSetMaxTime(stepper->ts, s->time + dt));
  PetscCall(TSSetTimeStep(stepper->ts, dt / fmax(1, ceil(dt / stepper->longest - 1e-9))));
  PetscCall(TSSetStepNumber(stepper->ts, 0));
  PetscCall(TSSetMaxSteps(stepper->ts, PETSC_MAX_INT));
  PetscCall(TSSolve(stepper->ts, stepper->U));
  PetscFunctionReturn(0);
}

static PetscErrorCode with_own_options(Solver *s, PetscErrorCode (*act)(Solver *, PetscStepper *)) {
  PetscStepper *stepper = s->storage;
  PetscErrorCode error = PetscOptionsPush(stepper->options);
  if (error) return error;
  error = act(s, stepper);
  (void)PetscOptionsPop();
  return error;
}

// Some options are read only once a step runs.
static Status check_options_were_used(PetscOptions options) {
  PetscInt count = 0;
  char **names = NULL, **values = NULL;
  Status status = OK;
  TRY_PETSC(PetscOptionsLeftGet(options, &count, &names, &values));
  for (PetscInt n = 0; n < count; n++)
    if (!strstr(names[n], "view") && !strstr(names[n], "reason") && !strstr(names[n], "mffd"))
      status = FAIL(BAD_INPUT, "PETSc does not know -%s, or has no use for it with this method",
                    names[n]);
  TRY_PETSC(PetscOptionsLeftRestore(options, &count, &names, &values));
  return status;
}

static Status create_from_options(Solver *s, const char *words) {
  PetscStepper *stepper = s->storage;
  if (strstr(words, "-ts_max_time") || strstr(words, "-ts_max_steps"))
    return FAIL(BAD_INPUT, "the length of a run is set by t_end and max_steps");
  TRY_PETSC(PetscOptionsCreate(&stepper->options));
  TRY_PETSC(PetscOptionsInsertString(stepper->options, words));
  TRY_PETSC(with_own_options(s, set_up));
  return check_options_were_used(stepper->options);
}

// The meters are known by now.
static Status start(Solver *s, UNUSED bool is_initial) {
  PetscStepper *stepper = s->storage;
  if (stepper->ts) return OK;
  const char *words = CASE_GET(const char *, &s->c, "ts_options");
  if (mesh_cell_count(&s->c.mesh) * s->state.count > 0.9 * (double)PETSC_MAX_INT)
    return case_refuse(&s->c, "time_scheme", "the grid is beyond the index range of this PETSc");
  TRY(agree(s->grid.comm, solver_field(s, s->state.count, &stepper->work)));
  TRY(grid_dmda(&s->grid, s->state.count, &stepper->dm));
  Status status = create_from_options(s, words ? words : "");
  return status == BAD_INPUT ? case_refuse(&s->c, "ts_options", "%s", failure_message()) : status;
}

static Status take_step(Solver *s, Step *step) {
  PetscStepper *stepper = s->storage;
  double *values = NULL;
  TRY(choose_units(s, stepper));
  TRY_PETSC(VecGetArray(stepper->U, &values));
  memset(pack(s, &s->state, stepper->units, values), 0, own_terms(s) * sizeof(double));
  TRY_PETSC(VecRestoreArray(stepper->U, &values));

  stepper->dt = step->dt;
  TRY_PETSC(with_own_options(s, solve));
  TSConvergedReason reason = TS_CONVERGED_ITERATING;
  TRY_PETSC(TSGetConvergedReason(stepper->ts, &reason));
  if (reason < 0 && s->method.physics.safeguard && step->dt < solver_time_step(s) / 100)
    notice("PETSc's TS fails even on steps of a hundredth of the usual length, so the run may "
           "crawl. Newton's method cannot solve across a switch of the safeguard: try -scheme es3, "
           "an explicit -ts_type, or -%s false.",
           safeguard_key(&s->c));
  if (reason < 0)
    return FAIL(SOLUTION_FAILED,
                "PETSc's TS stopped with %s. Try a smaller cfl or another -ts_type",
                TSConvergedReasons[reason]);

  TRY_PETSC(VecGetArray(stepper->U, &values));
  const double *terms = unpack(s, values, stepper->units, &s->next);
  for (int n = 0; n < budget_terms(s); n++)
    s->budget.of[n / MAX_VELOCITIES][n % MAX_VELOCITIES] =
        terms[n] * stepper->units[s->state.count];
  meters_reset(&s->meters);
  for (int n = 0; n < s->meters.count; n++)
    exact_sum_add(&s->meters.sums[n], terms[budget_terms(s) + n] * meter_unit(s));
  TRY_PETSC(VecRestoreArray(stepper->U, &values));
  return OK;
}

static void destroy(void *storage) {
  PetscStepper *stepper = storage;
  (void)TSDestroy(&stepper->ts);
  (void)VecDestroy(&stepper->U);
  (void)PetscOptionsDestroy(&stepper->options);
  (void)DMDestroy(&stepper->dm);
  field_free(&stepper->work);
}

// Its own field, and about what an explicit method of fourth order and the DMDA take.
static int doubles(const Case *c) { return (1 + 8 + 2) * c->equation->count; }

static const Key KEYS[] = {{"ts_options", &TEXT_KEY,
                            "for time_scheme petsc; the options -ts_* gather here", .role = RUN,
                            .before = "cfl"},
                           {0}};

const Stepper PETSC_TS = {.feature = {"petsc", KEYS, .doubles_per_cell = doubles},
                          .storage_size = sizeof(PetscStepper),
                          .start = start,
                          .step = take_step,
                          .destroy = destroy};
