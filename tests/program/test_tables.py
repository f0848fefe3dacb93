"""Tables in a case: the volume that enters a long channel is the integral of its table."""
import json
from pathlib import Path

import h5py
import pytest
from pytest import approx

from support import Output, case_file, kinflux, message

CHANNEL = """
equation: shallow-water
domain: {x: [0, 100000]}
cells: 4
initial: {h: 100}
boundary: {west: {kind: discharge, value: {file: table%s}}, east: wall}
t_end: 3600
"""
MINUTES, FLOWS = [0, 10, 20, 30, 60], [0.5, 1.25, 12.5, 2.75, 0.25]
VOLUME = 11925  # by the trapezoidal rule
MAY, NOVEMBER = "2024-05-06T00:00", "2024-11-15T00:00"


def table(header, row):
    """The fields of a row are n, s, m, q, and clock."""
    return header + "\n" + "".join(
        row.format(n=n, s=60 * m, m=m, q=q, clock=f"{m // 60:02}:{m % 60:02}",
                   unix=1714953600 + 60 * m) + "\n" for n, (m, q) in enumerate(zip(MINUTES, FLOWS)))


def call(text, members="", verb="run", **keys):
    Path("table").write_text(text)
    return kinflux(verb, case_file(CHANNEL % members), **keys)


def gained():
    total = Output("out").table("entropy")["total_h"]
    return total[-1] - total[0]


TIDE = table("Date Time, Water Level, Sigma, Quality ", "2024-05-06 {clock},{q},0.06,v")
UNIX = table("timestamp,flow", "{unix},{q}")


@pytest.mark.parametrize("text, members, keys, volume", [
    (table(",seconds,flow", "{n},{s},{q}"), "", {}, VOLUME),
    (table("Ordinate,Simulation Time (s),Flow", "1{n},{s},{q}"), "", {}, VOLUME),
    ("Discharge timeseries\n0 0.5\n600 1.25\n1200 12.5\n1800 13\n3600 14\n", "", {}, 36600),
    (table("Time (mins),Water level (m)", "{m},{q}"), "", {}, VOLUME),
    (table("time,flow", "{s},{q}").replace(",0.5", ",–0.5").replace(",1.", ",–1."), "", {}, 10125),
    (table(",time,flow", ",{s},{q}"), "", {}, VOLUME),
    (UNIX, "", {"start": MAY}, VOLUME),
    (TIDE, ", column: water level", {"start": MAY, "ranks": 2}, VOLUME),
    (table("Datum;Q", "06/05/2024 {clock};{q}").replace(".", ",").replace("/", "."), "",
     {"start": MAY}, VOLUME),
    (table("# USGS\nagency_cd\tsite_no\tdatetime\ttz_cd\t123_00060\t123_00060_cd\n"
           "5s\t15s\t20d\t6s\t14n\t10s", "USGS\t01234567\t2024-11-15 {clock}\tEST\t{q}\tA"),
     ", scale: 0.5", {"start": NOVEMBER}, VOLUME / 2),
])
def test_a_table_gives_its_integral(text, members, keys, volume):
    done = call(text, members, **keys)
    assert gained() == approx(volume, rel=1e-9)
    assert "Notice" not in done.stdout


def test_what_was_understood_is_said_once():
    for verb in "check", "run":
        said = call(table("t (min),Q (cfs)", "{m},{q}"), verb=verb, ranks=2).stdout
        assert said.count("the time is column 1 't (min)', in units of 60 s, t = 0 to 3600 s; the "
                          "value is column 2 'Q (cfs)', from 0.25 to 12.5") == 1
        assert said.count("'scale: 0.02831684659'") == 1


def test_a_table_beside_the_run_gets_a_notice_that_is_kept():
    call(UNIX)
    assert ("covers t = 1714953600 to 1714957200 s, and the run t = 0 to 3600 s"
            in str(Output("out").summary["notices"]))


@pytest.mark.parametrize("text, members, keys, cause", [
    (TIDE, "", {}, "table:2: the times are dates, so give the case 'start'"),
    (TIDE, "", {"start": MAY}, "give 'column': column 2 'Water Level', column 3 'Sigma'"),
    (TIDE, "", {"start": "06/05/2024"}, "option -start: '06/05/2024' is not a date"),
    (TIDE, ", scale: 0", {}, "value.scale: must not be zero"),
    ("ncols 1\n", ", column: 2", {}, "is not a table, so it has no columns"),
    (UNIX, ", fill: 0", {}, "is a table, which takes only"),
])
def test_the_message_names_the_key_that_settles_it(text, members, keys, cause):
    assert cause in message(call(text, members, status=2, **keys))


def test_the_resolved_case_keeps_the_columns_and_frames_have_the_date():
    call(TIDE, ", column: 2, time_column: 1, scale: 2", start="2024-05-06T00:00+02:00")
    kinflux("run", "out/case.yaml", output="out", overwrite="true")
    assert gained() == approx(2 * VOLUME)
    with h5py.File("out/frame_00001.h5") as frame:
        assert frame["time"].attrs["units"] == b"seconds since 2024-05-05 22:00:00"
    assert "start" in message(kinflux("run", "out/case.yaml", resume="true", start=MAY, t_end=4000,
                                      status=2))


def test_the_table_command_prints_json():
    Path("table").write_text('t (h),"a ""1"" (cm)",b\n0,1,x\n1,,2\n')
    read = json.loads(kinflux("table", "table").stdout)
    assert read["time"] == [0, 3600]
    assert read["columns"][0] == {"number": 2, "name": 'a "1" (cm)', "unit": "cm", "si": 0.01,
                                  "values": [1, None]}
    assert "table:2: the value 'x'" in read["columns"][1]["fault"]
    assert json.loads(kinflux("table", "-time_column=1", "table").stdout) == read
    assert "kinflux table FILE" in message(kinflux("table", status=2))


def test_the_keys_command_prints_json():
    case = case_file("equation: mine\nrain: none\nbed: {file: gone.asc}\n"
                     "gauges: {'\"a\": b': [1, 'min(2, 3)']}\nsections: {s: [[0, 1], [2, 3]]}\n"
                     "boundary: {west: [wall, {kind: free}]}")
    assert json.loads(kinflux("keys", case).stdout) == {
        "equation": "mine", "bed.file": "gone.asc", 'gauges."a": b': ["1", "min(2, 3)"],
        "sections.s": [["0", "1"], ["2", "3"]], "boundary.west.1": "wall",
        "boundary.west.2.kind": "free"}
    assert "not valid YAML" in message(kinflux("keys", case_file("a: [1"), status=2))
