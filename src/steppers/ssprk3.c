#include "steppers/ssprk3.h"

// Shu and Osher (1988): each stage's θ, its time as a fraction of the step, and its weight.
static const struct {
  double theta, time, weight;
} TABLEAU[MAX_STAGES] = {{1, 0, 1. / 6}, {1. / 4, 1, 1. / 6}, {2. / 3, 1. / 2, 2. / 3}};

static Stage stage_of(const Solver *s, double dt, double span, int n) {
  return (Stage){dt, TABLEAU[n].theta, s->time + TABLEAU[n].time * span, TABLEAU[n].weight};
}

Status ssprk3_by_stages(Solver *s, double dt, double span, StageWatcher *watch, void *context) {
  Field *work = s->storage;
  if (!work->values) TRY(agree(s->grid.comm, solver_field(s, s->state.count, work)));
  const Field *fields[] = {&s->state, &s->next, work, &s->next};
  start_accounts(s);
  for (int n = 0; n < MAX_STAGES; n++) {
    Stage stage = stage_of(s, dt, span, n);
    if (n > 0) TRY(fill_halo(s, fields[n], stage.time));
    run_stage(s, stage, fields[n], &s->state, fields[n + 1]);
    if (watch) TRY(watch(s, stage, fields[n], fields[n + 1], context));
  }
  return OK;
}

static Status check_stage(Solver *s, UNUSED Stage stage, UNUSED const Field *in, const Field *out,
                          UNUSED void *context) {
  return check_admissible(s, out, SOLUTION_FAILED);
}

Status ssprk3_find_fault(Solver *s, double dt) {
  return ssprk3_by_stages(s, dt, dt, check_stage, NULL);
}

void ssprk3_destroy(void *storage) { field_free(storage); }

static int doubles(const Case *c) { return c->kernel == REFERENCE ? c->equation->count : 0; }

// Where it can, the whole step is one sweep of the fused kernel.
static Status take_step(Solver *s, Step *step) {
  if (s->c.kernel == REFERENCE) return ssprk3_by_stages(s, step->dt, step->dt, NULL, NULL);
  Stages stages = {.count = MAX_STAGES, .budget = kept_budget(s)};
  step->is_tallied = !s->aux_in_time.sampler; // the speeds are those at the end of the step
  for (int n = 0; n < MAX_STAGES; n++) {
    stages.stages[n] = stage_of(s, step->dt, step->dt, n);
    stages.aux[n] = aux_at(s, stages.stages[n].time);
    if (n > 0) stages.sides[n] = boundary_values(&s->boundary, stages.stages[n].time);
  }
  s->faces.stages += stages.count;
  TIMED(s, COMPUTE, sweep_awake(s, &stages, step->is_tallied ? &step->tally : NULL));
  return OK;
}

const Stepper SSPRK3 = {{"ssprk3", .doubles_per_cell = doubles}, .step = take_step, LIKE_SSPRK3};
