// The exchange of halos between ranks, and across periodic sides.
#pragma once

#include "common/field.h"
#include "grid/grid.h"

typedef struct _p_PetscSF *Halo; // NOLINT(bugprone-reserved-identifier): PETSc's name for a PetscSF

// All are collective. A halo serves every field of `count` components on the grid.
Status halo_create(const Grid *grid, int count, Halo *halo);
Status halo_create_of_depth(const Grid *grid, int count, int depth, Halo *halo); // up to HALO
// Of a whole halo, the part that sends only some cells of each block.
typedef bool IsSent(const void *context, int i, int j);
Status halo_create_part(const Grid *grid, int count, Halo whole, IsSent *is_sent,
                        const void *context, Halo *part);
Status halo_begin(Halo halo, const Field *field);
Status halo_end(Halo halo, const Field *field);
Status halo_exchange(Halo halo, const Field *field);
Status halo_exchange_once(const Grid *grid, const Field *field); // with a halo of its own
void halo_destroy(Halo *halo);

// The columns at the west or east end of row j that lie in some halo. The two do not overlap.
Range halo_rim(const Grid *grid, int j, Side end);

// NOLINTBEGIN(bugprone-macro-parentheses): it declares its arguments
#define FOR_RIM(rim, j, grid)                                                                      \
  for (int j = 0; j < (grid)->size[1]; j++)                                                        \
    for (Side end = WEST; end <= EAST; end++)                                                      \
      for (Range rim = halo_rim(grid, j, end); !is_blank(rim); rim = (Range){0})
// NOLINTEND(bugprone-macro-parentheses)
