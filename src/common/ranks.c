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

// In pieces, since MPI counts with an int and may copy what it reduces.
Status join_values(MPI_Comm comm, double *values, size_t count, Receivers receivers) {
  const size_t most = 1 << 24;
  for (size_t done = 0; done < count; done += most) {
    double *piece = values + done;
    const int length = (int)(count - done < most ? count - done : most);
    if (receivers == TO_EVERY_RANK)
      TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, piece, length, MPI_UINT64_T, MPI_BOR, comm));
    else
      TRY_MPI(MPI_Reduce(rank_of(comm) == 0 ? MPI_IN_PLACE : piece, piece, length, MPI_UINT64_T,
                         MPI_BOR, 0, comm));
  }
  return OK;
}

void abort_program(void) {
  fprintf(stderr, "kinflux: %s\n", failure_message());
  MPI_Abort(MPI_COMM_WORLD, INTERNAL_ERROR);
}
