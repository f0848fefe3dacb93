"""The scheme es3, and `cfl: auto` for every scheme."""
import math

import numpy as np
import pytest
from pytest import approx

from references import depth_error
from support import BUILD, SOURCE, case_file, kinflux, run, study

ES3 = dict(scheme="es3", cfl="auto")
ISOTHERMAL = dict(program=BUILD / "examples/isothermal")

SQUARE = """\
equation: advection
velocity: {x: 1}
domain: {x: [0, 1]}
cells: 100
boundary: periodic
initial: {u: "abs(x - 0.5) < 0.2 ? 1 : 0"}
t_end: 1
"""


def test_es3_is_korens_scheme_for_advection():
    """One step, by the scheme as it is usually written: u + σ/2 at each face."""
    out = run(case_file(SQUARE), initial__u="sin(977*x*x)", scheme="es3", cfl=0.505, t_end=0.005)

    def step(u):
        a, b = u - np.roll(u, 1), np.roll(u, -1) - u
        size = np.min(np.abs([2 * a, (a + 2 * b) / 3, 2 * b]), axis=0)
        face = u + (a * b > 0) * np.sign(a) * size / 2
        return u - 0.5 * (face - np.roll(face, 1))

    u = out.frames[0]["u"]
    assert out.last["u"] == approx(u / 3 + 2 / 3 * step(0.75 * u + step(step(u)) / 4), abs=1e-13)


@pytest.mark.parametrize("velocity", [1, -1])
def test_a_square_wave_does_not_overshoot(velocity):
    for frame in run(case_file(SQUARE), velocity__x=velocity, frames=10, **ES3).frames:
        assert -1e-12 < frame["u"].min() and frame["u"].max() < 1 + 1e-12


@pytest.mark.parametrize("ratio", [1.01, 2, 4, 7, 20, 1e4])
def test_a_dam_break_gains_little_variation(ratio):
    h = run("dam-break", initial__h=f"x < 0 ? 15 : 15/{ratio}", t_end=0.1, **ES3).last["h"]
    assert abs(np.diff(h)).sum() <= 1.02 * 15 * (1 - 1 / ratio)


@pytest.mark.parametrize("case, bound", [("periodic-flow", 3.3e-3),
                                         ("cylindrical-dam-break", 7.87e-3)])
def test_errors_on_128_cells(case, bound):
    """The bounds are those of an independent implementation."""
    assert depth_error(case, run(case, cells=128, **ES3).last["h"]) <= 1.05 * bound


def test_a_shear_layer_at_rest_stays_one_cell_thick():
    """It is a steady solution, and holds no gravity wave."""
    case = case_file("{equation: shallow-water, domain: {x: [0, 1], y: [0, 1]}, cells: [20, 4], "
                     "boundary: periodic, initial: {h: 1, u: 0, v: '0.7*(x < 0.5)'}, t_end: 1}")
    out = run(case, **ES3)
    for name in "h", "hu", "hv":
        assert out.last[name] == approx(out.frames[0][name], abs=1e-13)


def test_and_so_does_a_contact():
    """The jumps are large and small, as the mean temperature has a formula for each."""
    case = case_file("{equation: euler, domain: {x: [0, 1]}, cells: 20, boundary: periodic, "
                     "initial: {rho: 'x < 0.3 ? 2.5 : x < 0.6 ? 1.1 : 1', p: 1}, t_end: 3}")
    out = run(case, **ES3)
    for name in "rho", "rho_u", "energy":
        assert out.last[name] == approx(out.frames[0][name], abs=1e-12)


def test_a_users_sound_wave_is_of_third_order_away_from_its_extrema():
    """The wave is a ramp, as the limiter clips extrema."""
    case = case_file("{equation: isothermal, domain: {x: [-2, 2]}, cells: 8, boundary: fixed, "
                     "t_end: 0.3, initial: {rho: 1 + 2e-6*tanh(8*x)}, "
                     "exact: {rho: 1 + 1e-6*(tanh(8*(x - t)) + tanh(8*(x + t)))}}")
    _, orders = study(case, "200,400", **ES3, **ISOTHERMAL)
    assert orders["rho", "l1"][0] == approx(3, abs=0.3)


@pytest.mark.parametrize("case, field, keys", [
    ("burgers-shock", "u", dict(cells=30)),
    ("four-quadrants", "rho", dict(cells=21, frames=1, t_end=0.2)),
    ("thacker-2d", "h", dict(cells=19, frames=1, t_end=0.5)),
    (SOURCE / "examples/isothermal.yaml", "rho", dict(cells=12, t_end=0.2, **ISOTHERMAL))])
def test_both_kernels_agree_and_each_velocity_dissipates(case, field, keys):
    fused = run(case, "fused", **ES3, **keys)
    literal = run(case, kernel="reference", budget=True, **ES3, **keys)
    assert fused.last[field] == approx(literal.last[field], abs=1e-9)
    for name, values in literal.table("budget").items():
        if name.endswith("_production"):
            assert values.max() <= 0 and values.sum() < 0


@pytest.mark.parametrize("time_scheme", ["relaxation", "petsc"])
def test_es3_under_the_other_time_schemes(time_scheme):
    errors = [run("sod", name, cells=100, time_scheme=name, **ES3).summary["errors"]["rho"]["l1"]
              for name in ("ssprk3", time_scheme)]
    assert errors[1] == approx(errors[0], rel=0.1)


@pytest.mark.large
@pytest.mark.parametrize("case, bound", [("bump-subcritical", 2.4e-4), ("bump-transcritical", 2e-3),
                                         ("bump-jump", 2.5e-3), ("macdonald", 2.5e-3)])
def test_the_steady_flows_of_swashes_have_no_sawtooth(case, bound):
    """A sawtooth is in every cell, and so shows in most second differences of the error."""
    last = run(case, cells=100).last
    error = last["h"] - last["exact_h"]
    assert abs(error).mean() < bound
    assert np.percentile(abs(np.diff(error, 2)) / 4 / last["h"][1:-1], 75) < 1e-4


# Where |1 + z + z²/2 + z³/6| reaches 1: at i√3 for the cores, whose greatest wavenumbers are 1 and
# 1.3722, and at -2.5127 for the sawtooth under upwinding.
LIMITS = {"ec": math.sqrt(3), "ec4": math.sqrt(3) / 1.3722, "es1": 1.2564,
          "es2-limited": 1.2564, "es3": 1.2564}


@pytest.mark.parametrize("scheme", LIMITS)
def test_the_notice_comes_at_each_schemes_limit(scheme):
    for factor in 0.99, 1.01:
        cfl = 1.01 * factor * LIMITS[scheme]
        said = kinflux("check", "advection", scheme=scheme, cfl=cfl).stdout
        assert ("unstable" in said) == (factor > 1)


def test_the_limit_of_burgers_equation_is_halved_by_its_doubled_dissipation():
    assert "0.628" in kinflux("check", "burgers-shock", scheme="es1", cfl=0.7).stdout


@pytest.mark.parametrize("scheme", [*LIMITS, "es2", "es-sharp"])
def test_the_automatic_step_is_stable_for_noise_and_near_the_limit(scheme):
    """The Courant numbers are equal, although the speeds and the spacings are not."""
    out = run(case_file(SQUARE), domain__y="0,1", cells="16,32", velocity__y=0.5, t_end=8,
              initial__u="sin(977*x*x + 313*y*y)", scheme=scheme, cfl="auto")
    log = out.table("entropy")
    assert log["eta"].max() <= log["eta"][0] and out.summary["retries"] == 0
    if scheme in LIMITS:
        assert 32 * log["dt"][1] == approx(0.955 * LIMITS[scheme], rel=2e-3)


def test_the_automatic_step_holds_each_direction_to_its_own_bound():
    out = run(case_file(SQUARE), domain__y="0,1", cells="50,8", velocity__y=0, **ES3)
    assert 50 * out.table("entropy")["dt"][1] == approx(0.7)
