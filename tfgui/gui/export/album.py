"""A project's captures and bodies, as the pages of a report."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from tfgui.errors import InputError, Refusal
from tfgui.gis.body_fields import MeasuredBody, measure
from tfgui.gui.export.page import CAPTION, CAPTION_SIZE, THEME, TITLE, Cover, Page, heading
from tfgui.gui.export.studio import Format, Studio
from tfgui.gui.export.summary import body_pages, cover
from tfgui.gui.export.text import Paragraph
from tfgui.gui.sheets.scene import Scene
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
class Album:
    """A project with its open data: all that its captures are drawn from."""

    project: Project
    opened: Mapping[str, Opened]
    cache: Cache

    def scene(self, capture: Capture) -> Scene:
        project, view = as_captured(self.project, capture), capture.view
        if (opened := self.opened.get(view.survey or "")) is None:
            entry = find(project.surveys, view.survey)
            raise Refusal(
                f"{entry.name} could not be opened. Locate its file, or delete the capture."
                if entry
                else "Its survey is no longer in the project. Delete the capture."
            )
        mapped = capture.pane == "map" or (capture.pane == "compare" and view.compare.subject == "map")
        if mapped and view.horizon and find(project.horizons, view.horizon) is None:
            raise Refusal("Its horizon is no longer in the project. Delete the capture.")
        for item in project.here(project.drawn):
            if item.visible and item.unread:
                raise Refusal(f"The file of {item.name} was not found. Locate it, or delete the capture.")
        others = {key: each.survey for key, each in self.opened.items()}
        return Scene(project.but(view=within(view, opened.survey)), opened.survey, self.cache, opened=others)

    def pages(self, studio: Studio) -> Iterator[Cover | Page]:
        """One at a time, as each holds its images."""
        captures, scenes = self.project.captures, []
        for index, capture in enumerate(captures):
            with _naming(index, capture):
                scenes.append(self.scene(capture))
        yield cover(self.project, scenes)
        share = 1 / (len(captures) + bool(self.project.bodies))
        for index, (capture, scene) in enumerate(zip(captures, scenes, strict=True)):
            with _naming(index, capture):
                page = _page(capture, scene, studio.part(index * share, (index + 0.8) * share))
            yield page
        yield from body_pages(self._bodies(scenes, part(studio.progress, min(len(captures) * share, 1), 1)))

    def _bodies(self, scenes: list[Scene], progress: Progress) -> list[MeasuredBody]:
        """Those that are shown on the captures' surveys now, and those that only a capture still shows."""
        found: dict[str, tuple[BodyEntry, Project, Scene]] = {}
        for scene in scenes:
            for body in self.project.on(scene.view.survey, self.project.bodies):
                if body.visible:
                    found.setdefault(body.id, (body, self.project, scene))
        for scene in scenes:
            for body in scene.project.here(scene.project.bodies):
                if body.visible:
                    found.setdefault(body.id, (body, scene.project, scene))
        measured = (
            measure(
                body,
                project,
                scene.opened.get(body.survey, scene.survey),
                self.cache,
                part(progress, index / len(found), (index + 1) / len(found)),
            )
            for index, (body, project, scene) in enumerate(found.values())
        )
        return [each for each in measured if each]


def _page(capture: Capture, scene: Scene, studio: Studio) -> Page:
    caption = Paragraph(capture.caption, CAPTION_SIZE, THEME.ink).fitted(CAPTION.width(), _LONGEST_CAPTION, 6)
    words, height = QRectF(CAPTION), caption.height(CAPTION.width())
    if height > 2 * _LONGEST_CAPTION:
        raise Refusal("Its caption is too long for a page. Shorten it.")
    words.setTop(min(CAPTION.top(), CAPTION.bottom() - height))
    room = QRectF(TITLE.bottomLeft(), words.topRight())
    format = Format(*(room.size() / _POINTS_A_UNIT).toTuple(), located=True)
    figure = studio.view(scene, capture.pane, format, beneath=capture.name)
    area = QRectF(room.topLeft(), figure.size * min(_POINTS_A_UNIT, room.height() / figure.size.height()))
    area.moveCenter(room.center())
    return Page(heading(capture.name), figure, area, caption, words)
