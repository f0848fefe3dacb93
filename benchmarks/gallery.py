#!/usr/bin/python3
"""Runs the commands of docs/gallery.md, and draws the picture beside each."""
import re
import tempfile
from pathlib import Path

import h5py
from matplotlib.figure import Figure

from timing import call

SOURCE = Path(__file__).resolve().parents[1]
LABELS = {"rho": "density", "h": "depth", "u": "u"}


def draw(frame: h5py.File, path: Path) -> None:
    name = next(name for name in LABELS if name in frame)
    values, x, y = frame[name][:], frame["x_edges"][:], frame["y_edges"][:]
    is_profile = values.ndim == 1 or len(values) == 2
    is_wide = is_profile or x[-1] - x[0] > 2 * (y[-1] - y[0])
    figure = Figure(figsize=(4.6, 1.6) if is_wide else (3.2, 2.6), layout="constrained")
    axes = figure.subplots()
    if is_profile:
        axes.plot(frame["x"][:], values.reshape(-1, len(x) - 1)[0], lw=1)
        axes.set_ylabel(LABELS[name])
    else:
        image = axes.imshow(values, origin="lower", extent=(x[0], x[-1], y[0], y[-1]))
        figure.colorbar(image, label=LABELS[name], shrink=0.7, aspect=12)
    figure.savefig(path, dpi=100, bbox_inches="tight")


def main() -> None:
    for command in re.findall(r"`kinflux run (.*?)`", (SOURCE / "docs/gallery.md").read_text()):
        with tempfile.TemporaryDirectory() as folder:
            call([SOURCE / "build/kinflux", "run", *command.split(), "-output", folder])
            with h5py.File(Path(folder, "frame_00001.h5")) as frame:
                draw(frame, SOURCE / "docs/images" / f"{command.split()[0]}.png")


if __name__ == "__main__":
    main()
