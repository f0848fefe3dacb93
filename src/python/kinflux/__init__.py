"""kinflux in Python: `Solver` runs a case in this process, and `open_run` reads a run's output.

Both are loaded on first use, so importing the package needs only the standard library.
"""
from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .built import VERSION as __version__
from .failure import BadInput, Failure, Notice, SolutionFailed

if TYPE_CHECKING:
    from .dataset import open_run
    from .solver import Entropy, Solver

__all__ = ["BadInput", "Entropy", "Failure", "Notice", "SolutionFailed", "Solver", "__version__",
           "open_run"]
_MODULES = {"Entropy": ".solver", "Solver": ".solver", "open_run": ".dataset"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'kinflux' has no attribute '{name}'")
    return getattr(import_module(_MODULES[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
