"""Sources, prescribed sides, stretches, and velocities in time."""
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from support import BUILD, case_file, kinflux, message, run, study

# Any smooth fields solve the equations once the source is what they leave over. These are functions
# of s = 2x + y - t, with a the first field and a′ its derivative; u = 0.3 and v = -0.4 are
# constant, so each field moves at 2u + v - 1 = -0.8.
GRID = """\
domain: {x: [0, 1], y: [0, 1]}
cells: 8
boundary: exact
t_end: 0.3
cfl: auto
define: {a: 2 + 0.3*sin(2*x + y - t), a0: 2 + 0.3*sin(2*x + y), da: 0.3*cos(2*x + y - t)}
"""
MANUFACTURED = {
    "h": GRID + """\
equation: shallow-water
gravity: 1
initial: {h: a0, u: 0.3, v: -0.4}
exact: {h: a, u: 0.3, v: -0.4}
source: {h: -0.8*da, hu: (-0.8*0.3 + 2*a)*da, hv: (0.8*0.4 + a)*da}
""",
    "rho": GRID + """\
equation: euler
initial: {rho: a0, u: 0.3, v: -0.4, p: a0^2}
exact: {rho: a, u: 0.3, v: -0.4, p: a^2}
source:
  rho: -0.8*da
  rho_u: (-0.8*0.3 + 4*a)*da
  rho_v: (0.8*0.4 + 2*a)*da
  energy: (-0.8*(5*a + 0.125) + 0.2*2*a)*da
"""}
LINE = ("{equation: burgers, domain: {x: [0, 1]}, cells: 16, boundary: periodic, initial: {u: 0},"
        " t_end: 1}")
SQUARE = """\
equation: euler
domain: {x: [0, 1], y: [0, 1]}
cells: [12, 10]
initial: {rho: 1, p: 1}
t_end: 0.2
boundary:
  east: outflow
  south: wall
  north: absorbing
  west:
    - wall
    - {kind: state, from: 0.3, to: 0.8, value: {rho: 2 + y, u: 1 + sin(9*t), p: 2}}
    - {kind: fixed, from: 0.5, to: 0.6}
"""


@pytest.mark.parametrize("field", MANUFACTURED)
@pytest.mark.parametrize("scheme, order",
                         [("es1", 0.9), ("ec", 1.9), ("es2", 1.9), ("es2-limited", 1.7),
                          ("es3", 1.9), ("es-sharp", 3), ("ec4", 3)])
def test_manufactured_solutions_show_each_schemes_order(field, scheme, order):
    """The core of es3 is of second order in point values, unless the equation is linear."""
    _, orders = study(case_file(MANUFACTURED[field]), "16,32", scheme=scheme, cfl=0.4)
    assert orders[field, "l1"][0] >= order and orders["u", "l1"][0] >= order - 0.2


def test_a_manufactured_flow_over_a_bed_is_of_fourth_order():
    bed = dict(bed="0.1*sin(x + 2*y)", source__hu="(-0.8*0.3 + 2*a)*da + a*0.1*cos(x + 2*y)",
               source__hv="(0.8*0.4 + a)*da + a*0.2*cos(x + 2*y)", cfl=0.1)
    assert study(case_file(MANUFACTURED["h"]), "8,16", scheme="ec4", **bed)[1]["h", "l1"][0] > 3.5


def test_errors_of_the_primitives_follow_those_of_the_conserved_fields():
    out = run(case_file(MANUFACTURED["rho"]))
    errors, last = out.summary["errors"], out.last
    assert list(errors) == ["rho", "rho_u", "rho_v", "energy", "u", "v", "p"]
    assert errors["u"]["linf"] == approx(abs(last["rho_u"] / last["rho"] - 0.3).max())
    assert list(run("sod", "u", cells=8, exact="{u: 0}").summary["errors"]) == ["u"]
    errors, _ = study("sod", "8,16", reference=32)
    assert [field for field, norm in errors if norm == "l1"] == ["rho", "rho_u", "energy", "u", "p"]


@pytest.mark.parametrize("keys", [
    dict(), dict(kernel="reference"), dict(time_scheme="relaxation"), dict(time_scheme="petsc")])
def test_a_source_acts_at_each_stages_time_under_every_stepper(keys):
    """u′ = t - u from 0 gives t - 1 + exp(-t). Nothing moves at first, to limit the step."""
    last = run(case_file(LINE), source__u="t - u", **keys).last
    assert last["u"] == approx(math.exp(-1), abs=1e-6)


def test_a_stiff_source_limits_the_step():
    last = run(case_file(LINE), source__u="-2000*(u - 0.01)", t_end=0.5).last
    assert last["u"] == approx(0.01, rel=1e-9)
    turned = run("geostrophic-adjustment", "turned", initial="{h: 1, u: 0.1}", cells=2,
                 define__f=50,
                 boundary="periodic", t_end=1).last
    assert turned["hu"] == approx(0.1 * math.cos(50), abs=0.004)


def test_a_late_pulse_in_a_source_or_a_side_is_not_leapt():
    pulse = "exp(-((t - 0.613)/0.002)^2)"
    assert run(case_file(LINE), source__u=pulse).last["u"] == approx(0.002 * math.sqrt(math.pi),
                                                                     rel=0.01)
    out = run(case_file(LINE), "side", boundary="outflow",
              boundary__west=f"{{kind: state, value: {{u: '30*{pulse}'}}}}")
    assert out.last["u"].mean() > 0.5


def test_a_source_of_a_users_equation_and_from_a_table():
    Path("push.txt").write_text("0 0\n0.3 0\n0.4 2\n0.5 0\n1 0\n")
    last = run(case_file(LINE), equation="isothermal", initial="{rho: 1}", boundary="periodic",
               source="{rho: -rho, rho_u: {file: push.txt}}",
               program=BUILD / "examples/isothermal").last
    assert last["rho"] == approx(math.exp(-1), rel=1e-6) and last["rho_u"] == approx(0.2, rel=1e-12)


@pytest.mark.parametrize("keys", [dict(), dict(time_scheme="petsc", ranks=2)])
def test_the_budget_closes_with_a_source(keys):
    budget = run("rayleigh-taylor", cells="4,24", t_end=0.1, budget=True, cfl=0.1,
                 source__energy="rho*v + 1", **keys).table("budget")
    for m in range(1, 5):
        terms = [budget[f"H{m}_{name}"].sum() for name in ("source", "boundary", "production",
                                                           "exchange")]
        assert budget[f"H{m}_change"].sum() == approx(sum(terms), abs=1e-5 * abs(terms[0]))


def test_a_later_stretch_wins_and_the_resolved_case_keeps_them_all():
    out = run(case_file(SQUARE), max_steps=1, status=75, scheme="es1", cfl=0.01)
    entered = run("out/case.yaml", "again", t_end=1e-4, max_steps=9).last["rho"][:, 0] > 1 + 1e-5
    assert list(entered) == [0, 0, 0, 1, 1, 0, 1, 1, 0, 0] and out.summary["steps"] == 1
    moved = run("case_in.yaml", "moved", t_end=1e-4, boundary__west__2__to=0.4)
    assert list(moved.last["rho"][:, 0] > 1 + 1e-5) == [0, 0, 0, 1, 0, 0, 0, 0, 0, 0]


@pytest.mark.large
@pytest.mark.parametrize("case, keys", [
    (SQUARE, dict(source="{rho_v: 'rho*sin(x + t)', energy: '(2 - p)*200*y'}", scheme="es3")),
    (MANUFACTURED["h"], dict(time_scheme="relaxation")),
    ("swirl", dict(cells="20,14", boundary="periodic", source__u="sin(2*pi*x)*y*t - u")),
    ("swirl", dict(cells="20,14", time_scheme="petsc"))], ids=["sides", "exact", "periodic", "ts"])
def test_the_bits_are_the_same_on_any_ranks_and_over_a_resume(case, keys):
    case = case_file(case) if "\n" in case else case
    unbroken = run(case, "unbroken", **keys)
    run(case, max_steps=5, status=75, ranks=4, **keys)
    np.testing.assert_equal(run(case, resume=True, ranks=3, **keys).last, unbroken.last)


def test_a_velocity_in_time_carries_a_wave_its_integral():
    keys = dict(equation="advection", velocity__x="sin(pi*t)", initial__u="sin(2*pi*x)",
                scheme="ec4",
                exact__u="sin(2*pi*(x - (1 - cos(pi*t))/pi))", cfl=0.5)
    errors, orders = study(case_file(LINE), "32,64", **keys)
    assert errors["u", "l1"][1] < 1e-4 and orders["u", "l1"][0] > 2.8
    reference, fused = (run("swirl", kernel, cells=16,
                            kernel=kernel).last["u"] for kernel in ("reference", "fused"))
    assert reference == approx(fused, abs=1e-12)


def test_an_exact_side_takes_the_riemann_solver():
    keys = dict(cells=100, t_end=0.6, scheme="es3", cfl="auto")
    assert run("sod", boundary="exact", **keys).summary["errors"]["rho"]["l1"] < 3e-3


@pytest.mark.parametrize("old, new, words", [
    ("    - wall\n", "", "yaml:11: boundary.west: no stretch covers the cell at y = 0.05"),
    ("from: 0.5, to: 0.6", "from: 0.51, to: 0.52",
     "yaml:13: boundary.west.3: this stretch holds no cell"),
    ("kind: fixed", "kind: periodic", "yaml:13: boundary.west.3.kind: only a whole side"),
    ("rho: 2 + y", "rho: 0.5 - y",
     "yaml:12: boundary.west.2.value.rho: the value is negative at t = 0, x = -0.0416666667,"
     " y = 0.65"),
    (", p: 2", "", "boundary.west.2.value.p: missing"),
    ("kind: fixed,", "", "boundary.west.3.kind: missing"),
    ("east: outflow", "east: exact",
     "yaml:7: boundary.east: a side of the kind exact needs the key exact"),
    ("east: outflow", "east: {kind: state, value: 1}", "a state names its fields"),
    ("t_end", "source: {energy: log(x - 0.5)}\nt_end",
     "yaml:5: source.energy: the value is not finite at x = 0.04"),
    ("t_end", "source: {energy: 1/u}\nt_end",
     "yaml:5: source.energy: the value is not finite at t = 0, x = 0.04"),
    ("t_end", "source: {p: 1}\nt_end", "not one of rho, rho_u, rho_v, energy"),
    ("t_end", "define: {p: 2}\nsource: {energy: p}\nt_end", "both a field and a definition"),
    ("rho: 1,", "rho: p,", "only a source can depend on the fields"),
    ("t_end", "source: {rho: 1}\nexact: riemann\nt_end", "riemann does not allow"),
])
def test_bad_input_is_refused_with_its_key_and_line(old, new, words):
    assert words in message(kinflux("run", case_file(SQUARE.replace(old, new)), status=2))


@pytest.mark.parametrize("keys, words", [
    (dict(source__energy="sqrt(0.1 - t*x)", ranks=2),
     "source.energy: the value is not finite at t = 0.1"),
    (dict(boundary__north="{kind: state, value: {rho: 1, p: 't < 0.1 ? 1 : -1'}}"),
     "boundary.north.value.p: the value is negative at t = 0.1")])
def test_a_value_that_goes_wrong_later_is_named_with_its_time_and_place(keys, words):
    said = message(kinflux("run", case_file(SQUARE), status=3, **keys))
    assert words in said and "x = " in said
