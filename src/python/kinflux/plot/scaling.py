"""A scaling study: speed-up, efficiency, and where the time goes."""
from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, PercentFormatter

from ..failure import Failure
from .style import BLUE, COLOURS, GREY, INK, count_axis, panels, span
from .table import Table

PHASES = ("compute", "halo", "reductions", "output")


def draw_phases(axes: Axes, table: Table) -> None:
    """Bars for the mean over the ranks, and whiskers from the least to the most."""
    places = np.arange(table.count)
    for n, phase in enumerate(PHASES):
        at = places + (n - 1.5) * 0.2
        axes.bar(at, table[f"{phase}_mean"], 0.2, color=COLOURS[n], label=phase)
        axes.vlines(at, table[f"{phase}_least"], table[f"{phase}_most"], color=INK, lw=0.9)
    every = 1 + table.count // 9
    axes.set_xticks(places[::every], [f"{ranks:.0f}" for ranks in table["ranks"][::every]])
    axes.set(xlabel="ranks", ylabel="seconds: mean and range over ranks")
    axes.margins(x=0.04, y=0.25)
    axes.grid(False, axis="x")
    axes.legend(ncol=2, loc="upper right")


def scaling(path: Path) -> Figure:
    table = Table(path, words=("kind",))
    if not table.count:
        raise Failure(f"{path} has no rows")
    ranks, kind = table["ranks"], table["kind"][0]
    if not (np.all(ranks >= 1) and np.all(table["speedup"] > 0)):
        raise Failure(f"{path}: ranks and speed-ups must be positive")
    first = ranks.argmin()
    sides = table["cells_x"][first], table["cells_y"][first]
    cells = " × ".join(f"{side:.0f}" for side in sides if side > 1)
    figure, (speedup, efficiency, phases) = panels(3, (
        f"{kind.capitalize()} scaling, from {cells} cells on {ranks[first]:.0f} "
        f"rank{'s' * int(ranks[first] > 1)}"), (3.4, 3))
    for axes, name, ideal in ((speedup, "speedup", ranks / ranks[first]),
                              (efficiency, "efficiency", np.ones(table.count))):
        axes.plot(ranks, ideal, "--", color=GREY, label="ideal")
        axes.plot(ranks, table[name], "o-", color=BLUE, label="measured")
        count_axis(axes, ranks, "ranks")
    speedup.set_yscale("log", base=2)
    speedup.yaxis.set_major_formatter(FormatStrFormatter("%g"))
    speedup.set_ylabel("scaled speed-up" if kind == "weak" else "speed-up")
    speedup.legend()
    efficiency.set(ylabel="efficiency", ylim=(0, 1.08 * max(1, span([table["efficiency"]])[1])))
    efficiency.yaxis.set_major_formatter(PercentFormatter(1))
    draw_phases(phases, table)
    return figure
