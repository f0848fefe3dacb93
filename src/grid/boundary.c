#include "grid/boundary.h"

#include <math.h>

#include "common/memory.h"
#include "equations/equation.h"
#include "equations/open_water.h"

// The real cells of the block and its halo along d.
static void halo_range(const Grid *grid, int d, int *from, int *to) {
  *from = -HALO;
  *to = grid->size[d] + HALO;
  grid_clip(grid, d, from, to);
}

static bool within_halo(const Grid *grid, int d, int index) {
  return index >= -HALO && index < grid->size[d] + HALO;
}

Status boundary_create(const Grid *grid, int count, bool has_bed, Boundary *boundary) {
  *boundary = (Boundary){.grid = grid, .count = count};
  for (Side side = 0; side < SIDE_COUNT; side++) {
    BoundaryKind kind = grid->mesh.sides[side];
    boundary->kinds[side] = kind == OUTFLOW && has_bed ? OUTFLOW_OVER_BED : kind;
    if (needs_initial(boundary->kinds[side]))
      TRY(field_create(1, (int[]){grid->size[1 - side / 2], 1}, count, &boundary->initial[side]));
  }
  return OK;
}

void boundary_free(Boundary *boundary) {
  for (Side side = 0; side < SIDE_COUNT; side++) field_free(&boundary->initial[side]);
}

void boundary_keep_initial(const Boundary *boundary, const Field *state) {
  for (Side side = 0; side < SIDE_COUNT; side++) {
    int d = side / 2, edge = grid_edge(boundary->grid, side), from, to;
    if (!needs_initial(boundary->kinds[side]) || !within_halo(boundary->grid, d, edge)) continue;
    halo_range(boundary->grid, 1 - d, &from, &to);
    for (int along = from; along < to; along++) {
      double U[MAX_FIELDS];
      field_get(state, d ? along : edge, d ? edge : along, U);
      field_set(&boundary->initial[side], along, 0, U);
    }
  }
}

void boundary_restore_initial(const Boundary *boundary, const Field *state) {
  for (Side side = 0; side < SIDE_COUNT; side++) {
    int d = side / 2, edge = grid_edge(boundary->grid, side);
    if (!needs_initial(boundary->kinds[side]) || !grid_touches(boundary->grid, side)) continue;
    for (int along = 0; along < state->size[1 - d]; along++) {
      double U[MAX_FIELDS];
      field_get(&boundary->initial[side], along, 0, U);
      field_set(state, d ? along : edge, d ? edge : along, U);
    }
  }
}

int boundary_source(const Boundary *boundary, int d, int index) {
  for (int high = 0; high < 2 && boundary->kinds[2 * d] != PERIODIC; high++) {
    int edge = grid_edge(boundary->grid, 2 * d + high), outwards = high ? 1 : -1;
    int layer = (index - edge) * outwards;
    if (layer > 0)
      return boundary->kinds[2 * d + high] == WALL ? edge - (layer - 1) * outwards : edge;
  }
  return index;
}

static Water water_of(const Boundary *boundary, Side side, const double *U) {
  double inverse = U[0] > boundary->dry_depth ? 1 / U[0] : 0;
  return (Water){U[0], (side % 2 ? -1 : 1) * U[1 + side / 2] * inverse, U[2 - side / 2] * inverse};
}

// The bed so many cells in from a side.
static double bed_at(const Boundary *boundary, Side side, int along, int inwards) {
  int across = grid_edge(boundary->grid, side) + (side % 2 ? -inwards : inwards);
  return *field_at(boundary->bed, 0, side / 2 ? along : across, side / 2 ? across : along);
}

static void make_open_ghost(const Boundary *boundary, double value, Side side, int along,
                            double *U) {
  const BoundaryKind kind = boundary->kinds[side];
  const int d = side / 2;
  double depth = value - bed_at(boundary, side, along, 0);
  if (depth < 0) depth = 0;
  Water water = water_of(boundary, side, U), initial = {0};
  if (needs_initial(kind)) {
    field_get(&boundary->initial[side], along, 0, U);
    initial = water_of(boundary, side, U);
  }
  if (kind == DISCHARGE)
    water = water_with_discharge(boundary->gravity, water, value);
  else if (kind == SURFACE || (kind == WAVE && initial.h <= boundary->dry_depth))
    water = water_at_depth(boundary->gravity, water, depth);
  else
    water = water_with_wave(boundary->gravity, water, kind == WAVE ? depth : initial.h, initial);
  U[0] = water.h;
  U[1 + d] = (side % 2 ? -1 : 1) * water.h * water.inward;
  U[2 - d] = water.h * water.along;
}

void boundary_make_ghost(const Boundary *boundary, const Forcing *forcing, Side side, int along,
                         double *U) {
  BoundaryKind kind = boundary->kinds[side];
  int reflected = boundary->reflected[side / 2];
  if (kind == FIXED) field_get(&boundary->initial[side], along, 0, U);
  if (kind == WALL && reflected != NONE) U[reflected] = -U[reflected];
  // Beside a slope, a copy of the edge cell feeds back on itself, and a lake fills or drains
  // without end. There the water outside stays as it began, and lets waves out.
  bool slopes = kind == OUTFLOW_OVER_BED &&
                bed_at(boundary, side, along, 0) != bed_at(boundary, side, along, 1);
  if (is_open(kind) || slopes) make_open_ghost(boundary, forcing->on[side], side, along, U);
}

static void fill_ghost(const Boundary *boundary, const Forcing *forcing, Side side, int along,
                       Row source, int i, Row ghost, int ghost_i) {
  double U[MAX_FIELDS] = {0};
  for (int k = 0; k < boundary->count; k++) U[k] = source.values[k * source.stride + i];
  boundary_make_ghost(boundary, forcing, side, along, U);
  for (int k = 0; k < boundary->count; k++) ghost.values[k * ghost.stride + ghost_i] = U[k];
}

void boundary_fill_ends(const Boundary *boundary, const Forcing *forcing, Row row, int j, int first,
                        int from, int to) {
  for (Side side = WEST; side <= EAST && boundary->kinds[side] != PERIODIC; side++)
    for (int layer = 1; layer <= REACH; layer++) {
      int i = grid_edge(boundary->grid, side) + (side == EAST ? layer : -layer);
      if (i < from || i >= to) continue;
      fill_ghost(boundary, forcing, side, j, row, boundary_source(boundary, 0, i) - first, row,
                 i - first);
    }
}

void boundary_fill_row(const Boundary *boundary, const Forcing *forcing, Row source, Row ghost,
                       int j, int first, int from, int to) {
  Side side = j < grid_edge(boundary->grid, SOUTH) ? SOUTH : NORTH;
  for (int i = from; i < to; i++)
    fill_ghost(boundary, forcing, side, i, source, i - first, ghost, i - first);
}

void boundary_fill(const Boundary *boundary, const Forcing *forcing, const Field *field) {
  const Grid *grid = boundary->grid;
  int from[2], to[2];
  for (int d = 0; d < 2; d++) halo_range(grid, d, &from[d], &to[d]);
  for (int j = from[1]; j < to[1]; j++)
    boundary_fill_ends(boundary, forcing, field_row(field, 0, j), j, 0, -HALO,
                       grid->size[0] + HALO);
  for (Side side = SOUTH; side <= NORTH && boundary->kinds[side] != PERIODIC; side++)
    for (int layer = 1; layer <= REACH; layer++) {
      int j = grid_edge(grid, side) + (side == NORTH ? layer : -layer);
      if (!within_halo(grid, 1, j)) continue;
      boundary_fill_row(boundary, forcing, field_row(field, 0, boundary_source(boundary, 1, j)),
                        field_row(field, 0, j), j, 0, from[0], to[0]);
    }
}
