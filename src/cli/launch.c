#include "cli/launch.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/memory.h"
#include "common/ranks.h"

static long number_in(const char *variable) {
  const char *text = getenv(variable);
  return text ? strtol(text, NULL, 10) : 0;
}

// That of Open MPI, or of MPICH and its kin.
static bool is_under_mpirun(void) {
  return getenv("OMPI_COMM_WORLD_SIZE") || getenv("MPI_LOCALNRANKS");
}

// Of srun's tasks, only the first runs under --pty.
static long tasks_of_step(void) {
  return is_under_mpirun() || getenv("SLURM_PTY_PORT") ? 1 : number_in("SLURM_STEP_NUM_TASKS");
}

// A shell that srun starts hands its rank down to each command in it. MPI takes a rank only once,
// and then waits for all the others.
static bool has_rank_of_shell(bool needs_ranks) {
  bool is_task = number_in("SLURM_TASK_PID") == getpid();
  return getenv("SLURM_STEP_ID") && !is_task && !is_under_mpirun() &&
         (!needs_ranks || tasks_of_step() == 1);
}

// Without a launcher, Open MPI would start a daemon, or in a step of SLURM give up. Told not to, it
// gives all such processes one temporary folder, which the first to end removes under the others.
static void prepare_lone_start(void) {
  static const char *const of_rank[] = {"PMIX_RANK", "PMIX_NAMESPACE", "PMI_RANK",     "PMI_SIZE",
                                        "PMI_FD",    "PMI_PORT",       "SLURM_STEP_ID"};
  for (int n = 0; n < LENGTH(of_rank); n++) unsetenv(of_rank[n]);
  const char *temporary = getenv("TMPDIR");
  char folder[PATH_MAX];
  snprintf(folder, sizeof folder, "%s/kinflux-%ld-%ld", temporary ? temporary : "/tmp",
           (long)getuid(), (long)getpid());
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_orte_top_session_dir", folder, 0);
}

void launch_prepare(bool needs_ranks) {
  // We never use shared file pointers. Of Open MPI's other ways to serve them, one overflows a
  // buffer on a long path, and one makes two files for each rank beside every frame.
  setenv("OMPI_MCA_sharedfp", "sm", 0);
  bool has_rank = getenv("PMIX_RANK") || getenv("PMI_RANK") || is_under_mpirun();
  if (!has_rank || has_rank_of_shell(needs_ranks)) prepare_lone_start();
}

Status launch_check(void) {
  const int ranks = size_of(MPI_COMM_WORLD);
  if (tasks_of_step() <= ranks) return OK;
  return FAIL(BAD_INPUT,
              "srun started %ld tasks, but MPI has %d rank%s, so each task would run alone. Use "
              "srun --mpi=pmix (srun --mpi=list names the others), or mpirun. For runs that are "
              "meant to be separate, unset SLURM_STEP_NUM_TASKS",
              tasks_of_step(), ranks, ranks == 1 ? "" : "s");
}
