// A mesh split into one block for each rank.
#pragma once

#include "common/field.h"
#include "common/mesh.h"
#include "common/ranks.h"

typedef struct {
  MPI_Comm comm;
  Mesh mesh;
  int split[2];          // ranks along x and y; x varies fastest
  int *starts[2];        // the first cell of each block, and the number of cells last
  int start[2], size[2]; // this rank's block
} Grid;

// The cells from <= index < to, along x and y.
typedef struct {
  int from[2], to[2];
} Box;

static inline Box grid_block(const Grid *grid) {
  return (Box){{0, 0}, {grid->size[0], grid->size[1]}};
}

// The block of any rank, by its indices in the whole mesh.
static inline Box grid_block_of(const Grid *grid, int rank) {
  const int *x = grid->starts[0] + rank % grid->split[0],
            *y = grid->starts[1] + rank / grid->split[0];
  return (Box){{x[0], y[0]}, {x[1], y[1]}};
}

// What -da_processors_x and _y ask for; zero where they are not given.
Status grid_wanted_split(int wanted[2]);

// Of the splits that are wanted, the one with the least work in halos. The message of a refusal
// says how many ranks fit.
Status grid_choose_split(const Mesh *mesh, int ranks, const int wanted[2], int split[2]);

// Drops -da_processors_x and _y, for a grid that is to have other ranks than they were meant for.
void grid_forget_wanted_split(void);

// The most ranks, up to `ranks`, over which the mesh can be split.
int grid_most_ranks(const Mesh *mesh, int ranks);

// The largest block of a split.
void grid_largest_block(const Mesh *mesh, const int split[2], int size[2]);

// The cells for which a field on a block of this size has room: its halo and padding too.
double grid_padded_cells(const Mesh *mesh, const int size[2]);

// Refuses a mesh, or a block of `values` doubles, that PETSc cannot index.
Status grid_check_index_range(const Mesh *mesh, double values);

// Collective. A PETSc DMDA lays out the blocks.
Status grid_create(MPI_Comm comm, const Mesh *mesh, const int split[2], Grid *grid);
void grid_free(Grid *grid);

// An even split of the same mesh over the same ranks, in place of what `grid` held. Its starts may
// be changed; the second function then completes it.
Status grid_create_like(const Grid *other, const int split[2], Grid *grid);
void grid_find_own_block(Grid *grid);

// The longest range along each direction, which make the largest block.
void grid_largest_ranges(const Grid *grid, int size[2]);

bool grid_has_same_blocks(const Grid *a, const Grid *b);

// What any split of a run must keep to.
typedef struct {
  int wanted[2];      // see grid_wanted_split
  double most_padded; // cells of a block
} SplitLimits;

bool grid_admits_block(const Mesh *mesh, const SplitLimits *limits, Box block);

// Its ranges must also cover the mesh, and each be as wide as a DMDA needs.
bool grid_is_within(const Grid *grid, const SplitLimits *limits);

// Collective. A DMDA of the same blocks, with `count` values a cell. The caller destroys it.
struct _p_DM; // NOLINT(bugprone-reserved-identifier): PETSc's name for a DM
Status grid_dmda(const Grid *grid, int count, struct _p_DM **dm);

// The index in the whole mesh of a cell of this rank's block, or of its periodic image.
static inline int grid_cell(const Grid *grid, int d, int i) {
  int cell = grid->start[d] + i, n = grid->mesh.cells[d];
  return !grid->mesh.periodic[d] || (cell >= 0 && cell < n) ? cell : (cell % n + n) % n;
}

static inline double grid_point(const Grid *grid, int d, int i) {
  return mesh_point(&grid->mesh, d, grid_cell(grid, d, i));
}

// The index in this rank's block of the cell at a side of the domain. It may lie far outside.
static inline int grid_edge(const Grid *grid, Side side) {
  return (side % 2 ? grid->mesh.cells[side / 2] - 1 : 0) - grid->start[side / 2];
}

static inline bool grid_touches(const Grid *grid, Side side) {
  return grid_edge(grid, side) == (side % 2 ? grid->size[side / 2] - 1 : 0);
}

// The indices of this rank's block and of a halo so deep: real cells, be they periodic images.
static inline Range grid_reach(const Grid *grid, int d, int depth) {
  const Range all = {-depth, grid->size[d] + depth};
  if (d < grid->mesh.dim && grid->mesh.periodic[d]) return all;
  return overlap(all, (Range){grid_edge(grid, 2 * d), grid_edge(grid, 2 * d + 1) + 1});
}
