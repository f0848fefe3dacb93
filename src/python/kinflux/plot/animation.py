"""The frames of a run as a GIF, on scales that hold throughout."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterator

import numpy as np
from PIL import Image

from ..failure import Failure
from .frame import Frame
from .run import Run
from .style import Scene

MOST_FRAMES, MOST_POINTS, DPI = 100, 400, 100


@dataclass
class Animation:
    scene: Scene
    frames: list[Frame]

    def images(self) -> Iterator[Image.Image]:
        figure = self.scene.figure
        figure.set_dpi(DPI)
        for frame in self.frames:
            drawn = self.scene.show(frame)
            figure.canvas.draw()
            if hasattr(figure, "set_layout_engine"):  # since Matplotlib 3.6
                figure.set_layout_engine("none")  # the first frame's layout serves all
            yield Image.fromarray(np.array(figure.canvas.buffer_rgba())).convert("RGB")
            for artist in drawn:
                artist.remove()

    def save(self, path: Path) -> None:
        first, *rest = (image.quantize() for image in self.images())
        pause = int(np.clip(5000 / len(self.frames), 50, 400))
        first.save(path, save_all=True, append_images=rest, loop=0,
                   duration=[pause] * len(rest) + [1200])


def animation(run: Run, stage: Callable[[Run, list[Frame]], Scene]) -> Animation:
    count = len(run.frame_paths)
    chosen = np.linspace(0, count - 1, min(count, MOST_FRAMES)).round().astype(int)
    frames = [run.frame(index, MOST_POINTS) for index in chosen]
    if len({(*map(len, frame.points),) for frame in frames}) > 1:
        raise Failure(f"the frames in {run.folder} are not all on one grid")
    return Animation(stage(run, frames), frames)
