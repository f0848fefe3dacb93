// What the sides keep: the stretch of each cell, and the state along them.
#include "grid/boundary.h"

#include <stdio.h>

#include "common/memory.h"

// The place in the list of the stretch that holds a cell of the side, or NONE.
static int find_stretch(const Mesh *mesh, Side side, Stretches list, int cell) {
  const double at = mesh_point(mesh, 1 - (int)side / 2, cell);
  int n = list.count - 1;
  while (n >= 0 && !(at >= list.stretches[n].from && at <= list.stretches[n].to)) n--;
  return n >= 0 ? n : NONE;
}

Status boundary_check_side(const Mesh *mesh, Side side, Stretches list, const char **key) {
  static _Thread_local char side_key[32];
  const int along = 1 - (int)side / 2;
  for (int cell = 0; cell < mesh->cells[along]; cell++) {
    if (find_stretch(mesh, side, list, cell) != NONE) continue;
    snprintf(side_key, sizeof side_key, "boundary.%s", side_name(side));
    *key = side_key;
    return FAIL(BAD_INPUT,
                "no stretch covers the cell at %c = %.9g: start the list with a kind for the whole "
                "side",
                "xy"[along], mesh_point(mesh, along, cell));
  }
  for (int n = 0; n < list.count; n++) {
    int cell = 0;
    while (cell < mesh->cells[along] && find_stretch(mesh, side, list, cell) != n) cell++;
    if (cell < mesh->cells[along]) continue;
    *key = list.stretches[n].key;
    return FAIL(BAD_INPUT,
                "this stretch holds no cell that a later one does not take: the points run from %c "
                "= %.9g to %.9g, %.9g apart",
                "xy"[along], mesh_point(mesh, along, 0), mesh_point(mesh, along, cell - 1),
                mesh_spacing(mesh, along));
  }
  return OK;
}

static Status allocate_side(Boundary *boundary, Side side) {
  const Mesh *mesh = &boundary->grid->mesh;
  BoundarySide *own = &boundary->sides[side];
  const int cells = mesh->cells[1 - side / 2];
  TRY(ALLOCATE(own->stretch_of, cells));
  TRY(ALLOCATE(own->constants, own->list.count));
  TRY(ALLOCATE(own->everywhere, own->list.count));
  TRY(ALLOCATE(own->contexts, own->list.count));
  for (int cell = 0; cell < cells; cell++) // only a stand-in's point can fall between stretches
    own->stretch_of[cell] = max_int(find_stretch(mesh, side, own->list, cell), 0);
  FOR_STRETCHES (stretch, own->list) {
    const SideKind *kind = stretch->kind;
    own->has_speed |= kind->make_ghost != NULL;
    if (kind->imposes_flux && !own->imposes) TRY(ALLOCATE(own->imposes, cells));
    if (kind->share_out && !own->edge) TRY(ALLOCATE(own->edge, cells));
    if (kind->share_out && !own->shares) TRY(ALLOCATE(own->shares, cells));
    if ((kind->keeps_initial || kind->share_out) && !own->initial.values)
      TRY(field_create(1, (int[]){cells, 1}, boundary->model->equation->count + MAX_AUX,
                       &own->initial));
    for (int n = 0; n < LENGTH(boundary->values); n++)
      if ((kind->key || kind->sample) && !boundary->values[n].of[side])
        TRY(ALLOCATE(boundary->values[n].of[side], cells));
  }
  for (int cell = 0; own->imposes && cell < cells; cell++)
    own->imposes[cell] = stretch_at(own, cell)->kind->imposes_flux;
  return OK;
}

Status boundary_allocate(Boundary *boundary, const Stretches sides[SIDE_COUNT]) {
  boundary_forget_values(boundary);
  for (Side side = 0; side < SIDE_COUNT; side++) {
    if (boundary->grid->mesh.periodic[side / 2]) continue;
    boundary->sides[side].list = sides[side];
    TRY(allocate_side(boundary, side));
  }
  return OK;
}

void boundary_free(Boundary *boundary) {
  for (Side side = 0; side < SIDE_COUNT; side++) {
    BoundarySide *own = &boundary->sides[side];
    for (int n = 0; own->contexts && n < own->list.count; n++)
      if (own->contexts[n]) own->list.stretches[n].kind->close(own->contexts[n]);
    void *arrays[] = {own->stretch_of,
                      own->imposes,
                      own->constants,
                      own->everywhere,
                      own->contexts,
                      own->edge,
                      own->shares,
                      boundary->values[0].of[side],
                      boundary->values[1].of[side]};
    for (int n = 0; n < LENGTH(arrays); n++) free(arrays[n]);
    field_free(&own->initial);
  }
}

Range boundary_near(const Boundary *boundary, Side side) {
  const Grid *grid = boundary->grid;
  const int d = (int)side / 2, nearest = inwards_from(grid, side, -1);
  const bool is_near =
      !grid->mesh.periodic[d] && nearest >= -HALO && nearest < grid->size[d] + HALO;
  return is_near ? grid_reach(grid, 1 - d, HALO) : (Range){0};
}

static void continue_solid(const Boundary *boundary, Side side, int along, int cell) {
  const Grid *grid = boundary->grid;
  const bool mirrors = boundary_kind(boundary, side, cell)->mirrors;
  for (int n = 0; n < REACH; n++) {
    const int across = inwards_from(grid, side, -1 - n);
    if (across >= -HALO && across < grid->size[side / 2] + HALO)
      *side_at(grid, &boundary->solid->mask, 0, side, along, -1 - n) =
          side_is_solid(boundary, side, cell, mirrors ? n : 0);
  }
}

// A row of ghost cells repeats its ends at the domain's corners.
void boundary_take_solid(const Boundary *boundary) {
  const Grid *grid = boundary->grid;
  for (Side side = 0; side < SIDE_COUNT; side++) {
    const Range near = boundary_near(boundary, side);
    if (is_blank(near)) continue;
    bool *imposes = boundary->sides[side].imposes;
    FOR_RANGE (along, near) {
      continue_solid(boundary, side, along, along);
      if (imposes && side_is_solid(boundary, side, along, 0))
        imposes[grid_cell(grid, 1 - (int)side / 2, along)] = false;
    }
    if (side >= SOUTH && near.from > -HALO)
      continue_solid(boundary, side, near.from - 1, near.from);
    if (side >= SOUTH && near.to < grid->size[0] + HALO)
      continue_solid(boundary, side, near.to, near.to - 1);
  }
}

static void take_edge(const Boundary *boundary, Side side, const Field *field, int first) {
  const Grid *grid = boundary->grid;
  const Field *initial = &boundary->sides[side].initial;
  const int d = 1 - (int)side / 2;
  for (int k = 0; initial->values && k < field->count; k++)
    for (int along = 0; along < side_length(grid, side); along++)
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
  return join_values(grid->comm, initial->values, initial->length, TO_EVERY_RANK);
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

Status boundary_share_out(const Boundary *boundary, const Field *state) {
  const Grid *grid = boundary->grid;
  for (Side side = 0; side < SIDE_COUNT; side++) {
    const BoundarySide *own = &boundary->sides[side];
    if (!own->edge) continue;
    const int d = 1 - (int)side / 2;
    memset(own->edge, 0, grid->mesh.cells[d] * sizeof *own->edge);
    for (int along = 0; along < side_length(grid, side); along++)
      own->edge[grid->start[d] + along] = *side_at(grid, state, 0, side, along, 0);
    TRY(join_values(grid->comm, own->edge, grid->mesh.cells[d], TO_EVERY_RANK));
    FOR_STRETCHES (stretch, own->list)
      if (stretch->kind->share_out) stretch->kind->share_out(boundary, side, stretch);
  }
  return OK;
}
