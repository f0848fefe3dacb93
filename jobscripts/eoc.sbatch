#!/bin/bash
# An EOC study. Its reference is a run in OUTPUT/reference, which requeues itself until it is done.
#
#     submit -n 16 eoc CASE [-sizes 32,64,128,256] [-reference 512] [-key value ...]
#
#SBATCH --job-name=kinflux-eoc
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# sbatch runs a copy of this file, but remembers where it came from.
script=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p')
# shellcheck source-path=SCRIPTDIR source=common.sh
source "${script%%/eoc.sbatch*}/common.sh" || exit 2

find_kinflux
sizes=32,64,128,256 reference=512
take sizes && sizes=$value
take reference && reference=$value
prepare
study=("${words[@]}" -sizes "$sizes" -overwrite "$overwrite")

if [[ $reference =~ ^[1-9][0-9]*$ ]]; then
  # The cells keep the shape that they have in the case.
  IFS=', ' read -r nx ny < <(setting cells | tr -d '[]')
  cells=$reference${ny:+,$(((2 * reference * ny + nx) / (2 * nx)))}
  folder=$(setting output)/reference
  take cells
  take output
  advance "$folder" "${words[@]}" -cells "$cells" || conclude $?
  frames=("$folder"/frame_*.h5)
  reference=${frames[-1]}
fi
launch eoc "${study[@]}" -reference "$reference"
conclude $?
