#include "output/record.h"

#include <stdlib.h>

#include "solver/maps.h"

static Status allocate_fields(Record *record) {
  const Solver *s = record->solver;
  int dim = s->c.mesh.dim, populations = 2 * dim * (s->state.count + 1);
  if (s->c.maps) TRY(field_create(dim, s->grid.size, MAP_COUNT, &record->maps));
  if (s->c.populations) TRY(field_create(dim, s->grid.size, populations, &record->populations));
  return exact_create(&s->c, &record->exact);
}

Status record_create(Solver *solver, Record *record) {
  *record = (Record){.solver = solver};
  TRY(data_stamp(solver->grid.comm, &solver->c, &record->data_files));
  return agree(solver->grid.comm, allocate_fields(record));
}

Status record_take_case(Record *record) {
  return agree(record->solver->grid.comm, case_to_yaml(&record->solver->c, &record->yaml));
}

void record_free(Record *record) {
  logs_close(&record->logs);
  exact_destroy(record->exact);
  field_free(&record->maps);
  field_free(&record->populations);
  free(record->frame_times);
  free(record->yaml);
  *record = (Record){0};
}
