"""A view at a run of frequencies or levels, on one colour scale: as panels, or as an animated GIF."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from tfgui.errors import Refusal
from tfgui.gui.export.files import KINDS, Size, Watched, ending, pixels, save_figure, write
from tfgui.gui.export.studio import Format, Studio
from tfgui.gui.sheets.compare import frequency_sheet, level_sheet
from tfgui.gui.sheets.scene import Scene
from tfgui.gui.sheets.sheet import ColourBar, Sheet
from tfgui.progress import part
from tfgui.project.store import data_files

if TYPE_CHECKING:
    from PIL.Image import Image

MOST_PANELS, MOST_FRAMES = 24, 60
_FRAME_WIDTH = 1000  # pixels
_FRAME_TIME = 400  # ms
_OTHER_COLOURS = 127  # of the 256 in a GIF
_PANELS_ROOM, _PANELS_SIZE = (1500, 1000), Size(3000)


@dataclass(frozen=True)
class Sweep:
    subject: Literal["map", "section"]
    first: float
    last: float
    step: float
    field: Literal["frequency", "time", "shift", "fraction"] = "frequency"  # of the view

    def values(self, animated: bool) -> list[float]:
        things = "frequencies" if self.field == "frequency" else "levels"
        if self.step <= 0 or (self.field == "frequency" and self.first <= 0):
            raise Refusal(f"Give {things} and a step above zero.")
        count = math.floor((self.last - self.first) / self.step + 1e-9) + 1
        if count < 2:
            raise Refusal(f"A sweep needs two {things} or more. Raise the last, or take a smaller step.")
        most, whole = (MOST_FRAMES, "An animation") if animated else (MOST_PANELS, "A sheet")
        if count > most:
            raise Refusal(f"{whole} holds up to {most} {things}, not {count}. Take a larger step.")
        return [round(self.first + n * self.step, 9) for n in range(count)]

    def text(self, scene: Scene, value: float) -> str:
        if self.field == "fraction":
            return f"{100 * value:.4g} %"
        return (
            scene.hertz(value)
            if self.field == "frequency"
            else scene.z_text(value, "+" * (self.field == "shift"))
        )


def save_sweep(scene: Scene, sweep: Sweep, path: Path, dark: bool, studio: Studio) -> None:
    animated = ending(path, [*KINDS, ".gif"]) == ".gif"
    format = Format(dark=dark) if animated else Format(*_PANELS_ROOM, dark=dark)
    values, inputs, progress = (
        sweep.values(animated),
        data_files(scene.project),
        part(studio.progress, 0, 0.5),
    )
    if sweep.field == "frequency":
        sheet = frequency_sheet(format.sized(scene), sweep.subject, values, progress)
    else:
        levels = {value: sweep.text(scene, value) for value in values}
        sheet = level_sheet(format.sized(scene), sweep.field, levels, progress)
    if animated:
        write(path, _animation(scene, sheet, format, studio.part(0.5, 1)), inputs)
    else:
        figure = studio.part(0.5, 0.7).figure(_uncluttered(sheet), scene.view.zoom, format)
        save_figure(figure, _PANELS_SIZE, path, inputs, part(studio.progress, 0.7, 1))


def _uncluttered(sheet: Sheet) -> Sheet:
    """With the names of picks, the scale bar and the north arrow on the first panel alone."""
    first, *others = sheet.pictures
    bare = (
        replace(panel, compass=None, curves=tuple(replace(curve, label="") for curve in panel.curves))
        for panel in others
    )
    return replace(sheet, pictures=(first, *bare))


def _one_by_one(sheet: Sheet) -> Iterator[Sheet]:
    """Each panel alone, with the axes and the legend that it shared."""
    panels = sheet.pictures
    legend = next(panel.legend for panel in panels if panel.legend)
    for panel in panels:
        title = f"{sheet.title}  ·  {panel.title}"
        alone = replace(panel, title=title, x=panels[-1].x, y=panels[0].y, legend=legend, cell=(0, 0))
        yield Sheet(title, (alone,), sheet.footnote)


def _animation(scene: Scene, sheet: Sheet, format: Format, studio: Studio) -> bytes:
    from PIL.Image import Dither  # kept off the start-up path

    sheets, frames = list(_one_by_one(sheet)), list["Image"]()
    for index, alone in enumerate(sheets):
        figure = studio.part(0.8 * index / len(sheets), 0.8).figure(alone, scene.view.zoom, format)
        frames.append(pixels(figure, *(frames[0].size if frames else (_FRAME_WIDTH, 0))))
    bar = sheets[0].pictures[0].legend
    # A blend has too many colours for one palette, so each frame has its own.
    palette = _palette(frames[len(frames) // 2], bar) if isinstance(bar, ColourBar) else None
    for index, frame in enumerate(frames):
        studio.progress(0.8 + 0.1 * index / len(frames))
        frames[index] = frame.quantize(palette=palette, dither=Dither.NONE)
    file = Watched(part(studio.progress, 0.9, 1))
    frames[0].save(
        file, "GIF", save_all=True, append_images=frames[1:], duration=_FRAME_TIME, loop=0, optimize=False
    )
    return file.getvalue()


def _palette(sample: "Image", bar: ColourBar) -> "Image":
    """One for all frames, so that nothing flickers: the paper, the colour bar, and the rest from `sample`."""
    from PIL.Image import Quantize

    paper = np.array(sample.getpixel((0, 0)))
    palette = sample.quantize(_OTHER_COLOURS, Quantize.FASTOCTREE)
    others = np.reshape(palette.getpalette() or [], (-1, 3))[:_OTHER_COLOURS]
    others = others[np.abs(others - paper).max(axis=1) > 8]  # or the paper would take their tint
    ramp = bar.table[np.linspace(0, 255, 255 - len(others)).round().astype(int), :3]
    palette.putpalette(np.vstack([paper, others, ramp]).astype(np.uint8).tobytes())
    return palette
