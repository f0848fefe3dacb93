// Keeping the ranks of a communicator in step when something fails on only some of them.
#pragma once

#include <mpi.h>
#include <stddef.h>

#include "common/status.h"

#define TRY_MPI(call)                                                                              \
  TRY((call) == MPI_SUCCESS ? OK : FAIL(INTERNAL_ERROR, "MPI failed in %s", __func__))

int rank_of(MPI_Comm comm);
int size_of(MPI_Comm comm);

// Collective. Every rank gets the status and the message of the first rank that failed, so that
// none is left waiting in a later collective call.
Status share_first_failure(MPI_Comm comm, Status mine);

// Collective. Each value is set on one rank, and is +0 on the others. Gives them all to every rank,
// or to the first alone, with their very bits: even the sign of a zero, or a NaN.
typedef enum { TO_EVERY_RANK, TO_FIRST_RANK } Receivers;
Status join_values(MPI_Comm comm, double *values, size_t count, Receivers receivers);

// For a fault in MPI, PETSc or HDF5 that may be this rank's alone, with the others waiting for it:
// prints the message and ends every rank. The library never does this to its host.
void abort_program(void);

// The same as share_first_failure, in a form that shows a static analyser that a rank's own failure
// is never lost.
static inline Status agree(MPI_Comm comm, Status mine) {
  Status first = share_first_failure(comm, mine);
  return first != OK ? first : mine;
}

// Collective. Only rank 0 makes the call; every rank gets its status.
#define ON_FIRST_RANK(comm, call) agree(comm, rank_of(comm) == 0 ? (call) : OK)
