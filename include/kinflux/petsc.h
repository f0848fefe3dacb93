// A solver's grid and state as PETSc's objects, for a program with PETSc code of its own.
//
// Call PetscInitialize before the solver is made, and link with the PETSc that kinflux was built
// with. The functions return the codes of kinflux.h, and are collective.
#ifndef KINFLUX_PETSC_H
#define KINFLUX_PETSC_H

#include <kinflux/kinflux.h>
#include <petscdm.h>

#ifdef __cplusplus
extern "C" {
#endif

// A DMDA with the blocks and the fields of kinflux_layout, the cells' points as its coordinates,
// and a box stencil two cells wide. It is periodic where the case is, and ghosted elsewhere. It is
// made at the first call, and belongs to the solver: do not destroy it.
KINFLUX_API int kinflux_get_dm(Kinflux *solver, DM *dm);

// Copies the state to a global vector of that DM.
KINFLUX_API int kinflux_get_vec(const Kinflux *solver, Vec state);

// Replaces the state by such a vector, just as kinflux_set_state does.
KINFLUX_API int kinflux_set_vec(Kinflux *solver, Vec state);

#ifdef __cplusplus
}
#endif
#endif
