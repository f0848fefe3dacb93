"""Euler, the higher orders, the time schemes, and users' own equations."""
import math

import numpy as np
import pytest
from pytest import approx

from references import depth_error
from support import BUILD, SOURCE, case_file, kinflux, message, run, study

ISOTHERMAL = dict(program=BUILD / "examples/isothermal")
GAS_CASE = SOURCE / "examples/isothermal.yaml"


@pytest.mark.parametrize("scheme, norm, order", [("ec4", "l2", 3.8), ("es-sharp", "l1", 2.5)])
@pytest.mark.parametrize("case, field, sizes, keys", [
    ("advection", "u", "64,128", dict(cfl=0.1)),
    ("burgers-smooth", "u", "64,128", dict()),
    pytest.param("isentropic-vortex", "rho", "192,384", dict(t_end=0.2, cfl=0.3),
                 marks=pytest.mark.large),
])
def test_orders_on_smooth_solutions(scheme, norm, order, case, field, sizes, keys):
    _, orders = study(case, sizes, scheme=scheme, **keys)
    assert orders[field, norm][0] >= order


@pytest.mark.large
@pytest.mark.parametrize("case, scheme, bound", [("periodic-flow", "ec4", 2.7e-4),
                                                 ("cylindrical-dam-break", "es-sharp", 4.2e-3)])
def test_errors_on_256_cells(case, scheme, bound):
    assert depth_error(case, run(case, cells=256, scheme=scheme, cfl=1).last["h"]) <= bound


def test_es_sharp_adds_little_variation_to_the_dam_break():
    for dissipation in "roe", "local":
        h = run("dam-break", dissipation, scheme="es-sharp", dissipation=dissipation).last["h"]
        assert abs(np.diff(h)).sum() < 14 * 1.005


@pytest.mark.parametrize("scheme", ["es2-limited", "es-sharp"])
@pytest.mark.parametrize("case", ["sod", "double-rarefaction"])
def test_shock_tubes_converge(case, scheme):
    errors, orders = study(case, "100,200,400,800", scheme=scheme)
    for field in "rho", "rho_u", "energy":
        assert min(orders[field, "l1"]) > 0 and np.mean(orders[field, "l1"]) > 0.5
    assert errors["rho", "l1"][-1] < 6e-3


def test_a_pressure_ratio_of_1e5_gives_toros_star_state():
    last = run("strong-shock", cells=2000).last
    u = last["rho_u"] / last["rho"]
    p = 0.4 * (last["energy"] - last["rho"] * u * u / 2)
    speed = (last["x"] - 0.5) / last["time"]
    left, right = (speed > -8) & (speed < 15), (speed > 21.3) & (speed < 22.8)
    assert p[left | right] == approx(460.894, rel=0.01)
    assert u[left | right] == approx(19.5975, rel=0.01)
    assert last["rho"][left] == approx(0.57506, rel=0.01)
    assert last["rho"][right] == approx(5.99924, rel=0.02)


@pytest.mark.parametrize("scheme", ["es2-limited", "es-sharp"])
def test_the_safeguard_carries_a_gas_to_the_edge_of_vacuum(scheme):
    out = run("double-rarefaction", initial__u="x < 0.5 ? -8 : 8", t_end=0.04, scheme=scheme)
    assert out.table("entropy")["least_rho_p"].min() > 0
    assert out.summary["errors"]["rho"]["l1"] < 0.02


def test_the_four_quadrants_keep_their_symmetry():
    last = run("four-quadrants", cells=48, frames=1, scheme="es-sharp").last
    assert last["rho"] == approx(last["rho"].T, abs=1e-8)
    assert last["rho_u"] == approx(last["rho_v"].T, abs=1e-8)


SMOOTH = {"water": ("periodic-flow", dict(cells=24, t_end=0.05)),
          "gas": ("kelvin-helmholtz", dict(cells=24, t_end=0.1, frames=1)),
          "own": (GAS_CASE, dict(cells=12, t_end=0.5, boundary="periodic", **ISOTHERMAL))}


@pytest.mark.parametrize("name", SMOOTH)
def test_relaxation_keeps_the_entropy(name):
    case, keys = SMOOTH[name]
    keys = {**keys, "scheme": "ec", "cfl": 0.8, "frames": 3}
    plain = run(case, "plain", **keys).table("entropy")["eta"]
    out = run(case, time_scheme="relaxation", budget=True, **keys)
    assert np.ptp(out.table("entropy")["eta"]) < 1e-13 and np.ptp(plain) > 1e-8
    assert abs(sum(out.table("budget")[f"H{m}_change"] for m in range(1, 5))).max() < 1e-14


@pytest.mark.parametrize("scheme", ["es1", "es2", "es2-limited", "es-sharp"])
@pytest.mark.parametrize("case", ["dam-break", "sod", "thacker"])
def test_with_relaxation_stable_schemes_never_raise_the_entropy(case, scheme):
    log = run(case, scheme=scheme, time_scheme="relaxation", boundary="wall", cells=50, cfl=0.8,
              frames=1).table("entropy")
    assert log["eta_signed"].max() <= 1e-15 and log["eta"][-1] < log["eta"][0]


@pytest.mark.parametrize("keys, order", [
    (dict(time_scheme="ssprk3"), 3), (dict(time_scheme="relaxation"), 3),
    (dict(time_scheme="petsc", ts_type="rk", ts_rk_type="4"), 4),
    (dict(time_scheme="petsc", ts_type="rk", ts_rk_type="2a"), 2),
])
@pytest.mark.parametrize("name, field", [("water", "h"), ("gas", "rho")])
def test_orders_in_time(name, field, keys, order):
    case, more = SMOOTH[name]
    states = [run(case, str(cfl), scheme="ec", cfl=cfl, **keys, **more).last[field]
              for cfl in (0.2, 0.1, 0.01)]
    errors = [abs(state - states[-1]).max() for state in states[:2]]
    assert math.log2(errors[0] / errors[1]) == approx(order, abs=0.25)


@pytest.mark.parametrize("keys", [dict(ts_type="rk", ts_rk_type="5dp", ts_adapt_type="basic"),
                                  dict(ts_type="ssp", ts_ssp_type="rk104", ranks=2),
                                  dict(ts_type="cn", ts_dt=1e-4)])
def test_petscs_methods_solve_the_same_equations_and_close_the_budget(keys):
    shared = dict(cells=16, t_end=0.01, scheme="es1", budget=True, cfl=0.1)
    expected = run("periodic-flow", "plain", **shared)
    out = run("periodic-flow", time_scheme="petsc", **shared, **keys)
    assert out.last["hu"] == approx(expected.last["hu"], abs=1e-5)
    for column, values in expected.table("budget").items():
        assert out.table("budget")[column] == approx(values, abs=1e-6)


def test_a_users_equation_carries_sound_at_its_speed_and_order():
    """A weak standing wave between walls: ρ = 1 + ε cos πx cos πt."""
    case = case_file("{equation: isothermal, domain: {x: [0, 1]}, cells: 8, boundary: wall, "
                     "initial: {rho: 1 + 1e-7*cos(pi*x)}, t_end: 0.7, cfl: 0.2, "
                     "exact: {rho: 1 + 1e-7*cos(pi*x)*cos(pi*t)}}")
    for scheme, order in ("ec", 2), ("es1", 1), ("ec4", 4):
        _, orders = study(case, "12,24", output=scheme, scheme=scheme, **ISOTHERMAL)
        assert orders["rho", "l2"][0] == approx(order, abs=0.2)


def test_a_users_equation_resumes_on_other_ranks():
    keys = dict(cells=10, **ISOTHERMAL)
    unbroken = run(GAS_CASE, "unbroken", **keys)
    run(GAS_CASE, max_steps=2, status=75, **keys)
    np.testing.assert_equal(run(GAS_CASE, resume=True, ranks=2, **keys).last, unbroken.last)


def test_relaxation_gets_through_a_strong_shock():
    log = run("strong-shock", cells=100, boundary="wall", time_scheme="relaxation").table("entropy")
    assert log["time"][-1] == 0.012 and log["eta_signed"].max() <= 1e-14


def test_the_options_of_ts_belong_to_the_case():
    keys = dict(cells=16, time_scheme="petsc")
    unbroken = run("sod", "unbroken", ts_rk_type="1fe", **keys)
    kinflux("run", "sod", "-ts_rk_type=1fe", max_steps=3, status=75, **keys)
    assert "ts_options" in message(kinflux("run", "sod", resume=True, status=2, **keys))
    np.testing.assert_equal(run("out/case.yaml", resume=True, max_steps=999).last, unbroken.last)
    done = kinflux("run", "sod", ts_rk_tpye=4, output="new", status=2, **keys)
    assert "ts_rk_tpye" in message(done)
