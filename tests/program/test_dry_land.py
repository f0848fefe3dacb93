"""Leaving cells asleep changes no bit."""
import csv

import numpy as np
import pytest
from pytest import approx

from support import case_file, kinflux, run

LAND = """\
equation: shallow-water
domain: {x: [0, 97], y: [0, 75]}
cells: [97, 75]
bed: 0.3*sin(2*pi*x/97)*cos(2*pi*y/75) + 0.05*sin(x*y)
manning: 0.02 + 0.0001*x
initial: {h: 0}
boundary: wall
scheme: es3
cfl: auto
maps: true
balance: true
gauges: {a: [3, 70], b: [50, 33], c: [95, 2]}
sections: {across: [[0, 32], [97, 32]], along: [[40, 0], [40, 75]], slant: [[1, 2], [90, 74]]}
inflows: {idle: {at: [3, 33], value: 0}}
t_end: 3
frames: 3
"""
POOLS = "(x - 33)^2 + (y - 27)^2 < 20 ? 2 : (x - 93)^2 + (y - 71)^2 < 9 ? 3 : 0"
CASES = {
    "across periodic sides": dict(initial__h=POOLS, initial__u=-1, boundary="periodic"),
    "films": dict(initial__h=f"({POOLS}) + 1e-12*(x < 9)", scheme="es-sharp", cfl=0.9),
    "sides that open": dict(
        boundary__west="{kind: surface, value: 't - 1.5'}", boundary__east="free",
        boundary__north="[{kind: wall}, {kind: inflow, value: 't > 1 ? 9 : 0', from: 60, to: 66}]"),
    "a shower that soaks away": dict(
        rain="(x - 30*t)^2 + (y - 60)^2 < 30 ? 9000 : 0", infiltration=3000),
    "inflows": dict(boundary="periodic", inflows__a="{at: [96.5, 0.5], value: 't > 1 ? 9 : 0'}",
                    inflows__b="{at: [48, 38], radius: 2, value: 9 - 9*t}"),
    "rain that starts late": dict(rain="t > 1 ? 900 : 0",
                                  solid="(x > 9)*(x < 90)*(abs(y - 33) > 6)"),
    "a source": dict(source__h="(abs(x - 70) < 1)*(abs(y - 12) < 1)*(t > 1)*(2 - h)"),
    "scratch for frames": dict(initial__h=POOLS, exact="{h: 1, u: 2, v: 3}"),
    "among solids": dict(initial__h=POOLS, rain="x > 70 ? 500*(y < 20) : 0",
                         solid="(abs(x - 37) < 0.7)*(y < 28) + (x > 55)*(x < 85)*(y < 60)"),
    "two strips": dict(cells="1031,9", initial__h="abs(x - 45) < 30 ? (y < 9) : 0", t_end=0.3),
}


def assert_same(out, full):
    assert len(out.frames) == len(full.frames) == 4
    for ours, theirs in zip(out.frames, full.frames):
        assert {"h", "max_h", "max_speed", "arrival_time"} <= set(ours)
        assert [name for name in ours if ours[name].tobytes() != theirs[name].tobytes()] == []
    for name in "gauges.csv", "sections.csv", "balance.csv":
        assert out.files()[name] == full.files()[name], name
    for column, values in full.table("entropy").items():
        exactly = column in ("step", "time", "dt", "lambda", "least_h")
        assert out.table("entropy")[column] == approx(
            values, rel=0, abs=0 if exactly else 1e-12 * max(1, abs(values).max())), column
    for key in "retries", "safeguarded_share":
        assert out.summary[key] == full.summary[key]


@pytest.mark.large
@pytest.mark.parametrize("name", CASES)
def test_the_bits_are_those_of_the_full_sweep(name):
    """An inflow of nothing keeps all the cells that it covers awake."""
    keys = CASES[name]
    full = run(case_file(LAND), "full", **keys, inflows__idle__radius=999)
    assert 0 < np.mean(full.last["max_h"] > 0) < 0.5
    assert_same(run("case_in.yaml", "alone", **keys), full)
    kinflux("run", "case_in.yaml", output="out", max_steps=full.summary["steps"] // 5,
            status=75, **keys)
    assert_same(run("case_in.yaml", resume=True, ranks=4, **keys), full)


@pytest.mark.large
@pytest.mark.parametrize("case, keys", [
    ("forward-step", dict(cells="120,80", solid="(x > 0.6)*(y < 0.7)", t_end=0.03)),
    ("cylindrical-dam-break", dict(cells="530,90", scheme="es3", t_end=0.02))])
def test_uniform_regions_sleep_on_any_split(case, keys):
    """The reference kernel sweeps every cell."""
    out = run(case, ranks=4, budget=True, **keys)
    np.testing.assert_equal(out.last, run(case, "alone", **keys).last)
    full = run(case, "full", budget=True, kernel="reference", **keys)
    for name, values in full.last.items():
        assert np.nanmax(abs(out.last[name] - values)) < 1e-12
    for log in "entropy", "budget":
        for column, values in full.table(log).items():
            assert out.table(log)[column] == approx(values, rel=1e-11, abs=1e-13), column


@pytest.mark.large
def test_a_dry_halo_is_not_sent():
    """A jet runs along the border of two blocks, far beyond the rows that were sent at first."""
    keys = dict(domain__y="0,900", cells="97,900", bed=0, manning=0, t_end=9,
                initial__h="(abs(x - 46) < 2)*(abs(y - 9) < 6)", initial__v=12, boundary="periodic")
    out = run(case_file(LAND), ranks=2, da_processors_x=2, log_view=":log.csv:ascii_csv", **keys)
    assert out.last["max_h"][110, 48] > 0
    assert_same(out, run("case_in.yaml", "alone", **keys))
    with open("log.csv") as file:
        sent = sum(float(row["Message Length"]) for row in csv.DictReader(file)
                   if row["Event Name"] == "summary") / 2  # both ends count it
    whole = 2 * (2 * 6 * 900) * 3 * 8 * out.summary["steps"]
    assert 0 < sent < whole / 3
