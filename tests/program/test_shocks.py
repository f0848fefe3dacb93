"""Strong shocks, cold flows, and the safeguard."""
import math

import numpy as np
import pytest
from pytest import approx

from support import case_file, kinflux, message, run

NOH = """\
equation: euler
gamma: 5/3
domain: {x: [0, 1], y: [0, 1]}
cells: 100
boundary: {west: wall, south: wall, east: outflow, north: outflow}
initial: {rho: 1, u: "-x/hypot(x, y)", v: "-y/hypot(x, y)", p: 1e-6}
cfl: 0.8
t_end: 0.3
"""

STREAM = """\
equation: shallow-water
domain: {x: [-1, 1]}
cells: 400
boundary: outflow
initial: {h: "x < 0 ? 100 : 0.001", u: "x < 0 ? 0 : -30"}
exact: riemann
t_end: 0.01
"""


def duct(equation, mach, along):
    """A shock of the Rankine-Hugoniot conditions runs into noise of a millionth."""
    across, u = ("y", "u") if along == "x" else ("x", "v")
    if equation == "euler":
        field, ratio, ahead = "rho", 6 * mach ** 2 / (mach ** 2 + 5), 1.4
        rest = f'p: "{along} < 10 ? {(7 * mach ** 2 - 1) / 6} : 1"}}'
    else:
        field, ratio, ahead = "h", (math.sqrt(1 + 8 * mach ** 2) - 1) / 2, 1
        rest = "}\ngravity: 1"
    sides = ["fixed", "wall"] if along == "x" else ["wall", "fixed"]
    return field, ratio * ahead, case_file(f"""\
equation: {equation}
domain: {{{along}: [0, 500], {across}: [0, 8]}}
cells: {[500, 8] if along == "x" else [8, 500]}
boundary: {{west: {sides[0]}, east: {sides[0]}, south: {sides[1]}, north: {sides[1]}}}
t_end: {450 / mach}
initial: {{{field}: "{ahead}*({along} < 10 ? {ratio} : 1 + 1e-6*sin(977*x*y))",
  {u}: "{along} < 10 ? {mach * (1 - 1 / ratio)} : 0", {rest}
""")


@pytest.mark.large
@pytest.mark.parametrize("equation, mach, along, scheme", [
    ("euler", 6, "x", "es2-limited"), ("euler", 3, "y", "es-sharp"), ("euler", 20, "y", "es1"),
    ("euler", 2, "x", "es3"), ("euler", 5, "y", "es3"), ("shallow-water", 6, "y", "es2"),
    ("shallow-water", 20, "x", "es2-limited"), ("shallow-water", 2, "y", "es3")])
def test_a_plane_shock_stays_plane(equation, mach, along, scheme):
    field, behind, case = duct(equation, mach, along)
    values = run(case, scheme=scheme, cfl="auto").last[field]
    values = values if along == "x" else values.T
    assert np.ptp(values, axis=0).max() < 1e-4 * behind
    assert values[:, 420:450].mean() == approx(behind, rel=0.02)


@pytest.mark.parametrize("scheme", ["es1", "es2-limited", "es-sharp"])
def test_a_shear_layer_away_from_shocks_is_not_diffused(scheme):
    first, last = run(case_file(NOH), cells=12, boundary="periodic", scheme=scheme, initial__p=1,
                      initial__v=0, initial__u="y < 0.5 ? 0.5 : -0.5").frames
    assert last["rho_u"] == approx(first["rho_u"], abs=1e-12)


def test_the_shorter_step_through_a_shock_survives_a_resume():
    keys = dict(scheme="es3", cfl="auto", t_end=3)
    case = duct("euler", 6, "x")[2]
    unbroken = run(case, "unbroken", **keys)
    run(case, max_steps=20, status=75, **keys)
    np.testing.assert_equal(run(case, resume=True, ranks=2, **keys).last, unbroken.last)


@pytest.mark.large
@pytest.mark.parametrize("scheme", ["es2-limited", "es-sharp", "es3"])
def test_nohs_implosion_converges(scheme):
    behind = []
    for cells in 80, 160:
        last = run(case_file(NOH), str(cells), cells=cells, scheme=scheme).last
        r = np.hypot(last["x"], last["y"][:, None])
        behind.append(abs(last["rho"][(r > 0.03) & (r < 0.08)].mean() / 16 - 1))
    ahead = (r > 0.14) & (r < 0.6)
    assert last["rho"][ahead] == approx(1 + 0.3 / r[ahead], rel=0.08)
    assert behind[1] < min(0.1, 0.7 * behind[0])


def test_a_fast_sheet_that_converges_does_not_pile_up_on_the_axes():
    text = NOH.replace("euler", "shallow-water").replace("gamma: 5/3", "gravity: 1e-6")
    case = case_file(text.replace("rho", "h").replace(", p: 1e-6", ""))
    last = run(case, cells=60, safeguard=True).last
    r = np.hypot(last["x"], last["y"][:, None])
    ahead = (r > 0.2) & (r < 0.6)
    assert last["h"][ahead] == approx(1 + 0.3 / r[ahead], rel=0.06)


@pytest.mark.parametrize("case, keys", [(STREAM, {}), ("expansion", dict(scheme="es2-limited"))])
def test_a_step_that_needs_the_safeguard_gets_it(case, keys):
    case = case_file(case) if "\n" in case else case
    out, asked = run(case, **keys).summary, run(case, "asked", safeguard=True, **keys).summary
    assert out["retries"] > 0 and 0 < out["safeguarded_share"] < 0.5
    assert out["errors"]["h"]["l1"] == approx(asked["errors"]["h"]["l1"], rel=0.1)
    assert "depth" in message(kinflux("run", case, safeguard=False, output="off", status=3, **keys))


@pytest.mark.parametrize("case, keys", [(STREAM, {}), (NOH, dict(cells=20, scheme="es3"))])
def test_the_safeguarded_share_is_the_same_on_any_ranks_and_over_a_resume(case, keys):
    case = case_file(case)
    unbroken = run(case, "unbroken", **keys)
    run(case, max_steps=5, status=75, **keys)
    resumed = run(case, resume=True, ranks=3, **keys)
    np.testing.assert_equal(resumed.last, unbroken.last)
    assert resumed.summary["safeguarded_share"] == unbroken.summary["safeguarded_share"] > 0


@pytest.mark.parametrize("kernel", ["fused", "reference"])
def test_the_safeguarded_share_counts_faces(kernel):
    """A contact at rest spreads to no other face in so short a time."""
    keys = dict(cells=50, initial__p=1, t_end=1e-6, kernel=kernel)
    assert run("sod", **keys).summary["safeguarded_share"] == 1 / 50
    assert run("sod", "off", safeguard=False, **keys).summary["safeguarded_share"] == 0


def test_safeguard_and_wet_dry_are_one_key():
    case = case_file(STREAM + "wet_dry: false\n")
    assert "wet_dry: true" in kinflux("show", case, safeguard=True).stdout
    assert "either" in message(kinflux("check", case, safeguard=True, wet_dry=False, status=2))
