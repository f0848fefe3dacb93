// The values that a case gives at the start: the aux fields, and the initial state.
#include "solver/internal.h"
#include "storage/read.h"

static Status check_samples(const Solver *s, const Field *field, int k, double least) {
  FOR_CELLS (i, j, field) {
    double value = *field_at(field, k, i, j);
    if (!isfinite(value) || value < least)
      return FAIL(BAD_INPUT, "the value is %s at %s", isfinite(value) ? "negative" : "not finite",
                  place_of(s, i, j));
  }
  return OK;
}

Status sample_checked(const Solver *s, const Value *value, double least, const Field *field,
                      int k) {
  Status status = value_sample(s->grid.comm, value, 0, &s->c.mesh, s->grid.start, field, k);
  if (status == OK && value) status = agree(s->grid.comm, check_samples(s, field, k, least));
  return status == BAD_INPUT && value ? case_refuse(&s->c, value->key, "%s", failure_message())
                                      : status;
}

Status set_aux(Solver *s) {
  if (s->aux.count == 0) return OK;
  for (int k = 0; k < s->aux.count; k++) TRY(sample_checked(s, s->c.aux[k], -INFINITY, &s->aux, k));
  TRY(halo_exchange_once(&s->grid, &s->aux));
  boundary_fill(&s->boundary, NULL, &s->aux);
  return OK;
}

// Turns a state that holds the primitives into the conserved fields.
static void make_conserved(const Solver *s, bool is_level) {
  FOR_CELLS (i, j, &s->state) {
    double primitives[MAX_FIELDS] = {0}, U[MAX_FIELDS];
    field_get(&s->state, i, j, primitives);
    if (is_level) primitives[0] = height_above(primitives[0], solver_datum(s, i, j));
    s->model.conserved(&s->method.physics, primitives, U);
    field_set(&s->state, i, j, U);
  }
}

static Status set_from_values(const Solver *s) {
  const Primitives *initial = &s->c.initial;
  for (int k = 0; k < s->state.count; k++) {
    bool positive = s->c.equation->positive[k] && !(k == 0 && initial->is_level);
    TRY(sample_checked(s, initial->of[k], positive ? 0 : -INFINITY, &s->state, k));
  }
  make_conserved(s, initial->is_level);
  return OK;
}

static bool has_all(const Solver *s, const Reader *file, const char *const *names) {
  bool found = true;
  for (int k = 0; k < s->state.count; k++)
    found &= !field_is_shown(s->c.equation, s->c.mesh.dim, k) || reader_has(file, names[k]);
  return found;
}

// A frame holds the conserved fields. A user's own file may hold the primitive ones instead.
static Status set_from_file(const Solver *s, const Reader *file) {
  const Equation *equation = s->c.equation;
  bool primitive = !has_all(s, file, equation->fields) && has_all(s, file, equation->primitives);
  for (int k = 0; k < s->state.count; k++) {
    if (!field_is_shown(equation, s->c.mesh.dim, k)) continue;
    Layer layer =
        solver_layer(s, (primitive ? equation->primitives : equation->fields)[k], &s->state, k);
    TRY(reader_layer(file, &layer));
  }
  if (primitive) make_conserved(s, false);
  return OK;
}

Status solver_set_initial(Solver *s) {
  if (!s->c.initial_file) return set_from_values(s);
  Reader file;
  Status status = reader_open(s->c.initial_file, &file);
  if (status == OK) status = set_from_file(s, &file);
  reader_close(&file);
  if (agree(s->grid.comm, status) == OK) return OK;
  return case_refuse(&s->c, "initial.file", "%s", failure_message());
}
