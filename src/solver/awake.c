// The block and its halo are cut into tiles. Before a step, each tile finds its rows that are live:
// those that hold something, or that a side or a source may fill. Whatever lies within a step's
// reach of them is awake. Each run of awake tiles in a band is a box, which is swept as if it were
// a rank's block, so the bits do not depend on the boxes.
//
// A film too thin to move is live all the same, as it counts in the sums and sources may take it.
#include <stdint.h>

#include "common/memory.h"
#include "solver/internal.h"

// A box starts at a whole register. It makes rows of its neighbours again, so it should be tall.
enum { WIDTH = PADDING, HEIGHT = 32 };
_Static_assert((int)WIDTH >= HALO && (int)HEIGHT >= HALO, "a step reaches only the next tile");

typedef struct {
  int from, to;
} Range;

struct Tile {
  Range live, reached, swept; // rows
  Range fluid;                // the rows that have cells of the block which are not solid
  Box *starts;                // the box whose first column is this tile's, if any
};

static bool is_blank(Range r) { return r.from >= r.to; }
static Range common(Range a, Range b) {
  return (Range){max_int(a.from, b.from), min_int(a.to, b.to)};
}
static Range hull(Range a, Range b) {
  return is_blank(a) ? b : is_blank(b) ? a : (Range){min_int(a.from, b.from), max_int(a.to, b.to)};
}

// Tile (a, b) is the a-th of band b. Each index goes from -1 to its count, to cover the halo.
static Tile *tile_at(const Awake *awake, int a, int b) {
  return &awake->tiles[(ptrdiff_t)(b + 1) * (awake->tile_counts[0] + 2) + a + 1];
}
static Range columns_of(int a) { return (Range){a * WIDTH, (a + 1) * WIDTH}; }
static Range rows_of(int b) { return (Range){b * HEIGHT, (b + 1) * HEIGHT}; }
static int tile_of_column(int i) { return (i + WIDTH) / WIDTH - 1; }
static int band_of_row(int j) { return (j + HEIGHT) / HEIGHT - 1; }

static Range own(const Grid *grid, int d) { return (Range){0, grid->size[d]}; }

// The block and its halo, without ghost cells.
static Range seen(const Grid *grid, int d) {
  Range range = {-HALO, grid->size[d] + HALO};
  grid_clip(grid, d, &range.from, &range.to);
  return d < grid->mesh.dim ? range : own(grid, d);
}

Status awake_create(Solver *s) {
  TRY(ALLOCATE(s->awake, 1));
  int *counts = s->awake->tile_counts;
  counts[0] = tile_of_column(s->grid.size[0] - 1) + 1;
  counts[1] = band_of_row(s->grid.size[1] - 1) + 1;
  TRY(ALLOCATE(s->awake->tiles, (size_t)(counts[0] + 2) * (counts[1] + 2)));
  TRY(ALLOCATE(s->awake->boxes, (size_t)(counts[0] + 1) / 2 * counts[1]));
  wake_all(s);
  return OK;
}

void awake_destroy(Awake *awake) {
  if (!awake) return;
  free(awake->tiles);
  free(awake->boxes);
  free(awake);
}

void wake_all(const Solver *s) {
  s->awake->is_whole = true;
  s->awake->boxes[0] = grid_block(&s->grid);
  s->awake->count = 1;
}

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

// Whether these cells of row j are solid, or zero in `row` if that has values.
static bool is_idle(const Solver *s, Row row, Range columns, int j) {
  if (row.values && is_zero(row, s->state.count, columns)) return true;
  for (int i = columns.from; i < columns.to; i++)
    if (!solver_is_solid(s, i, j) &&
        !(row.values && is_zero(row, s->state.count, (Range){i, i + 1})))
      return false;
  return true;
}

static Range without_idle_ends(const Solver *s, const Field *state, Range columns, Range rows) {
  while (!is_blank(rows) &&
         is_idle(s, state ? field_row(state, 0, rows.from) : (Row){0}, columns, rows.from))
    rows.from++;
  while (!is_blank(rows) &&
         is_idle(s, state ? field_row(state, 0, rows.to - 1) : (Row){0}, columns, rows.to - 1))
    rows.to--;
  return rows;
}

static bool has_empty_cells(const Solver *s) {
  return solver_may_vanish(s) && s->least_positive == 0;
}

// Only what the last step could reach, and the halo, can hold something.
static void find_live_cells(const Solver *s) {
  const Awake *awake = s->awake;
  const int *size = s->grid.size;
  const Field *state = has_empty_cells(s) ? &s->state : NULL;
  const Range all_columns = seen(&s->grid, 0), all_rows = seen(&s->grid, 1);
  for (int b = -1; b <= awake->tile_counts[1]; b++)
    for (int a = -1; a <= awake->tile_counts[0]; a++) {
      Tile *tile = tile_at(awake, a, b);
      const Range columns = common(columns_of(a), all_columns), rows = common(rows_of(b), all_rows);
      if (awake->is_whole) {
        tile->reached = tile->swept = common(rows, own(&s->grid, 1));
        tile->fluid = without_idle_ends(s, NULL, common(columns, own(&s->grid, 0)), tile->swept);
      }
      bool has_halo = a < 0 || b < 0 || columns.to > size[0] || rows.to > size[1];
      tile->live = without_idle_ends(s, state, columns, has_halo ? rows : tile->reached);
    }
}

static void make_live(const Awake *awake, Range columns, int j) {
  for (int a = tile_of_column(columns.from); a <= tile_of_column(columns.to - 1); a++) {
    Tile *tile = tile_at(awake, a, band_of_row(j));
    tile->live = hull(tile->live, (Range){j, j + 1});
  }
}

void wake_cells(const Solver *s, Box cells) {
  const Grid *grid = &s->grid;
  const Range columns = seen(grid, 0), rows = seen(grid, 1);
  for (int j = rows.from; j < rows.to; j++) {
    if (grid_cell(grid, 1, j) < cells.from[1] || grid_cell(grid, 1, j) >= cells.to[1]) continue;
    for (int i = columns.from; i < columns.to; i++)
      if (grid_cell(grid, 0, i) >= cells.from[0] && grid_cell(grid, 0, i) < cells.to[0])
        make_live(s->awake, (Range){i, i + 1}, j);
  }
}

// A mirror image of nothing is nothing. Any other ghost cell may fill its edge cell.
static void wake_at_sides(const Solver *s) {
  for (Side side = 0; side < 2 * (Side)s->c.mesh.dim; side++) {
    const int d = (int)side / 2, edge = grid_edge(&s->grid, side);
    const Range across = seen(&s->grid, d), along = seen(&s->grid, 1 - d);
    if (!s->boundary.sides[side].has_speed || edge < across.from || edge >= across.to) continue;
    for (int n = along.from; n < along.to; n++)
      if (boundary_kind(&s->boundary, side, n)->make_ghost &&
          !side_is_solid(&s->boundary, side, n, 0))
        make_live(s->awake, d ? (Range){n, n + 1} : (Range){edge, edge + 1}, d ? edge : n);
  }
}

// The least range of row j that has all its tiles that are not yet live there.
static Range columns_in_doubt(const Solver *s, int j) {
  const Range all = seen(&s->grid, 0);
  Range doubt = {0};
  for (int a = tile_of_column(all.from); a <= tile_of_column(all.to - 1); a++)
    if (is_blank(common(tile_at(s->awake, a, band_of_row(j))->live, (Range){j, j + 1})))
      doubt = hull(doubt, columns_of(a));
  return (Range){doubt.from, min_int(doubt.to, all.to)};
}

// A source that does not say where it acts is tried on rows of empty cells, at each stage.
static void try_source(const Solver *s, int n, const Stages *stages) {
  const Row U = field_row(&s->rows, 0, 0), W = field_row(&s->rows, 0, 1);
  const Range rows = seen(&s->grid, 1);
  memset(s->rows.values, 0, s->rows.length * sizeof(double));
  for (int j = rows.from; j < rows.to; j++) {
    const Range doubt = columns_in_doubt(s, j);
    for (int m = 0; m < stages->count && !is_blank(doubt); m++) {
      source_apply(&s->sources, n,
                   (SourceRow){s, stages->stages[m], 0, j, doubt.from, doubt.to, U, .W = W});
      if (is_zero(W, s->state.count, doubt)) continue;
      for (int a = tile_of_column(doubt.from); a <= tile_of_column(doubt.to - 1); a++)
        if (!is_idle(s, W, common(columns_of(a), doubt), j)) make_live(s->awake, columns_of(a), j);
      memset(s->rows.values, 0, s->rows.length * sizeof(double));
    }
  }
}

static void wake_at_sources(const Solver *s, const Stages *stages) {
  for (int n = 0; n < s->sources.count; n++) {
    const Source *source = s->sources.of[n].source;
    if (source->wake)
      source->wake(s, s->sources.of[n].storage);
    else if (!source->is_drag && !source->only_takes)
      try_source(s, n, stages);
  }
}

// The rows of a tile that a step can reach from live ones.
static Range reached_rows(const Solver *s, int a, int b) {
  const Range rows = common(rows_of(b), own(&s->grid, 1));
  Range reached = {0};
  for (int band = b - 1; band <= b + 1; band++)
    for (const Tile *t = tile_at(s->awake, a - 1, band); t <= tile_at(s->awake, a + 1, band); t++)
      if (!is_blank(t->live))
        reached = hull(reached, common((Range){t->live.from - HALO, t->live.to + HALO}, rows));
  return reached;
}

// A box goes on from the one below it, if they have the same columns.
static Box *add_box(Awake *awake, Box *below, Range columns, Range rows) {
  if (below && below->to[0] == columns.to && below->to[1] == rows.from) {
    below->to[1] = rows.to;
    return below;
  }
  awake->boxes[awake->count] = (Box){{columns.from, rows.from}, {columns.to, rows.to}};
  return &awake->boxes[awake->count++];
}

// In rows that fall asleep, the next state still holds an earlier one, or a step that failed.
static void set_swept_rows(const Solver *s, int a, int b, Range rows) {
  Tile *tile = tile_at(s->awake, a, b);
  for (int j = tile->swept.from; j < tile->swept.to; j++)
    for (int k = 0; (j < rows.from || j >= rows.to) && k < s->next.count; k++)
      memcpy(field_at(&s->next, k, a * WIDTH, j), field_at(&s->state, k, a * WIDTH, j),
             WIDTH * sizeof(double));
  tile->swept = rows;
  tile->starts = NULL;
}

static void find_boxes(const Solver *s) {
  Awake *awake = s->awake;
  awake->count = 0;
  awake->is_whole = false;
  for (int b = 0; b < awake->tile_counts[1]; b++)
    for (int first = 0, end; first < awake->tile_counts[0]; first = end + 1) {
      Range rows = {0};
      for (end = first; end < awake->tile_counts[0]; end++) {
        const Range reached = tile_at(awake, end, b)->reached = reached_rows(s, end, b);
        if (is_blank(reached)) break;
        rows = hull(rows, reached);
      }
      for (int a = first; a < end; a++) set_swept_rows(s, a, b, rows);
      if (end < awake->tile_counts[0]) set_swept_rows(s, end, b, (Range){0});
      if (end == first) continue;
      const Range columns = common((Range){first * WIDTH, end * WIDTH}, own(&s->grid, 0));
      tile_at(awake, first, b)->starts =
          add_box(awake, tile_at(awake, first, b - 1)->starts, columns, rows);
    }
}

// A box makes about a register of columns and two reaches of rows more than it keeps.
static double cost_of(const Grid *grid, Box box) {
  return (double)(box.to[0] - box.from[0] + WIDTH) *
         (box.to[1] - box.from[1] + (grid->mesh.dim - 1) * 2 * REACH);
}

static bool boxes_pay(const Solver *s) {
  double cost = 0;
  for (int n = 0; n < s->awake->count; n++) cost += cost_of(&s->grid, s->awake->boxes[n]);
  return cost < cost_of(&s->grid, grid_block(&s->grid));
}

static bool has_fluid_asleep(const Awake *awake) {
  for (int b = 0; b < awake->tile_counts[1] && !awake->is_whole; b++)
    for (const Tile *t = tile_at(awake, 0, b); t < tile_at(awake, awake->tile_counts[0], b); t++)
      if (!is_blank(t->fluid) && (t->fluid.from < t->swept.from || t->fluid.to > t->swept.to))
        return true;
  return false;
}

void sweep_awake(const Solver *s, const Stages *stages, Tally *tally) {
  const bool may_sleep = has_empty_cells(s) || s->solid.count > 0;
  if (may_sleep) {
    find_live_cells(s);
    if (has_empty_cells(s)) {
      wake_at_sides(s);
      wake_at_sources(s, stages);
    }
    find_boxes(s);
  }
  if (!may_sleep || !boxes_pay(s)) wake_all(s);
  for (int n = 0; n < s->awake->count; n++)
    sweep_run(&s->sweep, stages, s->awake->boxes[n], &s->state, &s->state, &s->next, tally);
  if (tally && has_fluid_asleep(s->awake)) tally->least_positive = fmin(tally->least_positive, 0);
}
