#include "solver/internal.h"

static Status sample(const Solver *s, const Value *value, double least, Field *samples) {
  if (value && value->varies_in_space) {
    TRY(agree(s->grid.comm, solver_field(s, 1, samples)));
    TRY(sample_checked(s, value, least, samples, 0));
    return halo_exchange_once(&s->grid, samples);
  }
  TRY(agree(s->grid.comm, field_create(1, (int[]){s->grid.size[0], 1}, 1, samples)));
  TRY(sample_checked(s, value, least, samples, 0));
  double everywhere = *field_at(samples, 0, 0, 0);
  for (ptrdiff_t n = 0; n < samples->length; n++) samples->values[n] = everywhere;
  return OK;
}

Status sources_create(const Solver *s, InstructionSet set, Sources *sources) {
  for (const Source *const *row = s->c.module->tables.sources; *row; row++) {
    const Source *source = *row;
    if (!is_wanted(&source->feature, &s->c)) continue;
    int n = sources->count++;
    sources->of[n].source = source;
    sources->of[n].apply = source->apply[source->apply[set] ? set : BASELINE];
    if (!source->value) continue;
    sources->of[n].value = CASE_GET(const Value *, &s->c, source->value);
    TRY(sample(s, sources->of[n].value, source->least, &sources->of[n].samples));
  }
  return OK;
}

void sources_free(Sources *sources) {
  for (int n = 0; n < sources->count; n++) field_free(&sources->of[n].samples);
  *sources = (Sources){0};
}

void source_apply(const Sources *sources, int n, SourceRow row) {
  const Value *value = sources->of[n].value;
  int j = value && value->varies_in_space ? row.j : 0;
  row.value = field_row(&sources->of[n].samples, row.first, j).values;
  sources->of[n].apply(&row);
}
