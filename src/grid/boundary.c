// What the sides keep: the stretch of each cell, the initial state, and the values in time.
#include "grid/boundary.h"

#include "common/memory.h"

static Status allocate_side(Boundary *boundary, Side side) {
  const Mesh *mesh = &boundary->grid->mesh;
  BoundarySide *own = &boundary->sides[side];
  const int along = 1 - (int)side / 2, cells = mesh->cells[along];
  TRY(ALLOCATE(own->stretch_of, cells));
  TRY(ALLOCATE(own->constants, own->list.count));
  for (int n = 0; n < LENGTH(boundary->values); n++)
    TRY(ALLOCATE(boundary->values[n].of[side], own->list.count));
  FOR_STRETCHES (stretch, own->list) {
    const SideKind *kind = stretch->kind;
    own->has_speed |= kind->make_ghost != NULL;
    if (kind->imposes_flux && !own->imposes) TRY(ALLOCATE(own->imposes, cells));
    if (kind->keeps_initial && !own->initial.values)
      TRY(field_create(1, (int[]){cells, 1}, boundary->model->equation->count + MAX_AUX,
                       &own->initial));
    for (int cell = 0; cell < cells; cell++) {
      double at = mesh_point(mesh, along, cell);
      if (at < stretch->from || at > stretch->to) continue;
      own->stretch_of[cell] = (int)(stretch - own->list.stretches);
      if (own->imposes) own->imposes[cell] = kind->imposes_flux;
    }
  }
  return OK;
}

Status boundary_allocate(Boundary *boundary, const Stretches sides[SIDE_COUNT]) {
  for (int n = 0; n < LENGTH(boundary->values); n++)
    boundary->values[n] = (SideValues){.time = NAN, .not_finite = NONE};
  for (Side side = 0; side < SIDE_COUNT; side++) {
    if (boundary->grid->mesh.periodic[side / 2]) continue;
    boundary->sides[side].list = sides[side];
    TRY(allocate_side(boundary, side));
  }
  return OK;
}

void boundary_free(Boundary *boundary) {
  for (Side side = 0; side < SIDE_COUNT; side++) {
    free(boundary->sides[side].stretch_of);
    free(boundary->sides[side].imposes);
    free(boundary->sides[side].constants);
    field_free(&boundary->sides[side].initial);
    for (int n = 0; n < LENGTH(boundary->values); n++) free(boundary->values[n].of[side]);
  }
}

static void take_edge(const Boundary *boundary, Side side, const Field *field, int first) {
  const Grid *grid = boundary->grid;
  const Field *initial = &boundary->sides[side].initial;
  const int d = 1 - (int)side / 2;
  for (int k = 0; initial->values && grid_touches(grid, side) && k < field->count; k++)
    for (int along = 0; along < grid->size[d]; along++)
      *field_at(initial, first + k, grid->start[d] + along, 0) =
          *side_at(grid, field, k, side, along, 0);
}

void boundary_take_initial(const Boundary *boundary, Side side, const Field *state) {
  take_edge(boundary, side, state, 0);
}

static Status share_side(const Boundary *boundary, Side side) {
  const Grid *grid = boundary->grid;
  const Field *initial = &boundary->sides[side].initial;
  const int d = 1 - (int)side / 2;
  take_edge(boundary, side, boundary->aux, initial->count - MAX_AUX);
  for (int k = 0; k < initial->count; k++)
    for (int cell = 0; cell < initial->size[0]; cell++)
      if (!grid_touches(grid, side) || cell < grid->start[d] ||
          cell >= grid->start[d] + grid->size[d])
        *field_at(initial, k, cell, 0) = 0;
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, initial->values, (int)initial->length, MPI_UINT64_T, MPI_BOR,
                        grid->comm));
  return OK;
}

Status boundary_share_initial(const Boundary *boundary) {
  for (Side side = 0; side < SIDE_COUNT; side++) {
    const BoundarySide *own = &boundary->sides[side];
    if (own->initial.values) TRY(share_side(boundary, side));
    FOR_STRETCHES (stretch, own->list)
      if (stretch->kind->prepare)
        stretch->kind->prepare(boundary, side, stretch,
                               own->constants[stretch - own->list.stretches]);
  }
  return OK;
}

static void sample_values(const Boundary *boundary, double time, SideValues *values) {
  bool is_first = isnan(values->time);
  values->time = time;
  values->not_finite = NONE;
  for (Side side = 0; side < SIDE_COUNT; side++)
    for (int n = 0; n < boundary->sides[side].list.count; n++)
      for (int k = 0; k < MAX_FIELDS; k++) {
        const Value *value = boundary->sides[side].list.stretches[n].values[k];
        if (!value) continue;
        if (is_first || value->varies_in_time) values->of[side][n][k] = value_at(value, 0, 0, time);
        if (!isfinite(values->of[side][n][k])) values->not_finite = (int)side;
      }
}

const SideValues *boundary_values(Boundary *boundary, double time) {
  if (boundary->values[boundary->latest].time != time) boundary->latest = !boundary->latest;
  SideValues *values = &boundary->values[boundary->latest];
  if (values->time != time) sample_values(boundary, time, values);
  return values;
}

Status boundary_check_values(const Boundary *boundary, Status status) {
  for (int older = 1; older >= 0; older--) {
    const SideValues *values = &boundary->values[boundary->latest ^ older];
    if (values->not_finite != NONE)
      return FAIL(status, "the value of boundary.%s is not finite at t = %.9g",
                  side_name(values->not_finite), values->time);
  }
  return OK;
}
