#!/usr/bin/python3
"""A model of strong and weak scaling to 4,096 ranks. It prints the tables of docs/clusters.md.

The costs of a rank are measured by running kinflux on one. Cells, messages and bytes are counted
for a periodic grid. A flood is wet where a real run of it is. The network is what the options say.
"""
from __future__ import annotations

import argparse
import csv
import json
import math
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median
from typing import Any, Iterator

import h5py
import numpy as np

from bench import ADVISED, FLOWS
from wet_split import HALO, REACH, RUN_END, Starts, WorkMap, even_split

CASE, FIELDS = "periodic-flow", 3  # every cell moves, so none takes a shortcut
FLAT = {"scheme": "es2-limited"}
FLOOD = {**FLOWS["with friction and maps"][1], **ADVISED}
MOMENTS = 4  # of the valley's run, at which its wet map is taken
STRIP = 512  # as in src/solver/sweep.c
LANES = {"avx512": 8, "avx2": 4}
RANKS = [4**n for n in range(7)]


@dataclass
class Block:
    """One rank's cells, in an array of so many columns and rows of ranks."""
    width: int
    height: int
    columns: int = 1
    rows: int = 1

    def cells_computed(self, lanes: int) -> float:
        """In the mean stage. A stage also makes the cells around each strip that later stages
        read, in whole registers. Each row is a run with two ends, and it takes about two rows'
        work to start."""
        def whole(cells: int) -> int:
            return lanes * math.ceil(cells / lanes)
        strips = [min(STRIP, self.width - first) for first in range(0, self.width, STRIP)]
        return sum((whole(extra) + whole(strip + extra) + 2 * RUN_END)
                   * (self.height + 2 * extra + 2)
                   for strip in strips for extra in (2 * REACH, REACH, 0)) / 3

    def halo(self) -> dict[tuple[int, int], int]:
        """The bytes of the halo, by the rank that owns them. This one is (0, 0)."""
        owners = {(0, 0): 0}
        for i in (-1, 0, 1):
            for j in (-1, 0, 1):
                cells = (HALO if i else self.width) * (HALO if j else self.height) if i or j else 0
                owner = i % self.columns, j % self.rows
                owners[owner] = owners.get(owner, 0) + 8 * FIELDS * cells
        return owners

    def messages(self) -> list[int]:
        return [size for owner, size in self.halo().items() if owner != (0, 0)]

    def node(self, ranks: int) -> Block:
        """The cells of a node of so many ranks, which are numbered along the rows."""
        across = min(ranks, self.columns)
        up = min(ranks // across, self.rows)
        return Block(self.width * across, self.height * up,
                     math.ceil(self.columns / across), math.ceil(self.rows / up))


def share_of(cells: int, ranks: int) -> Block:
    """The largest block of a square grid."""
    columns, rows = even_split((cells, cells), ranks)
    return Block(math.ceil(cells / columns), math.ceil(cells / rows), columns, rows)


@dataclass
class Core:
    instruction_set: str
    lanes: int
    speed: float  # cell-steps a second
    cell: float  # seconds for each cell computed
    byte: float  # seconds to copy a byte of the halo
    rest: float  # seconds a step for all else, chiefly the row of entropy.csv


@contextmanager
def run(options: argparse.Namespace, case: str, ranks: int = 1, **keys: object) -> Iterator[Path]:
    """The folder of a run. A key may name it as FOLDER."""
    with tempfile.TemporaryDirectory() as folder:
        launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
        words = [word for key, value in keys.items()
                 for word in ("-" + key.replace("__", "."), str(value).replace("FOLDER", folder))]
        done = subprocess.run([*launcher, options.kinflux, "run", case, "-output", folder, *words],
                              capture_output=True, text=True)
        if done.returncode != (75 if "max_steps" in keys else 0):
            sys.exit(done.stderr)
        yield Path(folder)


def measure(options: argparse.Namespace, case: str, cells: int, keys: dict[str, Any]) -> Core:
    """From the difference between a long run and a short one, which leaves out the start."""
    def summary_after(steps: int) -> Any:
        with run(options, case, cells=cells, t_end=1e6, max_steps=steps, **keys) as folder:
            return json.loads((folder / "summary.json").read_text())

    def seconds(summary: Any) -> list[float]:
        return [summary["loop_seconds"], *(summary["seconds"][phase]["mean"]
                                           for phase in ("compute", "halo"))]
    steps, samples = 200, []
    for _ in range(options.repeats):
        short, long = (summary_after(n) for n in (1, 1 + steps))
        loop, compute, halo = ((b - a) / steps for a, b in zip(seconds(short), seconds(long)))
        samples.append([loop, compute, halo, max(0, loop - compute - halo)])
    loop, compute, halo, rest = (median(sample[n] for sample in samples) for n in range(4))
    name, block = long["instruction_set"], Block(cells, cells)
    lanes = LANES.get(name, 2)
    return Core(name, lanes, speed=cells**2 / loop, cell=compute / block.cells_computed(lanes),
                byte=halo / block.halo()[0, 0], rest=rest)


def step_seconds(block: Block, core: Core, network: argparse.Namespace, work: float = 1,
                 dry_cell: float = 0, typical: Block | None = None) -> float:
    """A mean cell has `work` times that of an awake one, and takes `dry_cell` seconds more.
    Where the blocks differ, a node holds typical ones."""
    latency: float = 1e-6 * network.latency
    overhead: float = 1e-6 * network.overhead
    bandwidth: float = 1e9 * network.bandwidth
    compute = (work * core.cell * block.cells_computed(core.lanes)
               + dry_cell * block.width * block.height)
    messages = block.messages()
    copying = core.byte * (block.halo()[0, 0] + 2 * sum(messages))  # packed, then unpacked
    off_node = sum((typical or block).node(network.ranks_per_node).messages())
    exchange = latency + off_node / bandwidth if messages else 0
    reduction = math.ceil(math.log2(block.columns * block.rows)) * (latency + overhead)
    # The halo travels during the blocking reduction. The other reduction counts in full, as many
    # MPI libraries advance it only while they wait.
    return (compute + core.rest + copying + overhead * len(messages) + max(exchange, reduction)
            + reduction)


def print_table(studies: dict[str, list[float]]) -> None:
    """Of the seconds of a step on each count of ranks."""
    print("| modelled efficiency on ranks |", " | ".join(f"{p:,}" for p in RANKS[1:]),
          f"| a step on {RANKS[-1]:,} |")
    print("| --- |" + " ---: |" * len(RANKS))
    for name, seconds in studies.items():
        ideal = [seconds[0] / (1 if name.startswith("weak") else p) for p in RANKS]
        cells = [f"{best / taken:.0%}" for best, taken in zip(ideal[1:], seconds[1:])]
        print(f"| {name} |", " | ".join(cells), f"| {1e3 * seconds[-1]:.2f} ms |")


def print_model(core: Core, options: argparse.Namespace) -> None:
    print(f"Measured on one core ({core.instruction_set}; `{CASE}`, `es2-limited`, 512², "
          "median of "
          f"{options.repeats}): {core.speed / 1e6:.1f} million\ncell-steps a second, with halo "
          f"copies at {1e-9 / core.byte:.1f} GB/s and {1e6 * core.rest:.0f} µs a step of other "
          f"work.\nAssumed: a latency of {options.latency:g} µs, {options.overhead:g} µs of the "
          f"processor for each message, and {options.bandwidth:g} GB/s\nfor each node of "
          f"{options.ranks_per_node} ranks.\n")
    studies = {f"strong, {n:,}²": [share_of(n, ranks) for ranks in RANKS] for n in options.strong}
    for n in options.weak:
        studies[f"weak, {n:,}² a rank"] = [Block(n, n, math.isqrt(p), math.isqrt(p)) for p in RANKS]
    print_table({name: [step_seconds(block, core, options) for block in blocks]
                 for name, blocks in studies.items()})


def wet_maps(options: argparse.Namespace) -> list[Any]:
    """Of `valley` as [x, y], in the middle of equal parts of its run."""
    maps = []
    with run(options, "valley", frames=2 * MOMENTS) as folder:
        for path in sorted(folder.glob("frame_*.h5"))[1::2]:
            with h5py.File(path) as frame:
                maps.append(frame["h"][:].T > 0)
    return maps


def print_valley(options: argparse.Namespace) -> None:
    core = measure(options, CASE, 512, FLOOD)
    puddle = measure(options, "valley", 2048, {"initial__surface": "x < 100 ? 51 : 0"})
    maps = wet_maps(options)
    shares = [wet.mean() for wet in maps]
    print(f"\nMeasured likewise (`es3`, `cfl: auto`, terrain with friction and maps): "
          f"{core.speed / 1e6:.1f} million cell-steps a\nsecond where it is wet, and "
          f"{puddle.speed / 1e6:,.0f} million where it is dry. At {MOMENTS} moments of `valley`, "
          f"{min(shares):.1%} to\n{max(shares):.1%} of the cells are wet.\n")

    def slowest_step(flood: WorkMap, starts: Starts) -> float:
        widths, heights = (np.diff(each).tolist() for each in starts)
        split = len(widths), len(heights)
        typical = Block(round(mean(widths)), round(mean(heights)), *split)
        return max(step_seconds(Block(widths[i], heights[j], *split), core, options, work,
                                1 / puddle.speed, typical)
                   for (i, j), work in np.ndenumerate(flood.shares(starts)))

    studies = {}
    for n in options.valley:
        floods = [WorkMap.of_flood(wet, (n, n // 2)) for wet in maps]
        for name, split in ("even", WorkMap.split_evenly), ("by work", WorkMap.split_by_work):
            studies[f"`valley`, {n:,} × {n // 2:,}, {name}"] = [
                mean(slowest_step(flood, split(flood, ranks)) for flood in floods)
                for ranks in RANKS]
    print_table(studies)


def logged_traffic(options: argparse.Namespace, ranks: int, steps: int) -> tuple[float, float]:
    """The messages and bytes of the first rank in PETSc's log, which adds sent and received."""
    with run(options, CASE, ranks, cells=96, t_end=1e3, max_steps=steps, **FLAT,
             log_view=":FOLDER/log.csv:ascii_csv") as folder, open(folder / "log.csv") as file:
        rows = [row for row in csv.DictReader(file)
                if (row["Event Name"], row["Rank"]) == ("summary", "0")]
    return (sum(float(row["Num Messages"]) for row in rows) / 2,
            sum(float(row["Message Length"]) for row in rows) / 2)


def check_counts(options: argparse.Namespace) -> bool:
    """Compares the traffic of a rank in a step with what 100 more steps add to PETSc's log."""
    agreed = True
    for ranks in (2, 4, 9):
        messages = share_of(96, ranks).messages()
        logs = [logged_traffic(options, ranks, steps) for steps in (1, 101)]
        for name, counted, few, many in zip(("messages", "bytes"), (len(messages), sum(messages)),
                                            *logs):
            logged = (many - few) / 100
            print(f"{ranks} ranks, {name}: {counted} counted, {logged:.6g} logged")
            agreed &= math.isclose(counted, logged, rel_tol=1e-5)  # the log has six digits
    return agreed


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError
    return float(text)


def count(text: str) -> int:
    return int(positive(str(int(text))))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    add = parser.add_argument
    add("--kinflux", default=str(Path(__file__).resolve().parents[1] / "build/kinflux"),
        help="the program")
    add("--latency", type=positive, default=2, help="of a message, in µs")
    add("--overhead", type=positive, default=0.5, help="the processor's time for a message, in µs")
    add("--bandwidth", type=positive, default=12.5, help="of a node, in GB/s")
    add("--ranks-per-node", type=count, default=64, help="which share that bandwidth")
    add("--strong", type=count, nargs="+", default=[2048, 8192, 32768], help="cells across a grid")
    add("--weak", type=count, nargs="+", default=[128, 512], help="cells across a rank's block")
    add("--valley", type=count, nargs="*", default=[4096, 16384],
        help="cells along the valley, which has half as many across")
    add("--repeats", type=count, default=5, help="of the measurement")
    add("--check", action="store_true", help="only compare the counts with -log_view, by mpirun")
    options = parser.parse_args()
    grids = [*options.strong, *(n // 2 for n in options.valley)]
    if min(*(n / math.isqrt(RANKS[-1]) for n in grids), *options.weak) < HALO:
        parser.error(f"the model needs blocks of {HALO} cells across, on {RANKS[-1]} ranks too")
    try:
        if options.check:
            return 0 if check_counts(options) else 1
        print_model(measure(options, CASE, 512, FLAT), options)
        if options.valley:
            print_valley(options)
    except OSError as error:
        parser.error(f"{error.filename}: {error.strerror}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
