"""A project's captures and bodies, as the pages of a report."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from tfgui.errors import InputError, Refusal
from tfgui.gis.body_fields import MeasuredBody, measure
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.report.figure_renderer import FigureRenderer, Format
from tfgui.gui.features.report.page import CAPTION, CAPTION_SIZE, THEME, TITLE, Cover, Page, heading
from tfgui.gui.features.report.paragraph import Paragraph
from tfgui.gui.features.report.summary_pages import body_pages, cover
from tfgui.interpret.cache import Cache
from tfgui.progress import Progress, part
from tfgui.project.body_item import BodyEntry
from tfgui.project.captures import as_captured
from tfgui.project.model import Capture, Project, find
from tfgui.project.opening_view import within
from tfgui.project.sources import Opened

_LONGEST_CAPTION = 150  # beyond which its type shrinks, and no longer the figure
_POINTS_A_UNIT = 0.8


@contextmanager
def _naming(index: int, capture: Capture) -> Iterator[None]:
    try:
        yield
    except Refusal as error:
        raise InputError(f"Capture {index + 1}, “{capture.name}”, cannot be drawn. {error}") from error


@dataclass(frozen=True, eq=False)
class ReportBuilder:
    """A project with its open data: all that its captures are drawn from."""

    project: Project
    opened: Mapping[str, Opened]
    cache: Cache

    def context(self, capture: Capture) -> RenderContext:
        project, view = as_captured(self.project, capture), capture.view
        if (opened := self.opened.get(view.survey or "")) is None:
            entry = find(project.surveys, view.survey)
            raise Refusal(
                f"{entry.name} could not be opened. Locate its file, or delete the capture."
                if entry
                else "Its survey is no longer in the project. Delete the capture."
            )
        mapped = capture.pane == "map" or (capture.pane == "compare" and view.compare.subject == "map")
        if mapped and view.surface.horizon and find(project.horizons, view.surface.horizon) is None:
            raise Refusal("Its horizon is no longer in the project. Delete the capture.")
        for item in project.here(project.drawn):
            if item.visible and item.unread:
                raise Refusal(f"The file of {item.name} was not found. Locate it, or delete the capture.")
        others = {key: each.survey for key, each in self.opened.items()}
        return RenderContext(
            project.but(view=within(view, opened.survey)), opened.survey, self.cache, opened=others
        )

    def pages(self, renderer: FigureRenderer) -> Iterator[Cover | Page]:
        """One at a time, as each holds its images."""
        captures, contexts = self.project.captures, []
        for index, capture in enumerate(captures):
            with _naming(index, capture):
                contexts.append(self.context(capture))
        yield cover(self.project, contexts)
        share = 1 / (len(captures) + bool(self.project.bodies))
        for index, (capture, context) in enumerate(zip(captures, contexts, strict=True)):
            with _naming(index, capture):
                page = _page(capture, context, renderer.part(index * share, (index + 0.8) * share))
            yield page
        yield from body_pages(
            self._bodies(contexts, part(renderer.progress, min(len(captures) * share, 1), 1))
        )

    def _bodies(self, contexts: list[RenderContext], progress: Progress) -> list[MeasuredBody]:
        """Measure the bodies on the captures' surveys as they are now, and as each capture shows them.

        A captured body that has changed since gets a row of its own, which names its slide.
        """
        found: list[tuple[BodyEntry, RenderContext]] = []
        for context in contexts:
            for body in self.project.on(context.view.survey, self.project.bodies):
                if body.visible and not find((each for each, _ in found), body.id):
                    found.append((body, context))
        for slide, context in enumerate(contexts, 2):  # after the title
            for body in context.project.here(context.project.bodies):
                versions = [each for each, _ in found if each.id == body.id]
                if body.visible and not any(map(body.measures_as, versions)):
                    name = f"{body.name}, as on slide {slide}" if versions else body.name
                    found.append((body.but(name=name), context))
        measured = (
            measure(
                body,
                self.project,
                context.survey,
                context.opened,
                self.cache,
                part(progress, index / len(found), (index + 1) / len(found)),
            )
            for index, (body, context) in enumerate(found)
        )
        return [each for each in measured if each]


def _page(capture: Capture, context: RenderContext, renderer: FigureRenderer) -> Page:
    caption = Paragraph(capture.caption, CAPTION_SIZE, THEME.ink).fitted(CAPTION.width(), _LONGEST_CAPTION, 6)
    words, height = QRectF(CAPTION), caption.height(CAPTION.width())
    if height > 2 * _LONGEST_CAPTION:
        raise Refusal("Its caption is too long for a page. Shorten it.")
    words.setTop(min(CAPTION.top(), CAPTION.bottom() - height))
    room = QRectF(TITLE.bottomLeft(), words.topRight())
    format = Format(*(room.size() / _POINTS_A_UNIT).toTuple(), located=True)
    figure = renderer.view(context, capture.pane, format, beneath=capture.name)
    area = QRectF(room.topLeft(), figure.size * min(_POINTS_A_UNIT, room.height() / figure.size.height()))
    area.moveCenter(room.center())
    return Page(heading(capture.name), figure, area, caption, words)
