"""The conserved fields: profiles in one dimension, maps and contours in two."""
from __future__ import annotations

import numpy as np
from matplotlib.artist import Artist
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from .frame import Frame
from .run import Run
from .style import (BLUE, GREY, INK, Scene, colour_bar, label, legend_above, map_panels, paint_in,
                    panels, say_why_empty, span)
from .table import Array

MOST_DOTS = 256
CONTOUR_COUNT = 20


def curves(run: Run, frame: Frame, prefix: str = "") -> dict[str, Array]:
    """The fields whose names have the prefix and, for water on a flat bed, their entropy."""
    found = {name: frame.layers[prefix + name] for name in run.fields(frame)
             if prefix + name in frame.layers}
    if run.is_water and "bed" not in frame.layers and len(found) == 2:
        h, hu = found["h"], found["hu"]
        kinetic = np.divide(hu * hu, h, out=np.zeros_like(h), where=h > 0)
        found["eta"] = (kinetic + run.number("gravity", 9.81) * h * h) / 2
    return found


def profiles(run: Run, frames: list[Frame]) -> Scene:
    initial = curves(run, frames[0])
    shown = [curves(run, frame, prefix) for frame in frames for prefix in ("", "exact_")]
    figure, all_axes = panels(len(initial), size=(3.4, 2.9) if len(initial) > 1 else (5.2, 3.2))
    for axes, name in zip(all_axes, initial):
        axes.plot(frames[0].points[0], initial[name], ":", color=GREY, lw=1, label="initial")
        axes.set(xlabel="$x$", ylabel=label(name), xlim=frames[0].extent,
                 ylim=span((each[name] for each in shown if name in each), margin=0.06))

    def draw(frame: Frame) -> list[Artist]:
        x, ours, exact = frame.points[0], curves(run, frame), curves(run, frame, "exact_")
        lines = []
        for axes, name in zip(all_axes, initial):
            if name in exact:
                lines += axes.plot(x, exact[name], color=INK, lw=0.9, label="exact")
            dots = name in exact and len(x) <= MOST_DOTS
            lines += axes.plot(x, ours[name], "o" if dots else "-", color=BLUE, ms=2.6, mew=0,
                               alpha=0.9, label="computed")
        legend_above(all_axes[0])
        return lines

    return Scene(figure, run.title, draw)


def colours_of(name: str, frames: list[Frame]) -> ScalarMappable:
    """A field that takes both signs in earnest gets white at zero."""
    low, high = span(frame.layers[name] for frame in frames)
    if min(-low, high) > 0.1 * (high - low):
        return ScalarMappable(Normalize(min(low, -high), max(-low, high)), "RdBu_r")
    return ScalarMappable(Normalize(low, high), "viridis")


def maps(run: Run, frames: list[Frame], most: int | None = None) -> Scene:
    scales = {name: colours_of(name, frames) for name in run.fields(frames[0])[:most]}
    figure, all_axes = map_panels(len(scales), frames[0])
    for axes, (name, colours) in zip(all_axes, scales.items()):
        axes.set_title(label(name))
        colour_bar(axes, colours)

    def draw(frame: Frame) -> list[Artist]:
        return [paint_in(colours, axes, frame, frame.layers[name])
                for axes, (name, colours) in zip(all_axes, scales.items())]

    return Scene(figure, run.title, draw)


def first_map(run: Run, frames: list[Frame]) -> Scene:
    return maps(run, frames, most=1)


def contours(run: Run, frame: Frame) -> Figure:
    name = run.fields(frame)[0]
    values = frame.layers[name]
    figure, (axes,) = map_panels(1, frame, run.title(frame.time))
    axes.set_title(label(name))
    low, high = span([values])
    if min(values.shape) < 2 or not (np.any(values <= low) and np.any(values >= high)):
        say_why_empty(axes, "no contours: the field is uniform")
        return figure
    colours = ScalarMappable(Normalize(low, high), "viridis")
    levels = low + (high - low) * (np.arange(CONTOUR_COUNT) + 0.5) / CONTOUR_COUNT
    axes.contour(*frame.points, values, levels, norm=colours.norm, cmap=colours.cmap,
                 linewidths=0.8)
    colour_bar(axes, colours)
    return figure
