"""Terrain, dry land, friction, open sides and gauges."""
import csv
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from support import case_file, kinflux, message, run, study

STABLE = ["es1", "es2", "es2-limited", "es-sharp", "es3"]
SCHEMES = ["ec", "ec4", *STABLE]
G = 9.81

ISLANDS = """\
equation: shallow-water
domain: {x: [0, 1], y: [0, 1]}
cells: [25, 21]
define:
  rough: 0.9*sin(2*pi*x)*cos(4*pi*y) + 0.3*sin(977*x*y + 31*x) - 0.4
bed: "hypot(x - 0.5, y - 0.5) < 0.01 ? -5e-11 : rough"
initial: {surface: 0}
boundary: wall
t_end: 6
"""

CHANNEL = """\
equation: shallow-water
domain: {x: [0, 100]}
cells: 200
initial: {h: 1}
boundary: wall
t_end: 10
"""


@pytest.mark.large
@pytest.mark.parametrize("boundary", ["wall", "periodic"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_lake_with_islands_stays_at_rest(scheme, boundary):
    out = run(case_file(ISLANDS), scheme=scheme, boundary=boundary)
    first, last = out.frames
    assert out.summary["steps"] > 1000 and (first["h"] == 0).sum() > 50
    assert first["h"][10, 12] == 5e-11
    for field in "h", "hu", "hv":
        assert abs(last[field] - first[field]).max() < 1e-12


@pytest.mark.parametrize("kind", ["surface", "wave", "discharge"])
def test_open_sides_at_the_level_of_the_lake_leave_it_at_rest(kind):
    side = f"{{kind: {kind}, value: 0}}"
    last = run(case_file(ISLANDS), boundary__west=side, boundary__north=side, t_end=1).last
    assert max(abs(last["hu"]).max(), abs(last["hv"]).max()) < 1e-12


@pytest.mark.large
@pytest.mark.parametrize("case, depth, bounds, order", [("ritter", 0.005, [4.1e-3, 2.2e-3], 0.8),
                                                        ("thacker", 0.5, [5e-3, 1.25e-3], 1.7)])
def test_moving_shorelines_converge(case, depth, bounds, order):
    """Thacker's depth is smooth but for a corner at each shore, so the mean error is of second
    order. A shift by δ gives δ/2 of h₀, so the bounds are a lag of half a cell, then a quarter.
    """
    errors, orders = study(case, "200,400")
    assert all(np.array(errors["h", "l1"]) / depth <= bounds)
    assert orders["h", "l1"][0] > order


@pytest.mark.large
def test_the_paraboloid_converges():
    _, orders = study("thacker-2d", "30,60", t_end=3)
    assert orders["h", "l1"][0] > 1.2


@pytest.mark.parametrize("film", [1e-33, 1e-12, 1e-9])
def test_ritter_runs_onto_a_film(film):
    out = run("ritter", initial__h=f"x < 5 ? 0.005 : {film}",
              wet_dry="auto" if film < 1e-10 else True)
    assert out.summary["errors"]["h"]["l1"] / 0.005 < 4.1e-3


@pytest.mark.parametrize("scheme", STABLE)
def test_the_expansion_opens_its_dry_gap(scheme):
    out = run("expansion", scheme=scheme, wet_dry=True)
    assert out.table("entropy")["least_h"].min() >= 0
    assert out.summary["errors"]["h"]["l1"] < 0.04


@pytest.mark.large
@pytest.mark.parametrize("kernel", ["fused", "reference"])
@pytest.mark.parametrize("width", [0.001, 2])
def test_a_film_falls_off_a_cliff_at_the_speed_of_free_fall(width, kernel):
    out = run(case_file(CHANNEL), bed=f"10*min(1, max(0, (50 - x)/{width}))", maps=True,
              initial__h="x < 50 ? 0.01 : 0", t_end=100, kernel=kernel)
    log = out.table("entropy")
    assert log["total_h"] == approx(0.5, rel=1e-12) and log["least_h"].min() >= 0
    assert out.last["h"][100:].sum() > 0.01
    assert 0.65 < out.last["max_speed"].max() / math.sqrt(2 * G * 10) < 1.25


def test_a_dry_basin_finishes_unchanged():
    out = run(case_file(ISLANDS), initial__h=0)
    assert out.summary["steps"] == 1
    assert not any(out.last[field].any() for field in ("h", "hu", "hv"))


@pytest.mark.parametrize("side, scheme", [("west", "es2-limited"), ("east", "es-sharp"),
                                          ("south", "es1"), ("north", "es-sharp")])
def test_a_dry_basin_gains_the_volume_of_its_discharge(side, scheme):
    """Simpson's rule, which the stages make, is exact for this cubic."""
    inflow = {f"boundary__{side}": "{kind: discharge, value: 0.1*t^2*(2 - t)}"}
    out = run(case_file(ISLANDS), initial__h=0, t_end=2, scheme=scheme, **inflow)
    assert out.last["h"].mean() == approx(0.4 / 3, rel=1e-12)


def test_a_discharge_comes_from_a_table_and_an_outflow_ends_with_the_water():
    Path("inflow.csv").write_text("Hydrograph\nt;q\n0;0\n4;0\n5;0,5\n6;0\n")
    side = "{kind: discharge, value: {file: inflow.csv}}"
    out = run(case_file(CHANNEL), initial__h=0, boundary__west=side)
    assert out.table("entropy")["total_h"][-1] == approx(0.5, rel=1e-12)
    drained = run("case_in.yaml", "drained", bed="x/50", initial__surface=0.5, t_end=200,
                  boundary__west="{kind: discharge, value: -1}").table("entropy")
    assert drained["least_h"].min() >= 0 and drained["total_h"][-1] < 0.01 * drained["total_h"][0]


@pytest.mark.parametrize("boundary", ["wall", "periodic"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_closed_basin_keeps_its_mass_and_never_gains_entropy(scheme, boundary):
    out = run(case_file(ISLANDS), scheme=scheme, boundary=boundary, manning=0.05, budget=True,
              initial__surface="x < 0.3 ? 0.5 : -0.2", t_end=0.2, cfl=0.2)
    log, budget = out.table("entropy"), out.table("budget")
    assert log["total_h"] == approx(log["total_h"][0], rel=1e-12) and log["least_h"].min() >= 0

    def total(name):
        return sum(budget[f"H{m}_{name}"] for m in range(1, 5))

    for name in "boundary", "bed", "exchange":
        assert abs(total(name)).max() < 1e-13
    for m in range(1, 5):
        assert budget[f"H{m}_production"].max() <= 0 and budget[f"H{m}_friction"].max() <= 0
        assert boundary == "wall" or abs(budget[f"H{m}_boundary"]).max() < 1e-13
        parts = [budget[f"H{m}_{name}"].sum()
                 for name in ("boundary", "production", "exchange", "bed", "friction")]
        assert budget[f"H{m}_change"].sum() == approx(sum(parts), abs=0.01 * abs(parts[1]))


def test_friction_slows_a_stream_as_mannings_law_says_and_holds_a_film():
    keys = dict(boundary="periodic", initial__u=2, manning=0.1, cells=400)
    last = run(case_file(CHANNEL), initial__h=8, **keys).last
    assert last["hu"] / 8 == approx(2 / (1 + 2 * G * 0.01 * 10 / 16), rel=1e-4)
    film = run("case_in.yaml", "film", initial__h=1e-8, **keys).table("entropy")["total_hu"]
    assert (np.diff(film) < 0).all() and film[-1] > 0


@pytest.mark.large
def test_a_steady_flow_with_friction_converges():
    """The open sides are of first order: their bed is level over the last half cell, in which
    friction takes n²q² Δx/2 = 4.5e-4 m of head. The mean error is held to a sixth of that."""
    errors, orders = study("manning-channel", "50,100")
    assert errors["h", "l1"][1] < 7.5e-5 and orders["h", "l1"][0] > 0.9


def test_a_wave_enters_at_its_height_and_its_reflection_leaves():
    pulse = "{kind: wave, value: 1 + 0.01*exp(-((t - 12)/4)^2)}"
    out = run(case_file(CHANNEL), boundary__west=pulse, scheme="es-sharp", t_end=100,
              gauges="{middle: 30, wall: 100}")
    gauges = out.table("gauges")
    assert gauges["middle_surface"].max() - 1 == approx(0.01, rel=0.02)
    assert gauges["wall_surface"].max() - 1 == approx(0.02, rel=0.02)
    assert gauges["time"][gauges["wall_h"].argmax()] == approx(12 + 100 / math.sqrt(G), abs=0.6)
    assert abs(out.last["h"] - 1).max() < 1e-5


def test_a_surface_side_fills_a_basin_to_its_level():
    out = run(case_file(CHANNEL), bed="x/50", initial__h=0, manning=0.2, t_end=3000, cells=50,
              boundary__west="{kind: surface, value: 'min(1, t/100)'}")
    assert (out.last["h"] + out.last["bed"])[:24] == approx(1, abs=0.01)


def test_gauges_interpolate_and_are_the_same_bits_on_seams_and_edges():
    gauges = '{seam: [0.52, 11/21], corner: [1, 1], edge: [0, 0.3], "=a,\\"b": [0.3, 0.7]}'
    keys = dict(gauges=gauges, bed="y", initial__surface="3 + x + 2*y", t_end=0.05)
    one = run(case_file(ISLANDS), "one", **keys)
    assert one.files()["gauges.csv"] == run("case_in.yaml", ranks=4, **keys).files()["gauges.csv"]
    with open("one/gauges.csv", newline="") as file:
        first = next(csv.DictReader(file))
    assert float(first["seam_surface"]) == approx(3.52 + 22 / 21)
    assert float(first["'=a,\"b_h"]) == approx(4)
    assert float(first["corner_surface"]) == approx(3.98 + 41 / 21)
    assert "far" in message(kinflux("run", "case_in.yaml", gauges__far="2,0", status=2))


def test_the_maps_of_ritters_flood():
    last = run("ritter", cells=800, maps=True, arrival_depth=0.001, scheme="es-sharp").last
    x, c = last["x"] - 5, math.sqrt(G * 0.005)
    arrival = x / (2 * c - 3 * math.sqrt(G * 0.001))  # where h = (2c - x/t)²/(9g) is 1 mm
    reached = (x > 0.3) & (arrival < 5.5)
    assert last["arrival_time"][reached] == approx(arrival[reached], abs=0.3)
    assert np.isnan(last["arrival_time"][(x < 0) | (arrival > 6.5)]).all()
    assert last["max_h"][reached] == approx(last["exact_h"][reached], rel=0.03)
    assert last["max_h"][x < 0] == approx(0.005, rel=0.003)


def test_a_raster_gives_the_grid_and_the_bed_on_any_ranks():
    bed = np.arange(35.0).reshape(5, 7) / 100
    header = "ncols 7\nnrows 5\nxllcorner 500000\nyllcorner 4000000\ncellsize 2"
    np.savetxt("bed.asc", bed[::-1], header=header, comments="")
    case = case_file("{equation: shallow-water, bed: {file: bed.asc}, initial: {surface: 0.2}, "
                     "boundary: wall, t_end: 1}")
    last = run(case, ranks=4).last
    assert (last["bed"] == bed).all() and last["x"][0] == 500001 and last["y"][-1] == 4000009
    assert last["h"] == approx(np.maximum(0.2 - bed, 0), abs=1e-14)


@pytest.mark.parametrize("ripple", [1e-3, -1e-3])
def test_a_lake_keeps_its_level_at_an_outflow_side_beside_a_step(ripple):
    last = run(case_file(CHANNEL), cells=20, boundary="outflow", bed="x < 5 ? -0.5 : 0", t_end=2000,
               initial__surface=f"1 + {ripple}*exp(-((x - 50)/5)^2)").last
    assert last["h"] + last["bed"] == approx(1, abs=1e-4)


@pytest.mark.parametrize("film", [0, 1e-9, 1e-6, 1e-3])
@pytest.mark.parametrize("value, tolerance", [
    ("{file: pulse.txt}", 1e-12), ("'0.1*max(0, 1 - abs(t - 1300)/300)'", 1e-2)])
def test_a_short_pulse_in_a_long_run_is_not_missed(film, value, tolerance):
    Path("pulse.txt").write_text("0 0\n1000 0\n1300 0.1\n1600 0\n")
    mass = run(case_file(CHANNEL), domain__x="0,1000", cells=50, initial__h=film, manning=0.03,
               t_end=86400, boundary__west=f"{{kind: discharge, value: {value}}}"
               ).table("entropy")["total_h"]
    assert mass[-1] - mass[0] == approx(30, rel=tolerance)


@pytest.mark.large
@pytest.mark.parametrize("depth, tolerance", [(0.01, 0.1), (0.12, 0.2), (0.25, 1e-9), (0.5, 1e-9)])
def test_a_sheet_on_a_slope_reaches_mannings_speed(depth, tolerance):
    """The bed drops by 0.5 from cell to cell."""
    last = run(case_file(CHANNEL), domain__x="0,20000", cells=2000, bed="500 - 0.05*x", t_end=300,
               initial__h=depth, manning=0.05).last
    assert last["hu"][1000] == approx(depth ** (5 / 3) * math.sqrt(0.05) / 0.05, rel=tolerance)


def test_a_wave_side_that_starts_dry_holds_its_level():
    last = run(case_file(CHANNEL), bed="x/50", initial__h=0, manning=0.2, t_end=3000, cells=50,
               boundary__west="{kind: wave, value: 1}").last
    assert (last["h"] + last["bed"])[:24] == approx(1, abs=0.01)
