// Filling ghost cells, by the kind of each one's stretch.
#include <stdlib.h>

#include "grid/boundary.h"
#include "kinetic/schemes.h"

// The cells in line across a side: the edge cell and the next, and the two ghost cells, outwards.
// Their components are `stride` apart. A ghost cell that is not wanted is NULL.
typedef struct {
  double *inside[REACH], *outside[REACH];
  ptrdiff_t stride;
} Line;

// The change from the next cell to the edge cell, by which the state is continued outwards. There
// is none where that would come near a state that is not admissible.
static void find_slope(const Ghost *ghost, double *slope) {
  const Equation *equation = ghost->boundary->model->equation;
  double furthest[MAX_FIELDS];
  for (int k = 0; k < equation->count; k++) slope[k] = ghost->edge[k] - ghost->next[k];
  if (equation->level && ghost->boundary->aux->count > 0)
    slope[0] += ghost_aux(ghost, 0, 0) - ghost_aux(ghost, 0, 1);
  for (int k = 0; k < equation->count; k++) furthest[k] = ghost->edge[k] + REACH * slope[k];
  double least = ghost_point(ghost, ghost->edge).least_positive,
         then = ghost_point(ghost, furthest).least_positive;
  if (!(then >= least / 2 && then <= 2 * least)) memset(slope, 0, equation->count * sizeof *slope);
}

// A scheme without dissipation turns any kink at a side into a sawtooth that runs back in. So a
// side that lets waves out then starts from a straight line, and not from a copy.
static void make_own_ghosts(Ghost *ghost, double (*values)[MAX_FIELDS], const Line *line) {
  const SideKind *kind = ghost->stretch->kind;
  const int count = ghost->boundary->model->equation->count;
  const bool extrapolates =
      kind->lets_waves_out && !is_dissipative(ghost->boundary->method->scheme);
  double U[MAX_FIELDS] = {0}, slope[MAX_FIELDS] = {0};
  const int next = !side_is_solid(ghost->boundary, ghost->side, ghost->along, 1);
  for (int k = 0; k < count; k++) {
    ghost->edge[k] = line->inside[0][k * line->stride];
    ghost->next[k] = line->inside[next][k * line->stride];
  }
  if (extrapolates) find_slope(ghost, slope);
  for (int n = 0; n < REACH && line->outside[n]; n++) {
    ghost->layer = n + 1;
    if (values) ghost->values = values[kind->gives_primitives ? n : 0];
    if (n == 0 || extrapolates || kind->varies_by_layer) {
      for (int k = 0; k < count; k++)
        U[k] = extrapolates ? ghost->edge[k] + (n + 1) * slope[k] : ghost->edge[k];
      kind->make_ghost(ghost, U);
    }
    for (int k = 0; k < count; k++) line->outside[n][k * line->stride] = U[k];
  }
}

// The lesser of the last two, so that a step is not taken for a slope. The line lies in a field.
static double aux_slope(const Boundary *boundary, Side side, const Line *line, int k) {
  if (boundary->grid->mesh.cells[side / 2] < 3) return 0;
  const double *edge = line->inside[0] + k * line->stride,
               *next = line->inside[1] + k * line->stride;
  if (isnan(*next + next[next - edge])) return 0; // they are solid
  return minmod(*edge - *next, *next - next[next - edge]);
}

// Sets the ghost cells of so many lines, which lie side by side, to copies or mirror images.
INLINE void copy_ghosts(const Boundary *boundary, bool is_aux, const SideKind *kind, Side side,
                        const Line *line, int width) {
  const Model *model = boundary->model;
  const int count = is_aux ? model->aux_count : model->equation->count;
  const int reflected =
      !kind->mirrors ? NONE : (is_aux ? model->aux_reflected : model->reflected)[side / 2];
  for (int n = 0; n < REACH && line->outside[n]; n++)
    for (int k = 0; k < count; k++) {
      const double *from = line->inside[kind->mirrors ? n : 0] + k * line->stride;
      double *to = line->outside[n] + k * line->stride;
      for (int i = 0; i < width; i++) to[i] = k == reflected ? -from[i] : from[i];
    }
}

INLINE void make_ghosts(const Boundary *boundary, const SideValues *values, Side side, int along,
                        const Line *line) {
  const BoundarySide *own = &boundary->sides[side];
  const int cell = grid_cell(boundary->grid, 1 - (int)side / 2, along),
            place = own->stretch_of[cell];
  const Stretch *stretch = &own->list.stretches[place];
  if (values && stretch->kind->make_ghost && !side_is_solid(boundary, side, along, 0)) {
    Ghost ghost = {boundary, side, along, .stretch = stretch, .constants = own->constants[place]};
    make_own_ghosts(&ghost, values->of[side] ? values->of[side][cell] : NULL, line);
    return;
  }
  copy_ghosts(boundary, !values, stretch->kind, side, line, 1);
  if (values || !stretch->kind->continues_slope) return;
  for (int n = 0; n < REACH && line->outside[n]; n++)
    for (int k = 0; k < boundary->model->aux_count; k++)
      line->outside[n][k * line->stride] += (n + 1) * aux_slope(boundary, side, line, k);
}

void boundary_fill_ends(const Boundary *boundary, const SideValues *values, Row row, int j,
                        int first, int from, int to) {
  const Grid *grid = boundary->grid;
  for (Side side = WEST; side <= EAST && !grid->mesh.periodic[0]; side++) {
    int nearest = inwards_from(grid, side, -1);
    if (nearest < from || nearest >= to) continue;
    Line line = {.stride = row.stride};
    for (int n = 0; n < REACH; n++) {
      line.inside[n] = row_at(row, 0, inwards_from(grid, side, n) - first);
      line.outside[n] = row_at(row, 0, inwards_from(grid, side, -1 - n) - first);
    }
    make_ghosts(boundary, values, side, j, &line);
  }
}

void boundary_fill_rows(const Boundary *boundary, const SideValues *values, Side side,
                        const Row inside[REACH], const Row outside[REACH], int first, int from,
                        int to) {
  const Stretches *list = &boundary->sides[side].list;
  const bool is_all_copied = values && list->count == 1 && !list->stretches->kind->make_ghost;
  for (int i = from; i < to; i++) {
    Line line = {.stride = inside[0].stride};
    for (int n = 0; n < REACH; n++) {
      line.inside[n] = row_at(inside[n], 0, i - first);
      line.outside[n] = outside[n].values ? row_at(outside[n], 0, i - first) : NULL;
    }
    if (is_all_copied) {
      copy_ghosts(boundary, false, list->stretches->kind, side, &line, to - from);
      return;
    }
    make_ghosts(boundary, values, side, i, &line);
  }
}

// The ends of rows lie too far apart for the processor to foresee them.
static void fetch_ends(const Field *field, int j) {
  for (int k = 0; k < field->count && j < field->size[1]; k++)
    for (int n = -1; n <= 0; n++) {
      fetch(field_at(field, k, n, j));
      fetch(field_at(field, k, field->size[0] + n, j));
    }
}

void boundary_fill(const Boundary *boundary, const SideValues *values, const Field *field) {
  const Grid *grid = boundary->grid;
  const Range columns = grid_reach(grid, 0, HALO);
  if (!grid->mesh.periodic[0])
    FOR_RANGE (j, grid_reach(grid, 1, HALO)) {
      fetch_ends(field, j + 8);
      boundary_fill_ends(boundary, values, field_row(field, 0, j), j, 0, -HALO,
                         grid->size[0] + HALO);
    }
  for (Side side = SOUTH; side <= NORTH && !grid->mesh.periodic[1]; side++) {
    Row inside[REACH] = {0}, outside[REACH] = {0};
    for (int n = 0; n < REACH; n++) {
      int j = inwards_from(grid, side, -1 - n);
      if (j >= -HALO && j < grid->size[1] + HALO) outside[n] = field_row(field, 0, j);
      if (outside[0].values) inside[n] = field_row(field, 0, inwards_from(grid, side, n));
    }
    if (outside[0].values)
      boundary_fill_rows(boundary, values, side, inside, outside, 0, columns.from, columns.to);
  }
}

// Ghost cells that only mirror the interior bring no speed of their own.
Speeds boundary_speeds(const Boundary *boundary, const SideValues *values, const Field *state) {
  const Grid *grid = boundary->grid;
  Speeds most = {0};
  for (Side side = 0; side < SIDE_COUNT; side++) {
    if (!boundary->sides[side].has_speed || !grid_touches(grid, side)) continue;
    for (int along = 0; along < grid->size[1 - side / 2]; along++) {
      if (side_is_solid(boundary, side, along, 0)) continue;
      double cells[REACH + 1][MAX_FIELDS] = {0}, *U = cells[REACH];
      for (int n = 0; n < REACH; n++)
        for (int k = 0; k < state->count; k++)
          cells[n][k] = *side_at(grid, state, k, side, along, n);
      make_ghosts(boundary, values, side, along, &(Line){{cells[0], cells[1]}, {U}, 1});
      Point ghost = ghost_point(&(Ghost){boundary, side, .along = along}, U);
      most = (Speeds){fmax(most.speed, ghost.speed), fmax(most.pace, ghost.pace)};
    }
  }
  return most;
}
