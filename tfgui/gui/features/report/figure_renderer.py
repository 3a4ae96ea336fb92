"""Drawing a view as a figure, in a job or with no window at all."""

import math
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, wait
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, QSizeF

from tfgui.gui.core.coords import SectionCoords, TraceCoords
from tfgui.gui.core.figure_spec import Curve, FigureSpec, PlotSpec
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.core.theme import THEMES, Theme
from tfgui.gui.features.report import location_map
from tfgui.gui.features.report.canvas_recording import Recording
from tfgui.gui.features.report.figure import Figure
from tfgui.gui.features.report.paragraph import Paragraph, printable
from tfgui.gui.plots.feature import figure_of, item_kinds
from tfgui.gui.plots.plot import Zoom
from tfgui.interpret.lines import node
from tfgui.progress import Progress, part, silent
from tfgui.project.view import PaneName
from tfgui.project.view_surfaces import follows_layers, layer_so_far

_HOLES = "hatched: no data"


def with_names(spec: FigureSpec, context: RenderContext) -> FigureSpec:
    """Name the horizons and bodies on a figure's first section or trace. Wells and picks have names."""
    for index, picture in enumerate(spec.pictures):
        if names := [
            Curve(curve.x, curve.y, curve.colour, 0, label=name, tag="name")
            for name, curve in _unnamed(picture, context)
        ]:
            named = replace(picture, curves=(*picture.curves, *names))
            return replace(spec, pictures=(*spec.pictures[:index], named, *spec.pictures[index + 1 :]))
    return spec


def _unnamed(picture: PlotSpec, context: RenderContext) -> Iterator[tuple[str, Curve]]:
    coords, project, survey = picture.coords, context.project, context.survey
    if isinstance(coords, SectionCoords):
        for item in project.here(project.drawn):
            kind = item_kinds()[type(item)]
            for curve in (
                [*kind.on_section(context, coords, item)][:1] if item.visible and kind.unlabelled else ()
            ):
                yield item.name, curve
        drawn = next((curve for curve in picture.curves if not curve.dashed and not curve.plain), None)
        if drawn and follows_layers(project) and (layer := layer_so_far(project, survey, context.cache)):
            yield layer.title, drawn
    elif isinstance(coords, TraceCoords) and coords.spectral:
        across, here = (
            np.linspace(picture.x.high, picture.x.low, 8),
            node(survey, coords.inline, coords.crossline),
        )
        for horizon in context.horizons:
            if horizon.grid:
                level = np.full(len(across), horizon.grid.on(survey)[here] * coords.z_scale)
                yield horizon.name, Curve(across, level, horizon.colour)


def footnote_of(spec: FigureSpec) -> str:
    hatched = any(layer.hatch for picture in spec.pictures for layer in picture.layers)
    holes = _HOLES * (hatched and _HOLES not in spec.footnote)
    return "  ·  ".join(filter(None, (spec.footnote, holes, *spec.warnings)))


_MARGIN = 14
_GAP = 4  # above the footnote
_NARROWEST = 480  # that a heading and a footnote are wrapped to
_HEADING_ROW = 21  # its height on a slide
_WIGGLE_DETAIL = 1.6  # pixels to a unit


@dataclass(frozen=True)
class Format:
    """The room for a figure, in units of about a screen pixel, and its colours."""

    width: float = 1100
    height: float = 720
    exact: bool = False  # False gives up the room that a map does not need
    dark: bool = False
    located: bool = False  # a section has a small map beside it
    on_slide: bool = False  # without margins and footnote, which the slide has

    @property
    def theme(self) -> Theme:
        return THEMES["dark" if self.dark else "light"]

    def sized(self, context: RenderContext) -> RenderContext:
        """Return `context` with the pixels of this room, for views that are drawn to fit."""
        return replace(
            context, pixels=(round(_WIGGLE_DETAIL * self.width), round(_WIGGLE_DETAIL * self.height))
        )


def _at_once(call: Callable[[], object]) -> None:
    call()


@dataclass(frozen=True)
class FigureRenderer:
    """Draws figures from any thread. `post` must get a function called on the GUI thread."""

    progress: Progress = silent
    post: Callable[[Callable[[], object]], None] = _at_once

    @classmethod
    def of(cls, task: Task) -> "FigureRenderer":
        return cls(task, task.post)

    def part(self, start: float, stop: float) -> "FigureRenderer":
        return replace(self, progress=part(self.progress, start, stop))

    def view(self, context: RenderContext, pane: PaneName, format: Format) -> Figure:
        """Draw what `pane` shows."""
        spec = figure_of(pane, format.sized(context), part(self.progress, 0, 0.9))
        inset = location_map.locate(context, spec, format.theme) if format.located else None
        return self.part(0.9, 1).figure(with_names(spec, context), context.view.zoom, format, inset=inset)

    def figure(
        self,
        spec: FigureSpec,
        zoom: Zoom,
        format: Format,
        heading: str | None = None,
        inset: location_map.Location | None = None,
    ) -> Figure:
        """Lay out and record `spec`, under its own title or else `heading`, with `inset` on its right."""
        theme, slide = format.theme, format.on_slide
        margin, gap = (0, 0) if slide else (_MARGIN, _GAP)
        title = Paragraph(spec.title if heading is None else heading, 15 if slide else 18, theme.ink, True)
        footnote = Paragraph("" if slide else footnote_of(spec), 12, theme.muted)
        spec = replace(spec, pictures=tuple(_tidied(picture, spec) for picture in spec.pictures))
        beside = location_map.WIDTH + _MARGIN if inset else 0
        width, tallest = format.width - beside - 2 * margin, format.height - 2 * margin
        title, footnote = (text.fitted(width, tallest / 5, 6) for text in (title, footnote))
        if slide:  # on one line if it can be read so, which keeps two pictures level
            title = title.fitted(width, _HEADING_ROW, 11)
        headed = max(title.height(width), _HEADING_ROW * bool(slide and title.text))
        room = max(tallest - headed - gap - footnote.height(width), tallest / 2)
        recording = Recording(spec, zoom, theme, QSize(int(width), int(room)), tight=slide)
        self._run(recording.steps())

        plots = QSizeF(recording.size + QSize(0, gap))
        if not format.exact:
            width = min(width, max(plots.width(), title.width() if slide else _NARROWEST))
        above, below = headed if slide else title.height(width), footnote.height(width)
        height = tallest if format.exact else math.ceil(above + plots.height() + below)
        top = margin + (height - above - plots.height() - below) / 2
        canvas = QRectF(
            margin + (width - plots.width()) // 2, round(top + above), plots.width(), plots.height()
        )
        data = recording.panels[0].data.translated(canvas.topLeft())
        indent = max(0, min(data.left(), width - title.width())) if slide else margin
        texts = (
            (QRectF(indent, top, width, above), title),
            (QRectF(margin, canvas.bottom(), width, below), footnote),
        )
        size = QSizeF(width + 2 * margin + beside, height + 2 * margin)
        corner = QPointF(size.width() - beside + _MARGIN / 2 * slide, data.top())
        located = (corner, inset) if inset else None
        return Figure(size, theme.paper, canvas, tuple(recording.panels), texts, located)

    def _run(self, steps: Generator[None]) -> None:
        try:
            while self._step(steps):
                self.progress(0)
        finally:
            self.post(steps.close)

    def _step(self, steps: Generator[None]) -> bool:
        """Take a step on the GUI thread, and say whether there was one."""
        taken: Future[bool] = Future()

        def take() -> None:
            try:
                taken.set_result(next(steps, False) is None)
            except Exception as error:
                taken.set_exception(error)

        self.post(take)
        while not wait([taken], timeout=0.02).done:
            self.progress(0)  # a closing window waits for this job, and will never take the step
        return taken.result()


def _tidied(picture: PlotSpec, spec: FigureSpec) -> PlotSpec:
    """Drop a plot's title if it repeats the heading, and make its labels fit for any file."""
    repeats = picture.title == spec.title or (
        len(spec.pictures) == 1 and spec.title.startswith(picture.title)
    )
    return replace(
        picture,
        title="" if repeats else printable(picture.title),
        curves=tuple(replace(curve, label=printable(curve.label)) for curve in picture.curves),
    )
