"""How the work of a flood falls to the ranks, under an even split and one that follows it."""
from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Starts = list[Array]  # of the ranges along x and along y, each with the end of the last

REACH, HALO, PADDING = 2, 6, 8  # as in src/common/field.h
OVERLAP = PADDING, HALO // 2  # what a block computes of its halo, on the average
DRY_REACH = 3  # of a step over dry land, as in src/solver/live_cells.h
RUN_END, ANY_CELL, CUT_CELL = 24, 1 / 256, 2  # as in src/solver/load.c
TURNS = 6  # as in src/grid/work.c
MOST_GROWTH = 4  # as in src/solver/plan.c


def padded(d: int, length: Any) -> Any:
    return length + (2 * HALO if d else 3 * PADDING)


def even_starts(cells: tuple[int, int], split: tuple[int, int]) -> Starts:
    return [length * np.arange(count + 1) // count for length, count in zip(cells, split)]


def even_split(cells: tuple[int, int], ranks: int) -> tuple[int, int]:
    """As src/grid/grid.c chooses it."""
    return min(((n, ranks // n) for n in range(1, ranks + 1) if ranks % n == 0),
               key=lambda split: (math.ceil(cells[0] / split[0]) + 2 * PADDING)
               * (math.ceil(cells[1] / split[1]) + HALO))


@dataclass
class WorkMap:
    """The work of each cell [x, y], in awake cells, laid over a grid that may be finer."""
    work: Array
    cells: tuple[int, int]

    @staticmethod
    def of_flood(wet: Array, cells: tuple[int, int]) -> WorkMap:
        """A shore wakes the cells within a step's reach. Along x it also ends a run, in a whole
        group of columns. That is work by the length of the shore, and so less of a finer grid."""
        work = 1.0 * wet
        for d, beyond in enumerate((DRY_REACH + (PADDING - 1) / 2 + RUN_END, DRY_REACH)):
            rises = np.diff(wet.astype(int), axis=d)
            for is_shore, side in (rises > 0, 0), (rises < 0, rises.shape[d]):
                work += np.insert(is_shore, side, False, d) * beyond * wet.shape[d] / cells[d]
        return WorkMap(work, cells)

    def before(self, d: int, table: Array, places: Array) -> Array:
        """The sums of a table's cells before each of the places, along its first axis."""
        scale = self.cells[d] / len(table)
        sums = scale * np.cumsum(np.pad(table, ((1, 1), (0, 0))), axis=0)
        whole, part = np.divmod(np.clip(places, 0, self.cells[d]) / scale, 1)
        below, above = sums[whole.astype(int)], sums[whole.astype(int) + 1]
        return np.array(below + part[:, None] * (above - below))

    def in_ranges(self, d: int, table: Array, starts: Array) -> Array:
        """The sums in each range with its overlap, which become the second axis."""
        return np.array(self.before(d, table, starts[1:] + OVERLAP[d])
                        - self.before(d, table, starts[:-1] - OVERLAP[d])).T

    def in_blocks(self, starts: Starts) -> Array:
        return self.in_ranges(1, self.in_ranges(0, self.work, starts[0]), starts[1])

    def shares(self, starts: Starts) -> Array:
        """Of each block [x, y] with its overlap, the mean work of a cell."""
        return np.array(self.in_blocks(starts) / WorkMap(np.ones((1, 1)), self.cells)
                        .in_blocks(starts))

    def slowest(self, starts: Starts) -> float:
        """The greatest cost of a block, as the program weighs it."""
        x, y = (np.diff(each) for each in starts)
        cuts = min(len(x) - 1, 2) * y + min(len(y) - 1, 2) * x[:, None]
        return float(np.max(self.in_blocks(starts) + CUT_CELL * cuts
                            + ANY_CELL * np.outer(x, y)))

    def better_ranges(self, d: int, starts: Starts, most_padded: float) -> Array:
        """With the other direction held, by bisection on the cost of the slowest block."""
        count, length, held = len(starts[d]) - 1, self.cells[d], np.diff(starts[1 - d])
        strips = self.in_ranges(1 - d, self.work if d else self.work.T, starts[1 - d])
        places = np.arange(length + 1)
        dry = np.outer(places, ANY_CELL * held + CUT_CELL * min(len(held) - 1, 2))
        cuts = CUT_CELL * min(count - 1, 2) * held
        # A block costs its end's value less its start's. The strips are laid end to end, each
        # above the last, so that one search serves them all.
        ends = self.before(d, strips, places + OVERLAP[d]) + dry
        begins = self.before(d, strips, places - OVERLAP[d]) + dry - cuts
        high = self.slowest(starts)
        lifts, firsts = (step * np.arange(len(held)) for step in (ends.max() + high, length + 1))
        line = (ends + lifts).T.ravel()
        longest = int(most_padded / padded(1 - d, held.max())) - padded(d, 0)

        def lay(bound: float) -> list[int]:
            laid = [0]
            for left in reversed(range(count)):
                fits = np.searchsorted(line, begins[laid[-1]] + bound + lifts, "right") - firsts
                end = min(fits.min() - 1, laid[-1] + longest, length - REACH * left)
                if end < laid[-1] + REACH:
                    break
                laid.append(end)
            return laid

        low, best = 0.0, starts[d]
        while high - low > high / 512:
            bound = (low + high) / 2
            if (laid := lay(bound))[-1] == length:
                high, best = bound, np.array(laid)
            else:
                low = bound
        return best

    def split_evenly(self, ranks: int) -> Starts:
        return even_starts(self.cells, even_split(self.cells, ranks))

    def split_by_work(self, ranks: int) -> Starts:
        """As src/grid/work.c seeks it."""
        def largest(starts: Starts) -> int:
            return math.prod(int(padded(d, np.diff(starts[d]).max())) for d in (0, 1))

        even = self.split_evenly(ranks)
        most_padded = MOST_GROWTH * largest(even)
        trials = [even_starts(self.cells, (n, ranks // n)) for n in range(1, ranks + 1)
                  if ranks % n == 0]
        trials = [starts for starts in trials if largest(starts) <= most_padded
                  and min(np.diff(each).min() for each in starts) >= REACH]
        for starts in trials:
            for turn in range(TURNS):
                cost, d = self.slowest(starts), turn % 2
                starts[d] = self.better_ranges(d, starts, most_padded)
                if turn > 0 and self.slowest(starts) == cost:  # nor would a later turn gain
                    break
        return min([even, *trials], key=self.slowest)
