"""Asking the program kinflux to read a file, so that no format has a second reader here."""
from __future__ import annotations

import json
import os
import subprocess
from pathlib import Path
from typing import Any

from ..failure import Failure


def read_as_json(command: str, path: Path, *options: str) -> dict[str, Any]:
    program = os.environ.get("KINFLUX_PROGRAM", "kinflux")
    name = os.path.join(".", path) if str(path).startswith("-") else str(path)
    try:
        done = subprocess.run([program, command, name, *options], capture_output=True,
                              encoding="utf-8", errors="replace")
    except OSError as error:
        raise Failure(f"cannot start {program} to read {path}: {error.strerror}. Put it on PATH, "
                      "or name it in KINFLUX_PROGRAM") from None
    if done.returncode:
        raise Failure(done.stderr.strip().removeprefix("kinflux: ") or f"{program} failed")
    return dict(json.loads(done.stdout))
