#!/usr/bin/env python3
"""A model of strong and weak scaling to 4,096 ranks. It prints the table of docs/clusters.md.

The costs of a rank are measured by running kinflux on one. Cells, messages and bytes are counted
for a periodic grid. The network is what the options say.
"""
from __future__ import annotations

import argparse
import json
import math
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

CASE, FIELDS = "periodic-flow", 3  # every cell moves, so none takes a shortcut
REACH, HALO, MARGIN = 2, 6, 8  # as in src/common/field.h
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
        read, in whole registers, and it takes about two rows' work to start."""
        def whole(cells: int) -> int:
            return lanes * math.ceil(cells / lanes)
        strips = [min(STRIP, self.width - first) for first in range(0, self.width, STRIP)]
        return sum((whole(extra) + whole(strip + extra)) * (self.height + 2 * extra + 2)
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
    """The largest block of a square grid, split as src/grid/grid.c does."""
    blocks = [Block(math.ceil(cells / n), math.ceil(cells / (ranks // n)), n, ranks // n)
              for n in range(1, ranks + 1) if ranks % n == 0]
    return min(blocks, key=lambda block: (block.width + 2 * MARGIN) * (block.height + HALO))


@dataclass
class Core:
    instruction_set: str
    lanes: int
    speed: float  # cell-steps a second
    cell: float  # seconds for each cell computed
    byte: float  # seconds to copy a byte of the halo
    rest: float  # seconds a step for all else, chiefly the row of entropy.csv


def run(options: argparse.Namespace, cells: int, steps: int, ranks: int = 1) -> tuple[Any, str]:
    """The summary of a run, and its log."""
    with tempfile.TemporaryDirectory() as folder:
        launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
        done = subprocess.run([*launcher, options.kinflux, "run", CASE, f"-cells={cells}",
                               "-scheme=es2-limited", "-t_end=1e3", f"-max_steps={steps}",
                               f"-output={folder}",
                               *["-log_view"] * options.check], capture_output=True, text=True)
        if done.returncode != 75:
            sys.exit(done.stderr)
        return json.loads(Path(folder, "summary.json").read_text()), done.stdout


def measure(options: argparse.Namespace) -> Core:
    """From the difference between a long run and a short one, which leaves out the start."""
    def seconds(summary: Any) -> list[float]:
        return [summary["loop_seconds"], *(summary["seconds"][phase]["mean"]
                                           for phase in ("compute", "halo"))]
    cells, steps, samples = 512, 200, []
    for _ in range(options.repeats):
        short, long = (run(options, cells, n)[0] for n in (1, 1 + steps))
        loop, compute, halo = ((b - a) / steps for a, b in zip(seconds(short), seconds(long)))
        samples.append([loop, compute, halo, max(0, loop - compute - halo)])
    loop, compute, halo, rest = (median(sample[n] for sample in samples) for n in range(4))
    name, block = long["instruction_set"], Block(cells, cells)
    lanes = LANES.get(name, 2)
    return Core(name, lanes, speed=cells**2 / loop, cell=compute / block.cells_computed(lanes),
                byte=halo / block.halo()[0, 0], rest=rest)


def step_seconds(block: Block, core: Core, network: argparse.Namespace) -> float:
    latency: float = 1e-6 * network.latency
    overhead: float = 1e-6 * network.overhead
    bandwidth: float = 1e9 * network.bandwidth
    messages = block.messages()
    copying = core.byte * (block.halo()[0, 0] + 2 * sum(messages))  # packed, then unpacked
    off_node = sum(block.node(network.ranks_per_node).messages())
    exchange = latency + off_node / bandwidth if messages else 0
    reduction = math.ceil(math.log2(block.columns * block.rows)) * (latency + overhead)
    # The halo travels during the blocking reduction. The other reduction counts in full, as many
    # MPI libraries advance it only while they wait.
    return (core.cell * block.cells_computed(core.lanes) + core.rest + copying
            + overhead * len(messages) + max(exchange, reduction) + reduction)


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
    print("| modelled efficiency on ranks |", " | ".join(f"{p:,}" for p in RANKS[1:]),
          f"| a step on {RANKS[-1]:,} |")
    print("| --- |" + " ---: |" * len(RANKS))
    for name, blocks in studies.items():
        seconds = [step_seconds(block, core, options) for block in blocks]
        ideal = [seconds[0] / (p if name.startswith("strong") else 1) for p in RANKS]
        cells = [f"{best / taken:.0%}" for best, taken in zip(ideal[1:], seconds[1:])]
        print(f"| {name} |", " | ".join(cells), f"| {1e3 * seconds[-1]:.2f} ms |")


def check_counts(options: argparse.Namespace) -> bool:
    """Compares the traffic of a rank in a step with what 100 more steps add to PETSc's log."""
    agreed = True
    for ranks in (2, 4, 9):
        messages = share_of(96, ranks).messages()
        logs = [run(options, 96, steps, ranks)[1] for steps in (1, 101)]
        for name, label, counted in (("messages", r"(?:Msg Count|Messages)", len(messages)),
                                     ("bytes", r"(?:Msg Len|Message Lengths)", sum(messages))):
            few, many = (float(re.findall(rf"MPI {label}.*?: +(\S+)", log)[0]) for log in logs)
            logged = (many - few) / 100
            print(f"{ranks} ranks, {name}: {counted} counted, {logged:.4g} logged")
            agreed &= math.isclose(counted, logged, rel_tol=1e-3)  # the log has four digits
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
    add("--repeats", type=count, default=5, help="of the measurement")
    add("--check", action="store_true", help="only compare the counts with -log_view, by mpirun")
    options = parser.parse_args()
    if min(*(n / math.isqrt(RANKS[-1]) for n in options.strong), *options.weak) < HALO:
        parser.error(f"the model needs blocks of {HALO} cells across, on {RANKS[-1]} ranks too")
    try:
        if options.check:
            return 0 if check_counts(options) else 1
        print_model(measure(options), options)
    except OSError as error:
        parser.error(f"{error.filename}: {error.strerror}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
