"""A table of measurements, as people save them, and which column belongs to which gauge."""
from __future__ import annotations

import codecs
import csv
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .failure import Failure
from .table import Array

SEPARATORS = "\t;|, "
NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([ed][-+]?\d+)?", re.IGNORECASE)
GAPS = {"", "-", "nan", "na", "n/a", "#n/a", "null", "none"}
COMMENT = re.compile(r"\s*(#(?!N/A)|%|!|//)")
UNIT = re.compile(r"\s*[(\[]\s*(\w+)\s*[)\]]")
METRES = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
SECONDS = {"s": 1, "ms": 0.001, "min": 60, "h": 3600, "hr": 3600, "hours": 3600}
TIME = re.compile(r"(t|time)(\s*[(\[].*)?", re.IGNORECASE)


@dataclass
class Series:
    heading: str
    scale: float
    time: Array
    values: Array  # times the scale; NaN in a gap


def decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def split(line: str, separator: str) -> list[str]:
    if separator == " ":  # a unit in brackets stays with the word before it
        cells = re.findall(r'"[^"]*"|\S+(?:\s+[(\[][^\W\d]\w*[)\]])?', line)
    else:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip().strip("\"'").strip() for cell in cells]


def is_data(cells: list[str]) -> bool:
    return (len(cells) > 1 and any(map(NUMBER.fullmatch, cells))
            and all(NUMBER.fullmatch(cell) or cell.lower() in GAPS for cell in cells))


def without_notes(rows: dict[int, list[str]]) -> dict[int, list[str]]:
    """Empties the columns, after the first two, in which no row has a number."""
    used = {k for cells in rows.values() if is_data(cells[:2])
            for k, cell in enumerate(cells) if re.match(r"\W*\d", cell)}
    return {n: [cell if k < 2 or k in used else "" for k, cell in enumerate(cells)]
            for n, cells in rows.items()}


def data_rows(lines: list[str], separator: str) -> dict[int, list[str]]:
    """The cells by line number. Titles and footers are skipped, but not text among the rows."""
    rows = {n: split(re.sub(r"\s#(?!N/A).*", "", line), separator)
            for n, line in enumerate(lines, 1) if not COMMENT.match(line)}
    rows = {n: cells for n, cells in rows.items() if any(cells)}
    if separator != " ":
        rows = without_notes(rows)
    good = [n for n, cells in rows.items() if is_data(cells)]
    if not good:
        raise ValueError("found no rows of plain numbers: a time, then a value for each gauge, "
                         "with no dates, and units only in the header")
    for n, cells in rows.items():
        is_row = good[0] < n < good[-1] or (
            len(cells) == len(rows[good[0]]) and NUMBER.fullmatch(cells[0])
            and (n > good[-1] or any(re.match(r"\W*\d", cell) for cell in cells[1:])))
        if is_row and not is_data(cells):
            raise ValueError(f"line {n} is not a row of numbers: {lines[n - 1].strip()[:60]!r}")
    if len(good) > 1 and len(rows[good[-1]]) < len(rows[good[0]]):
        good.pop()  # cut off
    for n in good:
        if len(rows[n]) != len(rows[good[0]]):
            raise ValueError(f"line {n} has {len(rows[n])} columns, "
                             f"but line {good[0]} has {len(rows[good[0]])}")
    return {n: rows[n] for n in good}


def as_numbers(rows: dict[int, list[str]]) -> Array:
    commas = [(n, cell) for n, cells in rows.items() for cell in cells if "," in cell]
    if commas and (any("." in cell for cells in rows.values() for cell in cells)
                   or all(re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", cell) for _, cell in commas)):
        raise ValueError("line {}: the comma in {} may mark decimals or thousands: "
                         "write decimal points and no other marks".format(*commas[0]))
    spelling = str.maketrans(",dD", ".ee")
    return np.array([[np.nan if cell.lower() in GAPS else float(cell.translate(spelling))
                      for cell in cells] for cells in rows.values()])


def find_header(titles: list[str], separator: str, width: int) -> list[str]:
    """The last title row as wide as the data. A row of bare units joins the names above it."""
    rows = []
    for line in titles:
        line = line[found.end():] if (found := COMMENT.match(line)) else line
        ways = [split(line, separator), re.split(r"\s{2,}|\t", line.strip()), split(line, " ")]
        fitting = [cells for cells in ways if len(cells) == width]
        if fitting and re.search(r"\w", line):
            rows.append(fitting[0])
    if not rows:
        return [""] * width
    units = [cell.strip("()[]") for cell in rows[-1]]
    if len(rows) > 1 and all(unit.lower() in {"", *METRES, *SECONDS} for unit in units):
        return [f"{name}({unit})" if unit else name for name, unit in zip(rows[-2], units)]
    return rows[-1]


def factor(text: str, units: dict[str, float], default: float = 1) -> float:
    known = [units[unit.lower()] for unit in UNIT.findall(text) if unit.lower() in units]
    return known[-1] if known else default


def time_first(header: list[str], table: Array) -> list[int]:
    """The columns that count: not row numbers, nor those with neither name nor values."""
    columns = [n for n, name in enumerate(header) if name or not np.isnan(table[:, n]).all()]
    if any(header) and not header[0] and np.all(np.diff(table[:, 0]) == 1) and len(columns) > 2:
        columns.pop(0)
    if len(columns) < 2:
        raise ValueError("found times but no measurements")
    clock = next((n for n in columns if TIME.fullmatch(header[n])), columns[0])
    return sorted(columns, key=lambda n: n != clock)


def parse(text: str, scale: float | None) -> list[Series]:
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("\x1a", "")
    lines = text.splitlines()
    separator = max(SEPARATORS, key=lambda separator: sum(
        is_data(split(line, separator)[:2]) for line in lines[:500]))
    rows = data_rows(lines, separator)
    table, titles = as_numbers(rows), lines[:min(rows) - 1]
    header = find_header(titles, separator, table.shape[1])
    has_points = any("." in cell for cells in rows.values() for cell in cells)
    if separator == "," and "," in "".join(titles[-1:]) and not any(header) and not has_points:
        raise ValueError(f"line {min(rows)} has more or fewer columns than the header: "
                         "with commas between columns, write decimal points")
    clock, *columns = time_first(header, table)
    time = table[:, clock] * factor(header[clock], SECONDS)
    has_units = any(factor(name, METRES, 0) for name in header)
    in_titles = 1 if has_units else factor(" ".join(titles), METRES)
    scales = {n: scale or factor(header[n], METRES, in_titles) for n in columns}
    return [Series(header[n] or f"column {n + 1}", scales[n], time, scales[n] * table[:, n])
            for n in columns]


def read_measured(path: Path, scale: float | None = None) -> list[Series]:
    try:
        return parse(decode(path.read_bytes()), scale)
    except (ValueError, csv.Error) as error:
        raise Failure(f"{path}: {error}") from None


def match(columns: list[Series], gauges: list[str]) -> dict[str, Series]:
    """By name if any column is named after a gauge, and otherwise in order."""
    def key(name: str) -> str:
        return re.sub(r"[\s_]|surface$", "", UNIT.sub("", name).casefold())

    named = {key(series.heading): series for series in columns}
    exact = {UNIT.sub("", series.heading): series for series in columns}
    found = {gauge: exact.get(gauge, named[key(gauge)]) for gauge in gauges if key(gauge) in named}
    return found or dict(zip(gauges, columns))
