"""Solid cells: their faces are walls, and they take no part."""
from pathlib import Path

import numpy as np
import pytest
from support import BUILD, KINFLUX, case_file, kinflux, message, notices, run

WAVE = "sin(0.4*x + 1)*cos(0.5*y + 0.3)"
FLOWS = {
    "water": f"equation: shallow-water\ninitial: {{h: '2 + 0.3*{WAVE} + (x + y < 7)', u: 0.1*y, "
             "v: -0.1*x}",
    "shore": f"equation: shallow-water\nbed: 0.6*{WAVE}\nmanning: 0.03\nrain: 1e4\n"
             "initial: {surface: '0.2 + 0.4*(x < 5)', u: 0.2, v: -0.1}",
    "blast": "equation: euler\ninitial: {rho: '2 + " + WAVE + "', u: 0.2*y - 2, v: 1 - 0.3*x, "
             "p: '1 + 50*(x + y < 7)'}",
    "burgers": f"equation: burgers\ninitial: {{u: 0.3 + {WAVE}}}",
    "advection": "equation: advection\nvelocity: {x: 1.2 - 0.1*y, y: 0.1*x - t}\n"
                 f"initial: {{u: {WAVE}}}",
    "own": f"equation: isothermal\ninitial: {{rho: 2 + {WAVE}, rho_u: 0.03*y, rho_v: -0.01*x}}",
}
SCATTERED = "'sin(1.7*x + y^2) + cos(0.9*y*x) > 1.2 || (x > 20 && x < 33 && y > 12)'"


def flow(name, extra="", **keys):
    case = case_file(f"{FLOWS[name]}\nt_end: 0.5\ncfl: auto\n{extra}\n")
    program = BUILD / "examples/isothermal" if name == "own" else KINFLUX
    return run(case, program=program, overwrite="true", **keys)


def grid(x, y):
    return dict(domain=f"{{x: {x}, y: {y}}}", cells=f"{x[1] - x[0]},{y[1] - y[0]}")


def fields(frame):
    return {name: values for name, values in frame.items() if values.ndim == 2 and name != "solid"}


@pytest.mark.parametrize("name, keys", [
    *((name, dict(scheme="es3")) for name in FLOWS),
    *(("water", dict(scheme=scheme)) for scheme in ("ec", "ec4", "es1", "es2", "es-sharp")),
    ("blast", dict(scheme="es2-limited")), ("blast", dict(scheme="es3", kernel="reference")),
    ("water", dict(time_scheme="relaxation")), ("shore", dict(time_scheme="petsc"))])
def test_a_box_of_solid_cells_gives_what_walls_give(name, keys):
    """The box's walls are one cell thick, with the periodic image of the flow behind them."""
    walls = flow(name, boundary="wall", output="walls", **grid([0, 43], [0, 11]), **keys)
    box = flow(name, "solid: x < 0 || y < 0", boundary="periodic", **grid([-1, 43], [-1, 11]),
               **keys)
    for field, values in fields(box.last).items():
        assert np.isnan(values[0]).all() and np.isnan(values[:, 0]).all()
        np.testing.assert_allclose(values[1:, 1:], walls.last[field], rtol=0, atol=1e-12)
    assert box.summary["safeguarded_share"] == walls.summary["safeguarded_share"]
    for column, values in box.table("entropy").items():
        np.testing.assert_allclose(values, walls.table("entropy")[column], rtol=1e-11, atol=1e-11)


@pytest.mark.parametrize("scheme", ["es3", "es-sharp"])
def test_a_gap_of_one_cell_is_a_row_of_its_own_images(scheme):
    case = case_file("equation: euler\nboundary: periodic\nt_end: 2\nlambda: 9\n"
                     "initial: {rho: 2 + sin(x), u: cos(x), v: 0.3*(-1)^floor(y), p: 1}")
    images = run(case, "images", scheme=scheme, **grid([0, 12], [0, 4])).last
    gap = run(case, scheme=scheme, solid="y > 1", **grid([0, 12], [0, 2])).last
    for field, values in fields(gap).items():
        np.testing.assert_allclose(values[0], images[field][0], rtol=0, atol=1e-13)


@pytest.mark.large
@pytest.mark.parametrize("name, sides", [
    ("shore", "{west: {kind: inflow, value: 2}, east: free, south: wall, north: outflow}"),
    ("blast", "{west: fixed, east: outflow, south: periodic, north: periodic}")])
def test_the_bits_depend_on_no_split_resume_or_kernel(name, sides):
    keys = dict(extra=f"solid: {SCATTERED}\nboundary: {sides}", scheme="es3",
                **grid([0, 70], [0, 24]))
    whole = flow(name, **keys).last
    del keys["extra"]
    kinflux("run", "case_in.yaml", output="parts", max_steps=2, ranks=3, status=75, **keys)
    parts = run("case_in.yaml", "parts", resume="true", ranks=4, **keys).last
    np.testing.assert_equal(parts, whole)
    reference = run("case_in.yaml", "reference", kernel="reference", **keys).last
    for field, values in fields(whole).items():
        assert (np.isnan(values) == (whole["solid"] == 1)).all()
        np.testing.assert_allclose(reference[field], values, rtol=0, atol=1e-9)


def test_the_budget_and_the_balance_close():
    out = flow("shore", f"solid: {SCATTERED}\nboundary: {{west: {{kind: discharge, value: 0.1}}, "
               "east: wall, south: wall, north: wall}", balance="true", maps="true",
               production="true", **grid([0, 40], [0, 20]))
    fluid, balance = out.last["solid"] == 0, out.table("balance")
    assert balance["rain"][-1] == pytest.approx(0.5 * 10 / 3600 * fluid.sum(), rel=1e-12)
    assert balance["boundary"][-1] == pytest.approx(0.5 * 0.1 * fluid[:, 0].sum(), rel=1e-12)
    assert abs(balance["error"]).max() < 1e-12
    assert all(np.isnan(values[~fluid]).all() for values in fields(out.last).values())

    budget = flow("water", f"solid: {SCATTERED}\nsource: {{hu: h}}", boundary="wall", budget="true",
                  time_scheme="relaxation", **grid([0, 40], [0, 20])).table("budget")
    change, boundary, production, source = (sum(budget[f"H{m}_{term}"] for m in range(1, 5)) for
                                            term in ("change", "boundary", "production", "source"))
    assert abs(boundary).max() < 1e-10 and production.max() < 0
    np.testing.assert_allclose(change, production + source, atol=1e-9)


def test_errors_and_gauges_leave_solid_cells_out():
    out = run(case_file("equation: euler\ndomain: {x: [0, 10]}\ncells: 10\nboundary: outflow\n"
                        "solid: x > 6\ninitial: {rho: sqrt(6 - x)/sqrt(6 - x), p: 'x < 6 ? 1 : -1'}"
                        "\nexact: {rho: 3, u: 0, p: 1}\ngauges: {near: 5.9}\nt_end: 1"))
    assert out.summary["errors"]["rho"]["l1"] == pytest.approx(2)
    assert out.table("gauges")["near_rho"] == pytest.approx(1)


def test_missing_terrain_is_solid_and_a_frame_starts_a_run():
    Path("bed.asc").write_text("ncols 4\nnrows 3\nxllcorner 0.1\nyllcorner 0.7\ncellsize 0.3\n"
                               "0 0.1 0.2 -9999\n0.3 -9999 0.1 0\n0 0 0.2 0.1\n")
    case = case_file("equation: shallow-water\nbed: {file: bed.asc, fill: solid}\nboundary: wall\n"
                     "initial: {surface: 1}\nt_end: 1")
    lake = run(case).last
    assert np.argwhere(lake["solid"]).tolist() == [[1, 1], [2, 3]]
    assert np.nanmax(abs(lake["h"] + lake["bed"] - 1)) < 1e-14
    assert 'Name="vtkGhostType"' in Path("out/solution.xmf").read_text()
    again = run(case, "again", initial="{file: out/frame_00001.h5}").frames[0]
    np.testing.assert_equal(again["h"], lake["h"])


@pytest.mark.parametrize("lines, words", [
    ("solid: 1", ":6: solid: every cell is solid"),
    ("solid: sqrt(x - 2)", ":6: solid: the value is not finite"),
    ("solid: x > 2\ngauges: {pier: [3, 1]}", ":7: gauges.pier: it lies in the solid cell"),
    ("solid: x > 2\nmodel: bgk\nepsilon: 0", ":6: solid: model bgk takes no solid cells"),
    ("solid: x < 1\nboundary: {west: {kind: inflow, value: 1}, east: wall, south: wall, "
     "north: wall}", ":7: boundary.west: all of its cells are solid")])
def test_refusals(lines, words):
    case = case_file("equation: shallow-water\ndomain: {x: [0, 4], y: [0, 4]}\ncells: 4\n"
                     f"initial: {{h: 1}}\nt_end: 1\n{lines}\n"
                     + "boundary: wall" * ("boundary" not in lines))
    assert words in message(kinflux("run", case, status=2))


def test_a_solid_that_misses_every_cell_gets_a_notice():
    assert "no effect" in notices(run("sod", cells=10, solid="abs(x - 0.5) < 0.01"))


def test_a_mask_that_interpolation_spreads_gets_a_notice():
    """One cell of the raster is 4 of the grid. Interpolation reaches 2 more on either side."""
    Path("mask.asc").write_text("ncols 4\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 0.25\n"
                                "0 1 0 0\n")
    keys = dict(solid__file="mask.asc", t_end=1e-3, exact="none")
    assert "makes 4 cells solid" in notices(run("sod", cells=16, ranks=2, **keys))
    cured = run("sod", "cured", cells=16, solid__resample="nearest", **keys)
    assert not notices(cured) and cured.last["solid"].sum() == 4
    assert not notices(run("sod", "same", cells=4, **keys))


def beside_a_wall(cells):
    """The gauge's own cell is the first that is not solid. One of twice the width is solid."""
    return case_file(f"equation: burgers\ndomain: {{x: [0, {cells}]}}\ncells: {cells}\n"
                     "boundary: wall\ninitial: {u: 1}\nsolid: x < 3.25\ngauges: {pier: 3.5}\n"
                     "exact: {u: 1}\nt_end: 1")


@pytest.mark.large
def test_the_coarser_grid_of_check_refuses_no_gauge():
    assert "gauges.pier has no open cell" in kinflux("check", beside_a_wall(2**23)).stdout


@pytest.mark.large
def test_check_judges_stretches_and_inflows_by_the_cells_of_the_run():
    """The cells are 1 wide, and those that are tried 4. A channel of one cell is lost on these."""
    case = case_file("{equation: shallow-water, domain: {x: [0, 8192], y: [0, 8192]}, cells: 8192, "
                     "boundary: wall, initial: {h: 1}, t_end: 1, solid: y > 1 && y < 9, "
                     "inflows: {pipe: {at: [5.5, 0.5], value: 1}}}")
    said = kinflux("check", case, "-ranks", 64,
                   boundary__west="[wall, {kind: inflow, value: 1, to: 1}]").stdout
    assert "inflows.pipe has no open cell" in said and "boundary.west.2 has no open cell" in said
    gap = "[{kind: wall, to: 100}, {kind: outflow, from: 101}]"
    refused = kinflux("check", case, "-ranks", 64, boundary__west=gap, status=2)
    assert "y = 100.5" in message(refused)


def test_the_coarser_grids_of_a_study_refuse_no_gauge():
    kinflux("eoc", beside_a_wall(16), sizes="8,16")
    assert Path("out/eoc.csv").exists()
