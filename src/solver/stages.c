// One stage at a time, by either kernel.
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

static void reference_stage(Solver *s, Stage stage, const Field *in, const Field *base,
                            const Field *out) {
  Block block = block_of(s, aux_at(s, stage.time), in);
  if (s->meters.count) block.crossing = &s->meters.scratch;
  add_report(&s->faces.report, s->model.make_rates(&s->method, stage, &block, kept_budget(s)));
  for (int d = 0; block.crossing && d < s->c.mesh.dim; d++)
    for (int j = 0; j < out->size[1] + d; j++)
      meters_add_fluxes(s, stage, d, j, 0, out->size[0], field_at(block.crossing, d, 0, j));
  for (int j = 0; j < out->size[1]; j++) {
    SourceRow row = {
        s, stage, .j = j, .to = out->size[0], .U = field_row(in, 0, j), .W = field_row(out, 0, j)};
    s->model.advance_row(&s->method, stage.dt, &block, j, row.W);
    sources_apply(&s->sources, &row, (Range){0, row.to}, field_row(&s->cells, 0, j),
                  kept_budget(s));
    s->model.kernels[BASELINE]->finish(&s->method, stage, field_row(base, 0, j), row.W, 0, row.to);
  }
}

void start_accounts(Solver *s) {
  meters_reset(&s->meters);
  s->budget = (Budget){0};
}

void run_stage(Solver *s, Stage stage, const Field *in, const Field *base, const Field *out) {
  const Stages one = {1, {stage}, .aux = {aux_at(s, stage.time)}, .budget = kept_budget(s)};
  wake_all(s);
  s->faces.stages++;
  if (s->c.kernel == REFERENCE)
    TIMED(s, COMPUTE, reference_stage(s, stage, in, base, out));
  else
    TIMED(s, COMPUTE, sweep_run(&s->sweep, &one, &s->awake->region, in, base, out, NULL));
}

void add_production(const Solver *s, const Field *rates) {
  Block block = block_of(s, &s->aux, &s->state);
  block.production = rates;
  s->model.make_rates(&s->method, (Stage){0}, &block, NULL);
  solid_blank(&s->solid, rates);
}
