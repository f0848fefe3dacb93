"""Jobs that are stopped, killed or starved of disk lose nothing."""
import os
import random
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
from pytest import approx

from support import (SOURCE, Output, case_file, command, kinflux, message, read_frame, run,
                     with_small_files)

# Everything that a checkpoint must carry: sides that remember, maps, gauges and three logs.
FLOOD = """\
equation: shallow-water
domain: {x: [0, 3], y: [0, 2]}
cells: [23, 17]
bed: 0.2*x - 0.4 + 0.05*sin(4*y)
manning: 0.02
initial: {surface: 0.02*y, u: 0, v: 0}
boundary: {west: {kind: wave, value: 0.1*sin(5*t)}, east: wall, south: fixed, north: fixed}
gauges: {a: [1.5, 1], b: [3, 2]}
maps: true
budget: true
t_end: 1
frames: 4
"""


def assert_same_run(out, unbroken):
    np.testing.assert_equal(out.frames, unbroken.frames)
    assert out.files()["gauges.csv"] == unbroken.files()["gauges.csv"]
    assert out.files()["solution.xmf"] == unbroken.files()["solution.xmf"]
    for name in "entropy", "budget":
        for column, values in unbroken.table(name).items():
            exactly = column in ("step", "time", "dt", "lambda")
            assert out.table(name)[column] == approx(values, rel=0, abs=0 if exactly else 1e-12)
    assert out.summary["status"] == "finished"
    assert not [name for name in out.files() if "partial" in name]


def stop_after(steps, **keys):
    return kinflux("run", "case_in.yaml", resume=True, max_steps=steps, status=75, **keys)


@pytest.mark.parametrize("time_scheme", ["ssprk3", "relaxation", "petsc"])
def test_a_run_resumes_on_other_ranks_with_the_same_bits(time_scheme):
    unbroken = run(case_file(FLOOD + f"time_scheme: {time_scheme}"), "unbroken")
    assert "max_steps" in message(stop_after(7, ranks=4))
    stop_after(40, ranks=3, checkpoint_every=0.001)
    assert {"status": "stopped", "steps": 47}.items() <= Output("out").summary.items()
    assert_same_run(run("case_in.yaml", resume=True), unbroken)


def test_a_finished_run_is_left_alone_or_extended():
    longer = run(case_file(FLOOD), "longer", t_end=1.5, frames=6)
    before = run("case_in.yaml").files()
    assert "already finished" in kinflux("run", "case_in.yaml", resume=True).stdout
    assert Output("out").files() == before
    assert_same_run(run("case_in.yaml", resume=True, t_end=1.5, frames=6), longer)


@pytest.mark.parametrize("key, value", [("gravity", 9), ("cells", 20), ("scheme", "es1"),
                                        ("bed", "0.2*x"), ("t_end", 0.01), ("budget", False)])
def test_a_changed_case_is_refused_by_its_key(key, value):
    case_file(FLOOD)
    stop_after(10)
    before = Output("out").files()
    assert key in message(kinflux("run", "case_in.yaml", resume=True, status=2, **{key: value}))
    assert Output("out").files() == before


def test_a_changed_file_is_refused_and_a_lost_initial_file_is_not_missed():
    table = Path("wave.txt")
    table.write_text("0 0\n1 0.1\n")
    keys = dict(boundary__west="{kind: wave, value: {file: wave.txt}}", initial__file="start.h5")
    shutil.copy(run(case_file(FLOOD), "first").folder / "frame_00002.h5", "start.h5")
    unbroken = run("case_in.yaml", "unbroken", **keys)
    stop_after(10, **keys)
    os.remove("start.h5")
    table.write_text("0 0\n1 0.2\n")
    assert "boundary" in message(kinflux("run", "case_in.yaml", resume=True, status=2, **keys))
    table.write_text("0 0\n1 0.1\n")
    assert_same_run(run("case_in.yaml", resume=True, **keys), unbroken)


def cut_in_half(path):
    os.truncate(path, path.stat().st_size // 2)


def change_a_value(path):
    with h5py.File(path, "r+") as file:
        file["hu"][3, 4] = np.nextafter(file["hu"][3, 4], 1)


def change_the_step(path):
    with h5py.File(path, "r+") as file:
        file.attrs["step"] += 1


@pytest.mark.parametrize("damage", [cut_in_half, change_a_value, change_the_step])
def test_a_damaged_checkpoint_gives_way_to_the_one_before(damage):
    unbroken = run(case_file(FLOOD), "unbroken")
    stop_after(10)
    stop_after(50)
    damage(Path("out/checkpoint.h5"))
    shutil.copytree("out", "hopeless")
    said = kinflux("run", "case_in.yaml", resume=True, ranks=2).stdout
    assert "Falling back" in said and "at step 10," in said
    assert_same_run(Output("out"), unbroken)

    damage(Path("hopeless/checkpoint_previous.h5"))
    before = Output("hopeless").files()
    done = kinflux("run", "case_in.yaml", resume=True, output="hopeless", ranks=2, status=2)
    assert "no checkpoint is usable" in message(done)
    assert Output("hopeless").files() == before


def test_a_failed_write_leaves_the_last_checkpoint_whole():
    unbroken = run(case_file(FLOOD), "unbroken")
    stop_after(3)
    before = Path("out/checkpoint.h5").read_bytes()
    done = with_small_files(len(before) // 2, "run", "case_in.yaml", resume=True, max_steps=2)
    assert done.returncode == 4 and "checkpoint.h5" in message(done)
    assert Path("out/checkpoint.h5").read_bytes() == before
    assert_same_run(run("case_in.yaml", resume=True), unbroken)


def start(**keys):
    return subprocess.Popen(command("run", "case_in.yaml", resume=True, **keys), text=True,
                            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                            stderr=subprocess.PIPE)


def wait_for(condition, job):
    deadline = time.monotonic() + 120
    while not condition():
        assert job.poll() is None, job.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.0002)


def ranks_of(job):
    children = Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text().split()
    return [int(child) for child in children] or [job.pid]


@pytest.mark.parametrize("number", [signal.SIGUSR1, signal.SIGTERM])
def test_a_signal_to_one_rank_stops_all_and_no_second_job_gets_in(number):
    case_file(FLOOD)
    with start(t_end=1e5, ranks=2) as job:
        try:
            wait_for(Path("out/solution.xmf").exists, job)
            if number == signal.SIGUSR1:
                done = kinflux("run", "case_in.yaml", overwrite=True, status=2)
                assert "another job" in message(done)
        finally:
            os.kill(ranks_of(job)[-1], number)
        assert job.wait(60) == 75 and "signal" in job.stderr.read()
    steps = Output("out").summary["steps"]
    assert f"at step {steps}," in stop_after(1, t_end=1e5).stdout


def test_a_job_stops_before_its_walltime():
    done = kinflux("run", case_file(FLOOD), t_end=1e5, walltime="00:00:01", status=75)
    assert "walltime" in message(done)
    assert read_frame("out/checkpoint.h5")["time"] == Output("out").summary["time"] > 0


@pytest.mark.large
def test_twenty_kills_lose_nothing():
    keys = dict(t_end=40, frames=20)
    unbroken = run(case_file(FLOOD), "unbroken", **keys)
    seeded, during_writes = random.Random(4), 0

    def partial_files():
        return {name for name in (os.listdir("out") if os.path.isdir("out") else [])
                if ".h5.partial" in name}

    for kill in range(20):
        old = partial_files()
        # A checkpoint at every step keeps the job from finishing between two looks.
        with start(ranks=seeded.choice([1, 1, 2, 3]), checkpoint_every=1e-6, **keys) as job:
            try:
                wait_for(lambda: partial_files() - old, job)
                time.sleep(seeded.uniform(0, 0.3) if kill % 3 else 0)
            finally:
                for process in {job.pid, *ranks_of(job)}:
                    os.kill(process, signal.SIGKILL)
        during_writes += bool(partial_files() - old)
        if kill % 4 == 3:
            stop_after(seeded.randrange(100, 500), **keys)
    assert during_writes >= 3
    assert_same_run(run("case_in.yaml", resume=True, **keys), unbroken)


def test_format_version_1_still_opens_and_resumes():
    """The fixture is a job that stopped after its second frame. It is never written again."""
    shutil.copytree(SOURCE / "tests/fixtures/format_1", "out")
    old = Output("out").frames
    fresh = run("out/case.yaml", "fresh", max_steps=1000)
    resumed = run("out/case.yaml", resume=True, max_steps=1000)
    assert len(old) == 2 and len(resumed.frames) == len(fresh.frames) == 3
    np.testing.assert_equal(resumed.frames[:2], old)
    # Its first ten steps had other fluxes at the shore and at the open side.
    for frame, expected in zip(resumed.frames, fresh.frames):
        for name, values in expected.items():
            within = 0.02 if name in ("max_speed", "arrival_time") else 3e-3
            assert frame[name] == approx(values, abs=within, nan_ok=True)
    assert resumed.table("gauges")["a_h"] == approx(fresh.table("gauges")["a_h"], abs=1e-3)

    keys = dict(max_steps=1000, t_end=old[1]["time"])
    assert (run("fresh/case.yaml", "from_frame", initial__file="out/frame_00001.h5", **keys)
            .frames[0]["hu"] == old[1]["hu"]).all()
    kinflux("eoc", "fresh/case.yaml", sizes=4, reference="out/frame_00001.h5", output="eoc", **keys)


def test_format_version_2_still_opens_and_resumes():
    """A flood that stopped half way, with all that this format adds. It is never written again."""
    for folder in "out", "instant":
        shutil.copytree(SOURCE / "tests/fixtures/format_2", folder)
    old, stored = Output("out").frames, read_frame("out/checkpoint.h5")
    # Its es3 had other eigenvectors, which leaves the gaps below; the last is one step. Sides that
    # forgot their initial state would leave over ten times as much.
    gaps = dict(h=1.2e-3, hu=2.8e-3, hv=2.4e-3, max_h=8e-4, max_speed=0.011, arrival_time=0.0041)
    instant = run("instant/case.yaml", "instant", resume=True, t_end=stored["time"] + 1e-14).last
    for name in gaps:
        assert instant[name] == approx(stored[name], abs=1e-12, nan_ok=True), name
    fresh = run("out/case.yaml", "fresh", max_steps=1000)
    resumed = run("out/case.yaml", resume=True, max_steps=1000)
    assert len(old) == 2 and len(resumed.frames) == 3
    np.testing.assert_equal(resumed.frames[:2], old)
    for name, values in fresh.last.items():
        assert resumed.last[name] == approx(values, abs=gaps.get(name, 0), nan_ok=True), name
    balance, expected = resumed.table("balance"), fresh.table("balance")
    for name in "time", "rain", "inflows":
        assert balance[name] == approx(expected[name], abs=1e-14), name
    assert balance["inflows"][-1] == approx(0.1 * 0.4) and abs(balance["error"]).max() < 1e-14


def test_a_newer_format_is_refused():
    run("sod", cells=8)
    with h5py.File("out/frame_00001.h5", "r+") as file:
        file.attrs["format_version"] = 3
    done = kinflux("run", "sod", cells=8, initial__file="out/frame_00001.h5", exact="none",
                   output="new", status=2)
    assert "newer kinflux" in message(done)
    run("sod", cells=8, t_end=0.3, resume=True)
    with h5py.File("out/checkpoint.h5", "r+") as file:
        file.attrs["format_version"] = 3
    done = kinflux("run", "sod", cells=8, t_end=0.4, resume=True, status=2)
    assert "newer kinflux" in message(done) and "Falling back" not in done.stdout
