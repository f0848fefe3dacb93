"""Running kinflux or a peer, and comparing runs that were taken in turns."""
import json
import shlex
import statistics
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, Sequence

import h5py
import numpy as np
from numpy.typing import NDArray


@dataclass
class Result:
    seconds: float  # of the time loop
    steps: int
    rate: float  # million cell-steps a second
    memory: float = 0
    instruction_set: str = ""
    values: NDArray[np.float64] = field(default_factory=lambda: np.empty(0))  # at the end, [y, x]


Job = Callable[[], Result]


def call(words: Sequence[object], allowed: Sequence[int] = (0,)) -> str:
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True)
    if done.returncode not in allowed:
        raise SystemExit(f"{shlex.join(done.args)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def kinflux_job(program: Path, case: str, ranks: int = 1, keep: str = "", **keys: object) -> Job:
    """`keep` names the dataset of the last frame that becomes the result's values."""
    def job() -> Result:
        with tempfile.TemporaryDirectory() as folder:
            options = [word for key, value in keys.items()
                       for word in ("-" + key.replace("__", "."), value)]
            launcher = ["mpiexec", "-n", ranks] if ranks > 1 else []
            call([*launcher, program, "run", case, "-output", folder, "-frames", 1, *options],
                 allowed=(0, 75) if "max_steps" in keys else (0,))
            summary = json.loads(Path(folder, "summary.json").read_text())
            result = Result(summary["loop_seconds"], summary["steps"],
                            summary["cell_steps_per_second"] / 1e6, summary["peak_memory_bytes"],
                            summary["instruction_set"])
            if keep:
                with h5py.File(Path(folder, "frame_00001.h5")) as frame:
                    result.values = frame[keep][:]
            return result
    return job


def peer_job(command: str, case: str, keep: str, cells: int) -> Job:
    """The peer is called with CASE CELLS FOLDER, and leaves summary.json and KEEP.npy there."""
    def job() -> Result:
        with tempfile.TemporaryDirectory() as folder:
            call([*shlex.split(command), case, cells, folder])
            summary = json.loads(Path(folder, "summary.json").read_text())
            seconds, steps = summary["loop_seconds"], summary["steps"]
            values = np.load(Path(folder, f"{keep}.npy"))
            return Result(seconds, steps, values.size * steps / seconds / 1e6, values=values)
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
