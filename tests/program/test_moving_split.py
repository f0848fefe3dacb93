"""The split follows the work, and no bit of a field or of an exact sum depends on it."""
import json
import os
import random
import signal
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
from pytest import approx

from support import Output, case_file, kinflux, run
from test_python import python
from test_resume import ranks_of, start, wait_for

# A pond in one corner runs down a slope, past buildings, and out through the sides.
SLOPE = """\
equation: shallow-water
domain: {x: [0, 107], y: [0, 59]}
cells: [107, 59]
bed: {file: bed.asc, fill: solid}
manning: 0.02 + 0.0001*x
initial: {h: "x^2 + y^2 < 200 ? 2 : 0"}
solid: (abs(x - 40) < 3)*(abs(y - 12) < 4) + (x < 30)*(y > 45)
rain: "(x - 11*t)^2 + (y - 20)^2 < 30 ? 9000 : 0"
infiltration: 10 + y
inflows: {spring: {at: [22, 9], radius: 3, value: 2 + sin(t)}}
boundary:
  west: [wall, {kind: inflow, value: 3 + t/4, to: 9}]
  east: [wall, {kind: free, to: 20}]
  south: [wall, {kind: surface, value: -0.05*x + 0.1*sin(t + x/9), from: 25, to: 60}]
  north: wall
scheme: es3
cfl: auto
maps: true
balance: true
gauges: {a: [3, 7], b: [50, 23], c: [75, 2]}
sections: {across: [[30, 0], [30, 59]], slant: [[1, 30], [90, 1]]}
t_end: 10
frames: 3
"""
BASIN = """\
equation: shallow-water
domain: {x: [0, 90], y: [0, 70]}
cells: [90, 70]
bed: 0.1*sin(2*pi*x/90)*cos(2*pi*y/70)
initial: {h: "(x - 83)^2 + (y - 62)^2 < 40 ? 2 : 0", u: 1}
boundary: periodic
scheme: es3
cfl: auto
t_end: 5
frames: 2
"""
BLAST = """\
equation: euler
domain: {x: [0, 180], y: [0, 100]}
cells: [180, 100]
initial: {rho: 1, u: 2, v: 0.5, p: "(x - 25)^2 + (y - 30)^2 < 200 ? 9 : 1"}
boundary: periodic
scheme: es3
cfl: auto
t_end: 14
"""
CHANNEL = """\
equation: advection
domain: {x: [0, 6], y: [0, 9]}
cells: [60, 90]
velocity: {x: (1 + sin(y)/2)*cos(t), y: 0}
solid: y > 3
initial: {u: sin(x*y)}
boundary: {west: {kind: state, value: {u: y*t}}, east: outflow, south: wall, north: wall}
t_end: 1
"""


def write_bed(folder):
    y, x = np.mgrid[58.5:0:-1, 0.5:107]
    heights = -0.05 * x + 0.02 * y + np.sin(x * y) / 50
    heights[np.hypot(x - 55, y - 6) < 3] = -9999
    np.savetxt(folder / "bed.asc", heights, comments="", header=(
        "ncols 107\nnrows 59\nxllcorner 0\nyllcorner 0\ncellsize 1\nnodata_value -9999"))


@pytest.fixture
def slope(tmp_path):
    write_bed(tmp_path)
    return case_file(SLOPE)


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """The slope on one rank."""
    folder = tmp_path_factory.mktemp("slope")
    write_bed(folder)
    return run(case_file(SLOPE, folder / "case_in.yaml"), folder / "out")


def assert_same(out, other, on_same_ranks=False):
    """Only the sums of entropy.csv may tell the splits apart."""
    assert len(out.frames) == len(other.frames) > 1
    for ours, theirs in zip(out.frames, other.frames):
        assert [name for name in theirs if ours[name].tobytes() != theirs[name].tobytes()] == []
    ours, theirs = out.files(), other.files()
    for name in theirs:
        if name.endswith(".csv") and (on_same_ranks or name != "entropy.csv"):
            assert ours[name] == theirs[name], name
    for column, values in other.table("entropy").items():
        exactly = column in ("step", "time", "dt", "lambda", "least_h")
        assert out.table("entropy")[column] == approx(
            values, rel=0, abs=0 if exactly else 1e-11 * max(1, abs(values).max())), column
    keys = ["status", "retries", "safeguarded_share"] + on_same_ranks * ["ranges", "moves"]
    assert [out.summary[key] for key in keys] == [other.summary[key] for key in keys]


def stop(steps, **keys):
    kinflux("run", "case_in.yaml", output="out", resume=True, max_steps=steps, status=75, **keys)
    return Output("out").summary


def test_a_flood_moves_and_resumes_with_the_same_bits_and_rows(slope, alone):
    unbroken = run(slope, "unbroken", ranks=3)
    assert alone.summary["moves"] == 0 and unbroken.summary["moves"] >= 3
    assert_same(unbroken, alone)
    moves = [stop(steps, ranks=3)["moves"] for steps in (5, 91)]  # the second ends at a look
    assert 0 < moves[0] < moves[1] < unbroken.summary["moves"]
    assert_same(run(slope, resume=True, ranks=3), unbroken, on_same_ranks=True)


@pytest.mark.large
def test_other_ranks_split_afresh_and_a_damaged_split_is_noticed(slope, alone):
    before = stop(20, ranks=2)
    after = stop(1, ranks=4, da_processors_x=2)
    assert after["moves"] == before["moves"] + 1 and after["split"] == [2, 2]
    with h5py.File("out/checkpoint.h5", "r+") as file:
        file["ownership-ranges"][5] += 1
    said = kinflux("run", slope, output="out", resume=True, max_steps=1, status=75).stdout
    assert "Falling back" in said and "at step 20," in said
    out = run(slope, resume=True, ranks=4, da_processors_x=2)
    assert out.summary["split"] == [2, 2]
    assert_same(out, alone)


@pytest.mark.large
@pytest.mark.parametrize("split, keys", [
    (dict(ranks=4, da_processors_x=2), dict(production=True, populations=True)),
    (dict(ranks=2), dict(source__hu="-h*u*(2 + sin(x*y))/20")),
    (dict(ranks=3), dict(domain="{x: [0, 90]}", cells=300, bed="-x/50", boundary="wall",
                         initial="{h: x < 9}", exact="{h: 1, u: 0}"))],
    ids=["across periodic sides", "with a source", "on a line"])
def test_all_that_lies_on_a_block_moves(split, keys):
    out = run(case_file(BASIN), **split, **keys)
    assert out.summary["moves"] >= 2
    assert_same(out, run("case_in.yaml", "alone", **keys))


@pytest.mark.large
def test_so_do_aux_fields_that_vary_in_time():
    alone = run(case_file(CHANNEL), "alone")
    assert stop(10, ranks=2)["moves"] == 1
    out = run("case_in.yaml", resume=True, ranks=3)
    assert out.summary["moves"] >= 2
    assert_same(out, alone)


@pytest.mark.large
def test_the_split_follows_a_blast_through_a_uniform_stream():
    out = run(case_file(BLAST), ranks=2)
    assert out.summary["moves"] >= 2
    assert_same(out, run("case_in.yaml", "alone"))


def shares(out, is_awake):
    """Of the cells that are awake, by rank."""
    columns, rows = (np.cumsum(widths)[:-1] for widths in out.summary["ranges"])
    return [block.sum() / is_awake.sum()
            for band in np.split(is_awake, rows) for block in np.split(band, columns, axis=1)]


@pytest.mark.large
@pytest.mark.parametrize("ranks, keys", [
    (2, dict(initial__h="x^2 + y^2 < 900")),
    (3, dict(initial__h=1, solid="(x > 35) + (y < 35)"))], ids=["a corner", "mostly solid"])
def test_each_rank_gets_its_share_within_the_planned_memory(ranks, keys):
    keys = dict(keys, cells="360,280", boundary="wall", t_end=0.1)
    out = run(case_file(BASIN), ranks=ranks, **keys)
    assert max(shares(out, out.last["h"] > 0)) < 1.2 / ranks
    plan = json.loads(kinflux("check", "case_in.yaml", "-json", "-ranks", ranks, **keys).stdout)
    growth = np.prod([max(widths) for widths in out.summary["ranges"]]) / np.prod(plan["block"])
    assert 1.2 < growth < plan["most_memory_bytes_per_rank"] / plan["memory_bytes_per_rank"]


@pytest.mark.large
def test_no_block_grows_past_four_times_the_even_one():
    """Without the bound, one of the six ranks would take nine tenths of the line."""
    out = run(case_file(BASIN), ranks=6, domain="{x: [0, 90]}", cells=6000, bed=0, boundary="wall",
              initial="{h: x < 9}", t_end=0.002)
    assert 2000 < max(out.summary["ranges"][0]) < 4100


@pytest.mark.large
@pytest.mark.parametrize("case, keys", [
    (BASIN, dict(initial__h=1)), (BASIN, dict(rain=50, infiltration=60)),
    (BASIN, dict(time_scheme="relaxation")),
    (BLAST, dict(initial__p="2 + sin(x*y)", cells="90,70"))],
    ids=["wet", "rain that soaks away", "by stages", "a gas in motion"])
def test_even_work_keeps_the_even_split(case, keys):
    case_file(case)
    summary = stop(33, ranks=2, t_end=99, **keys)  # after the second look
    assert (summary["moves"], summary["ranges"]) == (0, [[90], [35, 35]])


@pytest.mark.large
def test_a_hosts_blocks_stay_where_they_are(slope):
    case_file(SLOPE.replace("t_end: 10", "t_end: 3"))
    out = run(slope, frames=1)
    last = out.last
    assert out.summary["steps"] > 32
    python("""
        import numpy as np
        with kinflux.Solver("case_in.yaml") as s:
            s.advance()
            np.savez(f"rank{s.rank}", h=s.field("h"), block=[(r.start, r.stop) for r in s.block])
        """, ranks=3)
    found = [np.load(f"rank{rank}.npz") for rank in range(3)]
    assert all(np.array_equal(each["h"], last["h"], equal_nan=True) for each in found)
    assert np.ptp([np.diff(each["block"]) for each in found], axis=0).max() == 1


@pytest.mark.large
def test_kills_at_random_lose_nothing(slope):
    """KINFLUX_KILLS=100 gives the long form. The kills are spread over the run by its rows."""
    kills, seeded = int(os.environ.get("KINFLUX_KILLS", 8)), random.Random(19)
    keys = dict(ranks=3, output="out", t_end=8 + kills, frames=10)
    unbroken = run(slope, **{**keys, "output": "unbroken"})
    log, length = Path("out/entropy.csv"), len(unbroken.files()["entropy.csv"])
    moves = set()
    for target in sorted(0.7 * length * seeded.random() ** 2 for _ in range(kills)):
        with start(checkpoint_every=seeded.choice([1e-6, 0.002, 0.005]), **keys) as job:
            try:
                next(line for line in job.stdout if "3 ranks" in line)
                wait_for(lambda: log.stat().st_size > target, job)
                time.sleep(seeded.uniform(0, 0.005))
            finally:
                for process in {job.pid, *ranks_of(job)}:
                    os.kill(process, signal.SIGKILL)
        assert job.returncode == -signal.SIGKILL
        if Path("out/checkpoint.h5").exists():
            with h5py.File("out/checkpoint.h5", locking=False) as file:
                moves.add(file["ownership-ranges"][0])
    assert len(moves) >= 3
    assert_same(run(slope, resume=True, **keys), unbroken, on_same_ranks=True)
