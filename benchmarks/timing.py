"""Running kinflux or a peer, and comparing runs that were taken in turns."""
import json
import resource
import shlex
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional, Sequence

import h5py
import numpy as np

from references import depth_error


@dataclass
class Result:
    seconds: float  # of the time loop
    rate: float  # million cell-steps a second
    memory: float = 0
    instruction_set: str = ""
    error: float = float("nan")
    cpu_seconds: float = 0  # of the whole run, over all ranks
    steps: int = 0


Job = Callable[[], Result]


def call(words: Sequence[object], allowed: Sequence[int] = (0,)) -> str:
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True)
    if done.returncode not in allowed:
        raise SystemExit(f"{shlex.join(done.args)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def cpu_seconds_of_calls() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def kinflux_job(program: Path, case: str, ranks: int = 1, with_error: bool = False,
                **keys: object) -> Job:
    def job() -> Result:
        with tempfile.TemporaryDirectory() as folder:
            options = [word for key, value in keys.items()
                       for word in ("-" + key.replace("__", "."), value)]
            launcher = ["mpiexec", "-n", ranks] if ranks > 1 else []
            before = cpu_seconds_of_calls()
            call([*launcher, program, "run", case, "-output", folder, "-frames", 1, *options],
                 allowed=(0, 75))
            summary = json.loads(Path(folder, "summary.json").read_text())
            result = Result(summary["loop_seconds"], summary["cell_steps_per_second"] / 1e6,
                            summary["peak_memory_bytes"], summary["instruction_set"],
                            cpu_seconds=cpu_seconds_of_calls() - before, steps=summary["steps"])
            if with_error:
                with h5py.File(Path(folder, "frame_00001.h5")) as frame:
                    result.error = depth_error(case, frame["h"][:])
            return result
    return job


def peer_job(command: str, case: str, cells: int) -> Job:
    """The peer is called with CASE CELLS FOLDER, and leaves summary.json and h.npy there."""
    def job() -> Result:
        with tempfile.TemporaryDirectory() as folder:
            call([*shlex.split(command), case, cells, folder])
            summary = json.loads(Path(folder, "summary.json").read_text())
            seconds = summary["loop_seconds"]
            return Result(seconds, cells * cells * summary["steps"] / seconds / 1e6,
                          error=depth_error(case, np.load(Path(folder, "h.npy"))))
    return job


def in_turns(jobs: Sequence[Job], repeats: int) -> list[list[Result]]:
    """The results of each job. Taking turns lets a change in the machine's speed fall on all."""
    rounds = [[job() for job in jobs] for _ in range(repeats)]
    return [list(results) for results in zip(*rounds)]


def rate(results: Sequence[Result]) -> float:
    return statistics.median(result.rate for result in results)


def seconds(results: Sequence[Result]) -> float:
    return statistics.median(result.seconds for result in results)


def rate_ratio(these: Sequence[Result], those: Sequence[Result]) -> float:
    return statistics.median(a.rate / b.rate for a, b in zip(these, those))


def time_ratio(these: Sequence[Result], those: Sequence[Result]) -> float:
    return statistics.median(a.seconds / b.seconds for a, b in zip(these, those))


def cells_for_error(job_on: Callable[[int], Job], target: float, order: float) -> Optional[int]:
    """The first multiple of 4 that meets the target, from 6% below what the order foretells.

    There is none if that is over 1024 cells.
    """
    cells = 256
    for _ in range(2):
        cells = 4 * round(cells * (job_on(cells)().error / target) ** (1 / order) / 4)
        if cells > 1024:
            return None
    return next((n for n in range(4 * round(0.94 * cells / 4), 1025, 4)
                 if job_on(n)().error <= target), None)
