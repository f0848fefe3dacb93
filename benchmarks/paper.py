#!/usr/bin/env python3
"""Makes the tables and figures of section 8 of the paper, with its numbers beside ours.

M. Anandan and S. V. Raghurama Rao, Entropy conserving/stable schemes for a vector-kinetic model
of hyperbolic systems, Applied Mathematics and Computation.
"""
from __future__ import annotations

import argparse
import csv
import math
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, Iterator

# For each case and field: the cells along x, with the error and the order that the paper prints.
Printed = dict[int, tuple[str, str]]
PERIODIC_DISCHARGE: Printed = {32: ("2.55e-03", ""), 64: ("3.62e-04", "2.82"),
                               128: ("5.54e-05", "2.71"), 256: ("7.33e-06", "2.92")}
NOT_PRINTED: Printed = {cells: ("", "") for cells in (32, 64, 128, 256)}
STUDIES: dict[str, dict[str, Printed]] = {
    "advection": {"u": {32: ("3.5757668e-02", ""), 64: ("7.81911e-03", "2.19"),
                        128: ("1.40703e-03", "2.47"), 256: ("2.49239e-04", "2.50")}},
    "burgers-smooth": {"u": {64: ("2.81831e-04", ""), 128: ("1.18395e-04", "1.89"),
                             256: ("4.37e-05", "3.24")}},
    "periodic-flow": {"h": {32: ("1.62e-03", ""), 64: ("3.78e-04", "2.10"),
                            128: ("5.64e-05", "2.74"), 256: ("7.62e-06", "2.89")},
                      "hu": PERIODIC_DISCHARGE, "hv": PERIODIC_DISCHARGE},
    "vortex": {"h": {32: ("1.56e-04", ""), 64: ("4.39e-05", "1.83"), 128: ("2.033e-05", "1.11")},
               "hu": {32: ("3.39e-03", ""), 64: ("5.05e-04", "2.75"), 128: ("1.05e-04", "2.26")},
               "hv": {32: ("7.09e-03", ""), 64: ("1.05e-03", "2.75"), 128: ("1.74e-04", "2.60")}},
    "vortex-balanced": {"h": NOT_PRINTED, "hu": NOT_PRINTED, "hv": NOT_PRINTED},
}
REFERENCE_CELLS = {"periodic-flow": 512}

# The case and scheme of each figure, with the sizes of signed and absolute errors in its text.
FIGURES = [("advection", "ec", "1e-12", "1e-4"),
           ("rotation", "ec", "", "1e-5; η: 1e-7"),
           ("burgers-smooth", "ec", "1e-13", "1e-4"),
           ("burgers-shock", "es1", "1e-4", "1e-4"),
           ("expansion", "es1", "as the absolute", "1e-3; η: 1e-2"),
           ("dam-break", "es1", "", ""),
           ("dam-break", "es2-limited", "", ""),
           ("periodic-flow", "ec", "1e-10", "1e-3"),
           ("vortex", "ec", "1e-5 and 1e-11; η: 1e-14", "1e-3"),
           ("cylindrical-dam-break", "es1", "1e-4", "1e-3"),
           ("cylindrical-dam-break", "es2-limited", "1e-4", "1e-3")]
BUDGET_TERMS = ("change", "boundary", "production", "exchange")


@dataclass
class Bench:
    kinflux: Path
    output: Path
    ranks: int

    def make(self, command: str, case: str, name: str, *options: str) -> Path:
        """Runs kinflux into a folder of that name, and plots it."""
        print(name, flush=True)
        folder = self.output / name
        launcher = ["mpiexec", "-n", str(self.ranks)] if self.ranks > 1 else []
        for words in ([*launcher, str(self.kinflux), command, case, *options,
                       "-output", str(folder), "-overwrite", "true"],
                      [str(self.kinflux.with_name("kinflux-plot")), str(folder)]):
            subprocess.run(words, check=True, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
        return folder


def read_rows(path: Path) -> list[dict[str, str]]:
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def markdown(heading: str, header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return f"### {heading}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def error_rows(folder: Path, fields: dict[str, Printed]) -> Iterator[list[str]]:
    ours = {(row["field"], int(row["cells"]), row["norm"]):
            (f"{float(row['error']):.4e}", row["order"] and f"{float(row['order']):.2f}")
            for row in read_rows(folder / "eoc.csv")}
    for field, printed in fields.items():
        for cells in printed:
            yield [field, str(cells), *printed[cells], *ours[field, cells, "paper"],
                   *ours[field, cells, "l2"]]


def error_table(bench: Bench, case: str) -> str:
    sizes = ",".join(map(str, next(iter(STUDIES[case].values()))))
    reference = ["-reference", str(REFERENCE_CELLS[case])] if case in REFERENCE_CELLS else []
    folder = bench.make("eoc", case, f"eoc-{case}", "-sizes", sizes, *reference)
    header = ["field", "cells", "printed", "order", "ours, paper's norm", "order", "ours, L2",
              "order"]
    rows = list(error_rows(folder, STUDIES[case]))
    if not any(row[2] for row in rows):
        header, *rows = (row[:2] + row[4:] for row in [header, *rows])
    return markdown(f"Errors of `{case}`", header, rows)


def largest_errors(folder: Path, kind: str) -> str:
    rows = read_rows(folder / "entropy.csv")
    sizes = {name: max(abs(float(row[name])) for row in rows)
             for name in rows[0] if name.endswith(kind)}
    eta = sizes.pop(f"eta_{kind}")
    return f"{max(sizes.values()):.1e}; η: {eta:.1e}"


def entropy_table(bench: Bench) -> str:
    rows = []
    for case, scheme, signed, absolute in FIGURES:
        budget = ["-budget", "true"] if case == "dam-break" else []
        folder = bench.make("run", case, f"{case}-{scheme}", "-scheme", scheme, *budget)
        rows.append([f"`{case}`", f"`{scheme}`", signed, largest_errors(folder, "signed"),
                     absolute, largest_errors(folder, "absolute")])
    return markdown("Largest entropy errors of a step, over the H_m and of η",
                    ["case", "scheme", "signed, paper", "ours", "absolute, paper", "ours"], rows)


def budget_table(bench: Bench) -> str:
    rows = []
    for scheme in ("es1", "es2-limited"):
        steps = read_rows(bench.output / f"dam-break-{scheme}" / "budget.csv")
        for m in (1, 2):
            sums = [math.fsum(float(row[f"H{m}_{term}"]) for row in steps) for term in BUDGET_TERMS]
            sums.append(sums[0] - sum(sums[1:]))
            rows.append([f"`{scheme}`", f"H_{m}", *(f"{value:+.3f}" for value in sums)])
    return markdown("Entropy budget of `dam-break`, summed over the run",
                    ["scheme", "entropy", *BUDGET_TERMS, "time error"], rows)


def gallery(bench: Bench) -> Iterator[str]:
    for name in [*(f"eoc-{case}" for case in STUDIES), *(f"{c}-{s}" for c, s, _, _ in FIGURES)]:
        paths = sorted((bench.output / name / "plots").glob("*.png"), reverse=True)
        yield f"### {name}\n\n" + "".join(f"![{p.stem}]({name}/plots/{p.name})\n" for p in paths)


def reproduce(bench: Bench) -> None:
    bench.output.mkdir(parents=True, exist_ok=True)
    tables = [*(error_table(bench, case) for case in STUDIES), entropy_table(bench),
              budget_table(bench)]
    report = bench.output / "report.md"
    report.write_text("\n".join(["# Section 8 of the paper, reproduced\n", "## Tables\n", *tables,
                                 "## Figures\n", *gallery(bench)]), encoding="utf-8")
    print("", *tables, f"The tables and figures are in {report}", sep="\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, add_help=False, allow_abbrev=False)
    parser.add_argument("-kinflux", "--kinflux", metavar="PATH", type=Path,
                        default=Path(__file__).resolve().parents[1] / "build/kinflux",
                        help="the program, with kinflux-plot beside it [build/kinflux]")
    parser.add_argument("-output", "--output", metavar="DIR", type=Path, default=Path("out/paper"),
                        help="where results go, in place of earlier ones [out/paper]")
    parser.add_argument("-ranks", "--ranks", metavar="P", type=int, default=1,
                        help="more than one runs through mpiexec [1]")
    parser.add_argument("-h", "-help", "--help", action="help", help="print this")
    options = parser.parse_args()
    if options.ranks < 1:
        parser.error("-ranks must be at least 1")
    if not options.kinflux.is_file():
        parser.error(f"there is no {options.kinflux}: run ./quickstart build, or give -kinflux")
    try:
        reproduce(Bench(options.kinflux.resolve(), options.output, options.ranks))
    except subprocess.CalledProcessError as error:
        print(f"paper.py: failed: {' '.join(error.cmd)}", file=sys.stderr)
        return max(error.returncode, 1)
    except OSError as error:
        print(f"paper.py: {error}", file=sys.stderr)
        return 4
    return 0


if __name__ == "__main__":
    sys.exit(main())
