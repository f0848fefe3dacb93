"""The output folder of a run, which may have stopped, failed or still be going."""
from __future__ import annotations

import re
import sys
from pathlib import Path
from typing import Any

from ..failure import Failure
from ..folder import frame_paths, read_summary
from .frame import MOST_POINTS, Frame, read_frame
from .program import read_as_json
from .table import Table

POPULATION = re.compile(r"F\d_.*|H\d")
NOT_A_FIELD = re.compile(r"bed|solid|.*_production|nonequilibrium|max_h|max_speed|arrival_time|"
                         r"exact_.*")


def owner_of(column: str) -> str:
    """The gauge or section, without the apostrophe that keeps a name such as "-5 m" text."""
    return re.sub(r"^'(?=[-=+@])", "", column.rpartition("_")[0])


def read_case(path: Path) -> dict[str, Any]:
    """The text of each dotted key, or a list of them. Without these, fewer pictures are drawn."""
    try:
        return read_as_json("keys", path) if path.exists() else {}
    except Failure as failure:
        print(f"Notice: {failure}. The pictures that need the case are left out", file=sys.stderr)
        return {}


class Run:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.summary = read_summary(folder)
        self.case = read_case(folder / "case.yaml")
        self.entropy = Table(folder / "entropy.csv")
        self.budget = Table(folder / "budget.csv")
        self.gauges = Table(folder / "gauges.csv")
        self.sections = Table(folder / "sections.csv")
        self.balance = Table(folder / "balance.csv")
        self.frame_paths = frame_paths(folder)
        if self.summary.get("status") == "failed":
            self.frame_paths += folder.glob("last_good.h5")
        self.totals = [name[6:] for name in self.entropy.names if name.startswith("total_")]
        self.is_water = self.setting("equation") == "shallow-water"

    def setting(self, key: str) -> str:
        return str(self.case.get(key, ""))

    def under(self, key: str) -> list[Any]:
        """The value of the key, or those of its members."""
        return [value for name, value in self.case.items() if name.partition(".")[0] == key]

    def number(self, key: str, default: float) -> float:
        try:
            return float(self.setting(key))
        except ValueError:
            return default

    def title(self, time: float | None = None) -> str:
        name = self.summary.get("case") or self.folder.resolve().name
        epsilon = self.setting("epsilon")
        parts = [str(name), f"BGK, ε = {epsilon}" if epsilon else self.setting("scheme")]
        if time is not None:
            parts.append(f"t = {time:.0f}" if 1e3 <= time < 1e9 else f"t = {time:.4g}")
        if self.summary.get("status") in ("stopped", "failed"):
            parts.append(f"run {self.summary['status']}")
        return ", ".join(filter(None, parts))

    def frame(self, index: int, most: int = MOST_POINTS) -> Frame:
        path = self.frame_paths[index]
        frame = read_frame(path, most, lambda n: n in self.totals or not POPULATION.fullmatch(n))
        needed = self.totals or ["h", "hu"] * self.is_water
        if not self.fields(frame) or not set(needed) <= set(frame.layers):
            raise Failure(f"{path} lacks the fields of the run")
        return frame

    def fields(self, frame: Frame) -> list[str]:
        """The conserved fields, in the equation's order if the log gives it."""
        return self.totals or [name for name in frame.layers if not NOT_A_FIELD.fullmatch(name)]

    @property
    def gauge_places(self) -> list[list[float]]:
        places = [place if isinstance(place, list) else [place] for place in self.under("gauges")]
        try:
            return [[float(number) for number in place] for place in places]
        except (TypeError, ValueError):  # formulas, in a case that kinflux did not write
            return []

    @property
    def gauge_columns(self) -> list[str]:
        """The first column of each gauge: the surface, or else the first primitive variable."""
        columns = self.gauges.names[1:]
        count = len(self.under("gauges"))
        return columns[::max(1, len(columns) // count)] if count else columns

    @property
    def gauge_names(self) -> list[str]:
        return [owner_of(column) for column in self.gauge_columns]
