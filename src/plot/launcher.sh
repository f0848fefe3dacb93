#!/bin/sh
# kinflux-plot: finds a Python that has the modules, and runs plot.py with it.
set -fu
export MPLBACKEND=agg
here=$(dirname "$(readlink -f "$0")")
script=$here/@launcher_to_modules@/plot.py
[ -x "$here/kinflux" ] && export KINFLUX_PROGRAM="${KINFLUX_PROGRAM:-$here/kinflux}"

has_modules() { "$1" -c 'import sys; sys.path.pop(0); import h5py, matplotlib, PIL' 2>/dev/null; }

give_up() {
  echo "kinflux-plot: $1. Install them (apt install python3-h5py python3-matplotlib, or" \
    "pip install h5py matplotlib), or set KINFLUX_PYTHON to a Python that has them" >&2
  exit 2
}

if [ -n "${KINFLUX_PYTHON:-}" ]; then
  has_modules "$KINFLUX_PYTHON" && exec "$KINFLUX_PYTHON" -B "$script" "$@"
  give_up "KINFLUX_PYTHON is $KINFLUX_PYTHON, which cannot import h5py and Matplotlib"
fi

configured="@KINFLUX_PYTHON@"
has_modules "$configured" && exec "$configured" -B "$script" "$@"

folders=$PATH:/usr/bin
IFS=:
for folder in $folders; do
  has_modules "$folder/python3" && exec "$folder/python3" -B "$script" "$@"
done
give_up "no python3 can import h5py and Matplotlib"
