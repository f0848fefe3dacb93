"""Sides that let waves out: outflow, absorbing and wave."""
import math
import shutil

import h5py
import numpy as np
import pytest
from pytest import approx

from support import BUILD, FAULTS, case_file, kinflux, message, notices, run

SCHEMES = ["ec", "ec4", "es1", "es2", "es2-limited", "es-sharp", "es3"]

# A weak pulse g that runs towards high s, and the field that shows it.
PULSES = {
    "advection": ("u", 0, "velocity: {{{s}: 1{other}}}, initial: {{u: g}}"),
    "burgers": ("u", 1, "initial: {{u: 1 + g}}"),
    "shallow-water": ("h", 1, "gravity: 1, initial: {{h: 1 + g, {u}: g}}"),
    "euler": ("rho", 1, "initial: {{rho: 1 + g, {u}: g, p: 1/1.4 + g}}"),
    "isothermal": ("rho", 1, "initial: {{rho: 1 + g, rho_{u}: g}}"),
}


def pulse(equation, direction, kind):
    if direction == "x":
        grid = f"domain: {{x: [0, 1]}}, cells: 200, boundary: {kind}"
        keys = dict(s="x", u="u", other="")
    else:
        grid = (f"domain: {{x: [0, 1], y: [0, 1]}}, cells: [2, 200], boundary: {{west: periodic, "
                f"east: periodic, south: {kind}, north: {kind}}}")
        keys = dict(s="y", u="v", other=", x: 0")
    return case_file(f"{{equation: {equation},"
                     f" define: {{g: '1e-4*exp(-(({direction} - 0.7)/0.05)^2)'}},"
                     f" {grid}, {PULSES[equation][2].format(**keys)}, cfl: auto, t_end: 0.7}}")


@pytest.mark.parametrize("equation, direction, kind, scheme", [
    (equation, "xy"[(n + k) % 2], ["outflow", "absorbing"][(n // 2 + k) % 2], scheme)
    for n, equation in enumerate(PULSES) for k, scheme in enumerate(SCHEMES)
    if equation in ("shallow-water", "euler") or scheme in ("ec", "ec4", "es3")])
def test_a_pulse_leaves(equation, direction, kind, scheme):
    """Straight ghost cells leave a kink of Δx²g″/4, which is 0.5% of this pulse."""
    own = dict(program=BUILD / "examples/isothermal") if equation == "isothermal" else {}
    field, rest, _ = PULSES[equation]
    last = run(pulse(equation, direction, kind), scheme=scheme, **own).last
    assert abs(last[field] - rest).max() < 0.01 * 1e-4


def test_the_echo_of_a_pulse_does_not_come_back_from_the_other_side():
    for frame in run(FAULTS / "open-side-reflects.yaml", frames=4).frames[1:]:
        assert abs(frame["rho"] / 1.4 - 1).max() < 0.01 * 1e-4


@pytest.mark.large
@pytest.mark.parametrize("scheme", ["ec4", "es3"])
def test_a_vortex_leaves(scheme):
    out = run("isentropic-vortex", scheme=scheme, boundary="outflow", cells=48, t_end=20,
              exact="none", cfl="auto")
    assert abs(out.last["rho"] - 1).max() < 0.01 * abs(out.frames[0]["rho"] - 1).max()


@pytest.mark.parametrize("keys", [
    dict(cells=200), dict(scheme="es3", cells=100, manning=0.01, t_end=8),
    dict(domain__y="0,1", cells=48, scheme="ec4", t_end=4,
         initial__h="1 + 0.05*exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.01)")])
def test_a_basin_finds_its_level_again(keys):
    assert run(FAULTS / "outflow-lowers-basin.yaml", **keys).last["h"] == approx(1, abs=4e-5)


@pytest.mark.parametrize("kind", ["outflow", "absorbing"])
@pytest.mark.parametrize("case, field, t_end", [("sod", "rho", 0.6), ("dam-break", "h", 0.5)])
def test_shocks_and_fans_leave_as_if_there_were_no_side(case, field, t_end, kind):
    keys = dict(scheme="es3", cfl="auto", cells=200)
    early = run(case, "early", **keys).summary["errors"][field]["l1"]
    assert run(case, boundary=kind, t_end=t_end, **keys).summary["errors"][field]["l1"] < early


def top_speed(frame):
    return (np.hypot(frame["hu"], frame["hv"]) / np.maximum(frame["h"], 1e-3)).max()


@pytest.mark.large
@pytest.mark.parametrize("keys", [
    dict(), dict(scheme="es3", domain="{x: [0, 500], y: [0, 1000]}", cells="6,40",
                 bed="-4 + 0.005*y + SLOPE*x/500",
                 boundary="{south: {kind: surface, value: '0.9*min(t/3600, 1)'}, north: wall, "
                          "west: outflow, east: outflow}")])
def test_outflow_flanks_follow_a_tide_whatever_a_micron_does(keys):
    """The tide fills the basin at 0.25 mm/s: 0.06 m/s at its mouth, and a seiche of that size."""
    def last(slope):
        bed = keys.get("bed", "-4 + 0.005*x + SLOPE*y/500").replace("SLOPE", str(slope))
        out = run(FAULTS / "outflow-flanks.yaml", str(slope), **{**keys, "bed": bed, "cfl": "auto"})
        assert not notices(out)
        return out.last

    level, tilted = last(0), last(1e-6)
    assert top_speed(tilted) < 0.06 and tilted["h"] == approx(level["h"], abs=1e-3)


@pytest.mark.parametrize("scheme", ["ec4", "es3"])
def test_a_flow_along_outflow_sides_is_that_of_one_dimension(scheme):
    keys = dict(scheme=scheme, domain__y="0,0.1", cells="50,3", exact="none", t_end=0.05,
                initial="{rho: 1, p: '1 + 0.2*sin(2*pi*x)'}", boundary="periodic")
    flanks = run("sod", boundary__south="outflow", boundary__north="outflow", **keys).last
    assert flanks["rho"] == approx(run("sod", "periodic", **keys).last["rho"], abs=1e-13)


@pytest.mark.large
@pytest.mark.parametrize("scheme", ["ec", "es3"])
@pytest.mark.parametrize("relief", [0.5, 0.05, 0.005])
def test_a_restless_lake_neither_fills_nor_drains_through_outflow(scheme, relief):
    last = run(case_file("{equation: shallow-water, domain: {x: [0, 100], y: [0, 60]}, t_end: 2000,"
                         " cells: [20, 12], boundary: outflow, cfl: auto}"),
               scheme=scheme, bed=f"{relief}*sin(2*x/7 + 1)*cos(y/6)",
               initial__surface="1 + 0.01*sin(x/9 + y/13)").last
    assert last["h"] + last["bed"] == approx(1, abs=0.01)


@pytest.mark.parametrize("keys, side", [
    (dict(), "east"), (dict(bed="0.001*x", boundary="{west: outflow, east: wall}"), "west")])
def test_an_outflow_side_that_holds_a_channel_back_says_so(keys, side):
    said = notices(run(FAULTS / "outflow-drain.yaml", t_end=100, **keys))
    assert f"boundary.{side}" in said and "initial level" in said and "normal or free" in said


@pytest.mark.large
@pytest.mark.parametrize("keys", [
    dict(), dict(bed="-2 + 3*(x/250 - 1)^2", scheme="es3", manning=0.05, boundary__west="wall",
                 boundary__north="{kind: wave, value: '0.4*min(t/1000, 1)'}")])
def test_a_steady_wave_across_a_shoreline_comes_to_rest(keys):
    """Against a wall, c = 2 c(2.4 m) - c(2 m) where the side is deepest."""
    last = run(FAULTS / "wave-shoreline.yaml", cells="20,12", cfl="auto", **keys).last
    deepest = -last["bed"].min()
    level = (2 * math.sqrt(deepest + 0.4) - math.sqrt(deepest)) ** 2 - deepest
    assert top_speed(last) < 0.02
    assert (last["h"] + last["bed"])[last["h"] > 0.05] == approx(level, abs=1e-3)


@pytest.mark.parametrize("value", [0.2, "0.3*sin(t/100)"])
def test_a_wave_side_on_a_hot_start_says_what_it_takes_for_undisturbed(value):
    keys = dict(boundary__west__value=value, t_end=300)
    assert not notices(run(FAULTS / "hot-start.yaml", "first", **keys))
    said = notices(run(FAULTS / "hot-start.yaml", initial__file="first/frame_00001.h5", **keys))
    assert "boundary.west" in said and "-resume true" in said


def test_a_wave_is_judged_at_its_side_and_not_at_the_origin():
    case = case_file("{equation: shallow-water, domain: {x: [100, 110]}, cells: 8, t_end: 0.1, "
                     "boundary: wall, initial: {h: 1}}")
    run(case, "first")
    keys = dict(initial__file="first/frame_00001.h5")
    assert not notices(run(case, "level", boundary__west="{kind: wave, value: x/100}", **keys))
    assert "wave of +0.1" in notices(run(case, boundary__east="{kind: wave, value: x/100}", **keys))


def test_outflow_resumes_with_its_initial_state_and_also_without():
    """A checkpoint of 1.0.0 has no such state, so the side goes on from the present one."""
    keys = dict(t_end=0.5, cells=40)
    unbroken = run("sod", "unbroken", **keys)
    run("sod", max_steps=60, status=75, **keys)
    shutil.copytree("out", "old")
    np.testing.assert_equal(run("sod", resume=True, ranks=2, **keys).last, unbroken.last)

    with h5py.File("old/checkpoint.h5", "r+") as file:
        del file.attrs["supplement_checksum"]
    assert "damaged" in message(kinflux("run", "sod", output="old", resume=True, status=2, **keys))
    with h5py.File("old/checkpoint.h5", "r+") as file:
        for name in [name for name in file if name.startswith(("west_", "east_"))]:
            del file[name]
    assert run("sod", "old", resume=True, **keys).last["rho"] == approx(unbroken.last["rho"],
                                                                        abs=0.02)
