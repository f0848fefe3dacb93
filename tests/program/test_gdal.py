"""What goes through GDAL: GeoTIFF, polygons and projections in, and maps and frames out."""
import json
import os
import re
import shutil
import socket
import subprocess
import textwrap
from pathlib import Path

import numpy as np
import pytest

from support import BUILD, HAS_GDAL, SOURCE, Output, case_file, command, kinflux, message

needs_gdal = pytest.mark.skipif(not HAS_GDAL, reason="built without GDAL, or its tools are absent")
WEST, SOUTH = 500000, 5000000  # on the central meridian of UTM zone 33N, 15 degrees east
CASE = "equation: shallow-water\nboundary: wall\nt_end: 0.1\n"
WET = "initial: {h: 1}\n"
AREA = f"domain: {{x: [{WEST}, {WEST + 60}], y: [{SOUTH}, {SOUTH + 40}]}}\ncells: [6, 4]\n"
Z = np.arange(24.0).reshape(4, 6) / 4


def tool(*words, given=None):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, input=given)
    assert done.returncode == 0, done.stderr
    return done.stdout


def write_grid(values, west=WEST, south=SOUTH, step=10, name="in.asc"):
    np.savetxt(name, values[::-1], "%.17g", comments="", header=(
        f"ncols {values.shape[1]}\nnrows {values.shape[0]}\nxllcorner {west}\nyllcorner {south}\n"
        f"cellsize {step}\nnodata_value -9999"))
    return name


def translate(source, name, *options, crs="EPSG:32633"):
    tool("gdal_translate", "--config", "AAIGRID_DATATYPE", "Float64", "-a_srs", crs, *options,
         source, name)
    return name


def call(keys, verb="run", **options):
    return kinflux(verb, case_file(CASE + keys), overwrite="true", **options)


def first(name="bed"):
    return Output("out").frames[0][name]


def values_of(name):
    """As GDAL sees them, from the south-west."""
    tool("gdal_translate", "-of", "ENVI", "-ot", "Float64", name, "raw")
    columns = json.loads(tool("gdalinfo", "-json", name))["size"][0]
    return np.fromfile("raw").reshape(-1, columns)[::-1]


def to_degrees(x, y):
    points = "".join(f"{a:.17g} {b:.17g}\n" for a, b in zip(np.ravel(x), np.ravel(y)))
    found = tool("gdaltransform", "-s_srs", "EPSG:32633", "-t_srs", "EPSG:4326", given=points)
    return np.loadtxt(found.splitlines()).T[:2].reshape(2, *np.shape(x))


@needs_gdal
@pytest.mark.large
def test_the_bed_the_maps_and_the_frames_lie_in_one_place():
    translate(write_grid(Z), "bed.tif")
    call(f"bed: {{file: bed.tif}}\ninitial: {{surface: 'x < {WEST + 20} ? 4 : 3'}}\nmaps: true",
         ranks=3)
    last, frame = Output("out").last, 'NETCDF:out/frame_00001.h5:h'
    assert np.array_equal(last["bed"], Z)
    for name in "bed.tif", "out/maps/max_h.tif", frame:
        about = json.loads(tool("gdalinfo", "-json", name))
        assert about["geoTransform"] == [WEST, 10, 0, SOUTH + 40, 0, -10]
        assert about["coordinateSystem"]["wkt"].endswith('ID["EPSG",32633]]')
    assert np.array_equal(values_of(frame), last["h"])
    last["max_surface"] = np.where(last["max_h"] > 1e-10, last["max_h"] + Z, np.nan)
    for name in "max_h", "max_surface", "max_speed", "arrival_time":
        np.testing.assert_array_equal(values_of(f"out/maps/{name}.tif"), last[name])

    assert "a run would replace" in message(call(WET + "bed: {file: out/maps/max_h.tif}", status=2))
    shutil.copy("out/frame_00001.h5", "frame.h5")
    assert "in WGS 84 / UTM zone 33N" in call(WET + "bed: {file: frame.h5}").stdout
    assert os.listdir("out/maps") == []


@needs_gdal
@pytest.mark.parametrize("name, options", [
    ("packed.tif", "-ot Int16 -scale 0 1 -8 -4 -a_scale 0.25 -a_offset 2 -co COMPRESS=LZW"),
    ("masked.tif", "-mask mask -a_nodata none --config GDAL_TIFF_INTERNAL_MASK YES"),
    ("classic.nc", "-of netCDF"), ("four.nc", "-co FORMAT=NC4 -co WRITE_BOTTOMUP=NO"),
    ("imagine.img", "-of HFA"), ("grid.asc", "-of AAIGrid")])
def test_other_formats_give_the_same_bed(name, options):
    translate(write_grid(np.where(Z == 1, -9999, Z)), name, *options.split())
    said = call(WET + f"bed: {{file: {name}, fill: 1}}\ncrs: EPSG:32633").stdout
    assert np.array_equal(first(), Z)
    assert "1 cells missing" in said and "Notice" not in said and "projected" not in said


@needs_gdal
@pytest.mark.parametrize("name, resample", [("bed.tif", "bilinear"), ("bed.nc", "mean"),
                                            ("bed.asc", "bilinear")])
def test_a_raster_in_degrees_is_projected(name, resample):
    def plane(lon, lat):
        return 300 * (lon - 16) + 100 * (lat - 45)

    step = 1e-4
    lon, lat = np.meshgrid(16 + step * (np.arange(150) + 0.5), 45 + step * (np.arange(100) + 0.5))
    translate(write_grid(plane(lon, lat), 16, 45, step), name, crs="EPSG:4326")
    keys = WET + f"bed: {{file: {name}, resample: {resample}}}\n"
    assert "zone 33N, 'crs: EPSG:32633'" in message(call(keys, status=2))
    call(keys + "crs: EPSG:32633\ncells: 20", ranks=2)
    frame = Output("out").frames[0]
    # A mean over parts of cells of a plane is off by less than an eighth of a cell's rise.
    error = frame["bed"] - plane(*to_degrees(*np.meshgrid(frame["x"], frame["y"])))
    assert abs(error).max() < (1e-8 if resample == "bilinear" else 400 * step / 8)
    assert np.ptp(frame["x_edges"]) > 1100 and np.ptp(frame["y_edges"]) > 1050  # of 1182 and 1111
    if name == "bed.tif":
        call(keys + "crs: EPSG:32633\ncells: 20")
        assert np.array_equal(first(), frame["bed"])
        assert "too small" in message(call(keys + AREA + "crs: EPSG:32633", status=2))


@needs_gdal
def test_a_raster_in_feet_is_projected_and_its_heights_doubted():
    foot, crs = 0.3048, "+proj=utm +zone=33 +datum=WGS84 +units=ft"
    translate(write_grid(Z, WEST / foot, SOUTH / foot, 10 / foot), "bed.tif", crs=crs)
    keys = WET + AREA + "bed: {file: bed.tif, resample: nearest}\n"
    assert "EPSG:32633" in message(call(keys, status=2))
    assert "give a 'scale'" in call(keys + "crs: EPSG:32633").stdout
    assert np.array_equal(first(), Z)


@needs_gdal
def test_a_map_that_cannot_be_written_leaves_no_file():
    Path("out/maps/max_h.tif/in the way").mkdir(parents=True)
    assert "max_h.tif" in message(call(WET + AREA + "maps: true", status=4, ranks=2))
    assert os.listdir("out/maps") == ["max_h.tif"]


@needs_gdal
def test_a_rotated_raster_is_turned_upright():
    tool("gdal_translate", "-of", "VRT", write_grid(Z), "in.vrt")
    before, _, rest = Path("in.vrt").read_text().partition("<GeoTransform>")
    rest = rest[rest.index("</Geo"):]
    Path("in.vrt").write_text(before + "<GeoTransform>0, 0, 10, 0, 10, 0" + rest)
    call(WET + "bed: {file: in.vrt}")
    np.testing.assert_allclose(first(), Z[::-1].T, atol=1e-12)


def write_polygons(shapes, place=lambda x, y: (x, y), name="in.geojson"):
    def ring(west, east, south, north):
        x, y = np.array([[west, east, east, west, west], [south, south, north, north, south]])
        return np.transpose(place(WEST + x, SOUTH + y)).tolist()

    Path(name).write_text(json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"n": n},
         "geometry": {"type": "Polygon", "coordinates": [ring(*box) for box in boxes]}}
        for n, boxes in shapes]}))
    return name


SHAPES = [(2.5, [(1, 31, 1, 31), (11, 19, 11, 19)]), (4, [(22, 48, 21, 29)])]
BURNT = np.array([[2.5, 2.5, 2.5, 0, 0, 0], [2.5, 0, 2.5, 0, 0, 0], [2.5, 2.5, 4, 4, 4, 0],
                  [0] * 6])


@needs_gdal
@pytest.mark.large
def test_polygons_give_their_value_to_the_points_inside():
    write_polygons(SHAPES)
    call(WET + AREA + "bed: {file: in.geojson}")
    assert np.array_equal(first(), BURNT > 0)
    write_polygons(SHAPES, to_degrees)
    keys = WET + AREA + "bed: {file: %s, attribute: n, fill: -1, scale: 2}\n"
    assert "EPSG:32633" in message(call(keys % "in.geojson", status=2))
    tool("ogr2ogr", "-t_srs", "EPSG:32632", "in.shp", "in.geojson")
    for name, ranks in ("in.geojson", 3), ("in.shp", 1):
        call(keys % name + "crs: EPSG:32633", ranks=ranks)
        assert np.array_equal(first(), np.where(BURNT, 2 * BURNT, -1))
    os.truncate("in.shp", os.path.getsize("in.shp") - 20)
    assert "cut short" in message(call(keys % "in.shp" + "crs: EPSG:32633", status=2))


@needs_gdal
@pytest.mark.parametrize("shapes, members, cause", [
    (SHAPES, "attribute: m", "no attribute 'm': it has n"),
    ([(None, [(0, 9, 0, 9)])], "attribute: n", "feature 1 has '' for 'n'"),
    ([], "fill: 0", "no polygons")])
def test_unusable_polygons_are_refused(shapes, members, cause):
    write_polygons(shapes)
    assert cause in message(call(WET + AREA + f"bed: {{file: in.geojson, {members}}}", status=2))


@needs_gdal
@pytest.mark.parametrize("name, options, damage", [
    ("in.tif", "-co COMPRESS=DEFLATE", lambda data: data[:len(data) // 2]),
    ("in.tif", "-co COMPRESS=DEFLATE", lambda data: data[:5000] + bytes(900) + data[5900:]),
    ("in.tif", "", lambda data: data[:100]), ("in.dat", "-of ENVI", lambda data: data[:-8])])
def test_damage_gets_one_message(name, options, damage):
    translate(write_grid(np.random.default_rng(1).random((64, 64))), name, *options.split())
    Path(name).write_bytes(damage(Path(name).read_bytes()))
    done = call(WET + f"bed: {{file: {name}}}", status=2)
    assert name in message(done) and done.stderr.count("\n") == 1


def vrt(source):
    return ('<VRTDataset rasterXSize="6" rasterYSize="4"><GeoTransform>0,1,0,4,0,-1</GeoTransform>'
            '<VRTRasterBand dataType="Float32" band="1"><SimpleSource><SourceFilename '
            f'relativeToVRT="0">{source}</SourceFilename></SimpleSource></VRTRasterBand>'
            '</VRTDataset>')


@needs_gdal
@pytest.mark.large
def test_nothing_is_fetched():
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/bed.tif"
        files = {"a.vrt": vrt("/vsicurl/" + url), "b.vrt": vrt("a.vrt"),
                 "c.vrt": vrt(url.replace("/", "&#47;")),
                 "d.vrt": f'<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>{url}'
                          '</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>',
                 "e.xml": f'<GDAL_WMS><Service name="TMS"><ServerUrl>{url}</ServerUrl></Service>'
                          '</GDAL_WMS>', "f.vrt": vrt("e.xml"),
                 "g.geojson": json.dumps({"type": "FeatureCollection", "features": [],
                                          "crs": {"type": "link", "properties": {"href": url}}})}
        for name, text in files.items():
            Path(name).write_text(text)
        for name in url, "/vsicurl/" + url, *files:
            done = call(WET + AREA + f"bed: {{file: '{name}'}}", "check", status=2)
            assert "only local files are read" in message(done)
        assert "only local" in message(call(WET + AREA + f"crs: '{url}'", "check", status=2))
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@needs_gdal
def test_gdal_is_loaded_only_for_need_and_by_one_rank():
    def loads(name):
        words = command("check", case_file(CASE + WET + f"bed: {{file: {name}}}"), ranks=2)
        done = subprocess.run(words, capture_output=True, text=True, check=True,
                              env={**os.environ, "LD_DEBUG": "files"})
        return len(re.findall("calling init: .*libgdal", done.stderr))

    assert loads(write_grid(Z)) == 0
    assert loads(translate("in.asc", "bed.tif")) == 1


def test_without_gdal_the_program_says_what_it_cannot_do():
    """The library is used from a folder that lacks the module."""
    for library in BUILD.glob("libkinflux.so.?"):
        shutil.copy(library, ".")
    Path("bed.tif").write_bytes(b"II*\0")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LD_LIBRARY_PATH", os.getcwd(), prepend=":")
        assert "needs GDAL" in message(call(WET + "bed: {file: bed.tif}", status=2))
        done = call(WET + f"bed: {{file: {write_grid(Z)}}}\nmaps: true")
    assert "writing the maps as GeoTIFF needs GDAL" in done.stdout and "max_h" in Output("out").last


@needs_gdal
@pytest.mark.large
def test_the_commands_of_the_manual():
    page = (SOURCE / "docs/data-files.md").read_text()
    blocks = re.findall(r"```(\w*)\n(.*?)```", page, re.DOTALL)
    assert {language for language, _ in blocks} == {"sh"}
    said = tool("env", f"PATH={BUILD}:{os.environ['PATH']}", "bash", "-e", "-c",
                "".join(text for _, text in blocks))
    assert "Notice" not in said and '"time": [0, 300, 600]' in said
    assert np.array_equal(values_of("depth.tif"), Output("out").last["h"])
    assert np.nanmax(values_of("out/maps/max_surface.tif")[:, 0]) == pytest.approx(0.8, abs=0.05)
    for folder in "out", "projected", "converted":  # the beach is a plane in its western part
        frame = Output(folder).last
        middle = (frame["x"] > WEST + 42) & (frame["x"] < WEST + 62)
        plane = -2 + (frame["x"][middle] - WEST - 25) / 50
        assert frame["bed"][7, middle] == pytest.approx(plane, abs=1e-3)


@needs_gdal
@pytest.mark.large
def test_the_flood_of_the_manual():
    page = (SOURCE / "docs/water.md").read_text().split("\n## ")[1]
    make, case, *steps = map(textwrap.dedent, re.findall(r"```\w+\n(.*?) *```", page, re.DOTALL))
    Path("flood.yaml").write_text(case)
    Path("build").symlink_to(BUILD)
    said = tool("bash", "-e", "-c", make + "".join(steps))
    assert "Notice" not in said and Path("flood/plots/balance.png").exists()
    assert float(said.split()[-1]) > 0.5  # the bridge stands in the river
    balance = np.genfromtxt("flood/balance.csv", delimiter=",", names=True)
    assert abs(balance["error"]).max() < 1e-12 * balance["volume"].max()
