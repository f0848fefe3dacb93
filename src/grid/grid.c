#include "grid/grid.h"

#include <petscdmda.h>

#include "common/field.h"
#include "common/memory.h"
#include "grid/petsc_session.h"

// A DMDA wants each block at least as wide as the stencil.
static int most_along(const Mesh *mesh, int d) { return max_int(mesh->cells[d] / REACH, 1); }

void grid_largest_block(const Mesh *mesh, const int split[2], int size[2]) {
  for (int d = 0; d < 2; d++) size[d] = (mesh->cells[d] - 1) / split[d] + 1;
}

// A block also computes part of its halo: whole registers in x, and a few rows in y.
static bool find_split(const Mesh *mesh, int ranks, const int wanted[2], int split[2]) {
  double least = INFINITY;
  for (int factor = 1; factor <= ranks / factor; factor++)
    for (int swap = 0; swap < 2 && ranks % factor == 0; swap++) {
      int trial[] = {swap ? ranks / factor : factor, swap ? factor : ranks / factor}, size[2];
      bool fits = true;
      for (int d = 0; d < 2; d++)
        fits &= trial[d] <= most_along(mesh, d) && (wanted[d] <= 0 || trial[d] == wanted[d]);
      grid_largest_block(mesh, trial, size);
      double work = (size[0] + 2.0 * PADDING) * (size[1] + HALO);
      if (!fits || work >= least) continue;
      least = work;
      memcpy(split, trial, sizeof trial);
    }
  return least < INFINITY;
}

int grid_most_ranks(const Mesh *mesh, int ranks) {
  int split[2], most = (int)fmin(ranks, (double)most_along(mesh, 0) * most_along(mesh, 1));
  while (!find_split(mesh, most, (int[]){0, 0}, split)) most--;
  return most;
}

static const char *const options[] = {"-da_processors_x", "-da_processors_y"};

void grid_forget_wanted_split(void) {
  for (int d = 0; d < 2; d++) (void)PetscOptionsClearValue(NULL, options[d]);
}

Status grid_wanted_split(int wanted[2]) {
  for (int d = 0; d < 2; d++) {
    PetscInt value = 0;
    TRY_PETSC(PetscOptionsGetInt(NULL, petsc_prefix(), options[d], &value, NULL));
    wanted[d] = (int)PetscMin(value, INT_MAX);
  }
  return OK;
}

Status grid_choose_split(const Mesh *mesh, int ranks, const int wanted[2], int split[2]) {
  if (find_split(mesh, ranks, wanted, split)) return OK;
  int fit = grid_most_ranks(mesh, ranks);
  if (fit == ranks)
    return FAIL(BAD_INPUT,
                "%s does not split this grid over %d ranks, with %d cells or more across",
                options[wanted[0] <= 0], ranks, REACH);
  return FAIL(BAD_INPUT,
              "the grid cannot be split over %d ranks, as each needs %d cells across: %d %s", ranks,
              REACH, fit, fit == 1 ? "rank fits" : "ranks fit");
}

double grid_padded_cells(const Mesh *mesh, const int size[2]) {
  return (size[0] + 3.0 * PADDING) * (size[1] + (mesh->dim - 1) * 2.0 * HALO);
}

Status grid_check_index_range(const Mesh *mesh, double values) {
  if (mesh_cell_count(mesh) > (double)PETSC_MAX_INT)
    return FAIL(BAD_INPUT,
                "%.3g cells are beyond the index range of this PETSc; one configured with "
                "--with-64-bit-indices takes more",
                mesh_cell_count(mesh));
  if (values > INT_MAX || max_int(mesh->cells[0], mesh->cells[1]) > INT_MAX / 2)
    return FAIL(BAD_INPUT, "one rank's block is beyond the index range: use more ranks");
  return OK;
}

// Without `widths`, PETSc chooses those of the blocks.
static Status create_dmda(const Grid *grid, int count, PetscInt *const widths[2], DM *dm) {
  const Mesh *mesh = &grid->mesh;
  DMBoundaryType ends[2];
  for (int d = 0; d < 2; d++)
    ends[d] = mesh->periodic[d] ? DM_BOUNDARY_PERIODIC : DM_BOUNDARY_GHOSTED;
  if (mesh->dim == 1)
    TRY_PETSC(DMDACreate1d(grid->comm, ends[0], mesh->cells[0], count, REACH, widths[0], dm));
  else
    TRY_PETSC(DMDACreate2d(grid->comm, ends[0], ends[1], DMDA_STENCIL_BOX, mesh->cells[0],
                           mesh->cells[1], grid->split[0], grid->split[1], count, REACH, widths[0],
                           widths[1], dm));
  TRY_PETSC(DMSetOptionsPrefix(*dm, petsc_prefix()));
  TRY_PETSC(DMSetUp(*dm));
  return OK;
}

static Status read_layout(DM dm, Grid *grid) {
  TRY_PETSC(DMViewFromOptions(dm, NULL, "-da_view"));
  const PetscInt *widths[2] = {NULL, NULL};
  TRY_PETSC(DMDAGetOwnershipRanges(dm, &widths[0], &widths[1], NULL));
  for (int d = 0; d < 2; d++) {
    TRY(ALLOCATE(grid->starts[d], grid->split[d] + 1));
    int n = 0;
    do grid->starts[d][n + 1] = grid->starts[d][n] + (d < grid->mesh.dim ? (int)widths[d][n] : 1);
    while (++n < grid->split[d]);
  }
  grid_find_own_block(grid);
  return OK;
}

// The DMDA is not kept: its maps and scatters take memory for every cell, and copy the whole block
// at each exchange. halo.c moves the halo alone, from the layout that is read here.
Status grid_create(MPI_Comm comm, const Mesh *mesh, const int split[2], Grid *grid) {
  *grid = (Grid){.comm = comm, .mesh = *mesh, .split = {split[0], split[1]}};
  DM dm = NULL;
  Status status = create_dmda(grid, 1, (PetscInt *[]){NULL, NULL}, &dm);
  if (status == OK) status = agree(comm, read_layout(dm, grid));
  TRY_PETSC(DMDestroy(&dm));
  return status;
}

Status grid_create_like(const Grid *other, const int split[2], Grid *grid) {
  grid_free(grid);
  *grid = (Grid){.comm = other->comm, .mesh = other->mesh, .split = {split[0], split[1]}};
  for (int d = 0; d < 2; d++) {
    TRY(ALLOCATE(grid->starts[d], split[d] + 1));
    for (int n = 0; n <= split[d]; n++)
      grid->starts[d][n] = (int)((long)grid->mesh.cells[d] * n / split[d]);
  }
  grid_find_own_block(grid);
  return OK;
}

void grid_find_own_block(Grid *grid) {
  const Box block = grid_block_of(grid, rank_of(grid->comm));
  for (int d = 0; d < 2; d++) {
    grid->start[d] = block.from[d];
    grid->size[d] = block.to[d] - block.from[d];
  }
}

void grid_largest_ranges(const Grid *grid, int size[2]) {
  for (int d = 0; d < 2; d++) {
    size[d] = 0;
    for (int n = 0; n < grid->split[d]; n++)
      size[d] = max_int(size[d], grid->starts[d][n + 1] - grid->starts[d][n]);
  }
}

bool grid_has_same_blocks(const Grid *a, const Grid *b) {
  for (int d = 0; d < 2; d++)
    if (a->split[d] != b->split[d] ||
        memcmp(a->starts[d], b->starts[d], a->split[d] * sizeof *a->starts[d]) != 0)
      return false;
  return true;
}

bool grid_admits_block(const Mesh *mesh, const SplitLimits *limits, Box block) {
  const int size[] = {block.to[0] - block.from[0], block.to[1] - block.from[1]};
  return grid_padded_cells(mesh, size) <= limits->most_padded;
}

bool grid_is_within(const Grid *grid, const SplitLimits *limits) {
  for (int d = 0; d < 2; d++) {
    const int *starts = grid->starts[d], count = grid->split[d], cells = grid->mesh.cells[d];
    if (starts[0] != 0 || starts[count] != cells) return false;
    if (limits->wanted[d] > 0 && count != limits->wanted[d]) return false;
    for (int n = 0; n < count; n++)
      if (starts[n + 1] < (long)starts[n] + min_int(REACH, cells)) return false;
  }
  Box largest = {0};
  grid_largest_ranges(grid, largest.to);
  return grid_admits_block(&grid->mesh, limits, largest);
}

Status grid_dmda(const Grid *grid, int count, DM *dm) {
  PetscInt *widths = NULL, *next = NULL;
  TRY_PETSC(PetscMalloc1(grid->split[0] + grid->split[1], &widths));
  next = widths;
  for (int d = 0; d < 2; d++)
    for (int n = 0; n < grid->split[d]; n++) *next++ = grid->starts[d][n + 1] - grid->starts[d][n];
  Status status = create_dmda(grid, count, (PetscInt *[]){widths, widths + grid->split[0]}, dm);
  TRY_PETSC(PetscFree(widths));
  return status;
}

void grid_free(Grid *grid) {
  for (int d = 0; d < 2; d++) free(grid->starts[d]);
  *grid = (Grid){0};
}
