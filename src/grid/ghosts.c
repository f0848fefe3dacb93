// Filling ghost cells, by the kind of each one's stretch.
#include <stdlib.h>

#include "grid/boundary.h"

// The ghost cell of a layer, from the cells inside[0] at the edge and inside[1] next to it, whose
// components are `stride` apart.
INLINE void make_ghost(const Boundary *boundary, const SideValues *values, Side side, int along,
                       int layer, double *const inside[REACH], ptrdiff_t stride, double *ghost,
                       ptrdiff_t ghost_stride) {
  const Model *model = boundary->model;
  const BoundarySide *own = &boundary->sides[side];
  const int n = own->stretch_of[grid_cell(boundary->grid, 1 - (int)side / 2, along)];
  const SideKind *kind = own->list.stretches[n].kind;
  const int count = values ? model->equation->count : model->aux_count;
  const int reflected = (values ? model->reflected : model->aux_reflected)[side / 2];
  const double *source = inside[kind->mirrors ? layer - 1 : 0];
  double U[MAX_FIELDS] = {0};
  for (int k = 0; k < count; k++) U[k] = source[k * stride];
  if (kind->mirrors && reflected != NONE) U[reflected] = -U[reflected];
  if (values && kind->make_ghost)
    kind->make_ghost(&(Ghost){boundary, side, along, values->of[side][n]}, U);
  for (int k = 0; k < count; k++) ghost[k * ghost_stride] = U[k];
}

void boundary_fill_ends(const Boundary *boundary, const SideValues *values, Row row, int j,
                        int first, int from, int to) {
  const Grid *grid = boundary->grid;
  for (Side side = WEST; side <= EAST && !grid->mesh.periodic[0]; side++)
    for (int layer = 1; layer <= REACH; layer++) {
      int i = inwards_from(grid, side, -layer);
      if (i < from || i >= to) continue;
      double *inside[REACH];
      for (int n = 0; n < REACH; n++)
        inside[n] = row_at(row, 0, inwards_from(grid, side, n) - first);
      make_ghost(boundary, values, side, j, layer, inside, row.stride, row_at(row, 0, i - first),
                 row.stride);
    }
}

void boundary_fill_row(const Boundary *boundary, const SideValues *values, const Row inside[REACH],
                       Row row, int j, int first, int from, int to) {
  Side side = j < grid_edge(boundary->grid, SOUTH) ? SOUTH : NORTH;
  int layer = abs(j - grid_edge(boundary->grid, side));
  for (int i = from; i < to; i++) {
    double *cells[REACH];
    for (int n = 0; n < REACH; n++) cells[n] = row_at(inside[n], 0, i - first);
    make_ghost(boundary, values, side, i, layer, cells, row.stride, row_at(row, 0, i - first),
               row.stride);
  }
}

void boundary_fill(const Boundary *boundary, const SideValues *values, const Field *field) {
  const Grid *grid = boundary->grid;
  int from[] = {-HALO, -HALO}, to[] = {grid->size[0] + HALO, grid->size[1] + HALO};
  for (int d = 0; d < 2; d++) grid_clip(grid, d, &from[d], &to[d]);
  for (int j = from[1]; j < to[1]; j++)
    boundary_fill_ends(boundary, values, field_row(field, 0, j), j, 0, -HALO, grid->size[0] + HALO);
  for (Side side = SOUTH; side <= NORTH && !grid->mesh.periodic[1]; side++)
    for (int layer = 1; layer <= REACH; layer++) {
      int j = inwards_from(grid, side, -layer);
      if (j < -HALO || j >= grid->size[1] + HALO) continue;
      Row inside[REACH];
      for (int n = 0; n < REACH; n++) inside[n] = field_row(field, 0, inwards_from(grid, side, n));
      boundary_fill_row(boundary, values, inside, field_row(field, 0, j), j, 0, from[0], to[0]);
    }
}

// Ghost cells that only copy or mirror the interior bring no speed of their own.
Speeds boundary_speeds(const Boundary *boundary, const SideValues *values, const Field *state) {
  const Grid *grid = boundary->grid;
  Speeds most = {0};
  for (Side side = 0; side < SIDE_COUNT; side++) {
    if (!boundary->sides[side].has_speed || !grid_touches(grid, side)) continue;
    for (int along = 0; along < grid->size[1 - side / 2]; along++) {
      double U[MAX_FIELDS], aux[MAX_AUX] = {0}, *inside[REACH];
      for (int n = 0; n < REACH; n++) inside[n] = side_at(grid, state, 0, side, along, n);
      for (int k = 0; k < boundary->aux->count; k++)
        aux[k] = *side_at(grid, boundary->aux, k, side, along, 0);
      make_ghost(boundary, values, side, along, 1, inside, state->stride, U, 1);
      Point ghost;
      boundary->model->evaluate(boundary->method, U, aux, &ghost);
      most = (Speeds){fmax(most.speed, ghost.speed), fmax(most.pace, ghost.pace)};
    }
  }
  return most;
}
