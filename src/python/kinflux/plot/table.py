"""The CSV files that kinflux writes."""
from __future__ import annotations

import csv
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from numpy.typing import NDArray

from ..failure import Failure

Array = NDArray[Any]


def whole_rows(path: Path) -> Iterator[list[str]]:
    """The header, then the rows. A last line with no end was cut off, and is left out."""
    with open(path, newline="", encoding="utf-8-sig", errors="replace") as file:
        reader, width = csv.reader(line for line in file if line.endswith("\n")), 0
        try:
            for row in filter(None, reader):
                width = width or len(row)
                if len(row) != width:
                    raise csv.Error(f"{len(row)} columns, but the header has {width}")
                yield row
        except csv.Error as error:
            raise Failure(f"{path}, line {reader.line_num}: {error}") from None


class Table:
    """Columns of numbers, but for those named in `words`. A file that is absent has no rows."""

    def __init__(self, path: Path, words: tuple[str, ...] = ()) -> None:
        rows = whole_rows(path) if path.exists() else iter([])
        self.path = path
        self.names: list[str] = next(rows, [])
        self.words: dict[str, list[str]] = {name: [] for name in words if name in self.names}
        numbers = np.fromiter((number for row in rows for number in self.parse(row)), float)
        self.rows = numbers.reshape(-1, len(self.names) or 1)
        self.count = len(self.rows)

    def parse(self, row: list[str]) -> Iterator[float]:
        for name, cell in zip(self.names, row):
            if name in self.words:
                self.words[name].append(cell)
                cell = ""
            try:
                yield float(cell or "nan")
            except ValueError:
                raise Failure(f"{self.path}: {cell!r} in column {name} is not a number") from None

    def __getitem__(self, name: str) -> Array:
        if name not in self.names:
            raise Failure(f"{self.path} has no column {name}")
        if name in self.words:
            return np.array(self.words[name])
        return self.rows[:, self.names.index(name)]
