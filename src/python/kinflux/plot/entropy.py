"""The entropy and that of each velocity: totals, errors of a step, and the budget."""
from __future__ import annotations

import re
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .run import Run
from .style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY, legend_above, panels, span
from .table import Array, Table

# Later lines are dashed, since symmetry often lays one upon another.
LINES = {"eta": (INK, "-"), "H1": (BLUE, "-"), "H2": (RED, (0, (6, 2))),
         "H3": (ORANGE, (0, (3, 3))), "H4": (SKY, (0, (1, 1.5)))}
TERMS = {"boundary": (BLUE, "--"), "production": (RED, "-"), "exchange": (GREEN, "-."),
         "bed": (ORANGE, (0, (5, 1, 1, 1, 1, 1))), "friction": (PURPLE, (0, (2, 1)))}
OTHER_TERMS = [(SKY, "-"), (GREY, "--"), (ORANGE, "-"), (PURPLE, "-")]  # the sources


def velocities(table: Table, suffix: str = "") -> list[str]:
    return [name[:2] for name in table.names if re.fullmatch(f"H[1-4]{suffix}", name)]


def symbol(name: str) -> str:
    return r"$\eta$" if name == "eta" else f"$H_{name[1]}$"


def draw(axes: Axes, time: Array, columns: dict[str, Array]) -> None:
    for name, values in columns.items():
        axes.plot(time, values, color=LINES[name][0], ls=LINES[name][1],
                  marker="o" if len(time) == 1 else "", label=symbol(name))
    axes.set(xlabel="$t$", ylim=span(columns.values(), margin=0.06))
    if len(columns) > 1:
        legend_above(axes)


def totals(run: Run) -> Figure:
    log = run.entropy
    figure, (whole, parts, change) = panels(3, run.title())
    draw(whole, log["time"], {"eta": log["eta"]})
    draw(parts, log["time"], {name: log[name] for name in velocities(log)})
    draw(change, log["time"], {"eta": log["eta"] - log["eta"][0]})
    whole.set_ylabel(r"total entropy $\eta$")
    parts.set_ylabel("total entropy $H_m$ of each velocity")
    change.set_ylabel(r"$\eta(t) - \eta(0)$")
    for axes in (whole, parts):  # a change too small for the ticks is the third panel's to show
        low, high = axes.get_ylim()
        spare = max(0, 1e-3 * abs(high) - (high - low) / 2)
        axes.set_ylim(low - spare, high + spare)
        axes.ticklabel_format(useOffset=False)
    return figure


def whole_steps(log: Table) -> Array:
    """The errors of a step cut short to land on a frame are small for that reason alone."""
    reach = (log["dt"] * log["lambda"])[1:]
    return 1 + np.flatnonzero(~(reach < 0.98 * np.median(reach)))


def errors(run: Run) -> Figure:
    """Opposite velocities share a panel: those along x and along y can differ by decades."""
    log, names = run.entropy, velocities(run.entropy)
    half, steps = len(names) // 2, whole_steps(log)
    groups = [["eta"], *(names[d::half] for d in range(half))]
    figure, all_axes = panels(2 * len(groups), run.title(), (3.4, 2.4), columns=len(groups))
    cells = [(kind, group) for kind in ("signed", "absolute") for group in groups]
    for axes, (kind, group) in zip(all_axes, cells):
        draw(axes, log["time"][steps], {name: log[f"{name}_{kind}"][steps] for name in group})
        axes.set_ylabel(f"{kind} error of {', '.join(map(symbol, group))}")
    return figure


def budget(run: Run) -> Figure:
    log, names = run.budget, velocities(run.budget, "_change")
    time = np.append(0, log["time"])
    if run.entropy.count:
        time[0] = run.entropy["time"][0]
    count = max(1, len(names))
    figure, all_axes = panels(2 * count, run.title(), (3.9 if count < 3 else 2.9, 2.3), count)
    for name, upper, lower in zip(names, all_axes, all_axes[count:]):
        sums = {column.removeprefix(f"{name}_"): np.append(0, np.cumsum(log[column]))
                for column in log.names if column.startswith(f"{name}_")}
        change = sums.pop("change")
        upper.plot(time, change, color=INK, lw=2.2, label="change")
        others = cycle(OTHER_TERMS)
        for term, values in sums.items():
            colour, dashes = TERMS.get(term) or next(others)
            upper.plot(time, values, color=colour, ls=dashes, label=term)
        lower.plot(time, change - sum(sums.values()), color=GREY, label="time error")
        upper.set_title(symbol(name))
        lower.set_xlabel("$t$")
    all_axes[0].set_ylabel("accumulated terms")
    all_axes[count].set_ylabel("time error: change less terms")
    all_axes[count - 1].legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure
