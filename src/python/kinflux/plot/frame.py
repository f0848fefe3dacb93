"""One HDF5 frame, thinned to what a picture can show."""
from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import h5py
import numpy as np

from ..failure import Failure
from ..folder import COORDINATES
from .table import Array

MOST_POINTS = 1200  # along a side of a map; a profile has ten times as many


@dataclass
class Frame:
    time: float
    points: list[Array]  # along x, and along y if there is one
    layers: dict[str, Array]  # with NaN in solid cells, and for any value that is not finite
    solid: Array

    @property
    def dim(self) -> int:
        return len(self.points)

    @property
    def extent(self) -> list[float]:
        """West, east, south and north: half a spacing beyond the outer points."""
        edges = []
        for along in self.points:
            half = (along[1] - along[0]) / 2 if len(along) > 1 else 0.5
            edges += [along[0] - half, along[-1] + half]
        return edges


def is_mask(layers: dict[str, Array]) -> bool:
    """A field of a user's equation may be called `solid` too."""
    if "solid" not in layers or not np.isin(layers["solid"], (0, 1)).all():
        return False
    return all(np.isnan(values[layers["solid"] == 1]).all()
               for name, values in layers.items() if name != "solid")


def read_frame(path: Path, most: int = MOST_POINTS,
               wanted: Callable[[str], bool] = lambda name: True) -> Frame:
    try:
        with h5py.File(path, "r") as file:
            axes = [file["x"], file["y"]] if "y" in file else [file["x"]]
            most *= 10 if len(axes) == 1 else 1
            cuts = [slice(None, None, math.ceil(len(axis) / most)) for axis in axes]
            shape = tuple(len(axis) for axis in reversed(axes))
            layers = {name: np.asarray(data[tuple(reversed(cuts))], float)
                      for name, data in file.items() if name not in COORDINATES and wanted(name)
                      and getattr(data, "shape", None) == shape}
            points = [axis[cut] for axis, cut in zip(axes, cuts)]
            time = float(np.ravel(file["time"])[0])
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        raise Failure(f"cannot read the frame {path}: {str(error).splitlines()[0]}") from None
    mask = layers.pop("solid") if is_mask(layers) else np.zeros([len(x) for x in reversed(points)])
    for values in layers.values():
        values[np.isinf(values)] = np.nan
    return Frame(time, points, layers, mask != 0)
