# shellcheck shell=bash disable=SC2034
# The settings of a cluster. Edit them here, or put those that differ in a file of your own and
# name it in the environment as KINFLUX_SITE.

ACCOUNT=
PARTITION=
SBATCH_OPTIONS=() # for every job, such as (--qos=long --exclusive)

# It must pass SIGUSR1 on to the ranks, as (srun), (srun --mpi=pmix) and (mpirun) do.
LAUNCHER=(srun)

# The program's path. Empty: the one installed or built with these scripts, or else on PATH.
KINFLUX=${KINFLUX:-}

CHECKPOINT_EVERY=30:00 # unless the case has its own
MOST_REQUEUES=100

load_modules() {
  : # module load gcc openmpi petsc hdf5
}
