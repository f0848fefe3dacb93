"""The parts of speed.py that set kinflux against its peers."""
from dataclasses import dataclass
from functools import cache, partial
from itertools import cycle
from pathlib import Path
from typing import Any, Callable, Optional

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from bench import ADVISED, DAM, SCHEMES, SHEAR, SMOOTH, VALLEY, Bench
from references import KELVIN_HELMHOLTZ_TIME, density_error, depth_error
from timing import Job, Result, in_turns, peer_job, rate, rate_ratio, seconds, time_ratio

Runner = Callable[[int], Job]  # of the cells across the grid

MOST_CELLS = 1024


@dataclass
class Race:
    case: str
    target: Optional[float]  # the error to reach; or else that of the first peer on 512²
    scatter: float  # how far below the grid that the order foretells a luckier one may lie
    peer_order: float
    ours: list[tuple[dict[str, Any], float]]  # keys, and their order


RACES = [Race(DAM, 1.8e-3, 0.06, 0.9, [(ADVISED, 0.9)]),
         Race(SHEAR, None, 0.02, 2, [(ADVISED, 2), ({"scheme": "ec4", "cfl": 1}, 4)]),
         Race(SMOOTH, 2.3e-4, 0.02, 2, [({"scheme": "ec4", "cfl": 1.2}, 3.5)])]

# The dataset that is compared, and how the case differs from the built-in one.
COMPARED = {SMOOTH: "h", DAM: "h", SHEAR: "rho", VALLEY: "max_h"}
CHANGES: dict[str, dict[str, Any]] = {SHEAR: {"t_end": KELVIN_HELMHOLTZ_TIME}}


def our_runner(bench: Bench, case: str, **keys: Any) -> Runner:
    keys.update(CHANGES.get(case, {}))
    return lambda cells: bench.job(case, keep=COMPARED[case], cells=cells, **keys)


def peer_runners(bench: Bench, case: str) -> dict[str, Runner]:
    return {name: partial(peer_job, command, case, COMPARED[case])
            for name, command in bench.peers[case].items()}


def error(case: str, result: Result) -> float:
    return density_error(result.values) if case == SHEAR else depth_error(case, result.values)


def label(keys: dict[str, Any]) -> str:
    return f"`{keys['scheme']}`, `cfl: {keys['cfl']}`"


def cells_for_error(race: Race, runner: Runner, order: float, target: float) -> int:
    """The first multiple of 4 that meets the target, from a little below what the order foretells.

    The search ends at MOST_CELLS. If the target is further off, the grid is 512², and misses it.
    """
    @cache
    def excess(cells: int) -> float:
        return error(race.case, runner(cells)()) / target

    cells = 256
    for _ in range(2):
        cells = 4 * round(cells * excess(cells) ** (1 / order) / 4)
        if cells > MOST_CELLS:
            return 512
    start = 4 * round((1 - race.scatter) * cells / 4)
    if excess(start) <= 1:  # it foretold too many
        return next(n for n in range(start, 0, -4) if excess(n - 4) > 1)
    return next((n for n in range(start, MOST_CELLS + 1, 4) if excess(n) <= 1), 512)


def race_rows(bench: Bench, race: Race) -> list[list[object]]:
    others, target, fixed = peer_runners(bench, race.case), race.target, None
    if target is None:
        if not others:
            return []
        fixed = next(iter(others))
        target = error(race.case, others[fixed](512)())
    runners = {label(keys): (our_runner(bench, race.case, **keys), order)
               for keys, order in race.ours}
    runners.update({name: (runner, race.peer_order) for name, runner in others.items()})
    jobs = [runner(512 if name == fixed else cells_for_error(race, runner, order, target))
            for name, (runner, order) in runners.items()]
    results = in_turns(jobs, bench.repeats)
    yardstick = results[len(race.ours) if others else 0]
    errors = [error(race.case, own[0]) for own in results]
    return [[f"`{race.case}`, {target:.2e}", name, f"{len(own[0].values)}²", own[0].steps,
             f"{found:.2e}", f"{seconds(own):.3g}",
             f"{time_ratio(own, yardstick):.3g}" if found <= target else "misses the error"]
            for name, own, found in zip(runners, results, errors)]


def races(bench: Bench) -> None:
    bench.table("Time to an error, relative to the first peer's or else to the first row's. A "
                f"solver that would\nneed over {MOST_CELLS}² cells is shown on 512².",
                ["case and error", "solver", "cells", "steps", "error", "seconds", "relative"],
                [row for race in RACES for row in race_rows(bench, race)])


def valley(bench: Bench) -> None:
    """An earlier program may lack the case, `es3` and `cfl: auto`. It takes so much longer that
    it runs in the first round only."""
    keep, plain = COMPARED[VALLEY], {"scheme": "es2-limited", "cfl": 0.9}
    jobs = {label(ADVISED): bench.job(VALLEY, keep=keep),
            "the same on two ranks": bench.job(VALLEY, 2, keep=keep),
            **{name: runner(1024) for name, runner in peer_runners(bench, VALLEY).items()}}
    if earlier := bench.earlier:
        case = str(Path(__file__).resolve().parents[1] / "meshes/valley.yaml")
        jobs[f"the earlier program, {label(plain)}"] = cache(earlier.job(case, 1, keep=keep,
                                                                         **plain))
    results = in_turns(list(jobs.values()), bench.repeats)
    one, two = results[:2]

    def difference(result: Result) -> float:
        flooded = np.maximum(result.values, one[0].values) > 0.05
        return float(np.sqrt(np.mean((result.values - one[0].values)[flooded] ** 2)))

    bench.table(f"The valley. Two ranks are {time_ratio(one, two) / 2:.0%} efficient. The RMS "
                "difference of the greatest depth\nfrom ours is over the cells where either is "
                "above 5 cm.", ["", "steps", "seconds", "relative", "difference"], [
                    [name, own[0].steps, f"{seconds(own):.1f}", f"{time_ratio(own, one):.2f}",
                     f"{difference(own[0]):.2f} m"] for name, own in zip(jobs, results)])


def peers(bench: Bench) -> None:
    rows = []
    for case, schemes in (SMOOTH, ["ec", "es2-limited"]), (DAM, ["es2-limited"]):
        if not (others := peer_runners(bench, case)):
            continue
        runners = [*(our_runner(bench, case, scheme=each) for each in schemes), *others.values()]
        results = in_turns([runner(512) for runner in runners], bench.repeats)
        rows += [[f"`{case}`", f"`{scheme}`", f"{rate(own):.1f}", name, f"{rate(peer):.1f}",
                  f"{rate_ratio(own, peer):.1f}"]
                 for scheme, own in zip(schemes, results)
                 for name, peer in zip(others, results[len(schemes):])]
    if rows:
        bench.table("Million cell-steps a second at 512²",
                    ["case", "scheme", "kinflux", "peer", "its rate", "ratio"], rows)


def accuracy(bench: Bench) -> None:
    """Each point is one run, as the noise is slight on these axes."""
    matplotlib.rcParams.update({"axes.grid": True, "grid.alpha": 0.3})
    figure = Figure(figsize=(10, 4.6))
    figure.subplots_adjust(left=0.08, right=0.98, bottom=0.22, top=0.92, wspace=0.25)
    colours = dict(zip(SCHEMES, "#0072B2 #999999 #CC79A7 #E69F00 #009E73 #D55E00 #56B4E9".split()))
    markers = dict(zip({**bench.peers[SMOOTH], **bench.peers[DAM]}, cycle("s^vD<>")))
    lines = {}
    for axes, case, norm in zip(figure.subplots(1, 2), (SMOOTH, DAM), ("RMS", "mean")):
        cfls = {scheme: ADVISED["cfl"] if scheme == ADVISED["scheme"] else 1
                for scheme in SCHEMES if case == SMOOTH or scheme.startswith("es")}
        runners = {**{scheme: our_runner(bench, case, scheme=scheme, cfl=cfl)
                      for scheme, cfl in cfls.items()}, **peer_runners(bench, case)}
        rounds = [[runner(cells)() for runner in runners.values()] for cells in (64, 128, 256, 512)]
        for name, results in zip(runners, zip(*rounds)):
            style = {"color": colours[name], "marker": "o"} if name in cfls else {
                "color": "black", "marker": markers[name], "linestyle": "--", "fillstyle": "none"}
            text = f"{name}, cfl {cfls[name]}" if name in cfls else name.replace("$", r"\$")
            lines[text], = axes.loglog([each.seconds for each in results],
                                       [error(case, each) for each in results], **style)
        axes.set(title=f"{case}, 64² to 512²", xlabel="seconds on one core",
                 ylabel=f"{norm} error of h")
        axes.tick_params(which="minor", labelsize=7)
    figure.legend(lines.values(), lines, loc="lower center", ncol=5, fontsize=9, frameon=False)
    figure.savefig(bench.folder / "error-against-time.png", dpi=110)
    print("The plot is in", bench.folder / "error-against-time.png")
