#!/bin/bash
# Strong scaling: the case's grid, on more and more of the job's tasks.
#
#     submit -n 256 strong CASE [-ranks 1,2,4] [-steps N] [-repeats R] [-key value ...]
#
#SBATCH --job-name=kinflux-strong
#SBATCH --time=01:00:00
#SBATCH --no-requeue

# sbatch runs a copy of this file, but remembers where it came from.
script=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p')
# shellcheck source-path=SCRIPTDIR source=common.sh
source "${script%%/strong.sbatch*}/common.sh" || exit 2

find_kinflux
scale strong
