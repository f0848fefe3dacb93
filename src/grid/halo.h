// The exchange of halos between ranks, and across periodic sides.
#pragma once

#include "common/field.h"
#include "grid/grid.h"

typedef struct _p_PetscSF *Halo; // NOLINT(bugprone-reserved-identifier): PETSc's name for a PetscSF

// All are collective. A halo serves every field of `count` components on the grid.
Status halo_create(const Grid *grid, int count, Halo *halo);
Status halo_create_of_depth(const Grid *grid, int count, int depth, Halo *halo); // up to HALO
Status halo_begin(Halo halo, const Field *field);
Status halo_end(Halo halo, const Field *field);
Status halo_exchange(Halo halo, const Field *field);
Status halo_exchange_once(const Grid *grid, const Field *field); // with a halo of its own
void halo_destroy(Halo *halo);
