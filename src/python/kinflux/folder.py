"""The files in the output folder of a run, which may have stopped, failed or still be going."""
from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

COORDINATES = {"x", "y", "x_edges", "y_edges", "time"}  # the datasets of a frame that are no layers


def read_summary(folder: Path) -> dict[str, Any]:
    """It only describes the run, so a damaged one counts as none."""
    try:
        return dict(json.loads((folder / "summary.json").read_text("utf-8", "replace")))
    except (FileNotFoundError, ValueError, TypeError):
        return {}


def frame_paths(folder: Path) -> list[Path]:
    frames = [path for path in folder.iterdir() if re.fullmatch(r"frame_\d+\.h5", path.name)]
    return sorted(frames, key=lambda path: int(path.stem[6:]))
