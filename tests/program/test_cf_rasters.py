"""HDF5 and netCDF rasters by the CF conventions, as a bed and as an initial state. No GDAL."""
import struct
from pathlib import Path

import h5py
import numpy as np
import pytest

from support import Output, case_file, kinflux, message

X, Y = 100 + 2 * np.arange(4.0), 51 + 2 * np.arange(4.0)
Z = 1 + np.arange(16.0).reshape(4, 4)  # [y, x], from the south-west
CASE = """
equation: shallow-water
domain: {x: [99, 107], y: [50, 58]}
cells: 4
boundary: wall
t_end: 1e-9
"""
BED, STATE = "bed: {file: in.nc%s}\ninitial: {h: 1}", "initial: {file: in.nc}"


def write_hdf5(variables):
    with h5py.File("in.nc", "w") as file:
        for name, (dimensions, values, attributes) in variables.items():
            file[name] = values
            file[name].attrs.update(attributes)
            if dimensions == [name]:
                file[name].make_scale(name)
        for name, (dimensions, _, _) in variables.items():
            for k, dimension in enumerate(dimensions):
                if dimension != name and dimension in file:
                    file[name].dims[k].attach_scale(file[dimension])


def write_classic(variables):
    """By the grammar of CDF-1."""
    def padded(data):
        return data + bytes(-len(data) % 4)

    def number(*values):
        return struct.pack(f">{len(values)}i", *values)

    def named(name):
        return number(len(name)) + padded(name.encode())

    def typed(values):
        is_text = isinstance(values, str)
        values = np.frombuffer(values.encode(), "S1") if is_text else np.asarray(values)
        code = ["i1", "S1", "i2", "i4", "f4", "f8"].index(values.dtype.str[1:]) + 1
        return code, values.size, padded(values.astype(values.dtype.newbyteorder(">")).tobytes())

    sizes = {name: size for names, values, _ in variables.values()
             for name, size in zip(names, values.shape)}

    def header(begin):
        out = b"CDF\1" + number(0, 10, len(sizes))
        out += b"".join(named(name) + number(size) for name, size in sizes.items())
        out += number(0, 0, 11, len(variables))
        for name, (names, values, attributes) in variables.items():
            out += named(name) + number(len(names), *map(list(sizes).index, names))
            out += number(12, len(attributes))
            for key, value in attributes.items():
                out += named(key) + number(*typed(value)[:2]) + typed(value)[2]
            code, _, data = typed(values)
            out += number(code, len(data), begin)
            begin += len(data)
        return out

    Path("in.nc").write_bytes(header(len(header(0))) + b"".join(
        typed(values)[2] for _, values, _ in variables.values()))


def raster(values=Z, dimensions=("y", "x"), x=X, y=Y, names="xy", units=None, **attributes):
    axes = {name: ([name], points, {"units": units} if units else {})
            for name, points in zip(names, (x, y))}
    return {**axes, "h": (list(dimensions), values, attributes)}


def call(keys, **options):
    return kinflux("run", case_file(CASE + keys), overwrite="true", **options)


def with_hole(dtype, mark):
    return np.where(Z == 7, mark, Z).astype(dtype)


RASTERS = {
    "descending": raster(Z[::-1], y=Y[::-1]),
    "packed": raster((1000 * Z).astype("i2"), scale_factor=0.001),
    "transposed": raster(Z.T.copy(), "xy"),
    "unsigned": raster((Z + 190).astype("u1").view("i1"), _Unsigned="true", add_offset=-190.0),
    "kilometres": raster(x=X / 1000, y=Y / 1000, units="km"),
    "lon_lat": raster(Z, ("lat", "lon"), names=("lon", "lat"), units="m"),
    "band": raster(Z[None], ("band", "y", "x")),
    "valid_range": raster(with_hole("i2", 500), valid_range=np.array([0, 100], "i2")),
    "default_fill": raster(with_hole("i2", -32767)),
    "down": raster(-Z, positive="down"),
}


@pytest.mark.parametrize("write", [write_hdf5, write_classic])
@pytest.mark.parametrize("name", RASTERS)
def test_a_bed_follows_the_conventions(write, name):
    write(RASTERS[name])
    assert "Notice" not in call(BED % ", fill: 7").stdout
    np.testing.assert_allclose(Output("out").last["bed"], Z, rtol=1e-13)


@pytest.mark.parametrize("variables", [RASTERS["descending"], RASTERS["packed"],
                                       raster(positive="down")])
def test_an_initial_state_is_read_as_a_bed_is(variables):
    write_hdf5({**variables, "u": (["y", "x"], 0 * Z, {}), "v": (["y", "x"], 0 * Z, {})})
    for keys in STATE, "initial: {h: {file: in.nc}}":
        call(keys)
        np.testing.assert_allclose(Output("out").frames[0]["h"], Z, rtol=1e-15)


def test_a_level_comes_from_a_raster_and_a_layer_is_chosen():
    write_classic(raster(np.array([0 * Z, Z]), ("time", "y", "x")))
    call("bed: 3\ninitial: {surface: {file: in.nc, dataset: 'h:2'}}")
    assert np.array_equal(Output("out").frames[0]["h"], np.maximum(Z - 3, 0))
    assert "'h' has 2 layers" in message(call(BED % "", status=2))


@pytest.mark.parametrize("variables, keys, cause", [
    ({**raster(x=X + 50), "hu": (["y", "x"], Z, {}), "hv": (["y", "x"], Z, {})}, STATE,
     "covers x from 149 to 157, and the domain from 99 to 107"),
    (raster(), STATE, "`hu` is missing"),
    (RASTERS["default_fill"], BED % "", "no value in row 2, column 3"),
    (raster(x=X / 10, y=Y - 90, units="degrees_east"), BED % "", "zone 32S, 'crs: EPSG:32732'"),
    (raster(), BED % ", attribute: n", "only polygons"),
    (raster(), "initial: {h: {file: in.nc}}\nexact: riemann", "the initial state as formulas"),
    (raster(), "initial: {h: {file: in.nc}, surface: 1}", "not both"),
])
def test_doubtful_rasters_are_refused(variables, keys, cause):
    write_hdf5(variables)
    assert cause in message(call(keys, status=2))


def test_values_in_feet_get_a_notice_unless_scaled():
    write_hdf5(raster() | {"h": (["y", "x"], Z, {"units": "ft"})})
    assert "'scale: 0.3048'" in call(BED % "").stdout
    said = call(BED % ", scale: 0.3048").stdout
    assert "Notice" not in said and "values from 0.3048 to 4.8768" in said


def test_a_classic_file_that_lacks_one_value_is_refused():
    write_classic(raster())
    Path("in.nc").write_bytes(Path("in.nc").read_bytes()[:-8])
    assert "cut short" in message(call(BED % "", status=2))
