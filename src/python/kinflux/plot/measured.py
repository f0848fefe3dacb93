"""Measurements, as `kinflux table` reads them, and which column belongs to which gauge."""
from __future__ import annotations

import re
import sys
import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..failure import Failure
from .program import read_as_json
from .table import Array


@dataclass
class Series:
    heading: str
    unit: str
    scale: float | None  # None if neither the unit nor the user gives one
    time: Array
    measured: Array  # NaN in a gap
    fault: str  # why the column cannot be used, if it cannot

    @property
    def values(self) -> Array:
        return self.measured * (self.scale or 1)


def read_measured(path: Path, scale: float | None = None, start: str = "") -> list[Series]:
    table = read_as_json("table", path, *(["-start", start] if start else []))
    print(f"Read {path}: {table['understood']}", file=sys.stderr)
    for notice in table["notices"]:
        print(f"Notice: {notice}", file=sys.stderr)
    time = np.array(table["time"], float)
    return [Series(column["name"] or f"column {column['number']}", column["unit"],
                   scale or column["si"], time, np.array(column.get("values", []), float),
                   column.get("fault", "")) for column in table["columns"]]


def plain(name: str) -> str:
    name = re.sub("[\u2010-\u2014\u2212]", "-", unicodedata.normalize("NFKC", name))
    return re.sub(r"[\s_]|surface$", "", name.casefold())


def without_unit(series: Series) -> str:
    name = re.sub(r"\s*[(\[][^(\[]*[)\]]$", "", series.heading)
    return name.removesuffix(series.unit).rstrip(" _,/") if name == series.heading else name


def match(columns: list[Series], gauges: list[str], scale: float | None = None
          ) -> dict[str, Series]:
    """By name if any column is named after a gauge, and otherwise in order."""
    loose = {plain(without_unit(series)): series for series in columns}
    exact = {without_unit(series): series for series in columns}
    for series in columns:  # the "km" of a gauge named "weir km" is no unit
        whole = series if series.heading.endswith((")", "]")) else replace(
            series, unit="", scale=scale)
        exact[series.heading] = loose[plain(series.heading)] = whole
    found = {gauge: named for gauge in gauges
             if (named := exact.get(gauge) or loose.get(plain(gauge)))}
    found = found or dict(zip(gauges, columns))
    for series in found.values():
        if series.fault:
            raise Failure(series.fault)
    return found
