// The values that a case gives at the start, and the initial state.
#include "solver/internal.h"
#include "storage/read.h"

// A file may lack the solid cells, and a formula be anything there.
static Status check_samples(const Solver *s, const Value *of, const Field *field, int k,
                            double least) {
  FOR_CELLS (i, j, field) {
    double value = *field_at(field, k, i, j);
    if (of->varies_in_space && solver_is_solid(s, i, j)) continue;
    if (isnan(value) && of->file.keeps_missing) continue;
    if (isnan(value) && value_is_raster(of))
      return FAIL(BAD_INPUT, "%s has no value for the cell at %s, which is not solid%s",
                  of->file.path, place_of(s, i, j),
                  of->file.is_state ? "" : ": give missing cells a value with 'fill'");
    if (!isfinite(value) || value < least)
      return FAIL(BAD_INPUT, "the value is %s at %s", isfinite(value) ? "negative" : "not finite",
                  place_of(s, i, j));
  }
  return OK;
}

static Status sample_fluid(const Solver *s, Value value, double least, const Field *field, int k) {
  value.file.may_have_gaps = s->solid.mask.values != NULL;
  TRY(value_sample(s->grid.comm, &value, 0, &s->c.mesh, s->grid.start, field, k));
  return agree(s->grid.comm, check_samples(s, &value, field, k, least));
}

Status sample_checked(const Solver *s, const Value *value, double least, const Field *field,
                      int k) {
  if (!value) return value_sample(s->grid.comm, NULL, 0, &s->c.mesh, s->grid.start, field, k);
  Status status = sample_fluid(s, *value, least, field, k);
  return status == BAD_INPUT ? case_refuse(&s->c, value->key, "%s", failure_message()) : status;
}

static Status set_from_values(const Solver *s) {
  const Primitives *initial = &s->c.initial;
  for (int k = 0; k < s->state.count; k++) {
    bool positive = s->c.equation->positive[k] && !(k == 0 && initial->is_level);
    TRY(sample_checked(s, initial->of[k], positive ? 0 : -INFINITY, &s->state, k));
  }
  if (initial->is_level)
    FOR_CELLS (i, j, &s->state)
      *field_at(&s->state, 0, i, j) =
          height_above(*field_at(&s->state, 0, i, j), solver_datum(s, i, j));
  solver_make_conserved(s, &s->state);
  return OK;
}

// A frame holds the conserved fields. A user's own file may hold the primitive ones instead.
static Status find_fields(const Solver *s, int *are_primitive) {
  const Equation *equation = s->c.equation;
  const char *path = s->c.initial_file, *lacking[2] = {NULL, NULL};
  for (int k = s->state.count - 1; k >= 0; k--)
    for (int kind = 0; kind < 2 && field_is_shown(equation, s->c.mesh.dim, k); kind++) {
      const char *name = (kind ? equation->primitives : equation->fields)[k];
      bool found;
      TRY(raster_has_variable(path, name, &found));
      if (!found) lacking[kind] = name;
    }
  Reader frame;
  Status status = reader_open(path, &frame);
  reader_close(&frame);
  if (frame.is_out_of_reach) return status;
  *are_primitive = lacking[0] != NULL;
  if (!lacking[0] || !lacking[1]) return OK;
  return FAIL(BAD_INPUT, "%s: `%s` is missing. One field is given as initial: {%s: {file: ...}}",
              path, lacking[0], equation->primitives[0]);
}

static Status set_from_file(const Solver *s) {
  const Case *c = &s->c;
  int are_primitive = false;
  TRY(ON_FIRST_RANK(s->grid.comm, find_fields(s, &are_primitive)));
  TRY_MPI(MPI_Bcast(&are_primitive, 1, MPI_INT, 0, s->grid.comm));
  Value value = {"initial", .varies_in_space = true,
                 .file = {c->initial_file, .fill = NAN, .crs = c->crs.wkt,
                          .ignores_crs = c->crs.is_local, .is_depth = true, .is_state = true}};
  for (int k = 0; k < s->state.count; k++) {
    value.file.dataset = (are_primitive ? c->equation->primitives : c->equation->fields)[k];
    if (field_is_shown(c->equation, c->mesh.dim, k))
      TRY(sample_fluid(s, value, -INFINITY, &s->state, k));
  }
  if (are_primitive) solver_make_conserved(s, &s->state);
  return OK;
}

Status solver_set_initial(Solver *s) {
  if (!s->c.initial_file) return set_from_values(s);
  Status status = set_from_file(s);
  return status == BAD_INPUT ? case_refuse(&s->c, "initial.file", "%s", failure_message()) : status;
}
