"""The look that all figures share."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable, Iterable, Iterator

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from .frame import Frame
from .table import Array

# The palette of Okabe and Ito, which stays distinct under colour blindness.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = COLOURS = (
    "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9")
INK, GREY = "#222222", "#999999"
MARKERS = "osD^vP"
PAGE = 24  # panels

SYMBOLS = {"u": "$u$", "h": "depth $h$", "hu": "discharge $hu$", "hv": "discharge $hv$",
           "rho": r"density $\rho$", "rho_u": r"momentum $\rho u$", "rho_v": r"momentum $\rho v$",
           "energy": "energy $E$", "eta": r"entropy $\eta$"}

matplotlib.rcdefaults()
matplotlib.rcParams.update({
    "font.size": 9, "axes.titlesize": 9.5, "figure.titlesize": 10.5, "legend.fontsize": 8,
    "xtick.labelsize": 8, "ytick.labelsize": 8, "legend.frameon": False,
    "axes.spines.top": False, "axes.spines.right": False, "axes.linewidth": 0.6,
    "axes.grid": True, "axes.axisbelow": True, "grid.color": "#ebebeb", "grid.linewidth": 0.6,
    "axes.formatter.limits": (-3, 5), "axes.formatter.use_mathtext": True, "axes.xmargin": 0,
    "lines.linewidth": 1.4, "lines.markersize": 4, "agg.path.chunksize": 10000,
    "savefig.dpi": 170, "pdf.fonttype": 42,
})


@dataclass
class Scene:
    """A figure with fixed axes and scales, in which any frame of a run can be shown."""
    figure: Figure
    title: Callable[[float], str]
    draw: Callable[[Frame], list[Artist]]

    def show(self, frame: Frame) -> list[Artist]:
        self.figure.suptitle(literal(self.title(frame.time)))
        return self.draw(frame)

    def still(self, frame: Frame) -> Figure:
        self.show(frame)
        return self.figure


def literal(text: str) -> str:
    """A user's text, safe from being read as mathematics."""
    return text.replace("$", r"\$")


def label(field: str) -> str:
    return SYMBOLS.get(field, literal(field))


def panels(count: int, title: str = "", size: tuple[float, float] = (3.4, 2.7),
           columns: int = 0) -> tuple[Figure, list[Axes]]:
    columns = min(count, columns or (2 if count == 4 else 3))
    rows = -(-count // columns)
    figure = Figure((max(4.6, columns * size[0]), rows * size[1] + 0.3), constrained_layout=True)
    FigureCanvasAgg(figure)
    figure.suptitle(literal(title))
    all_axes = [figure.add_subplot(rows, columns, n + 1) for n in range(count)]
    for axes in all_axes:
        axes.locator_params(nbins=6)
    return figure, all_axes


def pages(names: list[str], title: str, x: str, y: str
          ) -> Iterator[tuple[Figure, dict[str, Axes]]]:
    """A panel for each name. Their places are fixed, as a layout would cost more than the rest."""
    count = min(len(names), PAGE)
    columns = 1 if count <= 4 else 2 if count <= 10 else 3 if count <= 18 else 4
    for first in range(0, len(names), PAGE):
        page = names[first:first + PAGE]
        rows = -(-len(page) // columns)
        width, height = 6.6 if columns == 1 else 3.5 * columns, 1.75 * rows + 0.8
        figure = Figure((width, height))
        FigureCanvasAgg(figure)
        figure.suptitle(literal(title), y=1 - 0.1 / height)
        grid = figure.add_gridspec(rows, columns, left=0.85 / width, right=1 - 0.25 / width,
                                   bottom=0.5 / height, top=1 - 0.6 / height, wspace=0.25,
                                   hspace=0.28)
        all_axes = [figure.add_subplot(grid[n]) for n in range(len(page))]
        for n, (name, axes) in enumerate(zip(page, all_axes)):
            is_lowest = n + columns >= len(page)
            axes.set_title(literal(name), y=1, pad=3)
            axes.set(xlabel=x * is_lowest, ylabel=y * (n % columns == 0))
            axes.tick_params(labelbottom=is_lowest)
            axes.locator_params(nbins=6 if columns == 1 else 4)
            axes.ticklabel_format(axis="y", useOffset=False)
        yield figure, dict(zip(page, all_axes))


def map_panels(count: int, frame: Frame, title: str = "") -> tuple[Figure, list[Axes]]:
    """To scale, unless the domain is a thin strip."""
    west, east, south, north = frame.extent
    true_shape = (north - south) / (east - west)
    shape = true_shape if 1 / 8 <= true_shape <= 4 else float(np.clip(true_shape, 1 / 4, 2))
    width = (3.7 if count == 1 else 2.8) / shape ** 0.5
    figure, all_axes = panels(count, title, (width + 1.2, width * shape + 0.9),
                              columns=1 if shape < 0.4 else 0)
    for axes in all_axes:
        axes.set(xlim=(west, east), ylim=(south, north), xlabel="$x$", ylabel="$y$")
        axes.set_box_aspect(shape)
        axes.grid(False)
        if np.abs(frame.extent).max() >= 1e4:
            write_in_full(axes, width, width * shape)
        for spine in axes.spines.values():
            spine.set_visible(True)
    return figure, all_axes


def write_in_full(axes: Axes, width: float, height: float) -> None:
    """Eastings and northings are long, and mean little without their first digits."""
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.locator_params("x", nbins=max(2, min(6, int(width / 0.75))))
    axes.locator_params("y", nbins=max(2, min(6, int(height / 0.75))))


def paint(axes: Axes, frame: Frame, values: Array, **look: Any) -> Artist:
    return axes.imshow(values, origin="lower", extent=frame.extent, aspect="auto",
                       **{"interpolation": "antialiased", **look})


def paint_in(colours: ScalarMappable, axes: Axes, frame: Frame, values: Array, **look: Any
             ) -> Artist:
    return paint(axes, frame, values, norm=colours.norm, cmap=colours.cmap, **look)


def say_why_empty(axes: Axes, reason: str) -> None:
    axes.text(0.5, 0.5, reason, transform=axes.transAxes, ha="center", color=GREY)


def colour_bar(axes: Axes, colours: ScalarMappable, **look: Any) -> None:
    bar = axes.figure.colorbar(colours, cax=axes.inset_axes([1.03, 0, 0.04, 1]), **look)
    bar.ax.yaxis.set_offset_position("left")
    if isinstance(bar.formatter, ScalarFormatter):
        bar.formatter.set_useOffset(False)
    bar.outline.set_linewidth(0.6)


def legend_above(axes: Axes, columns: int = 4) -> None:
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=columns, borderaxespad=0.1,
                columnspacing=1, handletextpad=0.5)


def span(arrays: Iterable[Array], margin: float = 0) -> tuple[float, float]:
    """The range of the finite values, widened if there are none or all are alike."""
    finite = [values[np.isfinite(values)] for values in arrays]
    ends = [float(end) for values in finite if values.size for end in (values.min(), values.max())]
    low, high = np.clip([min(ends, default=0), max(ends, default=1)], -1e300, 1e300)
    if high - low <= 1e-12 * abs(high) + 1e-280:
        spread = 0.05 * abs(high) if abs(high) > 1e-280 else 1
        return low - spread, high + spread
    return low - margin * (high - low), high + margin * (high - low)


def count_axis(axes: Axes, counts: Array, name: str) -> None:
    """A logarithmic x axis, with ticks at the counts themselves."""
    ticks = np.unique(counts[counts > 0])
    ticks = ticks[::1 + len(ticks) // 9]
    axes.set_xscale("log")
    axes.set_xticks(ticks, [f"{n:.0f}" for n in ticks])
    axes.set_xticks([], minor=True)
    axes.set_xlabel(name)
    axes.margins(x=0.06)
