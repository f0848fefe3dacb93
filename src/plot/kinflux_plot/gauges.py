"""The record of each gauge, beside its measurements."""
from __future__ import annotations

from matplotlib.figure import Figure

from .measured import Series
from .run import Run
from .style import BLUE, RED, literal, panels, span


def gauges(run: Run, measured: dict[str, Series]) -> Figure:
    time, count = run.gauges["time"], max(1, len(run.gauge_columns))
    columns = 1 if count <= 4 else round((count / 2) ** 0.5)
    figure, all_axes = panels(count, run.title(), (6.4 if columns == 1 else 4, 1.9), columns)
    for axes, name, column in zip(all_axes, run.gauge_names, run.gauge_columns):
        if name in measured:
            series = measured[name]
            during = (series.time >= time[0]) & (series.time <= time[-1])
            axes.plot(series.time[during], series.values[during], "o", color=RED, mew=0,
                      ms=2.2 if during.sum() > 100 else 4, label="measured")
        axes.plot(time, run.gauges[column], color=BLUE, label="computed")
        axes.set_title(literal(name))
        axes.set(ylabel=literal(column.rpartition("_")[2]), xlim=span([time]),
                 ylim=span((line.get_ydata() for line in axes.lines), margin=0.08))
    for axes in all_axes[-columns:]:
        axes.set_xlabel("$t$")
    for axes in [axes for axes in all_axes if len(axes.lines) > 1][:1]:
        axes.legend(ncol=2, markerscale=1.5)
    return figure
