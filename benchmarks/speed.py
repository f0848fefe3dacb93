#!/usr/bin/python3
"""Measures the speed and memory of kinflux, and compares it with peers. Prints Markdown tables."""
import argparse
from pathlib import Path

import races
import rates
from bench import DAM, SMOOTH, Bench
from references import KELVIN_HELMHOLTZ_TIME

PARTS = {part.__name__: part for part in (
    races.valley, races.races, rates.costs, rates.memory, rates.rates, races.accuracy,
    races.peers, rates.kernels, rates.schemes, rates.sizes, rates.ratios, rates.problems,
    rates.regressions, rates.bgk)}

PEER = (f"NAME COMMAND [CASE ...], where the cases are those that it can run: by default {SMOOTH} "
        f"and {DAM}. COMMAND CASE CELLS FOLDER, with the cells along x, must write summary.json "
        "with steps and loop_seconds, and the last values as [y, x]: "
        + ", ".join(f"{name}.npy for {case}" for case, name in races.COMPARED.items())
        + f". kelvin-helmholtz ends at t = {KELVIN_HELMHOLTZ_TIME}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-only", nargs="+", choices=list(PARTS), default=list(PARTS))
    parser.add_argument("-peer", nargs="+", action="append", default=[], metavar="WORD", help=PEER)
    parser.add_argument("-earlier", type=Path, help="another build of kinflux, to compare with")
    parser.add_argument("-repeats", type=int, default=3)
    parser.add_argument("-kinflux", type=Path, default=Path(__file__).parents[1] / "build/kinflux")
    parser.add_argument("-output", type=Path, default=Path("out/speed"))
    options = parser.parse_args()
    if options.repeats < 1 or not options.kinflux.exists():
        parser.error("give -repeats of 1 or more, and build kinflux or give -kinflux")
    if options.earlier and not options.earlier.exists():
        parser.error(f"there is no {options.earlier}")
    peers: dict[str, dict[str, str]] = {case: {} for case in races.COMPARED}
    for words in options.peer:
        if len(words) < 2 or not set(words[2:]) <= set(peers):
            parser.error(f"-peer takes a name, a command, and any of {', '.join(peers)}")
        for case in words[2:] or (SMOOTH, DAM):
            peers[case][words[0]] = words[1]
    options.output.mkdir(parents=True, exist_ok=True)
    bench = Bench(options.kinflux, options.earlier, peers, options.repeats, options.output)
    for name in options.only:
        PARTS[name](bench)


if __name__ == "__main__":
    main()
