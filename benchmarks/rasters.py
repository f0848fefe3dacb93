#!/usr/bin/env python3
"""The time and memory of a run whose bed is a large GeoTIFF: rasters.py [BUILD_FOLDER]."""
from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

EXTENT = 10000
CASE = "equation: shallow-water\ncells: 512\nboundary: wall\ninitial: {h: 1}\nt_end: 1e-9\n"
WAYS = {"bilinear": "", "mean": "-bed.resample mean", "projected": "-crs EPSG:32632"}


def write_geotiff(side: int) -> None:
    points = np.arange(side) * EXTENT / side
    with open("bed.raw", "wb") as file:
        for y in points:
            file.write(np.round(20 * np.sin(points / 700) * np.cos(y / 900), 2).astype("<f4").data)
    Path("bed.hdr").write_text(f"ENVI\nsamples = {side}\nlines = {side}\nbands = 1\n"
                               "data type = 4\nbyte order = 0\n")
    subprocess.run(f"gdal_translate -q -a_srs EPSG:32633 -a_ullr 500000 {5000000 + EXTENT} "
                   f"{500000 + EXTENT} 5000000 -co TILED=YES -co COMPRESS=DEFLATE -co PREDICTOR=3 "
                   "-co ZLEVEL=1 bed.raw bed.tif".split(), check=True)


def measure(program: Path, options: list[str]) -> str:
    words = [str(program), "run", "case.yaml", "-bed.file", "bed.tif", "-overwrite", "true"]
    _, status, usage = os.wait4(subprocess.Popen(words + options, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit(1)
    return f"{usage.ru_utime + usage.ru_stime:.1f} s, {usage.ru_maxrss / 1024:.0f} MB"


def main() -> None:
    program = Path(sys.argv[1] if len(sys.argv) > 1 else "build").resolve() / "kinflux"
    print("| raster |", " | ".join(WAYS), "|\n|" + " --- |" * (1 + len(WAYS)))
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        Path("case.yaml").write_text(CASE)
        for side in 2500, 5000, 10000:
            write_geotiff(side)
            cells = [measure(program, options.split()) for options in WAYS.values()]
            print(f"| {side} × {side} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
