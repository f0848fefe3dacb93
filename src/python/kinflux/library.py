"""libkinflux through ctypes, as kinflux.h and binding.h declare it, and the life of MPI."""
from __future__ import annotations

import atexit
import ctypes
import os
import sys
import weakref
from ctypes import POINTER, Structure, c_char_p, c_double, c_int, c_long, c_void_p
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import Any

from .built import LIBRARY
from .failure import BAD_INPUT, INTERNAL_ERROR, SOLUTION_FAILED, BadInput, Failure, SolutionFailed

MAX_FIELDS = 8


class Layout(Structure):
    _fields_ = [("dim", c_int), ("cells", c_int * 2), ("start", c_int * 2), ("size", c_int * 2),
                ("origin", c_double * 2), ("spacing", c_double * 2), ("field_count", c_int),
                ("fields", c_char_p * MAX_FIELDS)]


class Facts(Structure):
    _fields_ = [("rank", c_int), ("ranks", c_int), ("t_end", c_double), ("equation", c_char_p)]


# The result, then the arguments. A result of c_int is a status.
SIGNATURES: dict[str, list[Any]] = {
    "message": [c_char_p],
    "notices": [c_char_p],
    "layout": [Layout, c_void_p],
    "set_state": [c_int, c_void_p, c_void_p],
    "step": [c_int, c_void_p, c_double],
    "advance": [c_int, c_void_p, c_double],
    "time": [c_double, c_void_p],
    "steps": [c_long, c_void_p],
    "entropies": [c_int, c_void_p, c_void_p],
    "get_field": [c_int, c_void_p, c_char_p, c_void_p],
    "binding_start": [c_int, POINTER(c_int)],
    "binding_end": [None],
    "binding_world_size": [c_long],
    "binding_create": [c_int, c_int, c_char_p, c_char_p, POINTER(c_char_p), POINTER(c_void_p)],
    "binding_destroy": [None, c_void_p],
    "binding_facts": [Facts, c_void_p],
    "binding_name": [c_char_p, c_void_p, c_int],
    "binding_gather": [c_int, c_void_p, c_char_p, c_void_p],
}

closers: list[weakref.finalize] = []


@cache
def functions() -> dict[str, Any]:
    path = Path(__file__).resolve().parent / LIBRARY
    try:
        library = ctypes.PyDLL(str(path))  # which keeps the GIL: kinflux takes one thread at a time
    except OSError as error:
        raise Failure(f"cannot load libkinflux: {error}. Import the package from build/python, or "
                      "from where it was installed", INTERNAL_ERROR) from None
    found = {name: library[f"kinflux_{name}"] for name in SIGNATURES}
    for name, (result, *arguments) in SIGNATURES.items():
        found[name].restype, found[name].argtypes = result, arguments
    return found


def call(name: str, *arguments: object) -> Any:
    """Calls kinflux_NAME, and raises what it returns as an error."""
    result = functions()[name](*arguments)
    if SIGNATURES[name][0] is c_int and result:
        kind = {BAD_INPUT: BadInput, SOLUTION_FAILED: SolutionFailed}.get(result, Failure)
        raise kind(call("message").decode(errors="replace"), result)
    return result


def encode(text: str) -> bytes:
    if "\0" in text:
        raise BadInput(f"{text!r} holds a null character")
    return os.fsencode(text)


def process_variables() -> set[bytes]:
    """Unlike os.environ, these include what C has set."""
    entries: Any = POINTER(c_char_p).in_dll(ctypes.CDLL(None), "environ")
    return {entry.partition(b"=")[0] for entry in takewhile(bool, entries)}


def start() -> int:
    """Makes sure that MPI runs, and gives the handle of its world."""
    world, before = c_int(), process_variables()
    try:
        call("binding_start", ctypes.byref(world))
    finally:  # a child that inherited what MPI has set would take itself for this process
        for name in process_variables() - before:
            os.unsetenv(name)
    atexit.unregister(end)
    atexit.register(end)
    return world.value


def closer(owner: object, handle: c_void_p) -> weakref.finalize:
    """Destroys a solver once: when called, when its owner goes, or before MPI ends."""
    finalizer = weakref.finalize(owner, call, "binding_destroy", handle)
    finalizer.atexit = False
    closers[:] = [*(each for each in closers if each.alive), finalizer]
    return finalizer


def end() -> None:
    # After an uncaught exception the other ranks may wait for this one, and MPI_Finalize for them.
    # To leave without it makes the launcher end them all.
    if hasattr(sys, "last_value") and call("binding_world_size") > 1:
        return
    for finalizer in closers:
        finalizer()
    call("binding_end")
