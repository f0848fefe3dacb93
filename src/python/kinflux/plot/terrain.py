"""Water over a bed, and maps of a flood."""
from __future__ import annotations

import numpy as np
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, Normalize
from matplotlib.figure import Figure

from .frame import Frame
from .run import Run
from .style import (BLUE, INK, SKY, Scene, colour_bar, legend_above, literal, map_panels, paint,
                    paint_in, panels, span)
from .table import Array

MOST_NAMES, LONGEST_NAME = 20, 14
SAND, EARTH, BUILDINGS = "#e3d8c3", "#8c7a5b", "#4a4a4a"
LAND = LinearSegmentedColormap.from_list("land", ["#6f675a", "#cfc6b4", "#f6f2ea"])
WATER = LinearSegmentedColormap.from_list("water", ["#c2e4f5", SKY, BLUE, "#06284f"])
FLOOD_MAPS = {"max_h": ("greatest depth (m)", WATER),
              "max_speed": ("greatest speed (m/s)", "YlOrRd"),
              "arrival_time": ("arrival time (s)", "viridis")}


def film_depth(run: Run, depths: list[Array]) -> float:
    """Thinner water is drawn as dry: the film of a receding shore, or of rain, would hide land."""
    share = 1 / 10 if run.under("rain") else 1 / 1000
    visible = min(run.number("arrival_depth", 0.01), share * span(depths)[1])
    return max(run.number("dry_depth", 1e-10), visible)


def where_wet(values: Array, depth: Array, film: float) -> Array:
    return np.where(depth > film, values, np.nan)


def surface(frame: Frame, film: float, depth: str = "h") -> Array:
    return where_wet(frame.layers[depth] + frame.layers["bed"], frame.layers[depth], film)


def mark_gauges(axes: Axes, run: Run) -> None:
    """A name is left out where it would cover another, and all are where there are many."""
    halo = [patheffects.withStroke(linewidth=2, foreground="white")]
    places, (west, east), (south, north) = run.gauge_places, axes.get_xlim(), axes.get_ylim()
    is_crowded = len(places) > MOST_NAMES
    if places and len(places[0]) == 2:
        axes.plot(*np.transpose(places), "o", color="white", mec=INK, zorder=5,
                  **({"ms": 1.6, "mew": 0.3} if is_crowded else {"ms": 3.5, "mew": 0.8}))
    taken: list[tuple[float, float, float]] = []  # left, right and height, in parts of the axes
    for name, place in zip(run.gauge_names, [] if is_crowded else places):
        if len(place) == 1:
            axes.axvline(place[0], color=INK, lw=0.6, ls=":")
        x = (place[0] - west) / (east - west)
        y = (place[1] - south) / (north - south) if len(place) == 2 else 0.93
        name = name if len(name) <= LONGEST_NAME else name[:LONGEST_NAME - 1] + "…"
        length = 0.02 * (len(name) + 1)
        for side in (-1, 1):
            left, right = sorted([x, x + side * length])
            if left < 0 or right > 1 or any(
                    left < end and start < right and abs(y - level) < 0.045
                    for start, end, level in taken):
                continue
            taken.append((left, right, y))
            axes.annotate(literal(name), (x, y), (4 * side, 0), "axes fraction", "offset points",
                          ha="right" if side < 0 else "left", va="center", size=7, zorder=6,
                          path_effects=halo).set_in_layout(False)
            break


def shade_bed(axes: Axes, frame: Frame) -> None:
    """Lit from the north-west, with the relief scaled to a fifth of the map's width."""
    bed = frame.layers.get("bed", np.zeros((1, 1)))
    low, high = span([bed])
    axes.set_facecolor(LAND(0.7))
    if min(bed.shape) > 1 and np.any(bed == high) and np.any(bed == low):
        west, east, south, north = frame.extent
        relief = (bed - low) / (high - low) * (east - west) / 5
        up, right = np.nan_to_num(np.gradient(relief, (north - south) / bed.shape[0],
                                              (east - west) / bed.shape[1]))
        light = (1 + (right - up) / 2 ** 0.5) / np.sqrt(2 * (1 + right ** 2 + up ** 2))
        paint(axes, frame, light, cmap=LAND, vmin=0, vmax=1, interpolation="bilinear")
    if frame.solid.any():
        paint(axes, frame, np.where(frame.solid, 1, np.nan), cmap=ListedColormap([BUILDINGS]),
              interpolation="nearest")


def lay_out_map(axes: Axes, run: Run, frame: Frame, title: str, values: list[Array],
                cmap: object) -> ScalarMappable:
    """The colours leave out the extreme 0.2% at each end, which lie in a few shore cells."""
    finite = np.concatenate([each[np.isfinite(each)] for each in values])
    low, high = span([np.percentile(finite, [0.2, 99.8]) if finite.size else finite])
    colours = ScalarMappable(Normalize(low, high), cmap)
    below, above = (np.any(past > 0.02 * (high - low)) for past in (low - finite, finite - high))
    colour_bar(axes, colours, extend=["neither", "min", "max", "both"][int(below) + 2 * int(above)])
    axes.set(title=title, xlabel="$x$ (m)", ylabel="$y$ (m)")
    shade_bed(axes, frame)
    mark_gauges(axes, run)
    return colours


def paint_water(axes: Axes, frame: Frame, values: Array, colours: ScalarMappable) -> Artist:
    return paint_in(colours, axes, frame, values, interpolation="nearest")


def plan(run: Run, frames: list[Frame], film: float) -> Scene:
    def depth(frame: Frame) -> Array:
        return where_wet(frame.layers["h"], frame.layers["h"], film)

    figure, (left, right) = map_panels(2, frames[0])
    blues = lay_out_map(left, run, frames[0], "depth $h$ (m)", [depth(f) for f in frames], WATER)
    heights = lay_out_map(right, run, frames[0], "surface $h + b$ (m)",
                          [surface(f, film) for f in frames], "viridis")
    return Scene(figure, run.title, lambda frame: [
        paint_water(left, frame, depth(frame), blues),
        paint_water(right, frame, surface(frame, film), heights)])


def section(run: Run, frames: list[Frame], film: float) -> Scene:
    x, bed = frames[0].points[0], frames[0].layers["bed"]
    figure, (axes,) = panels(1, size=(6.4, 3.1))
    low, high = span([bed, *(surface(frame, film) for frame in frames)], margin=0.08)
    axes.set(xlabel="$x$ (m)", ylabel="elevation (m)", xlim=span([x]), ylim=(low, high))
    axes.fill_between(x, low, bed, color=SAND, lw=0, zorder=2)
    axes.plot(x, bed, color=EARTH, lw=1, label="bed", zorder=3)
    mark_gauges(axes, run)

    def draw(frame: Frame) -> list[Artist]:
        drawn = [axes.fill_between(x, bed, bed + frame.layers["h"], color=SKY, alpha=0.45, lw=0),
                 *axes.plot(x, surface(frame, film), color=BLUE, label="surface")]
        if "exact_h" in frame.layers:
            drawn += axes.plot(x, surface(frame, film, "exact_h"), "--", color=INK, lw=0.9,
                               label="exact")
        legend_above(axes)
        return drawn

    return Scene(figure, run.title, draw)


def water(run: Run, frames: list[Frame]) -> Scene:
    film = film_depth(run, [frame.layers["h"] for frame in frames])
    return (section if frames[0].dim == 1 else plan)(run, frames, film)


def mark_shore(axes: Axes, frame: Frame, film: float) -> None:
    wet = frame.layers["h"] > film
    if wet.any() and not wet.all() and min(wet.shape) > 1:
        axes.contour(*frame.points, wet, [0.5], colors=INK, linewidths=0.5)


def flood(run: Run, frame: Frame) -> Figure:
    first, deepest = run.frame(0), frame.layers["max_h"]
    film = film_depth(run, [deepest])
    names = [name for name in FLOOD_MAPS if name in frame.layers]
    figure, all_axes = (panels(len(names), run.title(frame.time)) if frame.dim == 1 else
                        map_panels(len(names), frame, run.title(frame.time)))
    for axes, name in zip(all_axes, names):
        (title, cmap), values = FLOOD_MAPS[name], where_wet(frame.layers[name], deepest, film)
        if frame.dim == 1:
            axes.plot(frame.points[0], values, color=BLUE)
            axes.set(xlabel="$x$ (m)", ylabel=title, xlim=frame.extent)
        else:
            paint_water(axes, frame, values, lay_out_map(axes, run, frame, title, [values], cmap))
            mark_shore(axes, first, film)
    return figure
