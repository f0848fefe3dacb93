"""A run from end to end: its times, its files, and how it fails."""
import json
import xml.etree.ElementTree as xml
from pathlib import Path

import h5py
import numpy as np
import pytest
from pytest import approx

from support import Output, case_file, kinflux, message, read_frame, run, with_small_files

RAMP = """\
equation: shallow-water
domain: {x: [10, 17], y: [-3, -1]}
cells: [7, 5]
boundary: wall
initial: {h: x + 100*y^2, u: x, v: y}
t_end: 0.001
"""


def test_a_frame_holds_each_value_at_its_point():
    out = run(case_file(RAMP), ranks=4, offset=0.25)
    x, y = 10.25 + np.arange(7), -2.9 + 0.4 * np.arange(5)[:, None]
    with h5py.File("out/frame_00000.h5") as frame:
        assert frame["h"].dims[1][0][:] == approx(x)
        assert frame["h"].dims[0][0][:] == approx(y.ravel())
        assert frame["hv"][:] == approx((x + 100 * y * y) * y)
        assert frame["time"][()] == 0 and frame.attrs["format_version"] == 1
        assert frame.attrs["case"] == Path("out/case.yaml").read_text().split("\n", 1)[1]
    grids = xml.parse("out/solution.xmf").findall(".//Grid[@GridType='Uniform']")
    assert [float(grid.find("Time").get("Value")) for grid in grids] == [0, 0.001]
    assert grids[1].find("Topology").get("Dimensions") == "6 8"
    for item in grids[1].iter("DataItem"):
        file, dataset = item.text.split(":/")
        shape = read_frame(out.folder / file)[dataset].shape
        assert item.get("Dimensions").split() == list(map(str, shape))
    assert {"status": "finished", "ranks": 4, "cells": [7, 5], "time": 0.001}.items() \
        <= out.summary.items()


def test_the_index_shows_one_dimension_as_a_row():
    """ParaView's older reader takes a single value if the row's dimension is left out."""
    run("sod", cells=10)
    assert xml.parse("out/solution.xmf").find(".//Attribute/DataItem").get("Dimensions") == "1 10"


@pytest.mark.parametrize("case", ["thacker", "rotation", "sod"])
def test_the_resolved_case_and_the_shown_one_rerun_the_run(case):
    keys = dict(cells=24, t_end=0.05, frames=1)
    first = run(case, **keys).last
    shown = case_file(kinflux("show", case).stdout)
    for again in run("out/case.yaml", "resolved"), run(shown, "shown", **keys):
        np.testing.assert_equal(again.last, first)


@pytest.mark.large
def test_every_built_in_case_is_valid():
    cases = [line.split()[0] for line in kinflux("cases").stdout.splitlines()]
    assert len(cases) >= 22
    for case in set(cases) - {"monai"}:
        assert "is valid" in kinflux("check", case, cells=33).stdout
    assert "-data" in message(kinflux("check", "monai", status=2))


def test_check_foretells_the_run_and_writes_nothing():
    said = kinflux("check", "advection", "-ranks", 4).stdout
    assert "4 ranks, with up to 64 cells" in said
    assert f"about {int(np.ceil(256 * 1.01 / 0.1))}," in said
    assert "2 x 3 ranks" in kinflux("check", "vortex", "-ranks", 6, "-da_processors_x", 2).stdout
    assert not list(Path().iterdir())


def test_check_does_not_guess_the_steps_of_a_dry_start_and_finds_a_stray_section():
    case = case_file("equation: shallow-water\ndomain: {x: [0, 4], y: [0, 4]}\ncells: 4\n"
                     "boundary: wall\ninitial: {h: 0}\nrain: 10\nt_end: 1000")
    assert "steps:  not known" in kinflux("check", case).stdout
    refused = kinflux("check", case, sections="{far: [[8, 0], [8, 4]]}", status=2)
    assert "passes between no two cells" in message(refused)


def test_stretches_count_from_one():
    refused = kinflux("show", "sod", "-boundary.west.0.kind", "wall", status=2)
    assert "option -boundary.west.0.kind: unknown" in message(refused)


def test_an_exact_solver_says_what_it_leaves_out():
    said = kinflux("check", "sod", boundary="periodic", solid="x > 0.9").stdout
    assert "a second jump" in said and "riemann knows no solid cells" in said


@pytest.mark.parametrize("time_scheme", ["ssprk3", "relaxation", "petsc"])
@pytest.mark.parametrize("t_end, frames", [(0.3, 3), (1e-15, 1), (1e-15, 4), (0.7, 7), (0.1, 30)])
def test_frames_land_on_their_times(t_end, frames, time_scheme):
    out = run("burgers-shock", cells=16, t_end=t_end, frames=frames, time_scheme=time_scheme)
    times = [frame["time"] for frame in out.frames]
    assert times == approx(np.linspace(0, t_end, frames + 1), rel=1e-15, abs=0)
    assert times[-1] == t_end
    log = out.table("entropy")
    assert (log["dt"][1:] > 1e-9 * t_end).all()
    assert log["dt"].sum() == approx(t_end, rel=1e-14, abs=0)


def test_where_nothing_moves_the_run_ends_unchanged():
    out = run("burgers-shock", initial__u=0, frames=2)
    assert out.summary["steps"] == 2 and not out.last["u"].any()
    assert all(np.isfinite(column).all() for column in out.table("entropy").values())


@pytest.mark.parametrize("dissipation", ["local", "roe"])
def test_burgers_opens_a_jump_into_a_fan(dissipation):
    errors = []
    for cells in 256, 1024:
        frame = run("burgers-shock", str(cells), initial__u="x < 0.5 ? -1 : 1", boundary="outflow",
                    offset=0.5, scheme="es2-limited", dissipation=dissipation, cells=cells).last
        errors.append(abs(frame["u"] - np.clip((frame["x"] - 0.5) / 0.25, -1, 1)))
    assert errors[0].max() < 0.1  # a jump left standing is off by 1
    assert errors[1].mean() < errors[0].mean() / 3


def test_local_dissipation_holds_a_standing_shock():
    frame = run("burgers-shock", offset=0.5, dissipation="local", t_end=0.5).last
    assert abs(frame["u"]).max() < 1


@pytest.mark.parametrize("scheme", ["ec", "es2-limited", "es-sharp"])
@pytest.mark.parametrize("boundary", ["wall", "periodic"])
@pytest.mark.parametrize("case, field", [("periodic-flow", "h"), ("rotation", "u"),
                                         ("kelvin-helmholtz", "energy")])
def test_closed_runs_keep_their_mass(case, field, boundary, scheme):
    out = run(case, cells="17,13", boundary=boundary, scheme=scheme, t_end=0.3, cfl=0.01, frames=1)
    assert out.summary["steps"] > 500
    assert out.last[field].sum() == approx(out.frames[0][field].sum(), rel=1e-14)


def test_fixed_sides_keep_the_initial_value_and_outflow_sides_follow():
    keys = dict(initial__u="x < 0.05 ? 1 : 0", cells=64, scheme="es1", t_end=12, exact="none")
    fixed = run("advection", "fixed", boundary="fixed", **keys).last["u"]
    assert fixed == approx(1, abs=1e-4)
    keys.update(initial__u="x", velocity__x=-1)
    assert run("advection", boundary="outflow", **keys).last["u"] == approx(6.234, abs=0.01)


@pytest.mark.parametrize("names", [("h", "hu", "hv"), ("h", "u", "v")])
def test_the_initial_state_comes_from_a_users_file(names):
    values = 1 + np.random.default_rng(1).integers(0, 4, (3, 5, 7)) / 4
    with h5py.File("mine.h5", "w") as file:
        for name, array in zip(names, values):
            file.create_dataset(name, data=array, dtype="f4", compression="gzip")
    first = run(case_file(RAMP), ranks=2, initial__file="mine.h5").frames[0]
    assert (first["hv"] == values[2] * (values[0] if "v" in names else 1)).all()

    again = run("case_in.yaml", "again", initial__file="out/frame_00001.h5").frames[0]
    assert (again["hu"] == Output("out").last["hu"]).all()
    assert "shape [5, 7]" in message(
        kinflux("run", "case_in.yaml", initial__file="mine.h5", cells="5,7", output="turned",
                status=2))
    assert "which the case reads" in message(kinflux(
        "run", "case_in.yaml", initial__file="out/frame_00001.h5", overwrite=True, status=2))


@pytest.mark.parametrize("keys, words", [
    (dict(shceme="ec"), ["shceme", "scheme"]),
    (dict(initial__h="x - 12"), ["initial.h", "negative", "x = 10.5, y = -2.8"]),
    (dict(initial__u="sqrt(y + 2)"), ["initial.u", "not finite", "y = -2.8"]),
    (dict(initial__h="x > 16 ? 0 : 1", wet_dry=False), ["initial", "zero", "x = 16.5"]),
    (dict(boundary__west="periodic"), ["periodic"]),
    (dict(cells=100000), ["cells", "index range"]),
    (dict(cells="2,3", ranks=2), ["cells", "1 rank fits"]),
    (dict(manning="x - 11", ranks=3), ["manning", "negative"]),
    ({"lambda": 3}, ["lambda", "too small"]),
    (dict(da_processors_x=3, ranks=2), ["da_processors_x"]),
])
def test_bad_input_gets_one_message_and_leaves_nothing(keys, words):
    said = message(kinflux("run", case_file(RAMP), status=2, **keys))
    assert all(word in said for word in words), said
    assert not Path("out").exists()


def test_an_option_that_petsc_refuses_gets_one_message(monkeypatch):
    monkeypatch.setenv("ASAN_OPTIONS", "detect_leaks=0")  # PETSc does not tidy up after an error
    done = kinflux("run", "sod", time_scheme="petsc", ts_type="nonesuch", ranks=2, status=2)
    assert "nonesuch" in message(done)


def test_a_refusal_gives_the_line():
    case = case_file(RAMP.replace("x + 100*y^2", "x - 12"))
    assert "case_in.yaml:5" in message(kinflux("run", case, status=2))


def test_a_folder_with_a_run_is_refused_or_overwritten_with_care():
    before = run(case_file(RAMP), frames=3).files()
    assert "already holds a run" in message(kinflux("run", "case_in.yaml", status=2))
    assert Output("out").files() == before
    Path("out/frame_notes.txt").write_text("mine")
    assert len(run("case_in.yaml", overwrite=True).frames) == 2
    assert Path("out/frame_notes.txt").read_text() == "mine"


@pytest.mark.parametrize("case, keys, words", [
    ("expansion", dict(scheme="es2", wet_dry=False, ranks=2), ["depth", "x = ", "wet_dry"]),
    ("advection", dict(cfl=9, t_end=1000, cells=16), ["unstable", "cfl"]),
    ("dam-break", {"lambda": 3.9}, ["lambda", "too small"]),
    ("burgers-shock", dict(cfl=3.5, time_scheme="relaxation", initial__u="x < 0.5"),
     ["relaxation found no factor"]),
    ("ritter", dict(boundary__west="{kind: discharge, value: 't < 1 ? 0 : 1e90'}", exact="none",
                    cells=4), ["collapsed", "x = 1.25"]),
])
def test_a_failed_solution_says_why_and_keeps_the_last_good_state(case, keys, words):
    said = message(kinflux("run", case, status=3, **keys))
    out = Output("out")
    assert all(word in said for word in [f"step {out.summary['steps'] + 1}, t = ", *words]), said
    good = read_frame("out/last_good.h5")
    assert out.summary["status"] == "failed"
    assert good["time"] == out.summary["time"] == out.table("entropy")["time"][-1]
    assert all(np.isfinite(values).all() for values in good.values())


def test_a_folder_that_cannot_be_made_gives_status_4():
    Path("file").touch()
    assert "file/out" in message(kinflux("run", "sod", output="file/out", ranks=2, status=4))


def test_a_log_that_cannot_be_written_gives_status_4():
    done = with_small_files(100_000, "run", "advection")
    assert done.returncode == 4 and "entropy.csv" in message(done)


def test_petscs_log_shows_the_phases():
    said = kinflux("run", "sod", "-log_view").stdout
    assert all(event in said for event in ["KfCompute", "KfHalo", "KfReductions", "KfOutput"])
    assert json.loads(Path("out/summary.json").read_text())["seconds"]["compute"]["most"] > 0


@pytest.mark.parametrize("flag", ["overwrite", "resume"])
def test_no_flag_replaces_the_users_own_files(flag):
    case_file(RAMP, "case.yaml")
    assert "your own" in message(kinflux("run", "case.yaml", output=".", status=2, **{flag: True}))
    assert Path("case.yaml").read_text() == RAMP
    Path("data").mkdir()
    Path("data/gauges.csv").write_text("0 1\n1 2\n")
    side = "{kind: surface, value: {file: data/gauges.csv}}"
    done = kinflux("run", "case.yaml", output="data", boundary__west=side, status=2, **{flag: True})
    assert "gauges.csv, which the case reads" in message(done)


def test_a_long_path_with_spaces_and_accents_serves():
    assert run("sod", "/".join(["crue d'été " * 6] * 5), ranks=2, cells=8).last["time"] == 0.2
