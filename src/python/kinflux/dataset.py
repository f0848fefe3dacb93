"""The frames of a run as one xarray.Dataset, whose values are read only when they are used."""
from __future__ import annotations

import os
import warnings
from pathlib import Path
from typing import Any

try:
    import h5py
    import numpy as np
    import xarray
    from xarray.core import indexing
except ImportError as error:
    raise ImportError(f"kinflux.open_run needs xarray and h5py ({error}): apt install "
                      "python3-xarray python3-h5py, or pip install xarray h5py") from None

from .failure import BadInput, Notice
from .folder import COORDINATES, frame_paths, read_summary

FORMAT_VERSION = 2  # the newest that can be read


def texts_of(node: Any) -> dict[str, str]:
    """The attributes that are text, but for those of HDF5's dimension scales."""
    values = {name: node.attrs[name] for name in node.attrs if not name.isupper()}
    return {name: value.decode(errors="replace") if isinstance(value, bytes) else value
            for name, value in values.items() if isinstance(value, (bytes, str))}


class FrameFile:
    """What a frame holds, without its values. No file is kept open."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        try:
            self.written = path.stat().st_mtime_ns
            with h5py.File(path, "r") as file:
                if file.attrs.get("format_version", 0) > FORMAT_VERSION:
                    raise ValueError("its format is newer than this kinflux")
                self.time = float(np.ravel(file["time"])[0])
                self.step = int(file.attrs["step"])
                self.axes = {name: file[name][()] for name in ("y", "x") if name in file}
                self.texts = {name: texts_of(data) for name, data in file.items()}
                self.attributes = texts_of(file)
        except (OSError, KeyError, ValueError, RuntimeError) as error:
            raise BadInput(f"cannot read the frame {path}: {error}") from None

    def read(self, name: str, cuts: tuple[Any, ...]) -> Any:
        if not self.path.exists() or self.path.stat().st_mtime_ns != self.written:
            raise BadInput(f"{self.path} has changed since the run was opened: open it again")
        with h5py.File(self.path, "r") as file:
            return file[name][cuts] if name in file else np.nan


class Layer(xarray.backends.BackendArray):  # type: ignore[misc]
    """One dataset of all the frames."""

    def __init__(self, frames: list[FrameFile], name: str) -> None:
        self.frames, self.name, self.dtype = frames, name, np.dtype(float)
        self.shape = (len(frames), *map(len, frames[0].axes.values()))

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.BASIC,
                                                  self.read)

    def read(self, key: tuple[Any, ...]) -> Any:
        values = np.empty(np.broadcast_to(0, self.shape)[key].shape)
        for place, number in np.ndenumerate(np.arange(len(self.frames))[key[0]]):
            values[place] = self.frames[number].read(self.name, key[1:])
        return values


def coordinates_of(frames: list[FrameFile]) -> dict[str, Any]:
    first, times = frames[0], np.array([frame.time for frame in frames])
    unit, _, start = first.texts["time"].get("units", "").partition(" since ")
    coordinates: dict[str, Any] = {
        "time": ("time", times, {"units": "s"} if unit else {}),
        **{name: (name, points, first.texts[name]) for name, points in first.axes.items()},
        "step": ("time", [frame.step for frame in frames])}
    if start:
        offsets = np.rint(times * 1e6).astype("timedelta64[us]")
        coordinates["date"] = ("time", np.datetime64(start) + offsets)
    if "crs_wkt" in first.texts.get("x_edges", {}):
        coordinates["spatial_ref"] = ((), 0, first.texts["x_edges"])
    return coordinates


def open_run(folder: str | os.PathLike[str]) -> xarray.Dataset:
    """Every dataset of the run's frames, over time, y and x; in one dimension, over time and x."""
    folder = Path(folder)
    frames = [FrameFile(path) for path in (frame_paths(folder) if folder.is_dir() else [])]
    if not frames:
        raise BadInput(f"{folder} holds no frames: give the output folder of a run")
    axes, layers = frames[0].axes, {}
    for frame in frames:
        if not all(np.array_equal(frame.axes.get(name, []), axes.get(name, [])) for name in "xy"):
            raise BadInput(f"{frame.path} has another grid than {frames[0].path.name}")
        layers.update({name: frame.texts[name] for name in frame.texts if name not in COORDINATES})
    for texts in layers.values():
        texts.pop("coordinates", None)
        if "grid_mapping" in texts:
            texts["grid_mapping"] = "spatial_ref"
    status = read_summary(folder).get("status", "unfinished")
    if status != "finished":
        warnings.warn(f"the run in {folder} is not known to have finished ({status}): its frames "
                      f"end at t = {frames[-1].time:g}", Notice, stacklevel=2)
    variables = {name: xarray.Variable(("time", *axes),
                                       indexing.LazilyIndexedArray(Layer(frames, name)), texts)
                 for name, texts in layers.items()}
    attributes = {**frames[-1].attributes, "status": status}
    # A field of a user's equation may have taken the name of one, such as `step`.
    coordinates = {name: of for name, of in coordinates_of(frames).items() if name not in variables}
    return xarray.Dataset(variables, coordinates, attributes)
