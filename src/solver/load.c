#include "solver/load.h"

#include "common/memory.h"
#include "grid/work.h"
#include "solver/stepper.h"

// The ranks may drift this far apart, and a move must shorten the step by this factor.
static const double TOLERATED = 1.2, LEAST_GAIN = 1.05;

// Against a step of a cell in open water: one near a shore or a wall, whose faces take the slower
// paths; one that sleeps; trying a source on that; and moving a cell of the largest block. They
// decide nothing but the split.
static const double SHORE_CELL = 1.5, SLEEPING_CELL = 1. / 128, TRIED_CELL = 1. / 8, MOVED_CELL = 1;

bool load_may_be_uneven(const Solver *s) {
  return s->stepper->lets_cells_sleep && s->c.kernel == FUSED &&
         (s->solid.count > 0 || s->model.may_vanish);
}

static bool has_sleeping_cells(const Solver *s) {
  return s->solid.count > 0 || (solver_may_vanish(s) && s->least_positive == 0);
}

// A split that has lasted is looked at less often. So is one of many ranks, whose search is longer.
static bool is_due(const Solver *s, long age) {
  const long least = max_int(32, size_of(s->grid.comm) / 16);
  long spacing = least;
  while (8 * spacing <= age && spacing < 8 * least) spacing *= 2;
  return age > 0 && age % spacing == 0;
}

// Such a source says nowhere where it acts, so each step tries it on the cells that sleep.
static bool is_tried(const Solver *s, const Source *source) {
  return solver_may_vanish(s) && !source->is_drag && !source->only_takes && !source->wake;
}

static double sleeping_cost(const Solver *s) {
  double cost = SLEEPING_CELL;
  for (int n = 0; n < s->sources.count; n++)
    cost += is_tried(s, s->sources.of[n].source) * TRIED_CELL;
  return cost;
}

// These three set latest[i] to j if cell (i, j) is live. First, if it holds something; a solid cell
// holds NaN.
static void mark_state(const Solver *s, int j, int from, int to, double *latest) {
  const double *first = field_at(&s->state, 0, 0, j), row = j,
               empty = solver_may_vanish(s) ? 0 : -1;
#pragma omp simd
  for (int i = from; i < to; i++) {
    const double before = latest[i];
    latest[i] = fabs(first[i]) > empty ? row : before;
  }
}

// If a source's value fills it, as rain does, even where that soaks away at once.
static void mark_sources(const Solver *s, int j, double *latest) {
  for (int n = 0; n < s->sources.count; n++) {
    if (!is_tried(s, s->sources.of[n].source) || !s->sources.of[n].sampler) continue;
    const SourceRow row = source_values_now(s, n, s->time, j);
    for (int i = 0; i < row.to; i++)
      if (row.values[0][i] != 0 && !solver_is_solid(s, i, j)) latest[i] = j;
  }
}

// If it lies at a side whose ghost cells may fill it.
static void mark_sides(const Solver *s, int j, double *latest) {
  for (Side side = 0; side < SIDE_COUNT; side++) {
    const int d = (int)side / 2, edge = grid_edge(&s->grid, side);
    if (!s->boundary.sides[side].has_speed || !grid_touches(&s->grid, side) || (d && j != edge))
      continue;
    for (int i = d ? 0 : edge; i < (d ? s->grid.size[0] : edge + 1); i++)
      if (boundary_kind(&s->boundary, side, d ? i : j)->make_ghost && !solver_is_solid(s, i, j))
        latest[i] = j;
  }
}

// Where the patch of an index of the block ends.
static int end_of_patch(const Grid *grid, int d, int i) {
  return min_int(i + PATCH - (grid->start[d] + i) % PATCH, grid->size[d]);
}

// Whether a step reaches a patch from a cell that is marked, once the rows within its reach are.
static bool is_reached(const double *latest, int west, int east, int south) {
  for (int i = west - HALO; i < east + HALO; i++)
    if (latest[i] >= south - HALO) return true;
  return false;
}

static void add_band(const Grid *grid, int south, int north, const double *live, const double *idle,
                     WorkMap *map) {
  for (int west = 0, east; west < grid->size[0]; west = east) {
    east = end_of_patch(grid, 0, west);
    if (!is_reached(live, west, east, south)) continue;
    const double cost = is_reached(idle, west, east, south) ? SHORE_CELL : 1;
    work_map_add(map, west, south, cost * (east - west) * (north - south));
  }
}

// Goes up the block and its halo, with the latest row in which each column was live, and was not.
static void map_work(const Solver *s, WorkMap *map) {
  const Grid *grid = &s->grid;
  Box seen = {{-HALO, -HALO}, {grid->size[0] + HALO, grid->size[1] + HALO}};
  double *live = field_at(&s->rows, 0, 0, 0), *idle = field_at(&s->rows, 0, 0, 1);
  for (int i = seen.from[0]; i < seen.to[0]; i++) live[i] = idle[i] = -INFINITY;
  for (int d = 0; d < 2; d++) {
    seen.from[d] = grid_reach(grid, d, HALO).from;
    seen.to[d] = grid_reach(grid, d, HALO).to;
  }
  for (int j = seen.from[1], south = 0, north; south < grid->size[1]; south = north) {
    north = end_of_patch(grid, 1, south);
    for (; j < min_int(north + HALO, seen.to[1]); j++) {
      mark_state(s, j, seen.from[0], seen.to[0], live);
      if (j >= 0 && j < grid->size[1]) {
        mark_sources(s, j, live);
        mark_sides(s, j, live);
      }
#pragma omp simd
      for (int i = seen.from[0]; i < seen.to[0]; i++) idle[i] = live[i] < j ? j : idle[i];
    }
    add_band(grid, south, north, live, idle, map);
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
  TRY(agree(s->grid.comm, work_map_create(&s->grid, sleeping_cost(s), map)));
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
