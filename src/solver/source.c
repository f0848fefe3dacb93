#include "solver/internal.h"

static Status create_primitives(const Solver *s, Field *row) {
  field_free(row);
  return agree(s->grid.comm, field_create(1, (int[]){s->grid.size[0], 1}, s->state.count, row));
}

Status sources_create(const Solver *s, InstructionSet set, Sources *sources) {
  sources->set = set;
  TRY(create_primitives(s, &sources->primitives));
  for (const Source *const *row = s->c.module->tables.sources; *row; row++) {
    const Source *source = *row;
    if (!is_wanted(&source->feature, &s->c)) continue;
    int n = sources->count++;
    sources->of[n].source = source;
    sources->of[n].apply = source->apply[source->apply[set] ? set : BASELINE];
    if (source->create) TRY(source->create(s, &sources->of[n].storage));
    if (!source->value) continue;
    const Value *const *values = case_member(&s->c, source->value);
    sources->of[n].values =
        source->per_field ? CASE_GET(const Value *const *, &s->c, source->value) : values;
    sources->of[n].value_count = source->per_field ? s->state.count : 1;
    TRY(sampler_create(s, sources->of[n].values, sources->of[n].value_count, source->least,
                       &sources->of[n].sampler));
    sources->of[n].uses_fields = sampler_uses_fields(sources->of[n].sampler);
  }
  return OK;
}

Status sources_move(const Solver *s, const Grid *from, Sources *sources) {
  for (int n = 0; n < sources->count; n++) {
    const Source *source = sources->of[n].source;
    free(sources->of[n].storage);
    sources->of[n].storage = NULL;
    if (source->create) TRY(source->create(s, &sources->of[n].storage));
    TRY(sampler_move(sources->of[n].sampler, from));
  }
  return create_primitives(s, &sources->primitives);
}

void sources_free(Sources *sources) {
  for (int n = 0; n < sources->count; n++) {
    sampler_destroy(sources->of[n].sampler);
    free(sources->of[n].storage);
  }
  field_free(&sources->primitives);
  *sources = (Sources){0};
}

void source_sample(const Sources *sources, int n, SourceRow *row) {
  const Solver *s = row->solver;
  SamplerRow at = {row->stage.time, row->first, row->j,
                   row->from,       row->to,    field_row(&sources->primitives, 0, 0)};
  if (sources->of[n].uses_fields)
    model_kernel(&s->model, sources->set)
        ->primitives(&s->method, row->U, field_row(&s->aux, row->first, row->j), at.primitives,
                     row->from, row->to);
  if (sources->of[n].sampler) sampler_rows(sources->of[n].sampler, at, row->values);
  row->storage = sources->of[n].storage;
}

SourceRow source_values_now(const Solver *s, int n, double time, int j) {
  SourceRow row = {
      s, {.time = time}, .j = j, .to = s->grid.size[0], .U = field_row(&s->state, 0, j)};
  source_sample(&s->sources, n, &row);
  return row;
}

void source_apply(const Sources *sources, int n, SourceRow *row) {
  source_sample(sources, n, row);
  sources->of[n].apply(row);
}

// A source's term is what it adds to a forward Euler step, as it may be implicit.
static void add_to_budget(const Source *source, int n, const SourceRow *row, Range own, Row cells,
                          Row before, Budget *budget) {
  const Solver *s = row->solver;
  const Velocities *v = &s->method.velocities;
  const Row solid = s->solid.count > 0 ? field_row(&s->solid.mask, row->first, row->j) : (Row){0};
  const double factor = row->stage.weight * mesh_cell_volume(&s->c.mesh);
  double changes[3] = {0};
  s->sweep.kernel->add_entropy_changes(&s->method, cells, before, row->W, solid, own, changes);
  for (int m = 0; m < v->count; m++) {
    const double whole = factor * share(v, m, changes[0], changes[1], changes[2]);
    const double listed = source->is_shared_equally ? factor * v->a * changes[0] : whole;
    budget->of[FIRST_SOURCE + n][m] += listed;
    budget->of[EXCHANGE][m] += whole - listed;
  }
}

void sources_apply(const Sources *sources, SourceRow *row, Range own, Row cells, Budget *budget) {
  const Solver *s = row->solver;
  const Row before = field_row(&s->rows, 0, 0);
  for (int n = 0; n < sources->count; n++) {
    const Source *source = sources->of[n].source;
    const bool is_metered = s->meters.first_source && !source->is_drag;
    const int kept = is_blank(own) ? 0 : budget ? s->state.count : is_metered;
    for (int k = 0; k < kept; k++)
      memcpy(row_at(before, k, own.from), row_at(row->W, k, own.from),
             (own.to - own.from) * sizeof(double));
    source_apply(sources, n, row);
    if (kept && budget) add_to_budget(source, n, row, own, cells, before, budget);
    if (kept && is_metered)
      meters_add_change(s, row->stage, n, before.values + own.from, row->W.values + own.from,
                        own.to - own.from);
  }
}

static Status check_source(const Solver *s, int n, double time) {
  if (s->sources.of[n].source->check) TRY(s->sources.of[n].source->check(s, time));
  for (int j = 0; j < s->grid.size[1]; j++) {
    const SourceRow row = source_values_now(s, n, time, j);
    for (int k = 0; k < s->sources.of[n].value_count && row.values[k]; k++)
      for (int i = 0; i < row.to; i++)
        if (!isfinite(row.values[k][i]) && !solver_is_solid(s, i, j))
          return case_refuse(
              &s->c, s->sources.of[n].values[k]->key, "the value is %snot finite at t = %.9g, %s",
              s->sources.of[n].source->least == 0 ? "negative or " : "", time, place_of(s, i, j));
  }
  return OK;
}

Status sources_check(const Solver *s, double time, Status status) {
  for (int n = 0; n < s->sources.count; n++)
    if (agree(s->grid.comm, check_source(s, n, time)) != OK) return status;
  return OK;
}
