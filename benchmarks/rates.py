"""The parts of speed.py that time kinflux alone, and weigh its memory."""
import math
import statistics
from functools import partial
from typing import Any

from bench import ADVISED, DAM, FLOWS, SCHEMES, WAVE, Bench
from timing import Job, call, in_turns, rate, rate_ratio

INSTRUCTION_SETS = ["baseline", "avx2", "avx512"]
SIZES = [128, 256, 512, 1024, 2048, 4096]


def kernels(bench: Bench) -> None:
    fused, reference = in_turns([bench.job(DAM, cells=512, kernel=kernel)
                                 for kernel in ("fused", "reference")], bench.repeats)
    figures = rate(fused), rate(reference), rate_ratio(fused, reference)
    bench.table("The cylindrical dam break at 512², in million cell-steps a second",
                ["fused", "reference", "ratio"], [[f"{figure:.1f}" for figure in figures]])


def instruction_sets(bench: Bench) -> list[str]:
    return INSTRUCTION_SETS[:INSTRUCTION_SETS.index(bench.widest) + 1]


def rates(bench: Bench) -> None:
    """The earlier program runs with the instruction set that it chooses."""
    settings: dict[str, dict[str, Any]] = {"`es3`": ADVISED, "`es2-limited`": {}}
    columns = {f"{name}, {each}": partial(bench.flow, instruction_set=each, **keys)
               for name, keys in settings.items() for each in instruction_sets(bench)[-2:]}
    if earlier := bench.earlier:
        columns["`es2-limited`, the earlier program"] = partial(earlier.flow)
    bench.table("Million cell-steps a second at 512²", ["", *columns], [
        [name, *bench.rates([flow(name, 512) for flow in columns.values()])]
        for name in FLOWS if name != "with friction"])


def costs(bench: Bench) -> None:
    flow = partial(bench.flow, cells=512, max_steps=60, **ADVISED)
    share = bench.rate_ratio(flow("with friction and maps"), flow("shallow water"))
    bench.table("What features cost at 512², under `es3` and `cfl: auto`", ["", "ratio"], [
        ["rate over wet terrain with friction and maps / on a flat bed", f"{share:.2f}"],
        *([f"time with `budget` / without, {name}",
           f"{bench.rate_ratio(flow(name), flow(name, budget='true')):.2f}"]
          for name in ("shallow water", "over terrain", "euler"))])


def schemes(bench: Bench) -> None:
    sets = instruction_sets(bench)
    bench.table("Million cell-steps a second at 512², as " + " / ".join(sets), ["", *SCHEMES], [
        [name, *(" / ".join(bench.rates([bench.flow(name, 512, scheme=scheme, instruction_set=each)
                                         for each in sets])) for scheme in SCHEMES)]
        for name in FLOWS])


def sizes(bench: Bench) -> None:
    rows = [(name, "es2-limited") for name in FLOWS] + [("shallow water", "ec")]
    header = ["", *(f"{n}²" for n in SIZES)]
    bench.table(f"Million cell-steps a second with {bench.widest}", header, [
        [f"{name}, `{scheme}`", *bench.rates([bench.flow(name, n, scheme=scheme) for n in SIZES])]
        for name, scheme in rows])


def ratios(bench: Bench) -> None:
    water = partial(bench.flow, "shallow water")
    advection = partial(bench.flow, "advection", 512, scheme="es1")
    rough = partial(bench.flow, "with friction", 512)
    storm = bench.folder.resolve() / "storm.txt"
    storm.write_text("0 10\n1 50\n")
    pairs = {
        "rain from a table / none, with friction": (rough(rain=f"{{file: {storm}}}"), rough(), 1),
        "wet terrain / flat bed, 512²": (bench.flow("over terrain", 512), water(512), 1),
        "4096² / 512²": (water(4096), water(512), 1),
        "advection of values near 1e-306 / near 1, `es1`":
            (advection(initial__u=f"1e-306*{WAVE}"), advection(), 1),
        "two ranks / twice one, strong, 1024²":
            (water(1024, ranks=2, max_steps=60), water(1024, max_steps=60), 2),
        "two ranks / twice one, weak, 1024² a rank":
            (water(1024, 2048, 2, max_steps=60), water(1024, max_steps=60), 2),
    }
    bench.table("Ratios of rates", ["", "ratio"], [
        [name, f"{bench.rate_ratio(this, that) / ranks:.2f}"]
        for name, (this, that, ranks) in pairs.items()])


def problems(bench: Bench) -> None:
    """With solid cells, the rate counts only the others."""
    def with_solid(name: str, scheme: str, solid: str, fluid: float) -> tuple[Job, Job, float]:
        flow = partial(bench.flow, name, 512, scheme=scheme)
        return flow(solid=solid), flow(), fluid

    disc = "(x - 0.5)^2 + (y - 0.5)^2 < 0.1^2", 1 - math.pi / 100
    blocks = "sin(16*pi*x) > sqrt(0.5) && sin(16*pi*y) > sqrt(0.5)", 15 / 16
    gas = partial(bench.job, "rayleigh-taylor", max_steps=150)
    pairs = {f"{what} / none, {name}, `{scheme}`": with_solid(name, scheme, *solid)
             for what, solid in (("a solid disc", disc), ("64 solid blocks", blocks))
             for name, scheme in (("over terrain", "es2-limited"), ("euler", "es3"))}
    pairs["`rayleigh-taylor` / the same without its source"] = gas(), gas(source="none"), 1
    bench.table("Ratios of rates", ["", "ratio"], [
        [name, f"{bench.rate_ratio(this, that) * fluid:.2f}"]
        for name, (this, that, fluid) in pairs.items()])


def regressions(bench: Bench) -> None:
    if not (earlier := bench.earlier):
        return
    both = bench, earlier

    def ratio(name: str, boundary: str) -> float:
        return bench.rate_ratio(*(each.flow(name, 512, boundary=boundary, max_steps=100)
                                  for each in both))

    bench.table("Rates at 512² over those of the earlier program", ["", "periodic", "walls"],
                [[name, *(f"{ratio(name, boundary):.3f}" for boundary in ("periodic", "wall"))]
                 for name in FLOWS])


def memory(bench: Bench) -> None:
    """The flood is wet all over, as pages that are never touched would not count."""
    def bytes_a_cell(flow: partial[Job], name: str) -> float:
        small, large = (flow(name, cells, max_steps=2)().memory for cells in (2048, 4096))
        return (large - small) / (4096 ** 2 - 2048 ** 2)

    columns = {"this program": partial(bench.flow, **ADVISED)}
    if earlier := bench.earlier:
        columns["the earlier one"] = partial(earlier.flow)
    bench.table("Bytes a cell: the growth of the peak resident memory from 2048² to 4096²",
                ["", *columns],
                [[name, *(f"{bytes_a_cell(flow, name):.1f}" for flow in columns.values())]
                 for name in ("shallow water", "with friction and maps", "euler")])


def bgk(bench: Bench) -> None:
    """A step reads U and each f_m and H_m, and fetches and writes the new ones."""
    programs = bench.program.parent / "benchmarks"
    rows = []
    for name, fields in ("burgers", 1), ("shallow water", 3), ("euler", 4):
        case, keys = FLOWS[name]
        job = bench.job(case, cells=2048, max_steps=20, t_end=1, model="bgk",
                        epsilon=1e-3, **keys)
        rounds = [(float(call([programs / "bgk_kernel", name.replace(" ", "-")])) / 1e6, job().rate,
                   float(call([programs / f"bandwidth_{bench.widest}"])) / 1e9)
                  for _ in range(bench.repeats)]
        for n, part in enumerate(("streaming and relaxation", "the whole step")):
            moved = 3 * 8 * (fields + 4 * (fields + n))
            reached = statistics.median(each[n] for each in rounds)
            share = statistics.median(each[n] * moved / 1e3 / each[2] for each in rounds)
            rows.append([name, part, f"{reached:.1f}", moved, f"{reached * moved / 1e3:.1f}",
                         f"{statistics.median(each[2] for each in rounds):.1f}", f"{share:.0%}"])
    bench.table("The BGK model at 2048²", [
        "", "", "million cell-steps a second", "bytes a cell-step", "GB/s", "the machine's GB/s",
        "share"], rows)
