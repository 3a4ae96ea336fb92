"""A view at a run of frequencies or levels, on one colour scale: as panels, or as an animated GIF."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from tfgui.errors import Refusal
from tfgui.gui.core.figure_spec import ColourBar, FigureSpec
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.compare.compare_plot import frequency_figure, level_figure
from tfgui.gui.features.report.figure_files import KINDS, Size, Watched, ending, pixels, save_figure, write
from tfgui.gui.features.report.figure_renderer import FigureRenderer, Format
from tfgui.progress import part
from tfgui.project.store import data_files
from tfgui.project.view_surfaces import follows_layers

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

    def text(self, context: RenderContext, value: float) -> str:
        if self.field == "fraction":
            return f"{100 * value:.4g} %"
        return (
            context.hertz(value)
            if self.field == "frequency"
            else context.z_text(value, "+" * (self.field == "shift"))
        )


def atlas_interval(context: RenderContext, sweep: Sweep) -> tuple[float, float] | None:
    """Return the times to cover if a sheet of this sweep would be blends of the layers: the atlas."""
    view = context.view
    blends = sweep.field == "shift" and view.map_shows == "blend" and follows_layers(context.project)
    if not blends or view.surface.base or view.surface.above or view.surface.below:
        return None
    if sweep.first >= sweep.last:
        raise Refusal("The last level must lie below the first.")
    return view.through[0][2] + sweep.first, view.through[0][2] + sweep.last


def save_sweep(
    context: RenderContext, sweep: Sweep, path: Path, dark: bool, renderer: FigureRenderer
) -> None:
    animated = ending(path, [*KINDS, ".gif"]) == ".gif"
    format = Format(dark=dark) if animated else Format(*_PANELS_ROOM, dark=dark)
    if not animated and (between := atlas_interval(context, sweep)):
        context = context.but(atlas=context.view.atlas.but(between=between))
        sheet = renderer.part(0, 0.7).view(context, "atlas", format)
        save_figure(sheet, _PANELS_SIZE, path, data_files(context.project), part(renderer.progress, 0.7, 1))
        return
    values, inputs, progress = (
        sweep.values(animated),
        data_files(context.project),
        part(renderer.progress, 0, 0.5),
    )
    if sweep.field == "frequency":
        spec = frequency_figure(format.sized(context), sweep.subject, values, progress)
    else:
        levels = {value: sweep.text(context, value) for value in values}
        spec = level_figure(format.sized(context), sweep.field, levels, progress)
    if animated:
        write(path, _animation(context, spec, format, renderer.part(0.5, 1)), inputs)
    else:
        figure = renderer.part(0.5, 0.7).figure(_uncluttered(spec), context.view.zoom, format)
        save_figure(figure, _PANELS_SIZE, path, inputs, part(renderer.progress, 0.7, 1))


def _uncluttered(spec: FigureSpec) -> FigureSpec:
    """With the names of picks, the scale bar and the north arrow on the first panel alone."""
    first, *others = spec.pictures
    bare = (
        replace(panel, compass=None, curves=tuple(replace(curve, label="") for curve in panel.curves))
        for panel in others
    )
    return replace(spec, pictures=(first, *bare))


def _one_by_one(spec: FigureSpec) -> Iterator[FigureSpec]:
    """Each panel alone, with the axes and the legend that it shared."""
    panels = spec.pictures
    legend = next(panel.legend for panel in panels if panel.legend)
    for panel in panels:
        title = f"{spec.title}  ·  {panel.title}"
        alone = replace(panel, title=title, x=panels[-1].x, y=panels[0].y, legend=legend, cell=(0, 0))
        yield FigureSpec(title, (alone,), spec.footnote)


def _animation(context: RenderContext, spec: FigureSpec, format: Format, renderer: FigureRenderer) -> bytes:
    from PIL.Image import Dither  # kept off the start-up path

    specs, frames = list(_one_by_one(spec)), list["Image"]()
    for index, alone in enumerate(specs):
        figure = renderer.part(0.8 * index / len(specs), 0.8).figure(alone, context.view.zoom, format)
        frames.append(pixels(figure, *(frames[0].size if frames else (_FRAME_WIDTH, 0))))
    bar = specs[0].pictures[0].legend
    # A blend has too many colours for one palette, so each frame has its own.
    palette = _palette(frames[len(frames) // 2], bar) if isinstance(bar, ColourBar) else None
    for index, frame in enumerate(frames):
        renderer.progress(0.8 + 0.1 * index / len(frames))
        frames[index] = frame.quantize(palette=palette, dither=Dither.NONE)
    file = Watched(part(renderer.progress, 0.9, 1))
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
