#include "common/ranks.h"

#include <limits.h>
#include <stdio.h>

int rank_of(MPI_Comm comm) {
  int rank = 0;
  return MPI_Comm_rank(comm, &rank) == MPI_SUCCESS ? rank : 0;
}

int size_of(MPI_Comm comm) {
  int size = 1;
  return MPI_Comm_size(comm, &size) == MPI_SUCCESS ? size : 1;
}

Status share_first_failure(MPI_Comm comm, Status mine) {
  int first = mine == OK ? INT_MAX : rank_of(comm);
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm));
  if (first == INT_MAX) return OK;
  struct {
    Status status;
    char message[MESSAGE_SIZE];
  } failure = {.status = mine};
  snprintf(failure.message, sizeof failure.message, "%s", failure_message());
  TRY_MPI(MPI_Bcast(&failure, sizeof failure, MPI_BYTE, first, comm));
  return FAIL(failure.status, "%s", failure.message);
}

void abort_program(void) {
  fprintf(stderr, "kinflux: %s\n", failure_message());
  MPI_Abort(MPI_COMM_WORLD, INTERNAL_ERROR);
}
