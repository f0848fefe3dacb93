"""Running the program as a user does, and reading what it writes."""
import csv
import json
import os
import resource
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("KINFLUX_BUILD", SOURCE / "build")).resolve()
KINFLUX = BUILD / "kinflux"
HAS_GDAL = any(BUILD.glob("kinflux-*/gdal.*")) and bool(shutil.which("gdal_translate"))
FAULTS = SOURCE / "tests/program/faults"

os.environ.update(line.split("=", 1)
                  for line in (SOURCE / "tests/environment").read_text().splitlines()
                  if not line.startswith("#"))


def command(*words, ranks=1, program=KINFLUX, **keys):
    """The words of a call. A key `boundary__west` is the option -boundary.west."""
    launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
    for key, value in keys.items():
        words += ("-" + key.replace("__", "."), value)
    return [*launcher, str(program), *map(str, words)]


def kinflux(*words, status=0, **keys):
    done = subprocess.run(command(*words, **keys), capture_output=True, text=True, timeout=240,
                          stdin=subprocess.DEVNULL)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def with_small_files(limit, *words, **keys):
    """A call in which no file can grow past the limit, as on a disk that fills."""
    return subprocess.run(
        command(*words, **keys), capture_output=True, text=True, timeout=240,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))


def run(case, output="out", **keys):
    kinflux("run", case, output=output, **keys)
    return Output(output)


def study(case, sizes, output="eoc", **keys):
    """Errors and orders, by field and norm."""
    kinflux("eoc", case, sizes=sizes, output=output, **keys)
    errors, orders = {}, {}
    with open(Path(output) / "eoc.csv") as file:
        for row in csv.DictReader(file):
            errors.setdefault((row["field"], row["norm"]), []).append(float(row["error"]))
            if row["order"]:
                orders.setdefault((row["field"], row["norm"]), []).append(float(row["order"]))
    return errors, orders


def message(done):
    """The one message of a call that failed."""
    lines = [line for line in done.stderr.splitlines() if line.startswith("kinflux:")]
    assert len(lines) == 1, done.stderr
    assert "PETSC ERROR" not in done.stderr and "HDF5-DIAG" not in done.stderr, done.stderr
    return lines[0]


def notices(output):
    """Those that the summary keeps, as one text."""
    return " ".join(output.summary["notices"])


def case_file(text, name="case_in.yaml"):
    Path(name).write_text(text)
    return name


def read_frame(path):
    with h5py.File(path) as file:
        return {name: file[name][()] for name in file}


class Output:
    def __init__(self, folder):
        self.folder = Path(folder)

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())

    @property
    def frames(self):
        return [read_frame(path) for path in sorted(self.folder.glob("frame_*.h5"))]

    @property
    def last(self):
        return read_frame(max(self.folder.glob("frame_*.h5")))

    def table(self, name):
        with open(self.folder / f"{name}.csv", newline="") as file:
            header, *rows = csv.reader(file)
        return dict(zip(header, np.array(rows, dtype=float).T))

    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir() if path.is_file()}
