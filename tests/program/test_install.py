"""The installed package, used from another folder."""
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

from support import BUILD, HAS_GDAL, SOURCE, case_file, command, kinflux, message, run

pytestmark = pytest.mark.large


def call(*words, **keys):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **keys)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Moved after the install, so that no path can be built in."""
    folder = tmp_path_factory.mktemp("install")
    call("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def test_the_programs_run_and_plot(prefix):
    out = run("cylindrical-dam-break", program=prefix / "bin/kinflux", ranks=2)
    assert out.summary["steps"] == 81
    call(prefix / "bin/kinflux-plot", "out")
    assert list(Path("out/plots").glob("*.png"))
    assert str(BUILD) not in call("ldd", prefix / "bin/kinflux")
    for folder in "meshes", "jobscripts":
        installed = prefix / "share/kinflux" / folder
        assert set(os.listdir(installed)) == set(os.listdir(SOURCE / folder))


@pytest.mark.skipif(not HAS_GDAL, reason="built without GDAL")
def test_the_module_of_gdal_is_found(prefix):
    run("cylindrical-dam-break", program=prefix / "bin/kinflux", cells=8, maps="true")
    assert "Size is 8, 8" in call("gdalinfo", "out/maps/max_h.tif")


def test_only_the_public_functions_are_exported(prefix):
    library = next(prefix.rglob("libkinflux.so"))
    symbols = call("nm", "-D", "--defined-only", library)
    exported = {line.split()[-1] for line in symbols.splitlines()}
    header = "".join(path.read_text() for path in prefix.glob("include/kinflux/*.h"))
    assert exported == set(re.findall(r"KINFLUX_API [^(]*?(kinflux_\w+)\(", header))


@pytest.mark.parametrize("tool", ["cmake", "pkg-config"])
def test_the_example_builds_against_the_package(prefix, tool):
    examples = prefix / "share/kinflux/examples"
    if tool == "cmake":
        call("cmake", "-S", examples, "-B", ".", f"-DCMAKE_PREFIX_PATH={prefix}")
        call("cmake", "--build", ".")
        assert "height = 0.853923" in call("./diffusion")
    else:
        folder = next(prefix.rglob("pkgconfig"))
        flags = call("pkg-config", "--cflags", "--libs", folder / "kinflux.pc").split()
        call("mpicc", examples / "host.c", *flags, "-lm", f"-Wl,-rpath,{folder.parent}",
             "-o", "host")
    check_basin(call(*command(program="./host", ranks=2)))


def test_a_field_may_have_any_name_that_its_case_does_not_use(prefix):
    examples, folder = prefix / "share/kinflux/examples", next(prefix.rglob("pkgconfig"))
    Path("gas.c").write_text((examples / "isothermal.c").read_text().replace('"rho"', '"solid"')
                             .replace('"rho_u"', '"lambda"'))
    flags = call("pkg-config", "--cflags", "--libs", folder / "kinflux.pc").split()
    call("mpicc", "gas.c", examples / "isothermal_main.c", *flags, "-lm",
         f"-Wl,-rpath,{folder.parent}", "-o", "gas")
    case = case_file((examples / "isothermal.yaml").read_text().replace("rho", "solid"))
    own = dict(program="./gas", cells=8)
    assert run(case, **own).last["solid"].min() > 0.9
    assert "`solid`" in message(kinflux("run", case, solid="x > 0", output="a", status=2, **own))
    assert "`lambda`" in message(kinflux("check", case, model="bgk", epsilon=1, status=2, **own))


def test_the_python_package_runs_its_example(prefix):
    packages = next(prefix.rglob("py.typed")).parents[1]
    example = command(prefix / "share/kinflux/examples/basin.py", program=sys.executable, ranks=2)
    check_basin(call(*example, env={**os.environ, "PYTHONPATH": str(packages)}))
    assert "strong CASE" in call(prefix / "bin/kinflux-scale", "-help")


def check_basin(printed):
    rows = re.findall(r"mass = (\S+) +entropy = (\S+)", printed)
    masses, entropies = (list(map(float, column)) for column in zip(*rows))

    centres = [(i + 0.5) / 32 - 1 for i in range(64)]
    hump = sum(x * x + y * y < 0.16 for x in centres for y in centres) / 32 ** 2
    assert masses == approx([4 + hump] * 4, abs=1e-11)
    assert entropies[0] == approx(9.81 / 2 * (4 + 3 * hump))
    assert entropies == sorted(entropies, reverse=True) and entropies[-1] < entropies[0]
