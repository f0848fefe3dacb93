# shellcheck shell=bash
# What the job scripts share: the site, the user's options, signals and requeueing.

fail() {
  echo "kinflux job: $2" >&2
  exit "$1"
}

# ---- The site. ----

jobscripts=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
# A job may start without its submitter's environment, so `submit` gives these as its first words.
while [[ $1 =~ ^--(KINFLUX|KINFLUX_SITE)=(.*) ]]; do
  export "${BASH_REMATCH[1]}=${BASH_REMATCH[2]}"
  shift
done
# shellcheck source-path=SCRIPTDIR
source "$jobscripts/site.sh"
if [[ $KINFLUX_SITE ]]; then
  [[ -f $KINFLUX_SITE && -r $KINFLUX_SITE ]] || fail 2 "KINFLUX_SITE: cannot read $KINFLUX_SITE"
  KINFLUX_SITE=$(realpath "$KINFLUX_SITE")
  # shellcheck source=/dev/null
  source "$KINFLUX_SITE"
fi

find_kinflux() {
  export SLURM_EXPORT_ENV=ALL # or srun would keep the modules from the ranks, after --export=NONE
  load_modules || fail 2 "load_modules failed: see ${KINFLUX_SITE:-$jobscripts/site.sh}"
  local place places=("$jobscripts/../build/kinflux" "$jobscripts/../../../bin/kinflux" kinflux)
  [[ $KINFLUX ]] && places=("$KINFLUX")
  for place in "${places[@]}"; do
    place=$(type -P "$place") && KINFLUX=$(realpath "$place") && return
  done
  fail 2 "cannot find ${KINFLUX:-kinflux}: set KINFLUX in ${KINFLUX_SITE:-$jobscripts/site.sh}"
}

# ---- The case and its options, which the array `words` holds. ----

words=("$@")

# The last element of an array has the array's own number, which would stand for them all.
job=$SLURM_JOB_ID
if [[ $SLURM_ARRAY_TASK_ID ]]; then
  job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
  words=("${words[@]//%a/$SLURM_ARRAY_TASK_ID}")
fi

# take NAME: moves the option out of `words` and its value into `value`. False if it is not there.
take() {
  local n word
  for ((n = 1; n < ${#words[@]}; n++)); do
    word=${words[n],,}
    [[ $word =~ ^--?$1(=|$) ]] || continue
    if [[ $word == *=* ]]; then
      value=${words[n]#*=}
    elif [[ ${words[n + 1]:--} == -* ]]; then
      value=true
    else
      value=${words[n + 1]}
      unset 'words[n + 1]'
    fi
    unset 'words[n]'
    words=("${words[@]}")
    return 0
  done
  return 1
}

is_false() { [[ ${1,,} =~ ^(false|no|n|off|0)$ ]]; }

# Checks the case and catches signals. A job resumes its run, but for a first start with -overwrite.
prepare() {
  trap pass_on_signal USR1 TERM
  overwrite=false
  take overwrite && overwrite=$value
  if take resume && ! is_false "$value" && ! is_false "$overwrite"; then
    fail 2 "option -overwrite: give either this or resume, not both"
  fi
  resolved=$("$KINFLUX" show "${words[@]}" -resume true) || exit
  if [[ ! $(setting checkpoint_every) ]]; then
    take checkpoint_every || value=$CHECKPOINT_EVERY
    words+=(-checkpoint_every "$value")
  fi
  opening=(-resume true)
  if ! is_false "$overwrite" && ((SLURM_RESTART_COUNT == 0)); then
    opening=(-overwrite "$overwrite")
  fi
}

# setting KEY: its value in the resolved case, without YAML's quotes and escapes.
setting() {
  local LC_ALL=C.UTF-8
  printf %b "$(sed -n "s/^$1: //p" <<<"$resolved" | sed 's/^"\(.*\)"$/\1/; s/\\"/"/g')"
} 2>/dev/null

# ---- Running. ----

signalled='' launcher='' advanced=''

# SLURM warns this shell alone of the time limit, and the shell tells the launcher. A signal to the
# job's steps would miss the ranks that mpirun starts on this node.
pass_on_signal() {
  signalled=true interrupted=true
  [[ $launcher ]] && kill -USR1 "$launcher" 2>/dev/null
}

# launch ARGUMENT...: runs kinflux on all the job's tasks. A shell acts on signals only while its
# child is in the background, and each signal cuts `wait` short.
launch() {
  local status
  [[ $signalled ]] && return 75
  "${LAUNCHER[@]}" "$KINFLUX" "$@" &
  launcher=$! interrupted=true
  while [[ $interrupted ]]; do
    interrupted=
    wait "$launcher"
    status=$?
  done
  launcher=
  # Ranks that the signal found unprepared, or that the launcher ended, were stopped all the same.
  [[ $signalled ]] && ((status > 128)) && return 75
  return "$status"
}

steps_in() {
  sed -n 's/^ *"steps": \([0-9]*\),$/\1/p' "$1/summary.json" 2>/dev/null
}

# advance FOLDER ARGUMENT...: starts or resumes the run there, and notes if it got any further.
advance() {
  local before status
  [[ ${opening[0]} == -resume ]] && before=$(steps_in "$1")
  launch run "${@:2}" -output "$1" "${opening[@]}"
  status=$?
  (($(steps_in "$1") + 0 > before)) && advanced=true
  return "$status"
}

# conclude STATUS: ends the job, which goes back into the queue if it stopped early.
conclude() {
  (($1 == 75)) || exit "$1"
  # scancel stops kinflux with the same status, and a requeue would undo it.
  [[ $(squeue --noheader --jobs="$job" --format=%T) != RUNNING ]] &&
    fail 75 "SLURM has ended the job. Submit it again to go on"
  [[ $advanced ]] || fail 75 "not requeued, as it made no progress. Give it more --time"
  ((SLURM_RESTART_COUNT < MOST_REQUEUES)) ||
    fail 75 "not requeued, as MOST_REQUEUES is $MOST_REQUEUES. Submit it again to go on"
  echo "Requeueing job $job."
  scontrol requeue "$job" || fail 75 "SLURM refused to requeue. Submit it again to go on"
  exit 75
}

# scale strong|weak: by default on 1, 2, 4, ... ranks, up to all the job's tasks.
scale() {
  local ranks count tasks=${SLURM_NTASKS:-$SLURM_JOB_NUM_NODES}
  for ((count = 1; count < tasks; count *= 2)); do ranks+=$count,; done
  ranks+=$tasks
  take ranks && ranks=$value
  # In single quotes, each word reaches the launcher as it is.
  local word launcher_text quote="'\"'\"'"
  for word in "${LAUNCHER[@]}"; do launcher_text+="'${word//\'/$quote}' "; done
  take launcher && launcher_text=$value
  exec "${KINFLUX%/*}/kinflux-scale" "$1" "${words[@]}" -ranks "$ranks" -launcher "$launcher_text"
}
