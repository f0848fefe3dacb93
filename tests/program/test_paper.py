"""The paper's cases, against an independent implementation and the paper's own tables."""
import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from support import case_file, kinflux, message, run, study

FINAL_STATES = [  # case, scheme, steps, mean η, largest h or U
    ("burgers-shock", "es1", 635, 0.4041149947, 0.962709),
    ("expansion", "es1", 324, 4.84125206338, 0.9999997747),
    ("dam-break", "es1", 131, 54.5799151682, 14.99989217),
    ("dam-break", "es2", 137, 55.1897923004, 14.99999989),
    ("dam-break", "es2-limited", 131, 55.0507322162, 14.999998),
    ("cylindrical-dam-break", "es1", 80, 0.781875029858, 1.991564769),
    ("cylindrical-dam-break", "es2", 82, 0.788443812173, 1.999589411),
    ("cylindrical-dam-break", "es2-limited", 81, 0.786470171357, 1.998442594),
    ("periodic-flow", "ec", 64, 1.93749641335, 2.00537414),
]


@pytest.mark.large
@pytest.mark.parametrize("kernel", ["fused", "reference"])
@pytest.mark.parametrize("case, scheme, steps, eta, largest", FINAL_STATES)
def test_final_states(kernel, case, scheme, steps, eta, largest):
    cells = {"cells": 64} if case == "periodic-flow" else {}
    out = run(case, scheme=scheme, kernel=kernel, **cells)
    frame = out.last
    volume = np.ptp(frame["x_edges"]) * np.ptp(frame["y_edges"])
    assert out.summary["steps"] == steps
    assert out.table("entropy")["eta"][-1] / volume == approx(eta, rel=1e-9)
    if "h" in frame:
        assert frame["h"].max() == approx(largest, rel=1e-9)
    else:
        assert frame["u"].max() == approx(largest, abs=5e-7)


@pytest.mark.large
@pytest.mark.parametrize("case, sizes, expected", [
    ("advection", "32,64,128,256", {"u": [3.57566e-2, 7.81906e-3, 1.40703e-3, 2.49239e-4]}),
    ("burgers-smooth", "64,128,256", {"u": [2.160e-5, 3.823e-6, 6.761e-7]}),
    ("vortex", "32,64,128", {"h": [1.627e-4, 4.361e-5, 2.023e-5],
                             "hu": [3.620e-3, 5.439e-4, 1.098e-4],
                             "hv": [7.694e-3, 1.159e-3, 1.889e-4]}),
    ("vortex-balanced", "32,64,128", {"h": [1.465e-4, 1.997e-5, 2.389e-6]}),
])
def test_errors_against_exact_solutions(case, sizes, expected):
    errors, orders = study(case, sizes)
    for field, values in expected.items():
        assert errors[field, "paper"] == approx(values, rel=0.01)
        if case != "vortex":
            assert orders[field, "l2"][-1] == approx(2, abs=0.1)
    if case == "vortex":
        assert orders["h", "l2"][-1] < 0.5


@pytest.mark.large
def test_periodic_flow_against_block_means():
    errors, _ = study("periodic-flow", "32,64,128,256", reference=512)
    assert errors["h", "paper"] == approx([1.430e-3, 4.062e-4, 6.329e-5, 7.337e-6], rel=0.01)
    assert errors["hu", "paper"] == approx([2.870e-3, 4.425e-4, 6.613e-5, 7.224e-6], rel=0.01)


def test_a_study_is_the_same_on_three_ranks_and_from_a_stored_frame():
    keys = dict(sizes="2,10,16", t_end=0.02)
    kinflux("eoc", "periodic-flow", reference=48, output="one", **keys)
    kinflux("eoc", "periodic-flow", reference=48, output="three", ranks=3, **keys)
    run("periodic-flow", cells=48, t_end=0.02)
    kinflux("eoc", "periodic-flow", reference="out/frame_00001.h5", output="stored", **keys)
    for name, folder in itertools.product(["eoc.csv", "eoc.md", "eoc.tex"], ["three", "stored"]):
        assert Path(folder, name).read_text() == Path("one", name).read_text()

    for words, changed in [("t_end", dict(t_end=0.03)), ("gravity", dict(gravity=2)),
                           ("not finer", dict(sizes="48"))]:
        done = kinflux("eoc", "periodic-flow", reference="out/frame_00001.h5", output="other",
                       status=2, **{**keys, **changed})
        assert words in message(done)
    assert "already holds" in message(
        kinflux("eoc", "periodic-flow", reference=48, output="one", status=2, **keys))


@pytest.mark.parametrize("keys", [dict(scheme="ec4"), dict(scheme="ec", offset=0)])
def test_an_interpolated_reference_gives_the_true_errors(keys):
    exact, _ = study("advection", "24,48", output="exact", t_end=1, **keys)
    against_run, _ = study("advection", "24,48", reference=1000, t_end=1, **keys)
    assert against_run["u", "l2"] == approx(exact["u", "l2"], rel=0.005)


def test_names_stay_text_in_the_tables():
    case = case_file(kinflux("show", "advection").stdout, "50%_a&b|.yaml")
    assert "50%_a&b|" in kinflux("eoc", case, sizes="8,16", t_end=0.1).stdout
    assert r"50\%\_a\&b" in Path("out/eoc.tex").read_text()
    assert r"50%\_a\&b\|" in Path("out/eoc.md").read_text()


def terms(budget, velocity, names=("boundary", "production", "exchange")):
    return [budget[f"H{velocity}_{name}"] for name in names]


def time_error(budget, velocity):
    return budget[f"H{velocity}_change"] - sum(terms(budget, velocity))


def test_the_budget_of_the_dam_break():
    budget = run("dam-break", scheme="es1", budget=True).table("budget")
    for velocity, expected in [(1, [14.439, 45.545, -1.925, -29.188, 0.008]),
                               (2, [-18.279, -45.545, -1.925, 29.188, 0.003])]:
        columns = [budget[f"H{velocity}_change"], *terms(budget, velocity),
                   time_error(budget, velocity)]
        assert [column.sum() for column in columns] == approx(expected, abs=1e-3)


PERIODIC = {
    "water in 1D": ("dam-break", dict(boundary="periodic", initial__h="2 + sin(pi*x)",
                                      initial__u="cos(pi*x)", exact="none", cells=40)),
    "water in 2D": ("periodic-flow", dict(cells="20,14", t_end=0.05)),
    "burgers": ("burgers-smooth", dict(cells=40, t_end=0.1, cfl=0.4)),
    "gas in 2D": ("isentropic-vortex", dict(cells="20,16", t_end=0.5)),
}


@pytest.mark.parametrize("scheme", ["ec", "ec4", "es1", "es2", "es2-limited", "es-sharp"])
@pytest.mark.parametrize("name", PERIODIC)
def test_with_no_boundary_the_rate_of_each_entropy_is_its_production(name, scheme):
    """The boundary column is Σ V·R_m less the production at the faces."""
    case, keys = PERIODIC[name]
    budget = run(case, scheme=scheme, budget=True, **keys).table("budget")
    velocities = range(1, 5 if "2D" in name else 3)
    for velocity in velocities:
        boundary, production, _ = terms(budget, velocity)
        assert abs(boundary).max() < 1e-13
        assert production.max() < 0 if scheme.startswith("es") else not production.any()
    assert abs(sum(terms(budget, m)[2] for m in velocities)).max() < 1e-13


@pytest.mark.parametrize("name", ["water in 1D", "water in 2D", "gas in 2D"])
def test_the_time_error_is_of_third_order(name):
    case, keys = PERIODIC[name]
    errors = [abs(time_error(run(case, str(cfl), scheme="ec", budget=True, cfl=cfl, **keys)
                             .table("budget"), 1).sum()) for cfl in (0.1, 0.05)]
    assert math.log2(errors[0] / errors[1]) == approx(3, abs=0.2)


def test_the_entropy_log_follows_from_the_frames():
    """One step, so that the frames are its two ends."""
    out = run("periodic-flow", cells="12,9", t_end=1e-3, populations=True, **{"lambda": 9})
    log, (before, after) = out.table("entropy"), out.frames
    assert list(log["step"]) == [0, 1] and list(log["lambda"]) == [9, 9]

    def entropies(f):
        h, u, v = f["h"], f["hu"] / f["h"], f["hv"] / f["h"]
        eta = h * (u * u + v * v) / 2 + h * h / 2
        fluxes = [u, v, -u, -v]
        return {"eta": eta, **{f"H{m + 1}": eta / 4 + w * (eta + h * h / 2) / 18
                               for m, w in enumerate(fluxes)}}

    for (name, old), new in zip(entropies(before).items(), entropies(after).values()):
        assert log[name] == approx([old.mean(), new.mean()], abs=1e-14)
        assert log[name + "_signed"] == approx([0, (new - old).mean()], abs=1e-15)
        assert log[name + "_absolute"] == approx([0, abs(new - old).mean()], abs=1e-15)
        assert name == "eta" or after[name] == approx(new, abs=1e-14)
    assert after["F3_h"] == approx(after["h"] / 4 - after["hu"] / 18, abs=1e-15)
    assert sum(after[f"F{m}_hv"] for m in range(1, 5)) == approx(after["hv"], abs=1e-15)
    assert log["least_h"][1] == after["h"].min()
    assert log["total_hu"][1] == approx(after["hu"].mean(), abs=1e-15)


def test_a_reference_is_reused_only_for_the_same_raster():
    raster = "ncols 2\nnrows 1\nxllcorner -1\nyllcorner 0\ncellsize 1\n0 {}\n"
    Path("bed.asc").write_text(raster.format(0.1))
    keys = dict(bed__file="bed.asc", exact="none", sizes=8, reference=16)
    assert "reference on" in kinflux("eoc", "dam-break", **keys).stdout
    assert "reference on" not in kinflux("eoc", "dam-break", resume=True, **keys).stdout
    Path("bed.asc").write_text(raster.format(0.2))
    assert "bed.asc" in message(kinflux("eoc", "dam-break", resume=True, status=2, **keys))
