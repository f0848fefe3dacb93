"""Which pictures a folder gets."""
from __future__ import annotations

import sys
from pathlib import Path
from typing import Iterator, Union

from matplotlib.figure import Figure

from . import entropy, hydrology, kinetic, solution, terrain
from .animation import Animation, animation
from .convergence import convergence
from ..failure import Failure
from .gauges import gauges
from .measured import Series, match, read_measured
from .run import Run
from .scaling import scaling

Picture = Union[Figure, Animation]
Pictures = Iterator[tuple[str, Picture]]


def of_frames(run: Run) -> Pictures:
    first, last = run.frame(0), run.frame(-1)
    on_terrain = "bed" in last.layers and run.is_water
    if last.dim == 1:
        yield "solution", solution.profiles(run, [first, last]).still(last)
    else:
        yield "solution", solution.maps(run, [last]).still(last)
        yield "contours", solution.contours(run, last)
        if len(run.frame_paths) > 1:
            yield "initial", solution.maps(run, [first]).still(first)
    if on_terrain:
        yield "water", terrain.water(run, [first, last] if last.dim == 1 else [last]).still(last)
    if run.is_water and "max_h" in last.layers:
        yield "flood", terrain.flood(run, last)
    yield from kinetic.of_frame(run, last)
    if len(run.frame_paths) > 2:
        stage = solution.profiles if last.dim == 1 else solution.first_map
        yield "animation", animation(run, terrain.water if on_terrain else stage)


def numbered(name: str, pages: Iterator[Figure]) -> Pictures:
    for number, page in enumerate(pages, 1):
        yield f"{name}_{number}" if number > 1 else name, page


def of_logs(run: Run, measured: dict[str, Series]) -> Pictures:
    if run.entropy.count:
        yield "entropy", entropy.totals(run)
    if run.entropy.count > 1:
        yield "entropy_errors", entropy.errors(run)
    if run.budget.count:
        yield "budget", entropy.budget(run)
    if run.gauges.count:
        yield from numbered("gauges", gauges(run, measured))
    if run.sections.count:
        yield from numbered("sections", hydrology.sections(run))
    if run.balance.count:
        yield "balance", hydrology.balance(run)


def measurements(run: Run, path: Path, scale: float | None) -> dict[str, Series]:
    if not run.gauges.count:
        raise Failure(f"option -measured: {run.folder} has no record of gauges")
    columns = read_measured(path, scale, run.setting("start"))
    matched, time = match(columns, run.gauge_names, scale), run.gauges["time"]
    for gauge, series in matched.items():
        print(f"Gauge {gauge}: {series.heading} of {path}, times {series.scale or 1:g}",
              file=sys.stderr)
    for unit in sorted({series.unit for series in matched.values() if not series.scale} - {""}):
        print(f"Notice: '{unit}' in {path} is no known unit: -measured_scale converts it",
              file=sys.stderr)
    first, last = columns[0].time.min(), columns[0].time.max()
    if first > time[-1] or last < time[0]:
        print(f"Notice: {path} covers t = {first:.10g} to {last:.10g} s, and the run t = "
              f"{time[0]:g} to {time[-1]:.10g} s, so no measurement is drawn", file=sys.stderr)
    return matched


def pictures(folder: Path, measured: Path | None = None, scale: float | None = None) -> Pictures:
    """Each picture with its name, made only as it is asked for."""
    if not folder.is_dir():
        raise Failure(f"{folder} is not a folder: give the output folder of a run or a study")
    run = Run(folder)
    matched = measurements(run, measured, scale) if measured else {}
    studies = [(name, draw, folder / file) for name, draw, file in
               [("convergence", convergence, "eoc.csv"), ("scaling", scaling, "scaling.csv")]
               if (folder / file).exists()]
    if not (studies or run.frame_paths or run.entropy.count):
        raise Failure(f"{folder} holds no frames, no entropy rows, no eoc.csv and no scaling.csv")
    for name, draw, path in studies:
        yield name, draw(path)
    if run.frame_paths:
        yield from of_frames(run)
    yield from of_logs(run, matched)
