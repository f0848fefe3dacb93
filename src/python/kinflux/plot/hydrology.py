"""The discharge through each section, and the balance of the water."""
from __future__ import annotations

from itertools import cycle
from typing import Iterator

from matplotlib.figure import Figure

from .run import Run, owner_of
from .style import BLUE, COLOURS, INK, legend_above, pages, panels, span

TIME = "$t$ (s)"


def sections(run: Run) -> Iterator[Figure]:
    time, columns = run.sections["time"], {owner_of(name): name for name in run.sections.names[1:]}
    for figure, page in pages(list(columns), run.title(), TIME, "discharge (m³/s)"):
        for name, axes in page.items():
            discharge = run.sections[columns[name]]
            axes.plot(time, discharge, color=BLUE)
            axes.set(xlim=span([time]), ylim=span([discharge, 0 * time], margin=0.08))
        yield figure


def balance(run: Run) -> Figure:
    log, time = run.balance, run.balance["time"]
    figure, (gains, error) = panels(2, run.title(), (6.4, 2.4), columns=1)
    names = [name for name in log.names if name not in ("time", "volume", "error")]
    for name, colour in zip(names, cycle(COLOURS)):
        if log[name].any():
            gains.plot(time, log[name], color=colour, label=name)
    gains.plot(time, log["volume"] - log["volume"][0], "--", color=INK, lw=1, label="stored")
    gains.set(ylabel="volume gained (m³)")
    legend_above(gains, 6)
    error.plot(time, log["error"], color=INK, lw=1)
    error.set(xlabel=TIME, ylabel="error (m³)")
    return figure
