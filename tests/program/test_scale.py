"""kinflux-scale, and the counts of the scaling model."""
import csv
import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import BUILD, KINFLUX, SOURCE, command, kinflux
from wet_split import WorkMap

DAM = "cylindrical-dam-break"
COLUMNS = ("kind,ranks,cells_x,cells_y,steps,repeats,seconds,seconds_least,seconds_most,speedup,"
           "efficiency").split(",") + [f"{phase}_{which}"
                                       for phase in ("compute", "halo", "reductions", "output")
                                       for which in ("least", "mean", "most")] + ["nodes"]

# A launcher that runs nothing. It notes its call, and reports the next of the given times.
PRETENDER = """
import json, pathlib, sys
calls = pathlib.Path("calls")
with calls.open("a") as file:
    print(json.dumps(sys.argv[2:]), file=file)
seconds = json.loads(sys.argv[1])[len(calls.read_text().splitlines()) - 1]
ranks = int(sys.argv[3])
phases = {phase: {"least": seconds / 10 * n, "mean": seconds / 5 * n, "most": seconds / 4 * n}
          for n, phase in enumerate(("compute", "halo", "reductions", "output"), 1)}
pathlib.Path(sys.argv[-1].partition("=")[2], "summary.json").write_text(json.dumps(dict(
    ranks=ranks, cells=[8, 8], loop_seconds=seconds, seconds=phases, status="finished",
    steps=100 if "-max_steps=100" in sys.argv else 50 * ranks)))
"""


@pytest.fixture(autouse=True)
def installed_without_plots(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("bin").mkdir()
    shutil.copy(BUILD / "kinflux-scale", "bin")
    Path("bin/kinflux").symlink_to(KINFLUX)


def scale(*words, program="bin/kinflux-scale", **keys):
    return kinflux(*words, program=program, **keys)


def pretending(*seconds):
    Path("pretender.py").write_text(PRETENDER)
    return f"{sys.executable} pretender.py '{list(seconds)}'"


def calls():
    return [json.loads(line) for line in Path("calls").read_text().splitlines()]


def table(folder):
    with open(Path(folder, "scaling.csv")) as file:
        header, *rows = csv.reader(file)
    assert header == COLUMNS
    return {name: [text if name == "kind" else float(text) for text in column]
            for name, column in zip(header, zip(*rows))}


def refusal(*words, status=2, **keys):
    lines = scale(*words, status=status, **keys).stderr.splitlines()
    assert len(lines) == 1 and lines[0].startswith("kinflux-scale: "), lines
    return lines[0]


def test_strong_study_takes_its_steps_past_t_end_and_leaves_tables_alone():
    done = scale("strong", DAM, "-ranks", "2,1", cells="16,12", steps=40, repeats=1, output="a $b")
    found = table("a $b")
    assert (found["ranks"], found["steps"]) == ([1, 2], [40, 40])
    assert (found["cells_x"], found["cells_y"]) == ([16, 16], [12, 12])
    assert sorted(path.name for path in Path("a $b").iterdir()) == ["scaling.csv", "scaling.md"]
    assert Path("a $b/scaling.md").read_text() in done.stdout
    assert "Notice: there are no plots" in done.stdout and "dry cells" not in done.stdout


@pytest.mark.parametrize("case, cells, expected", [
    (DAM, "12,8", ([12, 12, 24], [8, 16, 16])), ("burgers-smooth", "2^4", ([16, 32, 64], [1] * 3))])
def test_weak_study_keeps_the_cells_of_a_rank(case, cells, expected):
    scale("weak", case, "--Ranks=1,2,4", cells=cells, steps=20, repeats=1)
    found = table("weak-scaling")
    assert (found["cells_x"], found["cells_y"]) == expected


@pytest.mark.parametrize("kind, speedup, efficiency", [("strong", 2, 0.5), ("weak", 8, 2)])
def test_medians_of_interleaved_runs(kind, speedup, efficiency):
    scale(kind, DAM, "-ranks", "2,8", "-initial.u", "-x * y", output="out",
          launcher=pretending(9, 10, 4, 30, 5, 8))
    assert [call[:2] for call in calls()] == [["-n", "8"], ["-n", "2"]] * 3
    assert "-x * y" in calls()[0]
    found = table("out")
    assert found["kind"] == [kind] * 2 and found["repeats"] == [3, 3]
    assert [found["seconds" + end] for end in ("", "_least", "_most")] == [[10, 5], [8, 4], [30, 9]]
    assert (found["speedup"], found["efficiency"]) == ([1, speedup], [1, efficiency])
    assert [found["halo_" + end] for end in ("least", "mean", "most")] == [[2, 1], [4, 2], [5, 2.5]]


def test_whole_runs_of_a_weak_study_are_compared_by_the_step():
    scale("weak", DAM, "-ranks", "1,4", steps="all", repeats=1, launcher=pretending(10, 2))
    found = table("weak-scaling")
    assert (found["steps"], found["seconds"]) == ([50, 200], [2, 10])
    assert found["efficiency"] == pytest.approx([1, 0.8])
    assert all("-t_end=0.2" in call for call in calls())


def test_partly_dry_case_is_studied_to_its_end_or_gets_a_notice():
    keys = dict(cells="64,32", repeats=1, t_end=200)
    whole = scale("strong", "valley", "-ranks", "1,2", steps="all", **keys).stdout
    kinflux("run", "valley", cells=keys["cells"], t_end=200, output="plain")
    steps = json.loads(Path("plain/summary.json").read_text())["steps"]
    assert table("strong-scaling")["steps"] == [steps] * 2
    assert "dry cells" not in whole
    scale("weak", "valley", "-ranks", 1, steps=3, **keys)
    report = Path("weak-scaling/scaling.md").read_text()
    assert "give -steps all" in report and "along each shore" in report


def test_plots_are_drawn():
    scale("strong", DAM, "-ranks", "1,2", program=BUILD / "kinflux-scale", repeats=1,
          launcher=pretending(1, 2))
    assert list(Path("strong-scaling/plots").iterdir())


def test_study_is_replaced_only_on_request():
    words = "strong", DAM, "-ranks", 1, "-repeats", 1, "-launcher", pretending(1, 2)
    scale(*words)
    assert "already holds a study" in refusal(*words)
    assert table("strong-scaling")["seconds"] == [1]
    scale(*words, "-overwrite")
    assert table("strong-scaling")["seconds"] == [2]


@pytest.mark.parametrize("words, cause", [
    ("sideways sod -ranks 1", "give strong or weak"),
    ("strong -ranks 1", "needs a case"),
    ("strong sod", "-ranks 1,2,4"),
    ("strong sod -ranks 1,,2", "not a whole number"),
    ("strong sod -ranks 2,1,2", "2 is given twice"),
    ("strong sod -ranks 1 -steps 0", "-steps: `0`"),
    ("strong sod -ranks 1 -steps", "-steps needs a value"),
    ("strong sod -ranks 1 -max_steps 5", "-max_steps: the study sets"),
    ("strong sod -ranks 1 -overwrite perhaps", "not true or false"),
    ("strong sod -ranks 1 -cfll 1", "cfll"),
    ("strong sod -ranks 1,64 -cells 16", "cannot be split over 64 ranks"),
    ("strong sod -ranks 1,64 -cells 16 -sbatch", "cannot be split over 64 ranks")])
def test_bad_input_is_refused_before_anything_runs(words, cause):
    assert cause in refusal(*words.split())
    assert [path.name for path in Path().iterdir()] == ["bin"]


@pytest.mark.parametrize("keys, status, cause", [
    (dict(t_end=1e-9), 2, "took 1 of 100 steps"),
    (dict(scheme="ec", cfl=9), 3, "on 1 rank: step 1"),
    (dict(output="bin/kinflux-scale/out"), 4, "cannot write"),
    (dict(launcher="./absent"), 2, "cannot start ./absent"),
    (dict(launcher="true"), 2, "no summary"),
    (dict(launcher="sh -c 'echo Full; echo Over quota >&2; exit 4'"), 4, "on 1 rank: Over quota"),
    (dict(launcher="sh -c 'echo No slots >&2; exit 9'"), 1, "status 9: No slots")])
def test_failure_leaves_one_message_and_no_run(keys, status, cause):
    assert cause in refusal("strong", "double-rarefaction", "-ranks", 1, status=status, **keys)
    assert not list(Path().glob("strong-scaling/*"))


def test_signal_leaves_no_run():
    words = command("strong", "sod", "-ranks", 1, program="bin/kinflux-scale",
                    launcher="sh -c 'kill $PPID; exec sleep 1000'")
    done = subprocess.run(words, capture_output=True, text=True, timeout=240)
    assert done.returncode == 128 + signal.SIGTERM
    assert done.stderr == "kinflux-scale: stopped by SIGTERM\n"
    assert not list(Path().glob("strong-scaling/*"))


def test_model_counts_the_traffic_that_petsc_logs():
    done = kinflux(SOURCE / "benchmarks/scaling_model.py", "--check", "--kinflux", KINFLUX,
                   program=sys.executable)
    assert "9 ranks, messages: 8 counted, 8 logged" in done.stdout
    assert f"9 ranks, bytes: {(44**2 - 32**2) * 3 * 8} counted" in done.stdout


def test_model_splits_a_flood_as_well_as_the_program_does():
    kinflux("run", "valley", ranks=6, max_steps=1, output="out", status=75)
    with h5py.File("out/frame_00000.h5") as frame:
        flood = WorkMap.of_flood(frame["h"][:].T > 0, (1024, 512))
    ranges = json.loads(Path("out/summary.json").read_text())["ranges"]
    real = flood.slowest([np.cumsum([0, *each]) for each in ranges])
    # The model gives each shore the mean of what whole groups of columns add to it.
    assert flood.slowest(flood.split_by_work(6)) == pytest.approx(real, rel=0.05)
    assert flood.slowest(flood.split_evenly(6)) > 1.5 * real
