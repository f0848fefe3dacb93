"""What matters on a cluster and needs no SLURM, and what other programs read of kinflux."""
import json
import math
import re
import subprocess
from pathlib import Path

import pytest
from pytest import approx

from support import BUILD, Output, case_file, command, kinflux, message, run

DAM = "cylindrical-dam-break"


@pytest.mark.large
@pytest.mark.parametrize("words", ["run sod -overwrite true", "eoc sod -sizes 8 -reference 16"])
def test_a_rank_that_cannot_see_the_output_folder(words):
    """The second rank has a folder of the same name, as on a node's own disk."""
    for node in "ab":
        Path(node).mkdir()
        run("sod", f"{node}/out", cells=8)
    before = Output("a/out").files()
    ranks = [["-n", "1", "-wdir", node, *command(*words.split())] for node in "ab"]
    done = subprocess.run(["mpiexec", *ranks[0], ":", *ranks[1]], capture_output=True, text=True,
                          timeout=60, stdin=subprocess.DEVNULL)
    assert done.returncode == 4 and "shared file system" in message(done)
    assert Output("a/out").files() == before


def test_a_step_of_more_tasks_than_ranks_is_refused(monkeypatch):
    monkeypatch.setenv("SLURM_STEP_NUM_TASKS", "4")
    assert "4 tasks, but MPI has 1 rank" in message(kinflux("run", "sod", status=2))
    assert not Path("out").exists()
    kinflux("check", "sod")
    assert run("sod", ranks=2).summary["nodes"] == 1  # mpirun counts for itself
    monkeypatch.setenv("SLURM_PTY_PORT", "1")  # only the first task runs
    run("sod", "shell")


@pytest.mark.large
def test_each_rank_reads_its_own_part_of_a_checkpoint():
    kinflux("run", DAM, cells=768, max_steps=1, status=75)
    size = Path("out/checkpoint.h5").stat().st_size
    # The shell's count of bytes includes those of its child.
    script = '"$@"; grep rchar /proc/$$/io'
    done = kinflux("-c", script, "--", *command("run", DAM, cells=768, max_steps=1, resume="true",
                                                da_processors_x=4), program="sh", ranks=4)
    counts = [int(count) for count in re.findall(r"rchar: (\d+)", done.stdout)]
    assert "Resuming at step 1" in done.stdout and len(counts) == 4
    assert size / 4.1 < min(counts) and max(counts) < size / 4 + 1e6


def test_both_names_of_petscs_time_step_act():
    keys = dict(time_scheme="petsc", cells=32, t_end=0.1)
    options = {"whole": {}, "old": {"ts_dt": 1e-3}, "new": {"ts_time_step": 1e-3}}
    whole, old, new = (run("advection", name, **keys, **more).last["u"].tobytes()
                       for name, more in options.items())
    assert old == new != whole


def test_check_prints_one_json_object():
    Path("tide.txt").write_text("0 1\n0.5 1\n")
    case = case_file("equation: shallow-water\ngravity: 4\ndomain: {x: [0, 3], y: [0, 2]}\n"
                     "cells: [30, 20]\ninitial: {h: 1}\nt_end: 1\n"
                     "boundary: {east: wall, south: wall, north: wall, "
                     "west: {kind: surface, value: {file: tide.txt}}}\n", 'a "b".yaml')
    text = kinflux("check", case, "-ranks", 2).stdout
    found = json.loads(kinflux("check", case, "-json", "-ranks", 2).stdout)
    assert (found["case"], found["equation"], found["ranks"]) == ('a "b"', "shallow-water", 2)
    covered = [n * size for n, size in zip(found["split"], found["block"])]
    assert covered == found["cells"] == [30, 20]
    assert found["steps"] == math.ceil(1.01 * 2 * 2 / (0.4 * 0.1))
    assert found["memory_bytes"] == 2 * found["memory_bytes_per_rank"] > 600 * 48
    assert "tide.txt" in found["read"][0] and "tide.txt" in found["notices"][0]
    assert all(line in text for line in found["read"] + found["notices"])
    assert kinflux("check", "sod", "-json", "-cfl", -1, status=2).stdout == ""


def test_the_example_diffuses_on_the_solvers_dm():
    """The five-point Laplacian slows the decay by (k Δx)²/12, and that is nearly all the error."""
    decay = 8 * math.pi ** 2 * 0.01 * 0.2
    expected = math.exp(-decay) * decay * (2 * math.pi / 64) ** 2 / 12
    for ranks in 1, 4:
        printed = kinflux(program=BUILD / "examples/diffusion", ranks=ranks).stdout
        assert float(re.search(r"error = (\S+)", printed)[1]) == approx(expected, rel=0.05)
