// The blocks are a tensor product of ranges. With those along one direction held, the best ranges
// along the other follow by bisection on the cost of the slowest block. The two directions take
// turns, as in Nicol's rectilinear partitioning, and no turn makes the split worse.
#include "grid/work.h"

#include "common/field.h"
#include "common/memory.h"

static double *corner(const WorkMap *map, int a, int b) {
  return &map->counts[(ptrdiff_t)b * (map->bins[0] + 1) + a];
}

static int corner_count(const WorkMap *map) { return (map->bins[0] + 1) * (map->bins[1] + 1); }

Status work_map_create(const Grid *grid, BlockCosts costs, WorkMap *map) {
  const double most_bins = fmax(1 << 16, 16.0 * size_of(grid->comm));
  *map = (WorkMap){grid, costs, .width = 0};
  do {
    map->width += PADDING;
    for (int d = 0; d < 2; d++) map->bins[d] = (grid->mesh.cells[d] - 1) / map->width + 1;
  } while ((double)map->bins[0] * map->bins[1] > most_bins);
  return ALLOCATE(map->counts, corner_count(map));
}

void work_map_free(WorkMap *map) { free(map->counts); }

void work_map_add(WorkMap *map, Range columns, int j, double work) {
  const int width = map->width, row = (map->grid->start[1] + j) / width;
  const Range cells = shifted(columns, map->grid->start[0]);
  for (int bin = cells.from / width; bin * width < cells.to; bin++) {
    const Range part = overlap(cells, (Range){bin * width, (bin + 1) * width});
    *corner(map, bin + 1, row + 1) += work * (part.to - part.from);
  }
  map->own += work * (cells.to - cells.from);
}

static double work_of(const WorkMap *map, double awake, const int size[2]) {
  return awake + map->costs.cell * size[0] * size[1];
}

double work_map_own(const WorkMap *map) { return work_of(map, map->own, map->grid->size); }

// The counts have few bits, so their sums are exact in any order.
Status work_map_share(WorkMap *map) {
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, map->counts, corner_count(map), MPI_DOUBLE, MPI_SUM,
                        map->grid->comm));
  for (int b = 1; b <= map->bins[1]; b++)
    for (int a = 1; a <= map->bins[0]; a++)
      *corner(map, a, b) +=
          *corner(map, a - 1, b) + *corner(map, a, b - 1) - *corner(map, a - 1, b - 1);
  return OK;
}

// The work of what is awake before column i and below row j. Within a bin it is spread evenly.
static double awake_before(const WorkMap *map, int i, int j) {
  int bin[2];
  double part[2], rows[2];
  for (int d = 0; d < 2; d++) {
    const int cells = map->grid->mesh.cells[d], cell = clamp_int(d ? j : i, 0, cells);
    bin[d] = min_int(cell / map->width, map->bins[d] - 1);
    const int first = bin[d] * map->width;
    part[d] = (double)(cell - first) / min_int(map->width, cells - first);
  }
  for (int n = 0; n < 2; n++) {
    const double *ends = corner(map, bin[0], bin[1] + n);
    rows[n] = ends[0] + part[0] * (ends[1] - ends[0]);
  }
  return rows[0] + part[1] * (rows[1] - rows[0]);
}

// A block also computes part of its halo. The cost never falls as the block grows.
static double cost_of(const WorkMap *map, const Grid *grid, Box block) {
  const int size[] = {block.to[0] - block.from[0], block.to[1] - block.from[1]};
  const int west = block.from[0] - PADDING, east = block.to[0] + PADDING,
            south = block.from[1] - HALO / 2, north = block.to[1] + HALO / 2;
  const double awake = awake_before(map, east, north) - awake_before(map, west, north) -
                       awake_before(map, east, south) + awake_before(map, west, south);
  double cost = work_of(map, awake, size);
  for (int d = 0; d < 2; d++)
    cost += map->costs.cut[d] * min_int(grid->split[d] - 1, 2) * size[1 - d];
  return cost;
}

double work_of_slowest(const WorkMap *map, const Grid *grid) {
  double most = 0;
  for (int rank = 0; rank < grid->split[0] * grid->split[1]; rank++)
    most = fmax(most, cost_of(map, grid, grid_block_of(grid, rank)));
  return most;
}

typedef struct {
  const WorkMap *map;
  const SplitLimits *limits;
  Grid *grid;
  int d;        // the direction whose ranges are sought,
  double bound; // so that no block costs more than this
} Search;

// Whether all the blocks of a range are within the bound and the limits.
static bool range_fits(const Search *search, int from, int to) {
  const Grid *grid = search->grid;
  const int d = search->d;
  for (int n = 0; n < grid->split[1 - d]; n++) {
    Box block;
    block.from[d] = from;
    block.to[d] = to;
    block.from[1 - d] = grid->starts[1 - d][n];
    block.to[1 - d] = grid->starts[1 - d][n + 1];
    if (!grid_admits_block(&grid->mesh, search->limits, block) ||
        cost_of(search->map, grid, block) > search->bound)
      return false;
  }
  return true;
}

// Makes each range as long as it can be. Returns whether they then cover the mesh; `starts` is set
// if it is given.
static bool lay_ranges(const Search *search, int *starts) {
  const int cells = search->grid->mesh.cells[search->d], count = search->grid->split[search->d];
  int from = 0;
  for (int n = 1; n <= count; n++) {
    int low = from + REACH, high = cells - REACH * (count - n);
    if (!range_fits(search, from, low)) return false;
    while (low < high) {
      const int middle = high - (high - low) / 2;
      if (range_fits(search, from, middle))
        low = middle;
      else
        high = middle - 1;
    }
    from = low;
    if (starts) starts[n] = from;
  }
  return from == cells;
}

static void improve_ranges(Search search) {
  const double present = work_of_slowest(search.map, search.grid);
  double low = 0, high = present;
  while (high - low > high / 512) {
    search.bound = (low + high) / 2;
    *(lay_ranges(&search, NULL) ? &high : &low) = search.bound;
  }
  search.bound = high;
  if (high < present) lay_ranges(&search, search.grid->starts[search.d]);
}

// The cost of the best ranges for so many ranks along x; infinite if there are none.
static Status try_columns(const WorkMap *map, const SplitLimits *limits, int columns, Grid *grid,
                          double *cost) {
  enum { TURNS = 6 };
  const int ranks = size_of(map->grid->comm), split[] = {columns, ranks / columns};
  *cost = INFINITY;
  if (ranks % columns != 0) return OK;
  TRY(grid_create_like(map->grid, split, grid));
  if (!grid_is_within(grid, limits)) return OK;
  const bool has_both = split[0] > 1 && split[1] > 1;
  for (int turn = 0; turn < (has_both ? TURNS : 2); turn++)
    if (split[turn % 2] > 1) improve_ranges((Search){map, limits, grid, .d = turn % 2});
  *cost = work_of_slowest(map, grid);
  return OK;
}

// Rank n - 1 tries n ranks along x.
Status work_best_split(const WorkMap *map, const SplitLimits *limits, Grid *best) {
  MPI_Comm comm = map->grid->comm;
  struct {
    double cost;
    int columns;
  } least = {.columns = rank_of(comm) + 1};
  TRY(agree(comm, try_columns(map, limits, least.columns, best, &least.cost)));
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &least, 1, MPI_DOUBLE_INT, MPI_MINLOC, comm));
  const int finder = least.columns - 1, split[] = {least.columns, size_of(comm) / least.columns};
  TRY(agree(comm, rank_of(comm) == finder ? OK : grid_create_like(map->grid, split, best)));
  for (int d = 0; d < 2; d++)
    TRY_MPI(MPI_Bcast(best->starts[d], split[d] + 1, MPI_INT, finder, comm));
  grid_find_own_block(best);
  return OK;
}
