"""The record of each gauge, beside its measurements."""
from __future__ import annotations

from typing import Iterator

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .measured import Series
from .run import Run
from .style import BLUE, RED, literal, pages, span


def draw_gauge(axes: Axes, run: Run, column: str, series: Series | None) -> None:
    time = run.gauges["time"]
    if series:
        during = (series.time >= time[0]) & (series.time <= time[-1])
        axes.plot(series.time[during], series.values[during], "o", color=RED, mew=0,
                  ms=2.2 if during.sum() > 100 else 4, label="measured")
    axes.plot(time, run.gauges[column], color=BLUE, label="computed")
    axes.set(xlim=span([time]), ylim=span((line.get_ydata() for line in axes.lines), margin=0.08))


def gauges(run: Run, measured: dict[str, Series]) -> Iterator[Figure]:
    columns = dict(zip(run.gauge_names, run.gauge_columns))
    quantity = literal(run.gauge_columns[0].rpartition("_")[2]) if columns else ""
    for figure, page in pages(list(columns), run.title(), "$t$", quantity):
        for name, axes in page.items():
            draw_gauge(axes, run, columns[name], measured.get(name))
        for axes in [axes for axes in page.values() if len(axes.lines) > 1][:1]:
            axes.legend(ncol=2, markerscale=1.5)
        yield figure
