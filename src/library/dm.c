// The public interface to PETSc's DM and Vec.
#include <petscdmda.h>

#include "grid/petsc_session.h"
#include "kinflux/petsc.h"
#include "library/handle.h"

// PETSc takes the upper end of a periodic direction to lie one cell beyond the last point.
static Status describe(const Kinflux *solver, DM dm) {
  const KinfluxLayout layout = kinflux_layout(solver);
  const Mesh *mesh = &solver->c.mesh;
  double ends[2];
  for (int d = 0; d < 2; d++) ends[d] = mesh_point(mesh, d, mesh->cells[d] - !mesh->periodic[d]);
  TRY_PETSC(
      DMDASetUniformCoordinates(dm, layout.origin[0], ends[0], layout.origin[1], ends[1], 0, 1));
  for (int k = 0; k < layout.field_count; k++) TRY_PETSC(DMDASetFieldName(dm, k, layout.fields[k]));
  return OK;
}

static Status create_dm(Kinflux *solver) {
  const int count = kinflux_layout(solver).field_count;
  if (mesh_cell_count(&solver->c.mesh) * count > (double)PETSC_MAX_INT)
    return FAIL(BAD_INPUT, "the state is beyond the index range of this PETSc");
  TRY(grid_dmda(&solver->solver.grid, count, &solver->dm));
  return describe(solver, solver->dm);
}

void release_dm(Kinflux *solver) {
  if (solver->dm) (void)DMDestroy(&solver->dm);
}

int kinflux_get_dm(Kinflux *solver, DM *dm) {
  TRY(agree(solver->comm, dm ? OK : null_argument(__func__)));
  Status status = solver->dm ? OK : create_dm(solver);
  if (status != OK) release_dm(solver);
  *dm = solver->dm;
  return status;
}

static Status check_vec(const Kinflux *solver, Vec state, const char *function) {
  if (!state) return null_argument(function);
  const KinfluxLayout layout = kinflux_layout(solver);
  const long needed = (long)layout.size[0] * layout.size[1] * layout.field_count;
  PetscInt size = 0;
  TRY_PETSC(VecGetLocalSize(state, &size));
  if (size == needed) return OK;
  return FAIL(BAD_INPUT,
              "%s needs a global vector of the solver's DM: this one has %ld values on a rank "
              "that holds %ld",
              function, (long)size, needed);
}

int kinflux_get_vec(const Kinflux *solver, Vec state) {
  const Solver *s = &solver->solver;
  TRY(agree(solver->comm, check_vec(solver, state, __func__)));
  PetscScalar *values = NULL;
  TRY_PETSC(VecGetArrayWrite(state, &values));
  PetscScalar *next = values;
  FOR_CELLS (i, j, &s->state)
    for (int k = 0; k < s->state.count; k++)
      if (field_is_shown(s->c.equation, s->c.mesh.dim, k)) *next++ = *field_at(&s->state, k, i, j);
  TRY_PETSC(VecRestoreArrayWrite(state, &values));
  return OK;
}

int kinflux_set_vec(Kinflux *solver, Vec state) {
  TRY(agree(solver->comm, check_vec(solver, state, __func__)));
  const PetscScalar *values = NULL;
  TRY_PETSC(VecGetArrayRead(state, &values));
  Status status = replace_state(solver, values, (Strides){1, kinflux_layout(solver).field_count});
  TRY_PETSC(VecRestoreArrayRead(state, &values));
  return status;
}
