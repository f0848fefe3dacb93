// One stage at a time, by either kernel, and its entropy budget.
#include "solver/internal.h"

Status fill_halo(Solver *s, const Field *field, double time) {
  TIMED(s, HALO_EXCHANGE, TRY(halo_exchange(s->halo, field)));
  TIMED(s, HALO_EXCHANGE, boundary_fill(&s->boundary, boundary_values(&s->boundary, time), field));
  return OK;
}

static Block block_of(const Solver *s, const Field *aux, const Field *U) {
  Block block = {.U = U, .aux = aux, .cells = &s->cells, .rates = &s->rates};
  if (s->solid.count > 0) block.solid = &s->solid.mask;
  for (Side side = 0; side < SIDE_COUNT; side++)
    if (s->boundary.sides[side].imposes && grid_touches(&s->grid, side))
      block.imposed[side] = s->boundary.sides[side].imposes + s->grid.start[1 - side / 2];
  for (Side side = 0; side < SIDE_COUNT; side++)
    block.has_ghosts[side] = grid_touches(&s->grid, side) && !s->c.mesh.periodic[side / 2];
  return block;
}

// The forward Euler step of row j from its fluxes, ready for the sources.
static SourceRow advance_row(const Solver *s, Stage stage, const Block *block, int j, Row W) {
  s->model.advance_row(&s->method, stage.dt, block, j, W);
  return (SourceRow){s,     stage, .j = j, .to = s->grid.size[0], .U = field_row(block->U, 0, j),
                     .W = W};
}

static void reference_stage(Solver *s, Stage stage, const Field *in, const Field *base,
                            const Field *out) {
  Block block = block_of(s, aux_at(s, stage.time), in);
  if (s->meters.count) block.crossing = &s->meters.scratch;
  add_report(&s->faces.report, s->model.make_rates(&s->method, &block, NULL));
  for (int d = 0; block.crossing && d < s->c.mesh.dim; d++)
    for (int j = 0; j < out->size[1] + d; j++)
      meters_add_fluxes(s, stage, d, j, 0, out->size[0], field_at(block.crossing, d, 0, j));
  for (int j = 0; j < out->size[1]; j++) {
    SourceRow row = advance_row(s, stage, &block, j, field_row(out, 0, j));
    sources_apply(&s->sources, row, row.to);
    s->model.kernels[BASELINE]->finish(&s->method, stage, field_row(base, 0, j), row.W, 0, row.to);
  }
}

void run_stage(Solver *s, Stage stage, const Field *in, const Field *base, const Field *out) {
  wake_all(s);
  s->faces.stages++;
  if (s->c.kernel == REFERENCE)
    TIMED(s, COMPUTE, reference_stage(s, stage, in, base, out));
  else
    TIMED(s, COMPUTE,
          sweep_run(&s->sweep, &(Stages){1, .stages = {stage}, .aux = {aux_at(s, stage.time)}},
                    grid_block(&s->grid), in, base, out, NULL));
}

// A source's rate is what it adds to a forward Euler step, as it may be implicit.
static void add_source_rates(const Solver *s, Stage stage, const Block *block, Budget *rates) {
  const Velocities *v = &s->method.velocities;
  const Row before = field_row(&s->rows, 0, 0), after = field_row(&s->rows, 0, 1);
  double changes[MAX_SOURCES][3] = {0};
  for (int j = 0; j < s->grid.size[1]; j++) {
    SourceRow row = advance_row(s, stage, block, j, after);
    for (int n = 0; n < s->sources.count; n++) {
      memcpy(before.values, after.values, (after.values - before.values) * sizeof(double));
      source_apply(&s->sources, n, row);
      s->model.add_entropy_changes(&s->method, block, j, before, after, changes[n]);
    }
  }
  for (int n = 0; n < s->sources.count; n++)
    for (int m = 0; m < v->count; m++) {
      double own = share(v, m, changes[n][0], changes[n][1], changes[n][2]) / stage.dt;
      double listed =
          s->sources.of[n].source->is_shared_equally ? v->a * changes[n][0] / stage.dt : own;
      rates->of[FIRST_SOURCE + n][m] = listed;
      rates->of[EXCHANGE][m] += own - listed;
    }
}

void add_budget_rates(Solver *s, Stage stage, const Field *in, double weight, Budget *budget) {
  profile_begin(&s->profile, COMPUTE);
  Block block = block_of(s, aux_at(s, stage.time), in);
  Budget rates = {0};
  s->model.make_rates(&s->method, &block, &rates);
  if (s->sources.count > 0) add_source_rates(s, stage, &block, &rates);
  for (int term = 0; term < MAX_TERMS; term++)
    for (int m = 0; m < MAX_VELOCITIES; m++)
      budget->of[term][m] += weight * mesh_cell_volume(&s->c.mesh) * rates.of[term][m];
  profile_end(&s->profile, COMPUTE);
}

void add_production(const Solver *s, const Field *rates) {
  Block block = block_of(s, &s->aux, &s->state);
  block.production = rates;
  s->model.make_rates(&s->method, &block, NULL);
  solid_blank(&s->solid, rates);
}
