"""Captures laid out as 16:9 pages, the same for PowerPoint and for PDF. Lengths are in points."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from PySide6.QtCore import QRectF, QSizeF

from tfgui.errors import InputError, Refusal
from tfgui.gui.export.figure import Figure
from tfgui.gui.export.studio import Format, Studio
from tfgui.gui.export.text import Paragraph
from tfgui.gui.sheets.scene import Scene
from tfgui.interpret.cache import Cache
from tfgui.project.captures import as_captured
from tfgui.project.model import Capture, Project, find
from tfgui.project.sources import Opened
from tfgui.project.start import within

PAGE = QSizeF(960, 540)
TITLE, TITLE_SIZE = QRectF(36, 12, 888, 38), 24
CAPTION, CAPTION_SIZE = QRectF(36, 496, 888, 34), 14
_LONGEST_CAPTION = 150  # beyond which its type shrinks, and no longer the figure
_POINTS_A_UNIT = 0.8


@dataclass(frozen=True, eq=False)
class Page:
    title: Paragraph
    figure: Figure
    figure_area: QRectF
    caption: Paragraph
    caption_area: QRectF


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

    def pages(self, studio: Studio) -> Iterator[Page]:
        """One at a time, as each holds its images."""
        captures = self.project.captures
        for index, capture in enumerate(captures):
            try:
                yield self._page(capture, studio.part(index / len(captures), (index + 0.8) / len(captures)))
            except Refusal as error:
                raise InputError(
                    f"Capture {index + 1}, “{capture.name}”, cannot be drawn. {error}"
                ) from error

    def _page(self, capture: Capture, studio: Studio) -> Page:
        ink, width = Format().theme.ink, TITLE.width()
        title = Paragraph(capture.name, TITLE_SIZE, ink, bold=True).fitted(width, TITLE.height(), 6)
        caption = Paragraph(capture.caption, CAPTION_SIZE, ink).fitted(width, _LONGEST_CAPTION, 6)
        if caption.height(width) > 2 * _LONGEST_CAPTION:
            raise Refusal("Its caption is too long for a page. Shorten it.")
        words = QRectF(CAPTION)
        words.setTop(min(CAPTION.top(), CAPTION.bottom() - caption.height(width)))
        room = QRectF(TITLE.bottomLeft(), words.topRight())
        format = Format(*(room.size() / _POINTS_A_UNIT).toTuple())
        figure = studio.view(self.scene(capture), capture.pane, format, beneath=capture.name)
        area = QRectF(room.topLeft(), figure.size * min(_POINTS_A_UNIT, room.height() / figure.size.height()))
        area.moveCenter(room.center())
        return Page(title, figure, area, caption, words)
