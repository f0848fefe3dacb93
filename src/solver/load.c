#include "solver/load.h"

#include "common/memory.h"
#include "grid/work.h"
#include "solver/stepper.h"

// The ranks may drift this far apart, and a move must shorten the step by this factor.
static const double TOLERATED = 1.2, LEAST_GAIN = 1.05;

// Work, in steps of a cell that is awake. These are rough, and decide nothing but the split.
static const double RUN_END = 24;           // the loops start there, and draw the cells beyond
static const double GHOST_CELL = 16;        // one that is no mirror image
static const double ANY_CELL = 1. / 256;    // finding that it sleeps
static const double UNIFORM_CELL = 1. / 64; // the same, where that is for want of a jump
static const double TRIED_CELL = 1. / 4;    // trying a source on it
static const double CUT_CELL = 2;           // sending its part of the halo
static const double END_ROWS = 2;           // that stay awake among uniform cells, at each end
static const double MOVED_CELL = 1;         // of the largest block

bool load_may_be_uneven(const Solver *s) {
  return s->stepper->lets_cells_sleep && s->c.kernel == FUSED && cells_may_sleep(s);
}

// A split that has lasted is looked at less often. So is one of many ranks, whose search is longer.
static bool is_due(const Solver *s, long age) {
  const long least = max_int(32, size_of(s->grid.comm) / 16);
  long spacing = least;
  while (8 * spacing <= age && spacing < 8 * least) spacing *= 2;
  return age > 0 && age % spacing == 0;
}

static BlockCosts block_costs(const Solver *s) {
  if (sleepers_of(s) == UNIFORM_CELLS)
    return (BlockCosts){UNIFORM_CELL, {CUT_CELL, CUT_CELL + END_ROWS}};
  const int trials = sleepers_of(s) == EMPTY_CELLS ? count_tried_sources(&s->sources) : 0;
  return (BlockCosts){ANY_CELL + trials * TRIED_CELL, {CUT_CELL, CUT_CELL}};
}

static void add_cell(WorkMap *map, int i, int j, double work) {
  work_map_add(map, (Range){i, i + 1}, j, work);
}

// Ends that go with the split are left out: those at a border with another block, and both of a run
// across the whole block.
static void map_runs(const Solver *s, WorkMap *map) {
  const Region region = foresee_region(s);
  FOR_RANGE (j, region.rows) {
    FOR_RUNS (run, region.made, j, region.columns) {
      work_map_add(map, run, j, 1);
      const bool is_inside[] = {run.from > region.columns.from, run.to < region.columns.to};
      for (Side side = WEST; side <= EAST; side++)
        if (is_inside[side] || (is_inside[!side] && grid_touches(&s->grid, side)))
          add_cell(map, side == WEST ? run.from : run.to - 1, j, RUN_END);
    }
  }
}

static void map_ghosts(const Solver *s, WorkMap *map) {
  for (Side side = 0; side < SIDE_COUNT; side++) {
    if (!s->boundary.sides[side].has_speed) continue;
    for (int along = 0; along < side_length(&s->grid, side); along++) {
      const CellIndex edge = side_cell(&s->grid, side, along, 0);
      if (has_ghost_of_its_own(s, side, along)) add_cell(map, edge.i, edge.j, GHOST_CELL);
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
  TRY(agree(s->grid.comm, work_map_create(&s->grid, block_costs(s), map)));
  map_runs(s, map);
  map_ghosts(s, map);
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
      (all_are_awake(s) && load->moves == 0))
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
