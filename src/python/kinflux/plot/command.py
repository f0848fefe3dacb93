"""The command line: reads the options, saves each picture and lists it."""
from __future__ import annotations

import argparse
import gc
import math
import signal
import sys
import warnings
from pathlib import Path
from typing import NoReturn

from .animation import Animation
from ..failure import BAD_INPUT, WRITE_FAILED, Failure
from .pictures import Picture, pictures


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Failure(f"{message} (see kinflux-plot -help)")


def parse(words: list[str]) -> argparse.Namespace:
    parser = Parser(prog="kinflux-plot", add_help=False, allow_abbrev=False, description=(
        "Draws a run, an EOC study or a scaling study into DIR/plots."))
    parser.add_argument("folder", metavar="DIR", type=Path, help="the output folder")
    parser.add_argument("-format", "--format", choices=["png", "pdf"], default="png",
                        help="of the figures; an animation is a GIF [png]")
    parser.add_argument("-measured", "--measured", metavar="FILE", type=Path,
                        help="a table of times and measurements, to draw beside the gauges")
    parser.add_argument("-measured_scale", "--measured_scale", metavar="FACTOR", type=float,
                        help="multiplies the measurements, in place of the header's unit")
    parser.add_argument("-h", "-help", "--help", action="help", help="print this")
    options = parser.parse_args(words)
    if options.measured_scale is not None:
        if not options.measured:
            parser.error("option -measured_scale needs -measured")
        if options.measured_scale == 0 or not math.isfinite(options.measured_scale):
            parser.error("option -measured_scale must be finite and not zero")
    return options


def save(picture: Picture, stem: Path, format: str) -> Path:
    path = stem.with_suffix(".gif" if isinstance(picture, Animation) else f".{format}")
    try:
        path.parent.mkdir(exist_ok=True)
        if isinstance(picture, Animation):
            picture.save(path)
        else:
            picture.savefig(path)
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror or error}", WRITE_FAILED) from None
    return path


def main(words: list[str]) -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    if not sys.warnoptions:
        warnings.simplefilter("ignore")  # of glyphs that a font lacks, and overflow in failed runs
    try:
        options = parse(words)
        for name, picture in pictures(options.folder, options.measured, options.measured_scale):
            print(save(picture, options.folder / "plots" / name, options.format), flush=True)
            gc.collect()  # a figure is full of cycles, and keeps its pixels until they are broken
    except Failure as failure:
        print(f"kinflux-plot: {failure}", file=sys.stderr)
        return failure.status
    except OSError as error:
        print(f"kinflux-plot: cannot read {error.filename}: {error.strerror}", file=sys.stderr)
        return BAD_INPUT
    return 0
