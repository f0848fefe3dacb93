#include "solver/load.h"

#include "common/memory.h"
#include "grid/work.h"
#include "solver/stepper.h"

// The ranks may drift this far apart, and a move must shorten the step by this factor.
static const double TOLERATED = 1.2, LEAST_GAIN = 1.05;

// What a move must win back, in steps of one cell, for each cell of the largest block.
static const double MOVED_CELL = 1;

bool load_may_be_uneven(const Solver *s) {
  return s->stepper->lets_cells_sleep && !needs_reference_kernel(&s->c) &&
         (s->solid.count > 0 || s->model.may_vanish);
}

static bool has_sleeping_cells(const Solver *s) {
  return s->solid.count > 0 || (solver_may_vanish(s) && s->least_positive == 0);
}

// A split that has lasted is looked at less often. So is one of many ranks, whose search is longer.
static bool is_due(const Solver *s, long age) {
  const long least = max_int(16, size_of(s->grid.comm) / 16);
  long spacing = least;
  while (8 * spacing <= age && spacing < 16 * least) spacing *= 2;
  return age > 0 && age % spacing == 0;
}

// Counts, by column, the cells of row j that hold something. Solid cells hold NaN.
static void add_state(const Solver *s, int j, double *live) {
  const double *first = field_at(&s->state, 0, 0, j), empty = solver_may_vanish(s) ? 0 : -1;
#pragma omp simd
  for (int i = 0; i < s->grid.size[0]; i++) live[i] += fabs(first[i]) > empty ? 1 : 0;
}

// Those that a source's value is about to fill, as rain does, even if it then soaks away.
static void add_sources(const Solver *s, int j, double *live) {
  for (int n = 0; n < s->sources.count && solver_may_vanish(s); n++) {
    const Source *source = s->sources.of[n].source;
    if (source->is_drag || source->only_takes || !source->value) continue;
    SourceRow row = source_values_now(s, n, s->time, j);
    for (int i = 0; i < row.to; i++) live[i] += row.values[0][i] != 0 && !solver_is_solid(s, i, j);
  }
}

// Those at a side whose ghost cells may fill them.
static void add_sides(const Solver *s, int j, double *live) {
  for (Side side = 0; side < SIDE_COUNT; side++) {
    const int d = (int)side / 2, edge = grid_edge(&s->grid, side);
    if (!s->boundary.sides[side].has_speed || !grid_touches(&s->grid, side) || (d && j != edge))
      continue;
    for (int i = d ? 0 : edge; i < (d ? s->grid.size[0] : edge + 1); i++)
      live[i] +=
          boundary_kind(&s->boundary, side, d ? i : j)->make_ghost && !solver_is_solid(s, i, j);
  }
}

// Where the patch of an index of the block ends.
static int end_of_patch(const Grid *grid, int d, int i) {
  return min_int(i + PATCH - (grid->start[d] + i) % PATCH, grid->size[d]);
}

// A live cell keeps its patch awake: the sweep passes over no small island or building.
static void map_work(const Solver *s, WorkMap *map) {
  const Grid *grid = &s->grid;
  double *live = field_at(&s->rows, 0, 0, 0);
  for (int south = 0, north; south < grid->size[1]; south = north) {
    north = end_of_patch(grid, 1, south);
    memset(live, 0, grid->size[0] * sizeof *live);
    for (int j = south; j < north; j++) {
      add_state(s, j, live);
      add_sources(s, j, live);
      add_sides(s, j, live);
    }
    for (int west = 0, east; west < grid->size[0]; west = east) {
      east = end_of_patch(grid, 0, west);
      int i = west;
      while (i < east && live[i] == 0) i++;
      if (i < east) work_map_add(map, west, south, (east - west) * (north - south));
    }
  }
}

static double cost_of_move(const Grid *grid) {
  int size[2];
  grid_largest_ranges(grid, size);
  return MOVED_CELL * size[0] * size[1];
}

// A move must pay within as many steps as the present split has lasted. So the moves never cost
// more than they would have saved, however the work swings, and even if no split is even.
static Status weigh_move(Solver *s, WorkMap *map, double steps, Grid *better, bool *pays) {
  TRY(agree(s->grid.comm, work_map_create(&s->grid, map)));
  map_work(s, map);
  double ends[] = {work_map_own(map), -work_map_own(map)};
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, ends, 2, MPI_DOUBLE, MPI_MAX, s->grid.comm));
  if (ends[0] <= TOLERATED * -ends[1]) return OK;
  TRY(work_map_share(map));
  TRY(work_best_split(map, &s->load.limits, better));
  const double now = work_of_slowest(map, &s->grid), then = work_of_slowest(map, better);
  *pays = now > LEAST_GAIN * then && (now - then) * steps > cost_of_move(better);
  return OK;
}

Status load_choose_split(Solver *s, Grid *better) {
  Load *load = &s->load;
  const bool is_first = load->since == NONE;
  if (is_first) load->since = s->step;
  const long age = s->step - load->since;
  if (size_of(s->grid.comm) == 1 || !load_may_be_uneven(s) || !(is_first || is_due(s, age)) ||
      !(has_sleeping_cells(s) || load->moves > 0))
    return OK;
  WorkMap map = {0};
  bool pays = false;
  Status status = weigh_move(s, &map, is_first ? INFINITY : (double)age, better, &pays);
  work_map_free(&map);
  if (!pays) {
    grid_free(better);
    return status;
  }
  load->moves++;
  load->since = s->step;
  return OK;
}
