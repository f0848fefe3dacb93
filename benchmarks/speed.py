#!/usr/bin/python3
"""Measures the speed and memory of kinflux, and compares it with peers. Prints Markdown tables."""
import argparse
import copy
import math
import statistics
from functools import partial
from pathlib import Path
from typing import Callable, Optional, Sequence

import matplotlib
from matplotlib.figure import Figure

from timing import (Job, call, cells_for_error, in_turns, kinflux_job, peer_job, rate, rate_ratio,
                    seconds, time_ratio)

SMOOTH, DAM = "periodic-flow", "cylindrical-dam-break"
SCHEMES = ["ec", "es1", "es2", "es2-limited", "ec4", "es-sharp", "es3"]
INSTRUCTION_SETS = ["baseline", "avx2", "avx512"]
SIZES = [128, 256, 512, 1024, 2048, 4096]

# Every cell of these moves, so that no shortcut for still water or dry land applies.
WAVE = "sin(2*pi*x)*cos(2*pi*y)"
FLOWS: dict[str, tuple[str, dict[str, object]]] = {
    "advection": ("rotation", {"initial__u": WAVE, "exact": "none"}),
    "burgers": ("burgers-smooth", {"domain": "{x: [0, 1], y: [0, 1]}", "initial__u": WAVE,
                                   "exact": "none"}),
    "shallow water": (SMOOTH, {}),
    "over terrain": (SMOOTH, {"bed": f"0.2*{WAVE}"}),
    "with friction": (SMOOTH, {"bed": f"0.2*{WAVE}", "manning": 0.03}),
    "euler": ("kelvin-helmholtz", {"initial__rho": f"1.5 + 0.4*{WAVE}"}),
}

# Floating-point operations of a cell-step of flat shallow water with `roe` dissipation, counted in
# the AVX-512 loops. A multiply-add is two; min, max, division and square root are one each.
FLOPS = {"ec": 371, "es2-limited": 833, "ec4": 689, "es-sharp": 1385}
BYTES = 72  # three fields read, and three fetched and written

# The error to reach, and for each case our scheme, its cfl and its order; and the peers' order.
RACES = [(SMOOTH, 2.3e-4, "ec4", "1.2", 3.5, 2), (DAM, 1.8e-3, "es3", "auto", 0.9, 0.9)]


class Bench:
    def __init__(self, options: argparse.Namespace) -> None:
        self.program: Path = options.kinflux
        self.folder: Path = options.output
        self.repeats: int = options.repeats
        self.peers: dict[str, str] = dict(options.peer)
        self.earlier: Optional[Path] = options.earlier
        self.job = partial(kinflux_job, self.program)
        self.widest = self.flow("shallow water", 16)().instruction_set

    def flow(self, name: str, cells: int, rows: int = 0, ranks: int = 1, **more: object) -> Job:
        """About 1e7 cell-steps a rank, and at least five steps, all while the flow is smooth."""
        case, keys = FLOWS[name]
        steps = max(5, int(1e7 * ranks / cells / (rows or cells)))
        return self.job(case, ranks, False, **{
            "cells": f"{cells},{rows or cells}", "max_steps": steps, "t_end": 1,
            "scheme": "es2-limited", "cfl": min(0.4, 0.4 * cells / steps), **keys, **more})

    def rates(self, jobs: Sequence[Job]) -> list[str]:
        return [f"{rate(results):.1f}" for results in in_turns(jobs, self.repeats)]

    def table(self, title: str, header: Sequence[object], rows: Sequence[Sequence[object]]) -> None:
        lines = [header, ["---"] * len(header), *rows]
        text = f"{title}\n\n" + "".join(f"| {' | '.join(map(str, row))} |\n" for row in lines)
        print(text, flush=True)
        with open(self.folder / "speed.md", "a") as file:
            print(text, file=file)


def kernels(bench: Bench) -> None:
    fused, reference = in_turns([bench.job(DAM, cells=512, kernel=kernel)
                                 for kernel in ("fused", "reference")], bench.repeats)
    figures = rate(fused), rate(reference), rate_ratio(fused, reference)
    bench.table("The cylindrical dam break at 512², in million cell-steps a second",
                ["fused", "reference", "ratio"], [[f"{figure:.1f}" for figure in figures]])


def schemes(bench: Bench) -> None:
    sets = INSTRUCTION_SETS[:INSTRUCTION_SETS.index(bench.widest) + 1]
    bench.table("Million cell-steps a second at 512², as " + " / ".join(sets), ["", *SCHEMES], [
        [name, *(" / ".join(bench.rates([bench.flow(name, 512, scheme=scheme, instruction_set=each)
                                         for each in sets])) for scheme in SCHEMES)]
        for name in FLOWS])


def sizes(bench: Bench) -> None:
    rows = [(name, "es2-limited") for name in FLOWS] + [("shallow water", "ec")]
    header = ["", *(f"{n}²" for n in SIZES)]
    bench.table(f"Million cell-steps a second with {bench.widest}", header, [
        [f"{name}, `{scheme}`", *bench.rates([bench.flow(name, n, scheme=scheme) for n in SIZES])]
        for name, scheme in rows])


def ratios(bench: Bench) -> None:
    water = partial(bench.flow, "shallow water")
    advection = partial(bench.flow, "advection", 512, scheme="es1")
    rough = partial(bench.flow, "with friction", 512)
    storm = bench.folder.resolve() / "storm.txt"
    storm.write_text("0 10\n1 50\n")
    pairs = {
        "rain from a table / none, with friction": (rough(rain=f"{{file: {storm}}}"), rough(), 1),
        "wet terrain / flat bed, 512²": (bench.flow("over terrain", 512), water(512), 1),
        "4096² / 512²": (water(4096), water(512), 1),
        "advection of values near 1e-306 / near 1, `es1`":
            (advection(initial__u=f"1e-306*{WAVE}"), advection(), 1),
        "two ranks / twice one, strong, 1024²":
            (water(1024, ranks=2, max_steps=60), water(1024, max_steps=60), 2),
        "two ranks / twice one, weak, 1024² a rank":
            (water(1024, 2048, 2, max_steps=60), water(1024, max_steps=60), 2),
    }
    bench.table("Ratios of rates", ["", "ratio"], [
        [name, f"{rate_ratio(*in_turns([this, that], 2 * bench.repeats + 1)) / ranks:.2f}"]
        for name, (this, that, ranks) in pairs.items()])


def problems(bench: Bench) -> None:
    """With solid cells, the rate counts only the others."""
    def with_solid(name: str, scheme: str, solid: str, fluid: float) -> tuple[Job, Job, float]:
        flow = partial(bench.flow, name, 512, scheme=scheme)
        return flow(solid=solid), flow(), fluid

    disc = "(x - 0.5)^2 + (y - 0.5)^2 < 0.1^2", 1 - math.pi / 100
    blocks = "sin(16*pi*x) > sqrt(0.5) && sin(16*pi*y) > sqrt(0.5)", 15 / 16
    gas = partial(bench.job, "rayleigh-taylor", max_steps=150)
    pairs = {f"{what} / none, {name}, `{scheme}`": with_solid(name, scheme, *solid)
             for what, solid in (("a solid disc", disc), ("64 solid blocks", blocks))
             for name, scheme in (("over terrain", "es2-limited"), ("euler", "es3"))}
    pairs["`rayleigh-taylor` / the same without its source"] = gas(), gas(source="none"), 1
    bench.table("Ratios of rates", ["", "ratio"], [
        [name, f"{rate_ratio(*in_turns([this, that], 2 * bench.repeats + 1)) * fluid:.2f}"]
        for name, (this, that, fluid) in pairs.items()])


def regressions(bench: Bench) -> None:
    if not bench.earlier:
        return
    other = copy.copy(bench)
    other.job = partial(kinflux_job, bench.earlier)
    rows = []
    for name in FLOWS:
        ratios = [rate_ratio(*in_turns([each.flow(name, 512, boundary=boundary, max_steps=100)
                                        for each in (bench, other)], 2 * bench.repeats + 1))
                  for boundary in ("periodic", "wall")]
        rows.append([name, *(f"{ratio:.3f}" for ratio in ratios),
                     *(f"{bytes_a_cell(each, name, 1):.1f}" for each in (bench, other))])
    bench.table("Rates at 512² over those of the earlier program, and bytes a cell",
                ["", "periodic", "walls", "bytes", "earlier"], rows)


def valley(bench: Bench) -> None:
    """An earlier program may lack the case, `es3` and `cfl: auto`."""
    plain = {"scheme": "es2-limited", "cfl": 0.9}
    jobs = {"`es3`, `cfl: auto`": bench.job("valley"),
            "`es2-limited`, `cfl: 0.9`": bench.job("valley", 1, False, **plain)}
    if bench.earlier:
        case = Path(__file__).parents[1] / "meshes/valley.yaml"
        jobs["the same, by the earlier program"] = kinflux_job(bench.earlier, str(case), 1, False,
                                                               **plain)
    results = in_turns(list(jobs.values()), bench.repeats)
    cpu = [statistics.median(result.cpu_seconds for result in own) for own in results]
    bench.table("The valley", ["", "steps", "CPU seconds", "relative"], [
        [name, own[0].steps, f"{taken:.1f}", f"{taken / cpu[0]:.2f}"]
        for name, own, taken in zip(jobs, results, cpu)])


def bytes_a_cell(bench: Bench, name: str, ranks: int) -> float:
    small, large = (bench.flow(name, cells, 0, ranks)().memory for cells in (2048, 4096))
    return (large - small) / (4096 ** 2 - 2048 ** 2)


def memory(bench: Bench) -> None:
    bench.table("Bytes a cell: the growth of the peak resident memory from 2048² to 4096²",
                ["", "one rank", "two ranks"],
                [[name, *(f"{bytes_a_cell(bench, name, ranks):.1f}" for ranks in (1, 2))]
                 for name in ("burgers", "shallow water", "over terrain", "euler")])


def roofline(bench: Bench) -> None:
    probe = bench.program.parent / "benchmarks" / f"roofline_{bench.widest}"
    bandwidth, peak = map(float, call([probe]).split())
    rows = []
    for scheme, flops in FLOPS.items():
        job = bench.flow("shallow water", 2048, scheme=scheme)
        reached = 1e6 * rate(*in_turns([job], bench.repeats))
        rows.append([f"`{scheme}`", flops, f"{reached * flops / 1e9:.1f}",
                     f"{reached * BYTES / 1e9:.1f}",
                     f"{reached / min(peak / flops, bandwidth / BYTES):.0%}"])
    bench.table(f"Shallow water at 2048², under roofs of {peak / 1e9:.0f} Gflop/s and "
                f"{bandwidth / 1e9:.1f} GB/s",
                ["", "flop a cell-step", "Gflop/s", "GB/s", "share of the roofline"], rows)


def bgk(bench: Bench) -> None:
    """A step reads U and each f_m and H_m, and fetches and writes the new ones."""
    programs = bench.program.parent / "benchmarks"
    rows = []
    for name, fields in ("burgers", 1), ("shallow water", 3), ("euler", 4):
        case, keys = FLOWS[name]
        job = bench.job(case, 1, False, cells=2048, max_steps=20, t_end=1, model="bgk",
                        epsilon=1e-3, **keys)
        rounds = [(float(call([programs / "bgk_kernel", name.replace(" ", "-")])) / 1e6, job().rate,
                   float(call([programs / f"roofline_{bench.widest}"]).split()[0]) / 1e9)
                  for _ in range(bench.repeats)]
        for n, part in enumerate(("streaming and relaxation", "the whole step")):
            moved = 3 * 8 * (fields + 4 * (fields + n))
            reached = statistics.median(each[n] for each in rounds)
            share = statistics.median(each[n] * moved / 1e3 / each[2] for each in rounds)
            rows.append([name, part, f"{reached:.1f}", moved, f"{reached * moved / 1e3:.1f}",
                         f"{statistics.median(each[2] for each in rounds):.1f}", f"{share:.0%}"])
    bench.table("The BGK model at 2048²", [
        "", "", "million cell-steps a second", "bytes a cell-step", "GB/s", "the machine's GB/s",
        "share"], rows)


def peers(bench: Bench) -> None:
    if not bench.peers:
        return
    rows = []
    for case, ours in (SMOOTH, ["ec", "es2-limited"]), (DAM, ["es2-limited"]):
        results = in_turns([*(bench.job(case, cells=512, scheme=scheme) for scheme in ours),
                            *(peer_job(command, case, 512) for command in bench.peers.values())],
                           bench.repeats)
        rows += [[case, f"`{scheme}`", f"{rate(own):.1f}",
                  *(f"{rate(peer):.1f} ({rate_ratio(own, peer):.1f}×)"
                    for peer in results[len(ours):])]
                 for scheme, own in zip(ours, results)]
    bench.table("Million cell-steps a second at 512², with our ratio to each peer",
                ["case", "scheme", "kinflux", *bench.peers], rows)


def races(bench: Bench) -> None:
    rows = []
    for case, target, scheme, cfl, order, peer_order in RACES:
        def ours(cells: int) -> Job:
            return bench.job(case, with_error=True, cells=cells, scheme=scheme, cfl=cfl)

        runners: dict[str, tuple[Callable[[int], Job], float]] = {
            f"`{scheme}`, cfl {cfl}": (ours, order),
            **{name: (partial(peer_job, command, case), peer_order)
               for name, command in bench.peers.items()}}
        grids = {name: cells for name, (job_on, slope) in runners.items()
                 if (cells := cells_for_error(job_on, target, slope))}
        results = in_turns([runners[name][0](n) for name, n in grids.items()], bench.repeats)
        rows += [[case, name, f"{cells}²", f"{own[0].error:.2e}", f"{seconds(own):.3g}",
                  f"{time_ratio(own, results[0]):.3g}"]
                 for (name, cells), own in zip(grids.items(), results)]
    bench.table("Time to an error of h",
                ["case", "solver", "cells", "error", "seconds", "relative"], rows)


def accuracy(bench: Bench) -> None:
    matplotlib.rcParams.update({"axes.grid": True, "grid.alpha": 0.3})
    figure = Figure(figsize=(10, 4.6))
    figure.subplots_adjust(left=0.08, right=0.98, bottom=0.2, top=0.92, wspace=0.25)
    colours = dict(zip(SCHEMES, "#0072B2 #999999 #CC79A7 #E69F00 #009E73 #D55E00 #56B4E9".split()))
    for axes, case, norm in zip(figure.subplots(1, 2), (SMOOTH, DAM), ("RMS", "mean")):
        grids = [64, 128, 256, 512]
        ours = partial(bench.job, case, with_error=True, cfl=1)
        curves = {scheme: [ours(cells=n, scheme=scheme) for n in grids]
                  for scheme in SCHEMES if case == SMOOTH or scheme.startswith("es")}
        curves.update({name: [peer_job(command, case, n) for n in grids]
                       for name, command in bench.peers.items()})
        markers = iter("s^vD<>" * len(curves))
        for name, jobs in curves.items():
            results = in_turns(jobs, bench.repeats)
            style = {"color": colours[name], "marker": "o"} if name in colours else {
                "color": "black", "marker": next(markers), "linestyle": "--", "fillstyle": "none"}
            axes.loglog([seconds(r) for r in results], [r[0].error for r in results],
                        label=name.replace("$", r"\$"), **style)
        axes.set(title=f"{case}, 64² to 512²", xlabel="seconds on one core",
                 ylabel=f"{norm} error of h")
        axes.tick_params(which="minor", labelsize=7)
        if case == SMOOTH:
            figure.legend(loc="lower center", ncol=len(curves), fontsize=9, frameon=False)
    figure.savefig(bench.folder / "error-against-time.png", dpi=110)
    print("The plot is in", bench.folder / "error-against-time.png")


def main() -> None:
    parts = {part.__name__: part for part in (kernels, schemes, sizes, ratios, problems, memory,
                                              roofline, bgk, peers, races, accuracy,
                                              regressions, valley)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-only", nargs="+", choices=list(parts), default=list(parts))
    parser.add_argument("-peer", nargs=2, action="append", default=[], metavar=("NAME", "COMMAND"),
                        help="COMMAND CASE CELLS FOLDER must write h.npy, and summary.json with "
                             "steps and loop_seconds")
    parser.add_argument("-earlier", type=Path, help="another build of kinflux, to compare with")
    parser.add_argument("-repeats", type=int, default=3)
    parser.add_argument("-kinflux", type=Path, default=Path(__file__).parents[1] / "build/kinflux")
    parser.add_argument("-output", type=Path, default=Path("out/speed"))
    options = parser.parse_args()
    if options.repeats < 1 or not options.kinflux.exists():
        parser.error("give -repeats of 1 or more, and build kinflux or give -kinflux")
    options.output.mkdir(parents=True, exist_ok=True)
    bench = Bench(options)
    for name in options.only:
        parts[name](bench)


if __name__ == "__main__":
    main()
