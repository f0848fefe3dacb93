#include "grid/petsc_session.h"

#include <petscsys.h>

#include "common/ranks.h"

static int users;
static bool started_here, in_program;

static Status start(MPI_Comm world, char **words) {
  int count = 0;
  while (words[count]) count++;
  PETSC_COMM_WORLD = world;
  // Set before the start, where PETSc would put its own handlers on SIGTERM and the rest.
  if (PetscOptionsSetValue(NULL, "-no_signal_handler", "true") ||
      PetscInitialize(&count, &words, NULL, NULL))
    return FAIL(BAD_INPUT, "PETSc could not start: check its options and PETSC_OPTIONS");
  started_here = true;
  return OK;
}

Status petsc_start_for_program(char **words) {
  in_program = true;
  TRY(start(MPI_COMM_WORLD, words));
  users++;
  return OK;
}

Status petsc_retain(void) {
  static char *no_words[] = {"kinflux", "-skip_petscrc", NULL};
  static MPI_Comm own = MPI_COMM_NULL; // PETSc changes the error handler of its world
  if (!PetscInitializeCalled) {
    if (own == MPI_COMM_NULL && MPI_Comm_dup(MPI_COMM_SELF, &own) != MPI_SUCCESS)
      return FAIL(INTERNAL_ERROR, "MPI could not make a communicator");
    TRY(start(own, no_words));
  }
  users++;
  return OK;
}

void petsc_release(void) {
  if (--users > 0 || !started_here) return;
  started_here = false;
  (void)PetscFinalize();
  PETSC_COMM_WORLD = MPI_COMM_NULL; // so that the host can still start PETSc for itself
}

const char *petsc_prefix(void) { return in_program ? NULL : "kinflux_"; }

static PetscErrorCode keep_message(MPI_Comm comm, int line, const char *function, const char *file,
                                   PetscErrorCode error, PetscErrorType type, const char *message,
                                   void *context) {
  (void)comm, (void)line, (void)function, (void)file, (void)context;
  if (type == PETSC_ERROR_INITIAL) set_failure_message("%s", message);
  return error;
}

void petsc_silence(void) { (void)PetscPushErrorHandler(keep_message, NULL); }

Status petsc_result(int error, const char *function) {
  (void)PetscPopErrorHandler();
  if (error == 0) return OK;
  if (error == PETSC_ERR_FP || error == PETSC_ERR_NOT_CONVERGED || error == PETSC_ERR_CONV_FAILED)
    return FAIL(SOLUTION_FAILED, "PETSc: %s", failure_message());
  if (error != PETSC_ERR_MEM && error != PETSC_ERR_LIB && error != PETSC_ERR_MPI &&
      error != PETSC_ERR_PLIB && error != PETSC_ERR_SYS)
    return FAIL(BAD_INPUT, "PETSc: %s", failure_message()); // an option, which all ranks refuse
  set_failure_message("PETSc failed in %s: %s", function, failure_message());
  if (in_program) abort_program();
  return INTERNAL_ERROR;
}
