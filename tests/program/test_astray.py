"""Runs that could give a wrong number: each gives the right one, a notice or a refusal."""
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from support import FAULTS, Output, case_file, kinflux, message, notices, run

CHANNEL = ("{equation: shallow-water, domain: {x: [0, 1000]}, cells: 50, manning: 0.03, "
           "initial: {h: 0}, boundary: wall, t_end: 300}")


@pytest.mark.large
@pytest.mark.parametrize("keys", [
    dict(), dict(scheme="es3", cfl="auto", bed=-3000, boundary__west="wall",
                 boundary__east="{kind: surface, value: {file: surge.txt}}")])
def test_a_surge_over_dry_land_is_not_leapt(keys):
    """Frames every 100 s keep the steps short by other means."""
    Path("surge.txt").write_text("0 -3000.1\n2000 -3000.1\n2200 -2999.5\n2400 -3000.1\n")
    volume, watched = (run(FAULTS / "surge-on-dry-land.yaml", str(frames), frames=frames, **keys)
                       .table("entropy")["total_h"][-1] for frames in (1, 36))
    assert volume == approx(watched, rel=0.01) and volume > 10
    assert keys or volume == approx(52, rel=0.01)


@pytest.mark.parametrize("case, keys", [
    ("advection", dict(scheme="es2-limited", cfl=1.3)),
    ("advection", dict(scheme="ec", cfl=1.9, boundary="outflow", ranks=2)),
    ("burgers-smooth",
     dict(scheme="ec4", cfl=1.6, initial__u="5 + 0.01*sin(2*pi*x)", exact="none"))])
def test_an_unstable_run_fails_before_it_is_large(case, keys):
    done = kinflux("run", case, t_end=20, status=3, **keys)
    assert "unstable" in message(done) and "-cfl auto" in notices(Output("out"))
    eta = Output("out").table("entropy")["eta"]
    assert eta.max() < 1.5 * eta[0]


@pytest.mark.parametrize("keys", [dict(), dict(initial__p="x < 0.5 ? 1e4 : 1", t_end=0.002)])
def test_a_budget_that_does_not_close_says_so_over_a_resume_and_its_cure_works(keys):
    case = FAULTS / "budget-strong-shock.yaml"
    run(case, max_steps=10, status=75, **keys)
    assert "relaxation" in notices(run(case, resume=True, **keys))
    out = run(case, "cured", time_scheme="relaxation", **keys)
    change, production = (sum(out.table("budget")[f"H{m}_{name}"].sum() for m in (1, 2))
                          for name in ("change", "production"))
    assert not notices(out) and change == approx(production, rel=1e-9)


@pytest.mark.parametrize("case", ["sod", "advection", "dam-break"])
def test_a_budget_that_closes_has_no_notice(case):
    assert not notices(run(case, budget=True, cells=64))


def test_walls_beside_points_that_are_off_centre_get_a_notice():
    assert "offset" in notices(run(FAULTS / "offset-wall.yaml", cells=20))
    assert "offset" in notices(run("sod", "gas", cells=20, offset=0.75, boundary__east="wall"))
    assert not notices(run(FAULTS / "offset-wall.yaml", "periodic", cells=20, boundary="periodic"))


def test_water_near_the_dry_depth_gets_a_notice_whose_cure_works():
    assert "dry_depth" in notices(run(FAULTS / "tiny-depth.yaml", cells=50))
    fed = run(case_file(CHANNEL), "fed", dry_depth=0.01,
              boundary__west="{kind: surface, value: 0.1}")
    assert "dry_depth" in notices(fed)
    tiny = run(FAULTS / "tiny-depth.yaml", "cured", cells=50, dry_depth=1e-19)
    unit = run(FAULTS / "tiny-depth.yaml", "unit", cells=50, initial__h="x < 0.5 ? 1 : 0",
               t_end=0.2)
    assert not notices(tiny) and tiny.last["h"] * 1e9 == approx(unit.last["h"], abs=1e-6)


@pytest.mark.parametrize("unit, method", [(1e-24, "cn"), (1e20, "beuler")])
def test_an_implicit_method_does_not_depend_on_the_units(unit, method):
    def density(unit):
        wave = f"{unit}*(1 + 0.2*sin(2*pi*x))"
        return run(FAULTS / "implicit-units.yaml", str(unit), initial__rho=wave, initial__p=wave,
                   ts_type=method, cells=16, budget=True).last["rho"] / unit

    assert density(unit) == approx(density(1), abs=1e-6)


def test_an_implicit_method_that_crawls_says_so_and_its_cure_works():
    case = case_file("{equation: euler, domain: {x: [-1, 1]}, cells: 20, boundary: wall, "
                     "initial: {rho: 1, u: 2*sqrt(1.4), p: 1}, t_end: 0.5, time_scheme: petsc, "
                     "ts_options: -ts_type cn}")
    assert "crawl" in notices(run(case, max_steps=20, status=75))
    assert not notices(run(case, "cured", scheme="es3"))


def test_cold_gas_that_comes_to_rest_gets_a_notice_whose_cure_works():
    """With u = -x the density is uniform, 1/(1 - t), as far as no wave from a side has come."""
    case = case_file("{equation: euler, domain: {x: [-1, 1]}, boundary: outflow, t_end: 0.4, "
                     "initial: {rho: 1, u: -x, p: 1e-3}}")
    assert "comes to rest" in notices(run(case, cells=50, ranks=2))
    assert "comes to rest" in notices(run(case, "wall", cells=25, domain__x="-1,0",
                                          boundary__east="wall"))
    fine = run(case, "fine", cells=800)
    assert not notices(fine) and fine.last["rho"][380:420] == approx(1 / 0.6, rel=0.02)


@pytest.mark.parametrize("side, bed, value, total", [
    ("west", "abs(y - 100)/10", "1", "200"), ("north", "abs(x - 500)/10", "t*x*y/2e5", "500")])
def test_a_discharge_onto_dry_banks_gets_a_notice_with_its_total(side, bed, value, total):
    said = notices(run(case_file(CHANNEL), domain__y="0,200", cells=20, bed=bed, t_end=1,
                       initial="{surface: 3}",
                       **{f"boundary__{side}": f"{{kind: discharge, value: {value}}}"}))
    assert f"boundary.{side}" in said and f"{total} m³/s" in said


@pytest.mark.parametrize("keys", [
    dict(bed="x/40", gauges="{a: 105, b: 121}", t_end=3000,
         boundary__west="{kind: surface, value: 't/600'}"),
    dict(bed="-x/40", gauges="{a: 215, b: 398}", boundary__west="{kind: discharge, value: 0.5}")])
def test_a_gauge_rises_from_the_ground(keys):
    gauges = run(case_file(CHANNEL), **keys).table("gauges")
    for name in "ab":
        surface = gauges[f"{name}_surface"]
        assert surface.min() == surface[0] and surface[-1] > surface[0] + 0.05


@pytest.mark.parametrize("depth, side, scheme", [(0, "west", "es2-limited"), (0.5, "east", "es3"),
                                                 (5, "west", "ec")])
def test_relaxation_lets_in_the_volume_of_a_table(depth, side, scheme):
    Path("q.txt").write_text("0 0\n100 1\n200 0\n")
    out = run(case_file(CHANNEL), initial__h=depth, scheme=scheme, time_scheme="relaxation",
              frames=7, **{f"boundary__{side}": "{kind: discharge, value: {file: q.txt}}"})
    mass = out.table("entropy")["total_h"]
    assert mass[-1] - mass[0] == approx(100, rel=1e-9)
    assert ("relaxation found no factor" in notices(out)) == (depth == 0)


@pytest.mark.parametrize("line, words", [
    ('initial: {u: "0.25 < x < 0.75 ? 2 : 1"}', "a < x && x < b"),
    ('define: {in: "1 >= sin(x) > 0"}\ninitial: {u: 1}', "a < x && x < b"),
    ("initial:\n  u: ! (x > 1)", "== 0"), ("initial:\n  u: !x 1", "== 0"),
    ("initial: {u: '!(x > 1)'}", "== 0")])
def test_formulas_that_would_be_misread_are_refused(line, words):
    case = case_file(f"equation: burgers\ndomain: {{x: [0, 1]}}\ncells: 8\nboundary: wall\n"
                     f"t_end: 1\n{line}")
    said = message(kinflux("check", case, status=2))
    assert words in said and ("yaml:6" in said or "yaml:7" in said)


def test_comparisons_that_are_not_chained_pass():
    formula = "(x < 0.5) == (x > 0.25) ? x < 0.4 : max(x <= 0, x >= 0.9) + (x > 0 && x != 1)"
    u = run("burgers-smooth", cells=8, initial__u=formula, exact="none", t_end=1e-3).frames[0]["u"]
    assert list(u) == [1, 1, 1, 0, 1, 1, 1, 2]


def test_a_runs_own_case_resumes_it_from_inside_and_after_a_move(monkeypatch):
    unbroken = run("sod", "unbroken", cells=20)
    run("sod", "r", cells=20, max_steps=3, status=75)
    monkeypatch.chdir("r")
    assert "Resuming at step 3" in kinflux("run", "case.yaml", resume=True, status=75).stdout
    monkeypatch.chdir("..")
    shutil.move("r", "moved")
    kinflux("run", "moved/case.yaml", resume=True, max_steps=999, ranks=2)
    np.testing.assert_equal(Output("moved").last, unbroken.last)
    assert sorted(os.listdir()) == ["moved", "unbroken"] and not Path("moved/r").exists()


def test_options_for_ts_act_from_a_file_and_from_the_environment(monkeypatch):
    keys = dict(cells=16, time_scheme="petsc")
    given = run("sod", "given", ts_rk_type="1fe", **keys).last
    assert (given["rho"] != run("sod", "default", **keys).last["rho"]).any()
    Path("options").write_text("-ts_rk_type 1fe\n")
    np.testing.assert_equal(run("sod", "file", options_file="options", **keys).last, given)
    monkeypatch.setenv("PETSC_OPTIONS", "-ts_rk_type 1fe")
    run("sod", max_steps=2, status=75, **keys)
    np.testing.assert_equal(run("out/case.yaml", resume=True, max_steps=99).last, given)
    assert "-time_scheme petsc" in notices(run("sod", "plain", cells=16))
