#!/bin/bash
# One run, which requeues itself until it is done.
#
#     submit -n 128 -t 04:00:00 run CASE [-key value ...]
#
#SBATCH --job-name=kinflux-run
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# sbatch runs a copy of this file, but remembers where it came from.
script=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p')
# shellcheck source-path=SCRIPTDIR source=common.sh
source "${script%%/run.sbatch*}/common.sh" || exit 2

find_kinflux
prepare
output=$(setting output)
take output
advance "$output" "${words[@]}"
conclude $?
