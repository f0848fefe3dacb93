// The values that a case gives at the start: the fields fixed in time, and the initial state.
#include <stdio.h>

#include "solver/internal.h"
#include "storage/read.h"

static double value_at(const Solver *s, Formula *formula, int i, int j) {
  if (!formula) return 0;
  return formula_value(formula, grid_point(&s->grid, 0, i), grid_point(&s->grid, 1, j), 0);
}

static Status check_aux(const Solver *s, int k, double least) {
  FOR_CELLS (i, j, &s->aux) {
    double value = *field_at(&s->aux, k, i, j);
    if (!isfinite(value) || value < least)
      return FAIL(BAD_INPUT, "the value is %s at %s", isfinite(value) ? "negative" : "not finite",
                  place_of(s, i, j));
  }
  return OK;
}

static Status sample_aux(Solver *s, int k, const char *key, const Map *map, double least) {
  const Field *aux = &s->aux;
  Status status = OK;
  if (map->raster.path)
    status = raster_sample(s->grid.comm, &map->raster, &s->c.mesh, s->grid.start, s->grid.size,
                           field_at(aux, k, 0, 0), aux->count * aux->stride);
  else
    FOR_CELLS (i, j, aux) *field_at(aux, k, i, j) = value_at(s, map->formula, i, j);
  if (status == OK) status = agree(s->grid.comm, check_aux(s, k, least));
  return status == BAD_INPUT ? case_refuse(&s->c, key, "%s", failure_message()) : status;
}

Status set_aux(Solver *s) {
  const Case *c = &s->c;
  if (s->aux.count == 0) return OK;
  if (is_shallow_water(c->equation)) {
    TRY(sample_aux(s, 0, "bed", &c->bed, -INFINITY));
    TRY(sample_aux(s, 1, "manning", &c->manning, 0));
  } else {
    TRY(sample_aux(s, 0, "velocity.x", &(Map){.formula = c->velocity[0]}, -INFINITY));
    TRY(sample_aux(s, 1, "velocity.y", &(Map){.formula = c->velocity[1]}, -INFINITY));
  }
  Halo halo = NULL;
  Status status = halo_create(&s->grid, s->aux.count, &halo);
  if (status == OK) status = halo_exchange(halo, &s->aux);
  halo_destroy(&halo);

  // Mirrored at a wall, and continued level at any other side.
  Boundary boundary = {.grid = &s->grid, .count = s->aux.count};
  memcpy(boundary.reflected, s->model.aux_reflected, sizeof boundary.reflected);
  for (Side side = 0; side < SIDE_COUNT; side++) {
    BoundaryKind kind = c->mesh.sides[side];
    boundary.kinds[side] = kind == PERIODIC || kind == WALL ? kind : OUTFLOW;
  }
  boundary_fill(&boundary, &(Forcing){0}, &s->aux);
  return status;
}

static void set_from_primitives(const Solver *s, int i, int j, const double *primitives) {
  double U[MAX_FIELDS];
  s->model.conserved(&s->method.physics, primitives, U);
  field_set(&s->state, i, j, U);
}

static Status set_from_formulas(const Solver *s) {
  const Case *c = &s->c;
  FOR_CELLS (i, j, &s->state) {
    double primitives[MAX_FIELDS] = {0};
    for (int k = 0; k < s->state.count; k++) {
      primitives[k] = value_at(s, c->initial[k], i, j);
      bool is_surface = k == 0 && c->initial_is_surface;
      bool negative = c->equation->positive[k] && !is_surface && primitives[k] < 0;
      if (isfinite(primitives[k]) && !negative) continue;
      char key[64];
      snprintf(key, sizeof key, "initial.%s", is_surface ? "surface" : c->equation->primitives[k]);
      return case_refuse(c, key, "the value is %s at %s", negative ? "negative" : "not finite",
                         place_of(s, i, j));
    }
    if (c->initial_is_surface) primitives[0] = fmax(primitives[0] - solver_bed(s, i, j), 0);
    set_from_primitives(s, i, j, primitives);
  }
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
    Layer layer = field_layer((primitive ? equation->primitives : equation->fields)[k], &s->grid,
                              &s->state, k);
    TRY(reader_layer(file, &layer));
  }
  if (primitive)
    FOR_CELLS (i, j, &s->state) {
      double primitives[MAX_FIELDS];
      field_get(&s->state, i, j, primitives);
      set_from_primitives(s, i, j, primitives);
    }
  return OK;
}

Status solver_set_initial(Solver *s) {
  if (!s->c.initial_file) return agree(s->grid.comm, set_from_formulas(s));
  Reader file;
  Status status = reader_open(s->c.initial_file, &file);
  if (status == OK) status = set_from_file(s, &file);
  reader_close(&file);
  if (agree(s->grid.comm, status) == OK) return OK;
  return case_refuse(&s->c, "initial.file", "%s", failure_message());
}
