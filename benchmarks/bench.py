"""What the parts of speed.py share: the programs, the flows that they time, and the tables."""
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Optional, Sequence

from timing import Job, in_turns, kinflux_job, rate, rate_ratio

SMOOTH, DAM, SHEAR, VALLEY = "periodic-flow", "cylindrical-dam-break", "kelvin-helmholtz", "valley"
SCHEMES = ["ec", "es1", "es2", "es2-limited", "ec4", "es-sharp", "es3"]
ADVISED: dict[str, Any] = {"scheme": "es3", "cfl": "auto"}

# Every cell of these moves, so that no shortcut for still water or dry land applies.
WAVE = "sin(2*pi*x)*cos(2*pi*y)"
FLOWS: dict[str, tuple[str, dict[str, Any]]] = {
    "advection": ("rotation", {"initial__u": WAVE, "exact": "none"}),
    "burgers": ("burgers-smooth", {"domain": "{x: [0, 1], y: [0, 1]}", "initial__u": WAVE,
                                   "exact": "none"}),
    "shallow water": (SMOOTH, {}),
    "over terrain": (SMOOTH, {"bed": f"0.2*{WAVE}"}),
    "with friction": (SMOOTH, {"bed": f"0.2*{WAVE}", "manning": 0.03}),
    "with friction and maps": (SMOOTH, {"bed": f"0.2*{WAVE}", "manning": 0.03, "maps": "true"}),
    "euler": (SHEAR, {"initial__rho": f"1.5 + 0.4*{WAVE}"}),
}


@dataclass
class Bench:
    program: Path
    earlier_program: Optional[Path]
    peers: dict[str, dict[str, str]]  # for each case, the commands of those that can run it
    repeats: int
    folder: Path

    @property
    def earlier(self) -> Optional["Bench"]:
        return replace(self, program=self.earlier_program) if self.earlier_program else None

    @cached_property
    def widest(self) -> str:
        return self.flow("shallow water", 16, max_steps=1)().instruction_set

    def job(self, case: str, ranks: int = 1, **keys: Any) -> Job:
        return kinflux_job(self.program, case, ranks, **keys)

    def flow(self, name: str, cells: int, rows: int = 0, ranks: int = 1, **more: Any) -> Job:
        """About 1e7 cell-steps a rank, and at least five steps, all while the flow is smooth."""
        case, keys = FLOWS[name]
        steps = max(5, int(1e7 * ranks / cells / (rows or cells)))
        return self.job(case, ranks, **{
            "cells": f"{cells},{rows or cells}", "max_steps": steps, "t_end": 1,
            "scheme": "es2-limited", "cfl": min(0.4, 0.4 * cells / steps), **keys, **more})

    def rates(self, jobs: Sequence[Job]) -> list[str]:
        return [f"{rate(results):.1f}" for results in in_turns(jobs, self.repeats)]

    def rate_ratio(self, this: Job, that: Job) -> float:
        """These runs are short, so they take more turns."""
        return rate_ratio(*in_turns([this, that], 2 * self.repeats + 1))

    def table(self, title: str, header: Sequence[object], rows: Sequence[Sequence[object]]) -> None:
        lines = [header, ["---"] * len(header), *rows]
        text = f"{title}\n\n" + "".join(f"| {' | '.join(map(str, row))} |\n" for row in lines)
        print(text, flush=True)
        with open(self.folder / "speed.md", "a") as file:
            print(text, file=file)
