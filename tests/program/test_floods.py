"""Rivers, rain, inflows, sections and the water balance."""
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from support import case_file, kinflux, message, notices, run

G = 9.81
METHOD = "scheme: es3\ncfl: auto\nbalance: true\n"
PLANE = METHOD + """\
equation: shallow-water
domain: {x: [0, 200]}
cells: 40
bed: -0.05*x
manning: 0.03
rain: 50
initial: {h: 0}
boundary: {west: wall, east: free}
sections: {foot: 200}
t_end: 900
"""
RIVER = METHOD + """\
equation: shallow-water
domain: {x: [0, 400], y: [-30, 30]}
cells: [20, 16]
bed: -0.002*x + (y/15)^2
manning: 0.03
initial: {h: 0}
boundary:
  west: {kind: inflow, value: 20}
  east: {kind: normal, slope: 0.002}
  south: wall
  north: wall
sections: {middle: [[200, -30], [200, 30]], km 0.3: [[350, 30], [260, -30]]}
t_end: 2500
"""
BASIN = METHOD + """\
equation: shallow-water
domain: {x: [0, 100], y: [0, 60]}
cells: [20, 12]
manning: 0.03
initial: {h: 0}
boundary: wall
t_end: 100
"""


def balance_of(out):
    """The last row, once its error is known to be round-off all along."""
    table = out.table("balance")
    assert list(table) == ["time", "volume", "boundary", "rain", "infiltration", "inflows",
                           "source", "error"]
    largest = max(abs(column).max() for name, column in table.items() if name != "time")
    assert abs(table["error"]).max() < 1e-13 * largest
    assert out.table("entropy")["least_h"].min() >= 0
    return {name: column[-1] for name, column in table.items()}


def hydrograph(out, name):
    """A row is the mean over its step."""
    table = out.table("sections")
    return table["time"] - np.diff(table["time"], prepend=0) / 2, table[f"{name}_discharge"]


@pytest.mark.parametrize("keys", [
    dict(), dict(boundary__east="{kind: normal, slope: 0.05}", scheme="es2-limited"),
    dict(kernel="reference"), dict(time_scheme="relaxation"), dict(time_scheme="petsc", ranks=2)])
def test_rain_on_a_plane_follows_the_kinematic_wave(keys):
    """q = α h^(5/3), with h = r t until the depth of equilibrium reaches the foot."""
    out = run(case_file(PLANE), **keys)
    rain, alpha = 50 / 3.6e6, math.sqrt(0.05) / 0.03
    deepest = (rain * 200 / alpha) ** 0.6
    last = balance_of(out)
    assert last["volume"] == approx(5 / 8 * deepest * 200, rel=0.03)
    assert last["rain"] == approx(rain * 200 * 900, rel=1e-12)
    times, outflow = hydrograph(out, "foot")
    assert np.interp(deepest / rain / 2, times, outflow) == approx(
        alpha * (deepest / 2) ** (5 / 3), rel=0.03)
    assert outflow[-1] == approx(rain * 200, rel=1e-3)


def kinematic_catchment(times):
    """The outflow by the kinematic wave: each hillside, then the channel, on fine cells."""
    hill, channel, outflow = np.zeros(400), np.zeros(200), []
    for time in range(10800):
        rain = 3e-6 * (time < 5400)
        q = math.sqrt(0.05) / 0.015 * hill ** (5 / 3)
        hill += rain - np.diff(q, prepend=0) / 2
        flow = math.sqrt(0.02) / 0.15 * channel ** (5 / 3)
        channel += rain + 2 * q[-1] / 20 - np.diff(flow, prepend=0) / 5
        outflow.append(20 * flow[-1])
    return np.interp(times, np.arange(10800), outflow)


@pytest.mark.large
def test_the_v_catchment_has_the_kinematic_hydrograph():
    out = run("v-catchment", cells="81,50")
    balance_of(out)
    times, outflow = hydrograph(out, "outlet")
    assert outflow.max() == approx(4.86, rel=0.01)
    assert abs(outflow - kinematic_catchment(times)).max() < 0.03 * 4.86


@pytest.mark.parametrize("slope, across, keys", [
    (0.002, "(y/15)^2", {}), (0.02, "abs(y)/8", dict(scheme="es2-limited")),
    pytest.param(0.002, "3*(abs(y) > 11)", dict(manning="y > 0 ? 0.06 : 0.03"),
                 marks=pytest.mark.large)])
def test_a_river_between_dry_banks_holds_its_normal_depth_to_its_ends(slope, across, keys):
    out = run(case_file(RIVER), bed=f"{-slope}*x + {across}", boundary__east__slope=slope, **keys)
    last, levels = out.last, np.linspace(0, 3, 3001)
    bed = last["bed"][:, 0] - last["bed"][:, 0].min()
    manning = np.where(last["y"] > 0, 0.06 if "manning" in keys else 0.03, 0.03)
    carried = (np.maximum(levels[:, None] - bed,
                          0) ** (5 / 3) / manning).sum(1) * 3.75 * slope ** 0.5
    assert last["h"].max(0) == approx(np.interp(20, carried, levels), rel=0.02)
    assert last["hu"].sum(0) * 3.75 == approx(20, rel=0.01) and not last["h"][0].any()
    assert hydrograph(out, "middle")[1][-1] == approx(20, rel=0.005)
    assert hydrograph(out, "km 0.3")[1][-1] == approx(-20, rel=0.005)
    balance_of(out)


def test_an_inflow_onto_dry_ground_starts_at_the_lowest_point_and_brings_its_hydrograph():
    Path("river.csv").write_text("time (min),flow (m3/s)\n0,0\n1,0\n2,3\n3,0\n4,0\n")
    side = "[wall, {kind: inflow, from: 20, value: {file: river.csv}}]"
    out = run(case_file(BASIN), bed="abs(x - 62)/5 + y/50", boundary__north=side, t_end=240,
              frames=3, sections="{edge: [[0, 60], [100, 60]]}")
    assert balance_of(out)["boundary"] == approx(180, rel=1e-12)
    assert list(np.flatnonzero(out.frames[1]["h"][-1] > 1e-4)) == [12]
    table = out.table("sections")
    assert (table["edge_discharge"][1:] * np.diff(table["time"])).sum() == approx(180, rel=1e-12)


def test_water_falls_over_a_free_side_as_from_a_broken_dam_and_none_enters():
    out = run(case_file(PLANE), bed="none", manning="none", rain="none", initial__h=1, t_end=30)
    assert hydrograph(out, "foot")[1][[0, -1]] == approx(8 / 27 * math.sqrt(G), rel=0.01)
    away = run("case_in.yaml", "away", bed="0.01*x", rain="none", initial="{h: 1, u: -3}", t_end=60)
    assert hydrograph(away, "foot")[1].min() >= 0


def test_a_supercritical_inflow_takes_its_depth_and_its_velocity():
    speed = 0.2 ** (2 / 3) * math.sqrt(0.05) / 0.03
    last = run(case_file(PLANE), rain="none", t_end=300,
               boundary__west=f"{{kind: state, value: {{h: 0.2, u: {speed}}}}}").last
    assert last["h"] == approx(0.2, rel=1e-3) and last["hu"] == approx(0.2 * speed, rel=1e-3)


def test_infiltration_and_pumps_take_no_more_than_is_there():
    soaked = run(case_file(BASIN), "soaked", initial="{h: 0.01, u: 0.2}", infiltration=360,
                 boundary="periodic", manning="none", t_end=150, frames=3)
    assert soaked.frames[1]["h"] == approx(0.005) and soaked.frames[1]["hu"] == approx(0.001)
    assert balance_of(soaked)["infiltration"] == approx(-60) and soaked.last["h"].max() < 1e-12
    pumped = balance_of(run(case_file(BASIN), initial__h=0.01,
                            inflows="{pump: {at: [50, 30], radius: 12, value: -100}}"))
    assert -60 < pumped["inflows"] < -4


def test_inflows_cover_their_discs_and_a_late_one_is_not_leapt():
    Path("late.txt").write_text("0 0\n70.2 0\n70.3 50\n70.4 0\n100 0\n")
    inflows = ("{wide: {at: [30, 30], radius: 8, value: 2},"
               " no. 2: {at: [81, 11], value: {file: late.txt}}}")
    first = run(case_file(BASIN), "first", inflows=inflows, t_end=1e-3).last
    disc = np.hypot(first["x"] - 30, first["y"][:, None] - 30) <= 8
    assert first["h"] == approx(2e-3 * disc / disc.sum() / 25, abs=1e-9)
    assert balance_of(run("case_in.yaml", inflows=inflows))["inflows"] == approx(205, rel=1e-12)


EVERYTHING = dict(rain="100*(1 + sin(x/50 + t/20))", infiltration="y > 0 ? 30 : 0", t_end=60,
                  inflows="{a: {at: [200, 0], radius: 25, value: 3}, b: {at: [20, 0], value: -1}}",
                  source="{h: 1e-5*t/60}", boundary__north="free")


@pytest.mark.large
def test_a_flood_has_the_same_bits_and_rows_on_any_ranks_and_over_a_resume():
    unbroken = run(case_file(RIVER), "unbroken", **EVERYTHING)
    assert all(balance_of(unbroken)[name] for name in ("rain", "infiltration", "inflows", "source"))
    run("case_in.yaml", max_steps=30, status=75, ranks=4, **EVERYTHING)
    out = run("out/case.yaml", resume=True, max_steps=9999, ranks=3)
    np.testing.assert_equal(out.last, unbroken.last)
    for name in "sections.csv", "balance.csv":
        assert out.files()[name] == unbroken.files()[name]


def test_the_budget_closes_with_rain_infiltration_and_inflows():
    budget = run(case_file(RIVER), budget=True, cfl=0.05, initial="{surface: 1 - 0.002*x}",
                 **{**EVERYTHING, "t_end": 2}).table("budget")
    for m in range(1, 5):
        terms = {name: column.sum() for name, column in budget.items() if name.startswith(f"H{m}")}
        change = terms.pop(f"H{m}_change")
        assert len(terms) == 9 and all(terms.values())
        assert change == approx(sum(terms.values()), abs=2e-3 * max(map(abs, terms.values())))


@pytest.mark.parametrize("keys, words", [
    (dict(inflows="{a: {at: [150, 30], value: 1}}"), "inflows.a.at: x = 150 is outside the domain"),
    (dict(inflows="{a: {at: [50, 30]}}"), "inflows.a.value: missing"),
    (dict(inflows="{a: {at: [50, 30], value: log(t)}}"),
     "inflows.a.value: the value is not finite"),
    (dict(rain=-1), "rain: the value is negative"),
    (dict(rain="{file: storm.txt}"), "rain: the value is negative at t = 50"),
    (dict(infiltration="x - 50 + t"), "infiltration: the value is negative"),
    (dict(manning="none", boundary__east="{kind: normal, slope: 0.01}"), "needs the key manning"),
    (dict(manning=0, boundary__east="{kind: normal, slope: 0.01}"), "manning: the value is zero"),
    (dict(boundary__east="{kind: normal, slope: -0.01}"), "east.slope: the value is negative"),
    (dict(boundary__east="{kind: normal, value: 0.01}"), "takes no value"),
    (dict(boundary__east="{kind: inflow, value: y}"), "cannot depend on y"),
    (dict(sections="{a: [[200, 0], [200, 60]]}"), "sections.a: the line passes between no two"),
    (dict(sections="{a: [1, 2]}"), "takes two points"),
])
def test_bad_input_is_refused(keys, words):
    Path("storm.txt").write_text("0 5\n50 -5\n100 0\n")
    assert words in message(kinflux("run", case_file(BASIN), status=2, **keys))


def test_rain_that_looks_like_metres_a_second_gets_a_notice():
    assert "m/s" in notices(run(case_file(BASIN), rain="3e-6*(t > 50)"))
    assert not notices(run(case_file(BASIN), "mm", rain="10*(t > 50)"))
