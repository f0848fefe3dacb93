"""A case in motion, in this process."""
from __future__ import annotations

import ctypes
import json
import os
import warnings
from itertools import count, takewhile
from typing import Any, Mapping, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import library
from .failure import BadInput, Notice
from .library import call, encode

Array = NDArray[np.float64]


class Entropy(NamedTuple):
    total: float  # the integral over the domain
    signed_error: float  # the mean over the cells of the change in the latest step
    absolute_error: float  # the mean of its absolute value


def plain(value: object) -> Any:
    """Paths, NumPy's values and mappings, as JSON can hold them."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "isoformat"):
        return value.isoformat()
    raise TypeError(f"a {type(value).__name__} is no value of a key")


def option(key: str, value: object) -> str:
    """JSON is YAML, so lists and mappings pass as they do on the command line."""
    key = key.rstrip("_").replace("__", ".")
    try:
        text = json.dumps(value, default=plain, ensure_ascii=False)
    except (TypeError, ValueError) as error:
        raise BadInput(f"option -{key}: {error}") from None
    if text.startswith('"'):
        text = json.loads(text)
    return f"-{key}={'none' if value is None else text}"


class Solver:
    """A built-in case, a case file or the `text` of one, with keys that win over it.

    `boundary__west` is the key boundary.west, and `lambda_` is lambda. Under mpirun the ranks of
    `comm`, an mpi4py communicator, share the grid; by default all do. Each must then call the same
    methods in the same order, and gets the same results and exceptions. No files are written.
    """

    def __init__(self, case: str | os.PathLike[str] | None = None, *, text: str | None = None,
                 comm: Any = None, **keys: object) -> None:
        if case is not None and text is not None:
            raise BadInput("give a case or its text, not both")
        if comm is not None and not hasattr(comm, "py2f"):
            raise BadInput("comm must be a communicator of mpi4py")
        words = [encode(option(key, value)) for key, value in keys.items()]
        source = None if case is None else encode(os.fspath(case))
        world = library.start()
        self._pointer = ctypes.c_void_p()
        call("notices")  # those of a case that was refused
        call("binding_create", world if comm is None else comm.py2f(), source, encode(text or "{}"),
             (ctypes.c_char_p * (len(words) + 1))(*words), ctypes.byref(self._pointer))
        self._destroy = library.closer(self, self._pointer)

        facts, layout = call("binding_facts", self._handle), call("layout", self._handle)
        axes = range(layout.dim)[::-1]
        points = [layout.origin[d] + np.arange(layout.cells[d]) * layout.spacing[d] for d in (0, 1)]
        names = takewhile(bool, (call("binding_name", self._handle, n) for n in count()))
        self.rank: int = facts.rank
        self.ranks: int = facts.ranks
        self.equation: str = facts.equation.decode()
        self.t_end: float = facts.t_end
        self.names: tuple[str, ...] = tuple(name.decode() for name in names)
        self.fields: tuple[str, ...] = self.names[:layout.field_count]
        self.shape: tuple[int, ...] = tuple(layout.cells[d] for d in axes)
        self.block: tuple[slice, ...] = tuple(
            slice(layout.start[d], layout.start[d] + layout.size[d]) for d in axes)
        self.spacing: tuple[float, ...] = tuple(layout.spacing[:layout.dim])
        self.x: Array = points[0]
        self.y: Array = points[1] if layout.dim == 2 else np.zeros(0)
        self.notices: list[str] = []
        self._warn()

    @property
    def _handle(self) -> ctypes.c_void_p:
        if not self._destroy.alive:
            raise BadInput("the solver is closed")
        return self._pointer

    def _warn(self) -> None:
        for line in call("notices").decode(errors="replace").splitlines():
            if self.rank == 0 and line not in self.notices:
                self.notices.append(line)
                warnings.warn(line, Notice, stacklevel=3)

    def close(self) -> None:
        self._destroy()

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        state = f"t = {self.time:g}" if self._destroy.alive else "closed"
        cells = " x ".join(map(str, self.shape[::-1]))
        return f"<kinflux.Solver: {self.equation} on {cells} cells, {state}>"

    @property
    def time(self) -> float:
        return float(call("time", self._handle))

    @property
    def steps(self) -> int:
        return int(call("steps", self._handle))

    def step(self, until: float | None = None) -> None:
        """Takes one step, cut so as not to pass `until`, which is t_end by default."""
        try:
            call("step", self._handle, float(self.t_end if until is None else until))
        finally:
            self._warn()

    def advance(self, until: float | None = None) -> None:
        """Steps until the time is exactly `until`, which is t_end by default."""
        until = float(self.t_end if until is None else until)
        try:
            while self.time < until:  # here and not in C, so that Ctrl-C acts between two steps
                call("step", self._handle, until)
            call("advance", self._handle, until)  # refuses a time that is past, or no number
        finally:
            self._warn()

    def field(self, name: str) -> Array:
        """A copy of one of `names` on the whole grid, as [y, x], or [x] in one dimension."""
        values = np.empty(self.shape)
        call("binding_gather", self._handle, encode(name), values.ctypes.data)
        return values

    def set_state(self, state: Mapping[str, ArrayLike] | None = None, **fields: ArrayLike) -> None:
        """Replaces conserved fields, as a new initial state at the present time.

        Each is a number, or an array that broadcasts to the whole grid. The others are kept. A
        state that is not admissible is refused, and the old one kept.
        """
        if state is not None and not isinstance(state, Mapping):
            raise BadInput(f"give the state by name, as in set_state({self.fields[0]}=values)")
        own = np.empty([len(self.fields), *(cut.stop - cut.start for cut in self.block)])
        for name, values in zip(self.fields, own):
            call("get_field", self._handle, encode(name), values.ctypes.data)
        for name, given in {**(state or {}), **fields}.items():
            if name not in self.fields:
                raise BadInput(f"set_state takes {', '.join(self.fields)}, and not `{name}`")
            array = np.asanyarray(given)
            if array.dtype.kind not in "biuf" or np.any(getattr(array, "mask", False)):
                raise BadInput(f"{name} must hold real numbers, with none masked")
            try:
                own[self.fields.index(name)] = np.broadcast_to(array, self.shape)[self.block]
            except ValueError:
                raise BadInput(f"{name} has the shape {array.shape}, but the grid has "
                               f"{self.shape}") from None
        call("set_state", self._handle, own.ctypes.data)
        self._warn()

    def entropies(self) -> dict[str, Entropy]:
        """η as `eta`, and the H_m of the discrete velocities as `H1`, `H2`, ..."""
        rows = np.zeros((5, 3))
        call("entropies", self._handle, rows.ctypes.data)
        names = ["eta", *(f"H{m + 1}" for m in range(2 * len(self.shape)))]
        return {name: Entropy(*row) for name, row in zip(names, rows.tolist())}
