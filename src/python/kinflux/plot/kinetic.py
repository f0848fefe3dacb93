"""Where entropy is produced, and how far the populations of the BGK model are from equilibrium."""
from __future__ import annotations

from typing import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from .entropy import LINES, symbol, velocities
from .frame import Frame
from .run import Run
from .style import BLUE, colour_bar, legend_above, map_panels, paint_in, panels, say_why_empty
from .table import Array

DECADES = 5  # below the greatest value, since a shock would hide all else
DISTANCE = r"$\sum H_m(f_m) - \eta(U)$"


def paint_decades(axes: Axes, frame: Frame, values: Array, most: float) -> None:
    if not most > 0:
        say_why_empty(axes, "zero everywhere")
        return
    least = most / 10 ** DECADES
    colours = ScalarMappable(LogNorm(least, most), "magma_r")
    paint_in(colours, axes, frame, np.maximum(values, least))
    colour_bar(axes, colours)


def greatest(values: Array) -> float:
    return float(np.nan_to_num(values).max())


def production(run: Run, frame: Frame) -> Figure:
    rates = {name: frame.layers[f"{name}_production"] for name in LINES
             if f"{name}_production" in frame.layers}
    if frame.dim == 1:
        figure, (axes,) = panels(1, run.title(frame.time), (5.2, 3.2))
        for name, values in rates.items():
            axes.plot(frame.points[0], values, color=LINES[name][0], ls=LINES[name][1],
                      label=symbol(name))
        axes.set(xlabel="$x$", ylabel="rate of production, by volume", xlim=frame.extent)
        legend_above(axes)
        return figure
    figure, all_axes = map_panels(len(rates), frame, run.title(frame.time))
    for axes, (name, values) in zip(all_axes, rates.items()):
        axes.set_title(f"rate of dissipation of {symbol(name)}")
        paint_decades(axes, frame, -values, greatest(-rates["eta"]))
    return figure


def distance_in_space(run: Run, frame: Frame) -> Figure:
    values = frame.layers["nonequilibrium"]
    if frame.dim == 1:
        figure, (axes,) = panels(1, run.title(frame.time), (5.2, 3.2))
        axes.plot(frame.points[0], values, color=BLUE)
        axes.set(xlabel="$x$", xlim=frame.extent)
    else:
        figure, (axes,) = map_panels(1, frame, run.title(frame.time))
        paint_decades(axes, frame, values, greatest(values))
    axes.set_title(f"distance from equilibrium, {DISTANCE}")
    return figure


def distance_in_time(run: Run) -> Figure:
    log = run.entropy
    total = sum((log[name] for name in velocities(log)), np.zeros(log.count))
    figure, (both, distance) = panels(2, run.title())
    both.plot(log["time"], total - total[0], color=BLUE, label=r"$\sum H_m(f_m)$")
    both.plot(log["time"], log["eta"] - total[0], "--", color=LINES["eta"][0], label=r"$\eta(U)$")
    both.set(xlabel="$t$", ylabel="change of the total")
    legend_above(both)
    distance.plot(log["time"], total - log["eta"], color=BLUE)
    distance.set(xlabel="$t$", ylabel=f"total of {DISTANCE}")
    return figure


def of_frame(run: Run, frame: Frame) -> Iterator[tuple[str, Figure]]:
    if "eta_production" in frame.layers:
        yield "production", production(run, frame)
    if "nonequilibrium" in frame.layers:
        yield "equilibrium", distance_in_space(run, frame)
    if run.setting("model") == "bgk" and run.entropy.count > 1:
        yield "relaxation", distance_in_time(run)
