"""The Python package. A solver runs in a process of its own, since it starts MPI."""
import os
import subprocess
import sys
import textwrap
from importlib.util import find_spec
from pathlib import Path

import h5py
import numpy as np
import pytest

from support import BUILD, KINFLUX, SOURCE, command, run

sys.path.insert(0, str(BUILD / "python"))
import kinflux  # noqa: E402

loads_library = pytest.mark.large  # which Python cannot do if it is built with the sanitizers
DAM = "cylindrical-dam-break"


def python(script, ranks=1, fails=False):
    Path("script.py").write_text("import sys, kinflux\n" + textwrap.dedent(script))
    path = os.pathsep.join([str(BUILD / "python"), os.environ.get("PYTHONPATH", "")])
    done = subprocess.run(command("-B", "script.py", program=sys.executable, ranks=ranks),
                          capture_output=True, text=True, timeout=120, stdin=subprocess.DEVNULL,
                          env={**os.environ, "PYTHONPATH": path})
    assert bool(done.returncode) == fails, done.stdout + done.stderr
    return done


def test_the_import_is_light_and_says_what_is_missing():
    done = python("""
        assert not {"matplotlib", "numpy", "h5py"} & set(sys.modules)
        kinflux.Solver
        assert "libmpi" not in open("/proc/self/maps").read()
        sys.modules["xarray"] = None
        kinflux.open_run("out")""", fails=True)
    assert "apt install python3-xarray" in done.stderr


@loads_library
def test_three_ranks_give_each_the_bits_of_the_program():
    last = run(DAM, cells="24,18", boundary__west="wall", boundary__east="wall", frames=1).last
    python(f"""
        import numpy as np
        with kinflux.Solver("{DAM}", cells=(24, 18), boundary__west="wall",
                            boundary__east="wall") as s:
            s.advance()
            np.savez(f"rank{{s.rank}}", x=s.x, y=s.y, time=s.time,
                     **{{name: s.field(name) for name in s.fields}})
            ramp = 200 + s.x + 100 * s.y[:, None]
            s.set_state(h=ramp, hv=3 * ramp)
            assert s.ranks == 3 and (s.field("h") == ramp).all() and np.allclose(s.field("v"), 3)
        """, ranks=3)
    for rank in range(3):
        found = np.load(f"rank{rank}.npz")
        for name in "h", "hu", "hv", "time":
            assert found[name].tobytes() == last[name].tobytes()
        assert found["x"] == pytest.approx(last["x"]) and found["y"] == pytest.approx(last["y"])


@loads_library
def test_a_wave_goes_round_and_a_lake_stays():
    python("""
        import numpy as np
        with kinflux.Solver(equation="advection", velocity={"x": 1}, domain={"x": [0, 1]},
                            cells=np.int64(64), boundary="periodic", initial={"u": 0},
                            t_end=1, scheme="ec4", cfl=0.1) as s:
            s.set_state(u=np.sin(2 * np.pi * s.x))
            assert abs(s.entropies()["eta"].total - 1 / 4) < 1e-14
            assert list(s.entropies()) == ["eta", "H1", "H2"]
            s.step()
            assert s.steps == 1 and 0 < s.time < 1 / 64
            s.advance(0.25)
            assert abs(s.field("u") + np.cos(2 * np.pi * s.x)).max() < 1e-5

        lake = kinflux.Solver(text="{equation: shallow-water, domain: {x: [0, 1]}, cells: 16}",
                              bed="x / 2", initial__surface=1, boundary="wall", t_end=0.1)
        lake.advance()
        assert lake.names == ("h", "hu", "u", "bed", "surface")
        assert np.allclose(lake.field("surface"), 1) and np.allclose(lake.field("bed"), lake.x / 2)

        gas = kinflux.Solver("sod", cells=16, solid="x > 0.75")
        gas.set_state(rho=2, energy=5)
        gas.advance()
        assert (gas.field("solid") == (gas.x > 0.75)).all()
        assert np.allclose(gas.field("p"), np.where(gas.x > 0.75, np.nan, 2), equal_nan=True)
        """)


@loads_library
def test_errors_carry_the_message_and_change_nothing():
    python(f"""
        import subprocess
        from pytest import raises, warns
        raises(kinflux.BadInput, kinflux.Solver, "sod", cels=8).match("cels")
        raises(kinflux.BadInput, kinflux.Solver, "sod", cells=print).match("cells")
        with kinflux.Solver("sod", cells=16) as s:
            before = s.field("rho")
            raises(ValueError, s.field, "h").match("no field `h`: give one of rho, rho_u, energy")
            raises(ValueError, s.set_state, rho=-1).match("rho = -1 is negative")
            raises(ValueError, s.set_state, rho=[1, 2]).match("shape")
            raises(ValueError, s.set_state, p=1).match("not `p`")
            for time in -1, float("nan"), float("inf"):
                raises(ValueError, s.advance, time).match("cannot step")
            assert (s.field("rho") == before).all()
        raises(ValueError, s.step).match("closed")

        with warns(kinflux.Notice, match="unstable"):
            s = kinflux.Solver("sod", cells=16, cfl=10, scheme="ec", safeguard=False)
            assert raises(kinflux.SolutionFailed, s.advance).value.status == 3
        assert (s.field("p") > 0).all()
        subprocess.run(["mpiexec", "-n", "1", "{KINFLUX}", "check", "sod"], check=True)
        """)


@loads_library
def test_an_exception_on_one_rank_ends_them_all():
    done = python("""
        with kinflux.Solver("sod") as s:
            1 / s.rank
            s.advance()""", ranks=2, fails=True)
    assert "ZeroDivisionError" in done.stderr


@pytest.mark.skipif(not find_spec("mpi4py"), reason="no mpi4py")
@loads_library
def test_each_communicator_of_mpi4py_has_its_own_solver():
    python("""
        from mpi4py import MPI
        cells = 16 + MPI.COMM_WORLD.rank
        s = kinflux.Solver("sod", cells=cells, comm=MPI.COMM_SELF)
        s.advance()
        assert s.ranks == 1 and s.field("rho").shape == (cells,)
        assert kinflux.Solver("sod").ranks == 2""", ranks=2)


def test_a_run_opens_as_its_frames_and_lazily():
    keys = dict(cells="12,8", frames=3, start="2020-02-28T23:00:00-01:00", t_end=0.3)
    frames = run(DAM, **keys).frames
    data = kinflux.open_run("out")
    assert data.h.dims == ("time", "y", "x") and set(data) == {"h", "hu", "hv"}
    assert data.h.units == "m" and data.status == "finished"
    assert data.time.values == pytest.approx([0, 0.1, 0.2, 0.3])
    assert data.date[-1] == np.datetime64("2020-02-29T00:00:00.3")
    whole = np.array([frame["hu"] for frame in frames])
    for cut in np.s_[:], np.s_[-1, 2, 3], np.s_[::-2, [5, 1], ::-1], np.s_[1:, 3]:
        assert np.array_equal(data.hu[cut], whole[cut])

    run(DAM, overwrite="true", **keys)
    with pytest.raises(kinflux.BadInput, match="has changed"):
        data.hv.values
    Path("out/summary.json").unlink()
    with pytest.warns(kinflux.Notice, match="not known to have finished"):
        kinflux.open_run("out")
    with h5py.File("out/frame_00001.h5", "r+") as file:
        file.attrs["format_version"] = 1000
    with pytest.raises(kinflux.BadInput, match="frame_00001.h5: its format is newer"):
        kinflux.open_run("out")
    with pytest.raises(kinflux.BadInput, match="holds no frames"):
        kinflux.open_run("nowhere")


@pytest.mark.filterwarnings("ignore::kinflux.Notice")
def test_the_runs_of_format_1_open():
    frames = list((SOURCE / "tests/fixtures/format_1").rglob("frame_00000.h5"))
    assert frames
    for path in frames:
        with h5py.File(path) as file:
            for name, values in kinflux.open_run(path.parent).items():
                assert np.array_equal(values[0], file[name], equal_nan=True)
