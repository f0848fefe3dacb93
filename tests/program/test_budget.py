"""The fused kernel sums the budget by faces. The reference kernel forms each velocity's rate."""
import pytest
from pytest import approx

from support import BUILD, SOURCE, case_file, run

PLOT = "domain: {x: [0, 21], y: [0, 13]}, cells: [21, 13], t_end: 0.6"
BLOCKS = "solid: '(abs(x - 9) < 1)*(y < 7) + (x > 19)*(y > 11)'"
CASES = {
    "a river with banks": f"""{{{PLOT}, {BLOCKS}, equation: shallow-water, manning: 0.03, rain: 900,
        bed: 0.1*abs(y - 6) - 0.02*x, initial: {{surface: 0.3 - 0.02*x}}, infiltration: 300,
        boundary: {{west: {{kind: inflow, value: 2}}, east: free,
                    south: wall, north: {{kind: discharge, value: 0.1}}}}}}""",
    "a blast among blocks": f"""{{{PLOT}, {BLOCKS}, equation: euler, source: {{rho_v: -0.1*rho}},
        initial: {{rho: 1 + 0.02*y, u: 0.3, v: 0, p: 'x + y < 9 ? 30 : 1'}},
        boundary: {{west: fixed, east: outflow, south: wall, north: wall}}}}""",
    "a wind that turns": f"""{{{PLOT}, equation: advection, velocity: {{x: 1 + t*y/9, y: -t}},
        initial: {{u: sin(x)*y}}, boundary: fixed}}""",
    "a line": """{domain: {x: [0, 9]}, cells: 37, t_end: 0.5, equation: shallow-water, bed: 0.1*x,
        initial: {surface: 0.6}, boundary: {west: {kind: discharge, value: 0.2}, east: wall}}"""}


def assert_same_budget(case, ranks=1, **keys):
    fused = run(case, "fused", budget=True, ranks=ranks, **keys).table("budget")
    literal = run(case, budget=True, kernel="reference", **keys).table("budget")
    assert list(fused) == list(literal)
    size = max(abs(values).max() for name, values in literal.items() if name[0] == "H")
    for name, values in literal.items():
        assert fused[name] == approx(values, abs=1e-9 * size), name


@pytest.mark.parametrize("scheme, ranks, set_", [("es3", 1, "auto"), ("es-sharp", 3, "baseline")])
@pytest.mark.parametrize("name", CASES)
def test_both_kernels_give_each_term(name, scheme, ranks, set_):
    assert_same_budget(case_file(CASES[name]), ranks, scheme=scheme, instruction_set=set_)


def test_and_so_they_do_for_a_users_equation():
    assert_same_budget(SOURCE / "examples/isothermal.yaml", cells=12, t_end=0.2, scheme="es3",
                       program=BUILD / "examples/isothermal")


def test_the_budget_changes_no_bit():
    case = case_file(CASES["a river with banks"])
    kept, without = (run(case, str(flag), scheme="es3", budget=flag) for flag in (True, False))
    assert kept.last["hu"].tobytes() == without.last["hu"].tobytes()
