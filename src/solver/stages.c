// The stages of SSPRK(3,3), by either kernel.
#include "solver/internal.h"

// Shu and Osher (1988): each stage's θ, its time as a fraction of the step, and its weight.
static const struct {
  double theta, time, weight;
} ssprk3[MAX_STAGES] = {{1, 0, 1. / 6}, {1. / 4, 1, 1. / 6}, {2. / 3, 1. / 2, 2. / 3}};

Status fill_halo(Solver *s, const Field *field, double time) {
  profile_begin(&s->profile, HALO_EXCHANGE);
  Status status = halo_exchange(s->halo, field);
  Forcing forcing = forcing_at(s, time);
  boundary_fill(&s->boundary, &forcing, field);
  profile_end(&s->profile, HALO_EXCHANGE);
  return status;
}

static Block block_of(const Solver *s, const Field *U) {
  Block block = {.U = U, .aux = &s->aux, .cells = &s->cells, .rates = &s->rates};
  for (Side side = 0; side < SIDE_COUNT; side++)
    block.imposed[side / 2][side % 2] =
        s->c.mesh.sides[side] == DISCHARGE && grid_touches(&s->grid, side);
  return block;
}

void run_stage(Solver *s, Stage stage, const Field *in, const Field *base, const Field *out) {
  profile_begin(&s->profile, COMPUTE);
  Block block = block_of(s, in);
  if (s->c.kernel == REFERENCE)
    s->model.reference_stage(&s->method, stage, &block, base, out);
  else
    sweep_run(&s->sweep, &(Stages){.count = 1, .stages = {stage}}, in, base, out, NULL);
  profile_end(&s->profile, COMPUTE);
}

void add_budget_rates(Solver *s, const Field *in, double dt, double weight, Budget *budget) {
  profile_begin(&s->profile, COMPUTE);
  Block block = block_of(s, in);
  s->model.budget(&s->method, dt, &block, weight * mesh_cell_volume(&s->c.mesh), budget);
  profile_end(&s->profile, COMPUTE);
}

Status ssprk3_by_stages(Solver *s, double dt, StageWatcher *watch, void *context) {
  const Field *fields[] = {&s->state, &s->next, &s->work, &s->next};
  s->budget = (Budget){0};
  for (int n = 0; n < MAX_STAGES; n++) {
    Stage stage = {dt, ssprk3[n].theta};
    if (n > 0) TRY(fill_halo(s, fields[n], s->time + ssprk3[n].time * dt));
    if (s->c.budget) add_budget_rates(s, fields[n], dt, ssprk3[n].weight * dt, &s->budget);
    run_stage(s, stage, fields[n], &s->state, fields[n + 1]);
    if (watch) TRY(watch(s, stage, ssprk3[n].weight, fields[n], fields[n + 1], context));
  }
  return OK;
}

void ssprk3_fused(Solver *s, double dt, Tally *tally) {
  Stages stages = {.count = MAX_STAGES};
  for (int n = 0; n < MAX_STAGES; n++) {
    stages.stages[n] = (Stage){dt, ssprk3[n].theta};
    stages.forcing[n] = forcing_at(s, s->time + ssprk3[n].time * dt);
  }
  profile_begin(&s->profile, COMPUTE);
  sweep_run(&s->sweep, &stages, &s->state, &s->state, &s->next, tally);
  profile_end(&s->profile, COMPUTE);
}
