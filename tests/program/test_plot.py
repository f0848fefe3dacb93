"""kinflux-plot: what its figures show, how it reads measurements, and how it fails."""
import os
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from PIL import Image

from support import BUILD, KINFLUX, SOURCE, Output, case_file, run, study

os.environ["KINFLUX_PROGRAM"] = str(KINFLUX)
sys.path.insert(0, str(SOURCE / "src/python"))
from kinflux.failure import Failure  # noqa: E402
from kinflux.plot import pictures as chooser  # noqa: E402
from kinflux.plot.frame import read_frame  # noqa: E402
from kinflux.plot.measured import match, read_measured  # noqa: E402

BEACH = r"""
equation: shallow-water
domain: {x: [0, 4], y: [0, 2]}
cells: [24, 12]
boundary: wall
bed: 0.2*x - 0.5 + 0.02*y
manning: 0.02
initial: {surface: "x < 1 ? 0.1 : 0", u: 0, v: 0}
gauges: {'$\pier$, "1"': [1.5, 0.5], _bay: [2, 1.25]}
maps: true
budget: true
t_end: 1
"""


def plot(*words, status=0, launcher=BUILD / "kinflux-plot", **environment):
    done = subprocess.run([launcher, *words], capture_output=True, text=True, timeout=120,
                          env={**os.environ, **environment})
    assert done.returncode == status, done.stderr
    if status:
        assert done.stderr.startswith("kinflux-plot: ") and done.stderr.count("\n") == 1
    return done


def pictures(folder, *options):
    return dict(chooser.pictures(Path(folder), *options))


def lines(axes):
    return {line.get_label(): line.get_ydata() for line in axes.lines}


def image(axes):
    return np.ma.filled(axes.images[-1].get_array(), np.nan)


def title(figure):
    return figure.texts[0].get_text()


@pytest.fixture(scope="module")
def dam(tmp_path_factory):
    return run("dam-break", tmp_path_factory.mktemp("dam"), scheme="es1", budget="true", frames=2)


@pytest.fixture(scope="module")
def dam_pictures(dam):
    return pictures(dam.folder)


@pytest.fixture(scope="module")
def beach(tmp_path_factory):
    folder = tmp_path_factory.mktemp("beach")
    return run(case_file(BEACH, folder / r"$\beach$.yaml"), folder / "out")


@pytest.fixture(scope="module")
def beach_pictures(beach):
    table = beach.folder / "measured.txt"
    table.write_text("time _bay(mm)\n0 1\n0.5 2\n9 3\n")
    return pictures(beach.folder, table)


def test_profiles_lie_over_the_exact_solution(dam, dam_pictures):
    h, hu, eta = map(lines, dam_pictures["solution"].axes)
    assert np.array_equal(h["computed"], dam.last["h"])
    assert np.array_equal(h["initial"], dam.frames[0]["h"])
    assert np.array_equal(hu["exact"], dam.last["exact_hu"])
    assert 2 * eta["computed"].mean() == pytest.approx(dam.table("entropy")["eta"][-1])


def test_entropies_and_the_errors_of_whole_steps(dam, dam_pictures):
    log = dam.table("entropy")
    assert np.array_equal(lines(dam_pictures["entropy"].axes[1])["$H_2$"], log["H2"])
    whole = ~np.isin(log["time"], [0, 0.075, 0.15])
    _, signed, absolute, _ = map(lines, dam_pictures["entropy_errors"].axes)
    assert np.array_equal(signed["$H_1$"], log["H1_signed"][whole])
    assert np.array_equal(absolute[r"$\eta$"], log["eta_absolute"][whole])


def test_the_budget_is_accumulated(dam_pictures):
    terms, _, rest, _ = map(lines, dam_pictures["budget"].axes)
    assert {term: values[-1] for term, values in terms.items()} == pytest.approx(
        {"change": 14.439, "boundary": 45.545, "production": -1.925, "exchange": -29.188}, abs=0.01)
    assert rest["time error"][-1] == pytest.approx(0.008, abs=0.002)


def test_the_animation_shows_each_frame_alone(dam, dam_pictures):
    dam_pictures["animation"].save(Path("a.gif"))
    assert Image.open("a.gif").n_frames == len(dam.frames)
    assert list(lines(dam_pictures["animation"].scene.figure.axes[0])) == ["initial"]


def test_water_lies_over_the_bed_with_its_gauges(beach, beach_pictures):
    axes, last = beach_pictures["water"].axes[1], beach.last
    wet = ~np.isnan(image(axes))
    assert wet[last["h"] > 1e-3].all() and not wet[last["h"] == 0].any() and not wet.all()
    assert np.array_equal(image(axes)[wet], (last["h"] + last["bed"])[wet])
    assert axes.images[-1].origin == "lower"
    assert axes.images[-1].get_extent() == pytest.approx([0, 4, 0, 2])
    assert axes.lines[0].get_xydata().tolist() == [[1.5, 0.5], [2, 1.25]]


def test_arrival_is_blank_where_water_never_came(beach, beach_pictures):
    assert np.isnan(beach.last["arrival_time"]).any()
    np.testing.assert_array_equal(image(beach_pictures["flood"].axes[2]),
                                  beach.last["arrival_time"])


def test_the_budget_closes_with_bed_and_friction(beach_pictures):
    axes = beach_pictures["budget"].axes
    assert lines(axes[0])["friction"][-1] < 0
    assert abs(lines(axes[4])["time error"]).max() < 0.01 * abs(lines(axes[0])["bed"]).max()


def test_the_budget_has_a_term_for_each_source():
    Path("budget.csv").write_text("step,time,H1_change,H1_boundary,H1_rain,H1_source\n"
                                  "1,1,7,1,2,4\n2,2,3,0,3,0\n")
    terms, rest = map(lines, dict(chooser.of_logs(chooser.Run(Path(".")), {}))["budget"].axes)
    assert list(terms["rain"]) == [0, 2, 5] and not rest["time error"].any()


def test_the_case_of_any_release_is_read_without_its_data_files():
    shutil.copytree(SOURCE / "tests/fixtures/format_1", "old")
    with open("old/case.yaml", "a") as case:
        case.write("rain: {file: /gone/rain.csv}\n")
    old = chooser.Run(Path("old"))
    assert old.is_water and old.under("rain") and old.number("dry_depth", 1) == 1e-10
    assert (old.gauge_names, old.gauge_places) == (["a"], [[1.5, 1]])


def test_a_case_that_cannot_be_read_gets_a_notice(capsys):
    Path("case.yaml").write_text("equation: shallow-water\ngauges: [")
    assert not chooser.Run(Path(".")).is_water
    assert "not valid YAML" in capsys.readouterr().err


def test_gauges_stand_beside_measurements_under_their_own_names(beach, beach_pictures):
    figure = beach_pictures["gauges"]
    pier, bay = map(lines, figure.axes)
    assert list(pier) == ["computed"] and list(bay["measured"]) == [0.001, 0.002]
    assert np.array_equal(bay["computed"], beach.table("gauges")["_bay_surface"])
    assert [axes.get_title() for axes in figure.axes] == [r'\$\pier\$, "1"', "_bay"]
    figure.canvas.draw()  # as mathematics, neither \pier nor \beach would parse
    beach_pictures["water"].canvas.draw()


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("shape", [{"cells": 8}, {"cells": "8,8", "domain__y": "0,1"}])
def test_a_flat_dry_basin(shape):
    run(case_file("equation: shallow-water\ndomain: {x: [0, 1]}\nboundary: wall\nbed: 1\n"
                  "initial: {h: 0, u: 0}\nmaps: true\nt_end: 1\n"), **shape)
    found = pictures("out")
    for name in ("water", "flood"):
        found[name].canvas.draw()
    axes = found["flood"].axes[0]
    assert np.isnan(image(axes) if axes.images else axes.lines[0].get_ydata()).all()


def test_the_film_of_rain_leaves_the_hillsides_bare():
    run("v-catchment", cells="81,6", maps="true")
    flood = pictures("out")["flood"]
    assert title(flood).endswith("t = 10800")
    assert set(np.nonzero(np.isfinite(image(flood.axes[0])))[1]) == {40}  # the channel


def test_a_failed_run_shows_its_last_good_state():
    run("expansion", scheme="ec", status=3)
    figure = pictures("out")["solution"]
    assert title(figure).endswith("run failed")
    assert np.array_equal(lines(figure.axes[0])["computed"],
                          read_frame(Path("out/last_good.h5")).layers["h"])


def test_a_killed_run_loses_only_its_cut_line(dam):
    killed = Output(shutil.copytree(dam.folder, "killed"))
    eta = killed.table("entropy")["eta"]
    os.truncate("killed/entropy.csv", os.path.getsize("killed/entropy.csv") - 5)
    os.remove("killed/summary.json")
    assert np.array_equal(pictures("killed")["entropy"].axes[0].lines[0].get_ydata(), eta[:-1])


def write_frame(folder, x, **layers):
    Path(folder).mkdir()
    with h5py.File(f"{folder}/frame_00000.h5", "w") as file:
        file.update(x=x, time=0.0, **layers)


def test_a_large_frame_of_unknown_fields_is_thinned():
    x, y = np.arange(3600.0), np.arange(4.0)
    write_frame("out", x, y=y, dye=x + y[:, None], still=np.ones((4, 3600)))
    dye, still = pictures("out")["solution"].axes
    assert (dye.get_title(), still.get_title()) == ("dye", "still")
    assert np.array_equal(image(dye), x[::3] + y[:, None])
    assert still.images[0].norm(1.0) == pytest.approx(0.5)


def test_slopes_are_the_orders_of_the_study():
    errors, orders = study("burgers-smooth", "16,32,48")
    drawn = lines(pictures("eoc")["convergence"].axes[0])
    assert list(drawn[f"$L^2$, slope {orders['u', 'l2'][-1]:.2f}"]) == errors["u", "l2"]
    assert f"paper's norm, slope {orders['u', 'l2'][-1] + 0.5:.2f}" in drawn


def test_scaling_is_relative_to_the_fewest_ranks():
    phases = [f"{phase}_{end}" for phase in ("compute", "halo", "reductions", "output")
              for end in ("least", "mean", "most")]
    Path("scaling.csv").write_text(
        f"kind,ranks,cells_x,cells_y,speedup,efficiency,{','.join(phases)}\n"
        "strong,2,64,64,1,1,7,8,9,0,1,2,0,0,0,0,0,0\n"
        "strong,8,64,64,3,0.75,1,2,4,0,1,3,0,0,0,0,0,0\n")
    speedup, efficiency, split = pictures(".")["scaling"].axes
    assert [list(values) for values in lines(speedup).values()] == [[1, 4], [1, 3]]
    assert list(lines(efficiency)["measured"]) == [1, 0.75]
    assert [bar.get_height() for bar in split.containers[0]] == [8, 2]
    assert [list(ends[:, 1]) for ends in split.collections[0].get_segments()] == [[7, 9], [1, 4]]


def measured(data, scale=None):
    Path("table").write_bytes(data if isinstance(data, bytes) else data.encode())
    return match(read_measured(Path("table"), scale), ["a", "b"])


@pytest.mark.parametrize("table", [
    "time\tb(cm)\ta(cm)\r\n0\t3\t1\r\n30\t4\t2.5\r\n",
    "\ufeffTank 2, run 7\n\ntime (s), B [mm], A [mm]\n0, 30, 10\n30, 40, 25\nend\n",
    "Zeit;a (cm);b (cm);\n0;1;3;\n30;2,5;4;\n;;;\n".encode("utf-16"),
    "# t (min)  a (cm)  b (cm)\n0 1 3  # calm\n0.5 2.5 4\n1 9",
    "time a b\ns cm cm\n0 1 3\n30 2.5 4\n",
    "Höhe (cm)\n0 1 3\n30 2,5 4\n".encode("cp1252"),
    ',"time","first","second"\n0,0,0.01,0.03\n1,30,2.5E-2,0.04\n',
    "t,a（cm）,b（cm）,note\n0,1,3,calm\n30,2.5,4,\n",
    "0 0.01 0.03\n30 0.025 0.04",
])
def test_measurements_as_people_save_them(table):
    found = measured(table)
    assert list(found["a"].time) == [0, 30]
    assert [*found["a"].values, *found["b"].values] == pytest.approx([0.01, 0.025, 0.03, 0.04])


ROWS = "0,1,3\n0.5,2.5,4\n"


@pytest.mark.parametrize("table, seconds, metres", [
    ("time,a (feet),b (feet)\n" + ROWS, 1, 0.3048), ("Time (hrs),a,b\n" + ROWS, 3600, 1),
    ("time_min,a_cm,b_cm\n" + ROWS, 60, 0.01),
    ("Storm of May, rain 80 (mm)\ntime,a,b\n" + ROWS, 1, 1),
    ("Rain of 80 (mm)\n" + ROWS, 1, 1),
    ("time,b,a\nsec,cm,cm\n0,3,1\n0.5,4,2.5\n", 1, 0.01),
    ("time,a,b,note\n0,1,3,ok\n0.5,2.5,4,2nd wave\n", 1, 1),
    ("time,a,b,note\n0,1,3,7\n0.5,2.5,4,see above\n", 1, 1),
    ("t (ms);a (mm);b (mm)\n0;1 000;3 000\n1 000;2 500,0;4 000\n", 2, 1),
])
def test_units_come_from_the_header_alone(table, seconds, metres):
    found = measured(table)
    assert list(found["a"].time) == [0, 0.5 * seconds]
    assert [*found["a"].values, *found["b"].values] == pytest.approx(
        metres * np.array([1, 2.5, 3, 4]))


def test_dated_measurements_find_gauges_with_awkward_names(capsys):
    run("dam-break", cells=8, start="2024-05-06T12:00", **{"gauges.-5 m": 0, "gauges.b km": 0.5})
    Path("table").write_text("when,b km,'-5 m (cm)\n2024-05-06 12:00,2,3\n2024-05-07,-9999,1\n")
    first, second = pictures("out", Path("table"))["gauges"].axes
    assert (first.get_title(), list(lines(first)["measured"])) == ("-5 m", [0.03])
    assert list(lines(second)["measured"]) == [2]
    assert "table:3: -9999 looks like a mark for missing data" in capsys.readouterr().err


def test_many_gauges_go_on_pages():
    run("dam-break", cells=8, **{f"gauges.g{n}": n / 30 for n in range(26)})
    found = pictures("out")
    assert [axes.get_title() for name in ("gauges", "gauges_2") for axes in found[name].axes] == [
        f"g{n}" for n in range(26)]


def test_hydrographs_and_the_balance():
    Path("sections.csv").write_text("time,'-1_discharge,the_weir_discharge\n0,0,1\n9,2,-3\n")
    Path("balance.csv").write_text("time,volume,boundary,rain,infiltration,inflows,source,error\n"
                                   "0,5,0,0,0,0,0,0\n9,7,-1,3,0,0,0,1e-15\n")
    found = dict(chooser.of_logs(chooser.Run(Path(".")), {}))
    assert {axes.get_title(): list(axes.lines[0].get_ydata()) for axes in found["sections"].axes
            } == {"-1": [0, 2], "the_weir": [1, -3]}
    assert {name: values[-1] for name, values in lines(found["balance"].axes[0]).items()} == {
        "boundary": -1, "rain": 3, "stored": 2}


def test_solid_cells_are_blank_and_coordinates_whole():
    x, y, solid = 382250 + np.arange(4.0), 6354000 + np.arange(3.0), np.eye(3, 4)
    write_frame("out", x, y=y, rho=np.where(solid, np.nan, 1 + x - x[0]), solid=solid)
    figure = pictures("out")["solution"]
    (axes,) = figure.axes
    assert np.array_equal(np.isnan(image(axes)), solid) and axes.images[0].norm.vmax == 4
    figure.canvas.draw()
    assert all("63540" in text.get_text() or "63539" in text.get_text()
               for text in axes.get_yticklabels())


def test_a_users_field_called_solid_blanks_nothing():
    write_frame("out", np.arange(4.0), y=np.arange(3.0), rho=np.ones((3, 4)), solid=np.eye(3, 4))
    frame = chooser.Run(Path("out")).frame(0)
    assert frame.layers["solid"].sum() == 3 and not frame.solid.any()


def test_a_given_scale_wins_and_gaps_stay_gaps():
    np.testing.assert_array_equal(measured("t,a(cm)\n0,1\n1,\n2,NaN\n", 2)["a"].values,
                                  [2, np.nan, np.nan])


@pytest.mark.parametrize("table, cause", [
    ("", "no rows"), ("0 1\n1 oops\n2 3\n", "table:2"), ("0 1 2\n1 2\n2 3 4\n", ":2: .* has 2"),
    ("t a b\n0 (1) 2\n1 2 3\n", "table:2"), ("t,a\n12:00,1\n12:01,2\n", "a date before"),
    ("0;1,234\n1;2,000\n", "thousands"), ("t,a\n0,1,5\n1,2,5\n", "decimal points")])
def test_doubtful_measurements_are_refused(table, cause):
    with pytest.raises(Failure, match=cause):
        measured(table)


def test_the_launcher_moves_and_lists_what_it_wrote():
    shutil.copytree(BUILD / "python", "new place/python")
    Path("link").symlink_to(shutil.copy(BUILD / "kinflux-plot", "new place"))
    Path("h5py.py").write_text("raise ImportError")
    write_frame("out", np.arange(4.0), u=np.arange(4.0))
    assert plot("out", "--format", "pdf", launcher="./link").stdout == "out/plots/solution.pdf\n"
    assert Path("out/plots/solution.pdf").read_bytes().startswith(b"%PDF")


def test_failures_have_one_message_and_a_status():
    assert "python3-h5py" in plot(".", status=2, KINFLUX_PYTHON="false").stderr
    assert "svg" in plot(".", "-format", "svg", status=2).stderr
    write_frame("out", np.arange(4.0), u=np.arange(4.0))
    Path("out/plots").touch()
    assert "cannot write" in plot("out", status=4).stderr


@pytest.mark.parametrize("name, text, cause", [
    ("notes", "", "holds no frames"), ("frame_00000.h5", "text", "cannot read the frame"),
    ("eoc.csv", "cells,field\n8,u\n", "no column norm"), ("scaling.csv", "", "no rows"),
    ("entropy.csv", "time,eta\n0,x\n", "not a number"), ("entropy.csv", "a,b\n0\n", "line 2")])
def test_damaged_folders_are_refused(name, text, cause):
    Path(name).write_text(text)
    with pytest.raises(Failure, match=cause):
        pictures(".")
