#include "solver/live_cells.h"

#include "solver/internal.h"

static bool has_fluxes_alone(const Solver *s) {
  return s->aux.count + s->sources.count + s->meters.count == 0;
}

Sleepers sleepers_of(const Solver *s) {
  if (solver_may_vanish(s) && s->least_positive == 0) return EMPTY_CELLS;
  return has_fluxes_alone(s) ? UNIFORM_CELLS : SOLID_CELLS;
}

bool all_are_awake(const Solver *s) { return sleepers_of(s) == SOLID_CELLS && s->solid.count == 0; }

bool cells_may_sleep(const Solver *s) {
  return s->solid.count > 0 || s->model.may_vanish || has_fluxes_alone(s);
}

static void make_live(const Solver *s, Range columns, int j) {
  set_add(&s->awake->near, widened(columns, step_reach(sleepers_of(s))), j);
}

// ---- Cells that hold something. A film too thin to move counts, as sources may take it. ----

// By the bits, since a sweep would turn -0 into +0.
static bool is_zero(Row row, int count, Range columns) {
  uint64_t all = 0, bits;
  for (int k = 0; k < count && !all; k++)
    for (int i = columns.from; i < columns.to; i++) {
      memcpy(&bits, row_at(row, k, i), sizeof bits);
      all |= bits;
    }
  return !all;
}

// Neither solid nor, if the row has values, zero.
static inline bool is_live(const Solver *s, Row row, int i, int j) {
  return !solver_is_solid(s, i, j) &&
         !(row.values && is_zero(row, s->state.count, (Range){i, i + 1}));
}

// Adds to a set what lies within `reach` of the live ones among these cells of row j. Each group
// of columns needs only its first live cell and its last.
static void add_live(const Solver *s, const CellSet *set, int reach, Row row, Range columns,
                     int j) {
  for (int first = columns.from & -GROUP; first < columns.to; first += GROUP) {
    Range live = overlap((Range){first, first + GROUP}, columns);
    if (is_blank(live) || (row.values && is_zero(row, s->state.count, live))) continue;
    while (!is_blank(live) && !is_live(s, row, live.from, j)) live.from++;
    // Open water is passed at a stride.
    while (!is_blank(live) && live.to + GROUP <= columns.to && is_live(s, row, live.to - 1, j) &&
           is_live(s, row, live.to + GROUP - 1, j))
      live.to = (first += GROUP) + GROUP;
    while (!is_blank(live) && !is_live(s, row, live.to - 1, j)) live.to--;
    if (!is_blank(live)) set_add(set, widened(live, reach), j);
  }
}

void find_fluid_cells(const Solver *s, const CellSet *fluid) {
  set_clear(fluid);
  for (int j = 0; j < s->grid.size[1]; j++)
    add_live(s, fluid, 0, (Row){0}, grid_reach(&s->grid, 0, 0), j);
}

// Only the halo, and what the last step could reach, can hold something.
static void find_filled_cells(const Solver *s, bool may_be_empty) {
  const Grid *grid = &s->grid;
  const Range block = grid_reach(grid, 0, 0), columns = grid_reach(grid, 0, HALO);
  const CellSet *near = &s->awake->near;
  FOR_RANGE (j, grid_reach(grid, 1, HALO)) {
    const Row row = may_be_empty ? field_row(&s->state, 0, j) : (Row){0};
    const CellSet *made = j >= 0 && j < grid->size[1] ? s->awake->region.made : NULL;
    FOR_RUNS (run, made, j, block) {
      if (made) fetch_run(&s->state, s->state.count, run, j + 2);
      add_live(s, near, MAX_STAGES, row, run, j);
    }
    if (columns.from < 0) add_live(s, near, MAX_STAGES, row, (Range){columns.from, 0}, j);
    if (columns.to > block.to) add_live(s, near, MAX_STAGES, row, (Range){block.to, columns.to}, j);
  }
}

// ---- Cells that differ from a neighbour ----

// The bits in which some of these values differ from one.
static inline uint64_t unlike(uint64_t bits, const double *values, int count) {
  uint64_t any = 0;
#pragma omp simd reduction(| : any)
  for (int i = 0; i < count; i++) any |= bits_of(values[i]) ^ bits;
  return any;
}

// Whether these cells and the next along x and y are not all alike, of those that the rank sees.
// Adding zero tells -0 from itself, since a sweep would turn it into +0.
static bool has_jump(const Field *field, Range columns, Range rows, const int ends[2]) {
  const int count = min_int(columns.to + 1, ends[0]) - columns.from;
  for (int k = 0; k < field->count; k++) {
    const uint64_t first = bits_of(*field_at(field, k, columns.from, rows.from) + 0.0);
    for (int j = rows.from; j < min_int(rows.to + 1, ends[1]); j++) {
      const double *at = field_at(field, k, columns.from, j);
      if (count > GROUP ? unlike(first, at, GROUP) | unlike(first, at + GROUP, 1)
                        : unlike(first, at, count))
        return true;
    }
  }
  return false;
}

static bool was_reached(const Solver *s, Range group, int j) {
  return !is_blank(set_run(s->awake->region.made, j, (Range){group.from, group.to + 1}, true));
}

// A few rows go together, so that where all differs, little is read. A new jump can lie only in the
// halo, or where the last step could reach, which is never less than a band high.
static void find_jumps(const Solver *s) {
  enum { BAND = 4 };
  const Grid *grid = &s->grid;
  const Range columns = grid_reach(grid, 0, HALO), rows = grid_reach(grid, 1, HALO);
  const int ends[] = {columns.to, rows.to};
  for (int south = rows.from; south < rows.to; south += BAND) {
    const Range band = overlap((Range){south, south + BAND}, rows);
    for (int first = columns.from & -GROUP; first < columns.to; first += GROUP) {
      const Range group = overlap((Range){first, first + GROUP}, columns);
      const bool is_inside =
          first >= 0 && group.to < grid->size[0] && south >= 0 && band.to < grid->size[1];
      if (is_inside && !was_reached(s, group, south) && !was_reached(s, group, band.to)) continue;
      if ((s->solid.count > 0 && has_jump(&s->solid.mask, group, band, ends)) ||
          (!solver_is_solid(s, group.from, south) && has_jump(&s->state, group, band, ends)))
        FOR_RANGE (j, band) set_add(&s->awake->near, widened(group, HALO), j);
    }
  }
}

// ---- Cells that a side or a source may change ----

void wake_cells(const Solver *s, Box cells) {
  const Grid *grid = &s->grid;
  FOR_RANGE (j, grid_reach(grid, 1, HALO)) {
    if (!in_range((Range){cells.from[1], cells.to[1]}, grid_cell(grid, 1, j))) continue;
    FOR_RANGE (i, grid_reach(grid, 0, HALO))
      if (in_range((Range){cells.from[0], cells.to[0]}, grid_cell(grid, 0, i)))
        make_live(s, (Range){i, i + 1}, j);
  }
}

bool has_ghost_of_its_own(const Solver *s, Side side, int along) {
  return boundary_kind(&s->boundary, side, along)->make_ghost &&
         !side_is_solid(&s->boundary, side, along, 0);
}

// A mirror image of nothing is nothing. Any other ghost cell may change its edge cell.
static void wake_at_sides(const Solver *s, bool mirrors_too) {
  for (Side side = 0; side < 2 * (Side)s->c.mesh.dim; side++) {
    const int d = (int)side / 2, edge = grid_edge(&s->grid, side);
    if (s->c.mesh.periodic[d] || !(mirrors_too || s->boundary.sides[side].has_speed) ||
        !in_range(grid_reach(&s->grid, d, HALO), edge))
      continue;
    FOR_RANGE (n, grid_reach(&s->grid, 1 - d, HALO))
      if (mirrors_too ? !side_is_solid(&s->boundary, side, n, 0) : has_ghost_of_its_own(s, side, n))
        make_live(s, d ? (Range){n, n + 1} : (Range){edge, edge + 1}, d ? edge : n);
  }
}

// Applies source n to empty cells, at each stage, and wakes those that it fills. Returns whether
// there were any.
static bool try_source(const Solver *s, int n, const Stages *stages, Range columns, int j) {
  const Row U = field_row(&s->rows, 0, 0), W = field_row(&s->rows, 0, 1);
  bool fills = false;
  for (int m = 0; m < stages->count; m++) {
    source_apply(
        &s->sources, n,
        &(SourceRow){s, stages->stages[m], 0, j, columns.from & -GROUP, columns.to, U, .W = W});
    if (is_zero(W, s->state.count, (Range){columns.from & -GROUP, columns.to})) continue;
    fills = true;
    add_live(s, &s->awake->near, MAX_STAGES, W, columns, j);
    memset(s->rows.values, 0, s->rows.length * sizeof(double));
  }
  return fills;
}

static bool is_the_same_everywhere(const Sources *sources, int n) {
  bool same = sources->of[n].value_count > 0;
  for (int k = 0; k < sources->of[n].value_count; k++)
    same &= !sources->of[n].values[k] || !sources->of[n].values[k]->varies_in_space;
  return same;
}

// A source that does not say where it acts is tried wherever that could wake more.
static void wake_by_trial(const Solver *s, int n, const Stages *stages) {
  const Range columns = grid_reach(&s->grid, 0, HALO);
  memset(s->rows.values, 0, s->rows.length * sizeof(double));
  if (is_the_same_everywhere(&s->sources, n) && !try_source(s, n, stages, (Range){0, 1}, 0)) return;
  FOR_RANGE (j, grid_reach(&s->grid, 1, HALO)) {
    const int first = set_find(&s->awake->near, j, columns, false);
    if (first < columns.to)
      try_source(s, n, stages, overlap((Range){first - GROUP, columns.to}, columns), j);
  }
}

static bool needs_trial(const Source *source) {
  return !source->wake && !source->is_drag && !source->only_takes;
}

static void wake_at_sources(const Solver *s, const Stages *stages) {
  for (int n = 0; n < s->sources.count; n++) {
    const Source *source = s->sources.of[n].source;
    if (source->wake) source->wake(s, s->sources.of[n].storage);
    if (needs_trial(source)) wake_by_trial(s, n, stages);
  }
}

int count_tried_sources(const Sources *sources) {
  int count = 0;
  for (int n = 0; n < sources->count; n++)
    count += needs_trial(sources->of[n].source) && !is_the_same_everywhere(sources, n);
  return count;
}

void find_live_cells(const Solver *s, Sleepers sleepers, const Stages *stages) {
  set_clear(&s->awake->near);
  if (sleepers == UNIFORM_CELLS)
    find_jumps(s);
  else
    find_filled_cells(s, sleepers == EMPTY_CELLS);
  if (sleepers != SOLID_CELLS) wake_at_sides(s, sleepers == UNIFORM_CELLS);
  if (sleepers == EMPTY_CELLS) wake_at_sources(s, stages);
}
