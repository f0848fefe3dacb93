"""Water that is no deeper than the drop of the bed from one cell to the next."""
import math

import numpy as np
import pytest
from pytest import approx

from support import case_file, run

G, SLOPE, SPACING = 9.81, 0.05, 5
ES3 = dict(scheme="es3", cfl="auto")


def stream(depth, froude, cells, bed=f"-{SLOPE}*x"):
    """A channel fed with the discharge of this normal depth, for as long as flushes it twice."""
    speed = froude * math.sqrt(G * depth)
    return case_file(f"""\
equation: shallow-water
domain: {{x: [0, {SPACING * cells}]}}
cells: {cells}
bed: "{bed}"
manning: {depth ** (2 / 3) * math.sqrt(SLOPE) / speed}
initial: {{h: {depth}, u: {speed}}}
boundary:
  west: {{kind: discharge, value: {depth * speed}}}
  east: {{kind: surface, value: -999}}
t_end: {2 * SPACING * cells / speed}
""")


@pytest.mark.parametrize("scheme", ["ec", "es1", "es2-limited", "es-sharp", "es3"])
def test_a_sheet_has_mannings_depth_and_its_front_arrives_in_time(scheme):
    speed = 0.3 * math.sqrt(G * 0.005)
    last = run(stream(0.005, 0.3, 40), initial__h=0, maps=True, arrival_depth=0.0025,
               scheme=scheme).last
    assert last["h"][3:-2] == approx(0.005, rel=0.01)
    assert last["arrival_time"][5:-1] == approx(last["x"][5:-1] / speed, rel=0.07)


@pytest.mark.parametrize("scheme, ratio", [*(("es3", ratio) for ratio in (0.01, 0.5, 1, 4.5, 10)),
                                           ("es1", 3), ("es2-limited", 0.7), ("es-sharp", 4.5)])
def test_a_disturbed_uniform_flow_returns(scheme, ratio):
    depth = ratio * SLOPE * SPACING
    h = run(stream(depth, 0.5, 100), initial__h=f"{depth}*(1 + 0.2*sin(977*x*x))",
            scheme=scheme, cfl="auto").last["h"]
    assert h[20:60] == approx(depth, rel=0.01)


@pytest.mark.large
@pytest.mark.parametrize("ratio", [0.01, 1, 10])
def test_it_returns_along_a_diagonal_too(ratio):
    """The patch that was disturbed is looked at before the sides have had any effect there."""
    depth = ratio * SLOPE * SPACING / math.sqrt(2)
    speed = math.sqrt(G * depth)
    noise = "0.2*sin(977*x*x + 31*y*y)*(hypot(x - 350, y - 350) < 20)"
    last = run(stream(depth, 1, 100, f"-{SLOPE}*(x + y)/sqrt(2)"), domain__y="0,500",
               boundary="fixed", initial__h=f"{depth}*(1 + {noise})", t_end=120 / speed,
               initial__u=speed / math.sqrt(2), initial__v=speed / math.sqrt(2), **ES3).last
    assert last["h"][66:74, 66:74] == approx(depth, rel=0.01)


@pytest.mark.parametrize("ratio, tolerance", [(0.02, 0.04), (0.5, 0.12)])
def test_the_depth_on_an_undulating_slope_is_mannings(ratio, tolerance):
    depth, k = ratio * SLOPE * SPACING, 2 * math.pi / (15 * SPACING)
    last = run(stream(depth, 0.3, 60, f"-{SLOPE}*(x + 0.6*sin({k}*x)/{k})"), **ES3).last
    normal = depth * (1 + 0.6 * np.cos(k * last["x"])) ** -0.3
    assert last["h"][10:50] == approx(normal[10:50], rel=tolerance)


@pytest.mark.parametrize("keys", [dict(), ES3])
def test_no_film_in_thackers_bowl_outruns_the_water(keys):
    last = run("thacker", maps=True, **keys).last
    assert last["max_speed"].max() == approx(0.5 * math.sqrt(G), rel=0.2)


def test_a_weir_of_one_cell_holds_back_nearly_its_critical_head():
    """The upwind flux passes up to 1.8 times the critical discharge, so the head is over 2/3."""
    head = 0.1
    last = run(stream(1, 0.1, 40, "abs(x - 102) < 2 ? 3 : 0"), manning=0.01, initial__u=0,
               initial__surface=f"x < 100 ? {3 + head} : 0", t_end=1500,
               boundary__west__value=math.sqrt(G * (2 * head / 3) ** 3)).last
    assert 2 / 3 < (last["h"][10] - 3) / head < 1.1
