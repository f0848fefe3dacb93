// A PetscSF whose leaves are the halo of a field, and whose roots are the same field on the ranks
// that own those cells. Nothing but the halo moves, and it may be deeper than a block is wide.
#include "grid/halo.h"

#include <petscsf.h>

#include "common/memory.h"
#include "grid/petsc_session.h"

// The last block that starts at or before a cell.
static int block_of(const Grid *grid, int d, int cell) {
  int low = 0, high = grid->split[d];
  while (high - low > 1) {
    int middle = (low + high) / 2;
    *(grid->starts[d][middle] <= cell ? &low : &high) = middle;
  }
  return low;
}

static PetscSFNode owner_of(const Grid *grid, int count, int k, int i, int j) {
  int index[] = {i, j}, place[2], size[2];
  for (int d = 0; d < 2; d++) {
    int cell = grid_cell(grid, d, index[d]);
    place[d] = block_of(grid, d, cell);
    index[d] = cell - grid->starts[d][place[d]];
    size[d] = grid->starts[d][place[d] + 1] - grid->starts[d][place[d]];
  }
  Field theirs = field_layout(grid->mesh.dim, size, count);
  return (PetscSFNode){.rank = place[0] + grid->split[0] * place[1],
                       .index = (PetscInt)field_offset(&theirs, k, index[0], index[1])};
}

// Counts the leaves, and lists them if there is where to.
static PetscInt list_leaves(const Grid *grid, const Field *layout, int depth, PetscInt *leaves,
                            PetscSFNode *roots) {
  PetscInt n = 0;
  FOR_RANGE (j, grid_reach(grid, 1, depth))
    for (int k = 0; k < layout->count; k++)
      FOR_RANGE (i, grid_reach(grid, 0, depth)) {
        if (i == 0 && j >= 0 && j < grid->size[1]) {
          i = grid->size[0] - 1;
          continue;
        }
        if (leaves) {
          leaves[n] = (PetscInt)field_offset(layout, k, i, j);
          roots[n] = owner_of(grid, layout->count, k, i, j);
        }
        n++;
      }
  return n;
}

Status halo_create(const Grid *grid, int count, Halo *halo) {
  return halo_create_of_depth(grid, count, HALO, halo);
}

Status halo_create_of_depth(const Grid *grid, int count, int depth, Halo *halo) {
  Field layout = field_layout(grid->mesh.dim, grid->size, count);
  PetscInt n = list_leaves(grid, &layout, depth, NULL, NULL), *leaves = NULL;
  PetscSFNode *roots = NULL;
  TRY_PETSC(PetscMalloc1(n, &leaves));
  TRY_PETSC(PetscMalloc1(n, &roots));
  list_leaves(grid, &layout, depth, leaves, roots);
  TRY_PETSC(PetscSFCreate(grid->comm, halo));
  TRY_PETSC(PetscSFSetGraph(*halo, (PetscInt)layout.length, n, leaves, PETSC_OWN_POINTER, roots,
                            PETSC_OWN_POINTER));
  TRY_PETSC(PetscSFSetUp(*halo));
  return OK;
}

// The indices along d that lie in no halo beyond the two sides across d.
static Range inland(const Grid *grid, int d) {
  const Range seen = grid_reach(grid, d, 1);
  return (Range){seen.from < 0 ? HALO : 0, grid->size[d] - (seen.to > grid->size[d] ? HALO : 0)};
}

Range halo_rim(const Grid *grid, int j, Side end) {
  Range unseen = inland(grid, 0);
  if (is_blank(unseen) || !in_range(inland(grid, 1), j)) unseen = (Range){0};
  return end == WEST ? (Range){0, unseen.from} : (Range){unseen.to, grid->size[0]};
}

Status halo_create_part(const Grid *grid, int count, Halo whole, IsSent *is_sent,
                        const void *context, Halo *part) {
  const Field layout = field_layout(grid->mesh.dim, grid->size, count);
  PetscInt n = 0, *roots = NULL;
  TRY_PETSC(PetscMalloc1(2 * HALO * count * (grid->size[0] + grid->size[1]), &roots));
  FOR_RIM (rim, j, grid)
    FOR_RANGE (i, rim)
      for (int k = 0; k < count && is_sent(context, i, j); k++)
        roots[n++] = (PetscInt)field_offset(&layout, k, i, j);
  TRY_PETSC(PetscSFCreateEmbeddedRootSF(whole, n, roots, part));
  TRY_PETSC(PetscFree(roots));
  return OK;
}

Status halo_begin(Halo halo, const Field *field) {
  TRY_PETSC(PetscSFBcastBegin(halo, MPI_DOUBLE, field->values, field->values, MPI_REPLACE));
  return OK;
}

Status halo_end(Halo halo, const Field *field) {
  TRY_PETSC(PetscSFBcastEnd(halo, MPI_DOUBLE, field->values, field->values, MPI_REPLACE));
  return OK;
}

Status halo_exchange(Halo halo, const Field *field) {
  TRY(halo_begin(halo, field));
  return halo_end(halo, field);
}

Status halo_exchange_once(const Grid *grid, const Field *field) {
  Halo halo = NULL;
  Status status = halo_create(grid, field->count, &halo);
  if (status == OK) status = halo_exchange(halo, field);
  halo_destroy(&halo);
  return status;
}

void halo_destroy(Halo *halo) {
  if (*halo) (void)PetscSFDestroy(halo);
}
