// How the program was started: by mpirun, by SLURM's srun, or alone.
#pragma once

#include "common/status.h"

// Sets the environment in which MPI is to start. `needs_ranks` is false for a command that is
// all one rank's work.
void launch_prepare(bool needs_ranks);

// Refuses to be one of several tasks that MPI has not joined together.
Status launch_check(void);
