// Your own PETSc code on the solver's DM: kinflux advects, and a KSP diffuses implicitly.
//
// This solves u_t + u_x + u_y = ν Δu by Strang's splitting, with Crank and Nicolson's rule for the
// diffusion. A sine wave moves along the diagonal, and its height falls as exp(-8π² ν t).
#include <kinflux/petsc.h>
#include <petscdmda.h>
#include <petscksp.h>

#define KINFLUX_CALL(call)                                                                         \
  PetscCheck((call) == KINFLUX_OK, PETSC_COMM_WORLD, PETSC_ERR_LIB, "%s", kinflux_message())

static const char wave[] = "equation: advection\n"
                           "velocity: {x: 1, y: 1}\n"
                           "domain: {x: [0, 1], y: [0, 1]}\n"
                           "cells: 64\n"
                           "boundary: periodic\n"
                           "initial: {u: sin(2*pi*(x + y))}\n"
                           "scheme: ec4\n"
                           "t_end: 0.2\n";

enum { STEPS = 20 };
static const double NU = 0.01, DT = 0.01;

// I - ν Δt Δ/2, with the five-point Laplacian.
static PetscErrorCode make_matrix(DM dm, KinfluxLayout block, Mat *matrix) {
  const double r = 0.5 * NU * DT / (block.spacing[0] * block.spacing[0]);
  const PetscScalar weights[] = {1 + 4 * r, -r, -r, -r, -r};
  PetscCall(DMCreateMatrix(dm, matrix));
  for (int j = block.start[1]; j < block.start[1] + block.size[1]; j++)
    for (int i = block.start[0]; i < block.start[0] + block.size[0]; i++) {
      const MatStencil cells[] = {{.i = i, .j = j},
                                  {.i = i - 1, .j = j},
                                  {.i = i + 1, .j = j},
                                  {.i = i, .j = j - 1},
                                  {.i = i, .j = j + 1}};
      PetscCall(MatSetValuesStencil(*matrix, 1, cells, 5, cells, weights, INSERT_VALUES));
    }
  PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode print_error(DM dm, Vec u, double t) {
  Vec points;
  PetscInt count;
  const PetscScalar *xy, *values;
  double error = 0, height = exp(-8 * PETSC_PI * PETSC_PI * NU * t);
  PetscCall(DMGetCoordinates(dm, &points));
  PetscCall(VecGetLocalSize(u, &count));
  PetscCall(VecGetArrayRead(points, &xy));
  PetscCall(VecGetArrayRead(u, &values));
  for (PetscInt n = 0; n < count; n++) {
    double exact = height * sin(2 * PETSC_PI * (xy[2 * n] + xy[2 * n + 1] - 2 * t));
    error = fmax(error, fabs(values[n] - exact));
  }
  PetscCall(VecRestoreArrayRead(u, &values));
  PetscCall(VecRestoreArrayRead(points, &xy));
  MPI_Allreduce(MPI_IN_PLACE, &error, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD);
  return PetscPrintf(PETSC_COMM_WORLD, "t = %.1f  height = %.6f  error = %.3e\n", t, height, error);
}

static PetscErrorCode simulate(Kinflux *solver) {
  DM dm;
  Mat matrix;
  KSP ksp;
  Vec u, midway;
  KINFLUX_CALL(kinflux_get_dm(solver, &dm));
  PetscCall(DMCreateGlobalVector(dm, &u));
  PetscCall(VecDuplicate(u, &midway));
  PetscCall(make_matrix(dm, kinflux_layout(solver), &matrix));
  PetscCall(KSPCreate(PetscObjectComm((PetscObject)dm), &ksp));
  PetscCall(KSPSetOperators(ksp, matrix, matrix));
  PetscCall(KSPSetTolerances(ksp, 1e-12, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscCall(KSPSetErrorIfNotConverged(ksp, PETSC_TRUE));
  PetscCall(KSPSetFromOptions(ksp));

  for (int step = 0; step < STEPS; step++) {
    KINFLUX_CALL(kinflux_advance(solver, (step + 0.5) * DT));
    KINFLUX_CALL(kinflux_get_vec(solver, u));
    PetscCall(KSPSolve(ksp, u, midway));
    PetscCall(VecAXPBY(u, 2, -1, midway));
    KINFLUX_CALL(kinflux_set_vec(solver, u));
  }
  KINFLUX_CALL(kinflux_advance(solver, STEPS * DT));
  KINFLUX_CALL(kinflux_get_vec(solver, u));
  PetscCall(print_error(dm, u, kinflux_time(solver)));

  PetscCall(KSPDestroy(&ksp));
  PetscCall(MatDestroy(&matrix));
  PetscCall(VecDestroy(&midway));
  return VecDestroy(&u);
}

int main(int argc, char **argv) {
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  Kinflux *solver;
  KINFLUX_CALL(kinflux_create_from_text(PETSC_COMM_WORLD, wave, NULL, &solver));
  PetscCall(simulate(solver));
  kinflux_destroy(solver);
  return PetscFinalize();
}
