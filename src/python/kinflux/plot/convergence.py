"""An EOC study: errors against cells, with the slope between the two finest grids."""
from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..failure import Failure
from .style import COLOURS, MARKERS, count_axis, label, legend_above, literal, panels, say_why_empty
from .table import Array, Table

NORMS = {"l1": "$L^1$", "l2": "$L^2$", "linf": r"$L^\infty$", "paper": "paper's norm"}


def slope(cells: Array, errors: Array) -> float:
    return float(np.log(errors[-2] / errors[-1]) / np.log(cells[-1] / cells[-2]))


def draw_norm(axes: Axes, n: int, norm: str, cells: Array, errors: Array) -> None:
    text = NORMS.get(norm, literal(norm))
    if len(cells) > 1:
        text += f", slope {slope(cells, errors):.2f}"
    axes.plot(cells, errors, color=COLOURS[n % len(COLOURS)], marker=MARKERS[n % len(MARKERS)],
              ls="--" if norm == "paper" else "-", label=text)


def convergence(path: Path) -> Figure:
    table = Table(path, words=("field", "norm"))
    if not table.count:
        raise Failure(f"{path} has no rows")
    fields, norms, cells, errors = (table[name] for name in ("field", "norm", "cells", "error"))
    names = list(dict.fromkeys(fields))
    figure, all_axes = panels(len(names), f"Convergence: {path.resolve().parent.name}", (3.7, 3.6))
    for axes, field in zip(all_axes, names):
        for n, norm in enumerate(dict.fromkeys(norms)):
            rows = (fields == field) & (norms == norm) & (errors > 0) & np.isfinite(errors)
            if rows.any():
                draw_norm(axes, n, norm, cells[rows], errors[rows])
        count_axis(axes, cells, "cells along $x$")
        axes.set_ylabel(f"error of {label(field)}")
        if axes.lines:
            axes.set_yscale("log")
            legend_above(axes, columns=2)
        else:
            say_why_empty(axes, "no error")
    return figure
