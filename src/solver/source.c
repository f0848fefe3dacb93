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

void source_apply(const Sources *sources, int n, SourceRow row) {
  source_sample(sources, n, &row);
  sources->of[n].apply(&row);
}

void sources_apply(const Sources *sources, SourceRow row, int own) {
  const Meters *meters = &row.solver->meters;
  double *before = meters->first_source && own ? field_at(&meters->scratch, 2, 0, 0) : NULL;
  for (int n = 0; n < sources->count; n++) {
    bool is_metered = before && !sources->of[n].source->is_drag;
    if (is_metered) memcpy(before, row.W.values, own * sizeof *before);
    source_apply(sources, n, row);
    if (is_metered) meters_add_change(row.solver, row.stage, n, before, row.W.values, own);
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
