"""A project's captures and bodies, as the pages of a report."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count

from tfgui.errors import InputError, Refusal
from tfgui.gis.body_fields import MeasuredBody, measure
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.report.figure_renderer import FigureRenderer
from tfgui.gui.features.report.page import Cover, Page, PageFrame
from tfgui.gui.features.report.slide_layouts import on_slides, slide_page
from tfgui.gui.features.report.slide_words import with_overflow
from tfgui.gui.features.report.summary_pages import body_pages, cover
from tfgui.interpret.cache import Cache
from tfgui.progress import Progress, part
from tfgui.project.body_item import BodyEntry
from tfgui.project.captures import as_captured
from tfgui.project.model import Capture, Project, find
from tfgui.project.opening_view import within
from tfgui.project.sources import Opened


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
    warnings: tuple[str, ...] = ()  # for every slide, such as that a file has changed since it was saved

    def context(self, capture: Capture) -> RenderContext:
        """Return what a capture is drawn from. Raises Refusal if some of that has gone."""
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

    def pages(self, renderer: FigureRenderer, frame: PageFrame) -> Iterator[Cover | Page]:
        """Yield the cover, the slides and the table of bodies one at a time, as each holds its images."""
        captures, contexts = self.project.captures, []
        for index, capture in enumerate(captures):
            with _naming(index, capture):
                contexts.append(self.context(capture))
        yield cover(self.project, contexts)
        share = 1 / (len(captures) + bool(self.project.bodies))
        numbers, number = [], 2  # of each capture's slide, and of the next
        for slide in on_slides(captures):
            drawing = renderer.part(slide.start * share, (slide.stop - 0.2) * share)
            with _naming(slide.start, captures[slide.start]):
                page = slide_page([(captures[n], contexts[n]) for n in slide], frame, drawing, self.warnings)
            numbers += [number] * len(slide)
            for each in with_overflow(page, frame):
                number += 1
                yield each
        measuring = part(renderer.progress, min(len(captures) * share, 1), 1)
        for page in body_pages(self._bodies(contexts, measuring, numbers), frame):
            yield from with_overflow(page, frame)

    def page_of(self, capture_id: str, renderer: FigureRenderer, frame: PageFrame) -> Page:
        """Lay out the one slide that shows this capture."""
        slides = ([self.project.captures[n] for n in slide] for slide in on_slides(self.project.captures))
        shown = next(each for each in slides if find(each, capture_id))
        return slide_page([(each, self.context(each)) for each in shown], frame, renderer, self.warnings)

    def _bodies(
        self, contexts: list[RenderContext], progress: Progress, slides: Sequence[int] = ()
    ) -> list[MeasuredBody]:
        """Measure the bodies on the captures' surveys as they are now, and as each capture shows them.

        A captured body that has changed since gets a row of its own, which names its slide.
        """
        found: list[tuple[BodyEntry, RenderContext]] = []
        for context in contexts:
            for body in self.project.on(context.view.survey, self.project.bodies):
                if body.visible and not find((each for each, _ in found), body.id):
                    found.append((body, context))
        for slide, context in zip(slides or count(2), contexts, strict=False):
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
