#include "output/record.h"

static Status create_parts(Record *record) {
  const Solver *s = record->solver;
  for (const Recorder *const *row = s->c.module->tables.recorders; *row; row++) {
    if (!is_wanted(&(*row)->feature, &s->c)) continue;
    int n = record->part_count++, components = doubles_per_cell(&(*row)->feature, &s->c);
    record->parts[n].recorder = *row;
    if (components > 0) TRY(solver_field(s, components, &record->parts[n].field));
  }
  return exact_create(&s->c, &record->exact);
}

Status record_create(Solver *solver, Record *record) {
  *record = (Record){.solver = solver};
  TRY(data_stamp(solver->grid.comm, &solver->c, &record->data_files));
  TRY(logs_add_meters(&record->logs, solver));
  return agree(solver->grid.comm, create_parts(record));
}

Status record_take_case(Record *record) {
  return agree(record->solver->grid.comm, case_to_yaml(&record->solver->c, &record->yaml));
}

Status record_step(Record *record) {
  Solver *s = record->solver;
  profile_begin(&s->profile, COMPUTE);
  for (int n = 0; n < record->part_count; n++) {
    const Recorder *recorder = record->parts[n].recorder;
    if (recorder->start && s->step == 0) recorder->start(s, &record->parts[n].field);
    if (recorder->update) recorder->update(s, &record->parts[n].field);
  }
  profile_end(&s->profile, COMPUTE);
  return logs_add(&record->logs, s);
}

Status record_move(Record *record, Grid *other) {
  Solver *s = record->solver;
  if (!other->starts[0]) return OK;
  Field *fields[MAX_ROWS];
  for (int n = 0; n < record->part_count; n++) fields[n] = &record->parts[n].field;
  TRY(solver_move(s, other, fields, record->part_count));
  TRY(logs_add_meters(&record->logs, s));
  meters_sort(&s->meters, s->grid.size[1]);
  return OK;
}

Status record_follow_work(Record *record) {
  Grid better = {0};
  Status status = load_choose_split(record->solver, &better);
  if (status == OK && better.starts[0])
    TIMED(record->solver, HALO_EXCHANGE, status = record_move(record, &better));
  grid_free(&better);
  return status;
}

Status record_finish(Record *record) {
  for (int n = 0; n < record->part_count; n++)
    if (record->parts[n].recorder->finish)
      TRY(record->parts[n].recorder->finish(record->solver, &record->parts[n].field));
  return OK;
}

void record_free(Record *record) {
  logs_close(&record->logs);
  exact_destroy(record->exact);
  for (int n = 0; n < record->part_count; n++) field_free(&record->parts[n].field);
  free(record->frame_times);
  free(record->data_files);
  free(record->yaml);
  *record = (Record){0};
}

void record_nothing_optional(Case *c) {
  for (const Recorder *const *row = c->module->tables.recorders; *row; row++)
    for (const Key *key = (*row)->feature.keys; key && key->name; key++)
      if (key->type == &BOOLEAN_KEY) *(bool *)case_member(c, key->name) = false;
}

int conserved_layers(const Solver *s, const char *prefix, const Field *field, int first,
                     Layer *layers) {
  int count = 0;
  for (int k = 0; k < s->state.count; k++) {
    char name[sizeof layers->name];
    snprintf(name, sizeof name, "%s%s", prefix, s->c.equation->fields[k]);
    if (field_is_shown(s->c.equation, s->c.mesh.dim, k))
      layers[count++] = solver_layer(s, name, field, first + k);
  }
  return count;
}
