"""Laying captures out on a page so that their pictures fill it: one view, a map with its section, or two."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QPointF, QRectF, QSizeF

from tfgui.errors import Refusal
from tfgui.gui.core.figure_spec import FigureSpec
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.report import location_map, slide_words
from tfgui.gui.features.report.figure_renderer import FigureRenderer, Format, footnote_of, with_names
from tfgui.gui.features.report.map_and_section import cross_referenced
from tfgui.gui.features.report.page import CAPTION_SIZE, THEME, Page, PageFrame, PlacedFigure, PlacedText
from tfgui.gui.features.report.paragraph import Paragraph
from tfgui.gui.features.report.slide_words import DOT, Foot
from tfgui.gui.plots.feature import figure_of
from tfgui.notes import gathered
from tfgui.project.model import Capture
from tfgui.project.view import PaneName
from tfgui.survey import Survey

_POINTS_A_UNIT = 0.8
_GAP = 14  # between two pictures, or a picture and the caption beside it
_COLUMN = 190, 320  # the least and the most width of a caption beside the picture
_LONGEST_CAPTION = 0.3  # of the room's height; beyond it the type shrinks, and no longer the picture
_MAP_SHARE = 0.56  # of the width, at most, beside its section
_LEVEL = 0.75  # of the height: a map as tall as this has its section level with it

Shown = tuple[Capture, RenderContext]


def has_section(capture: Capture, survey: Survey | None) -> bool:
    """Whether a capture can be laid out as a map with its section."""
    return capture.pane in ("map", "section") and survey is not None and survey.kind == "3d"


def on_slides(captures: Sequence[Capture]) -> list[range]:
    """Group the captures by slide. One that stands beside the next takes it along, whatever its layout."""
    slides, start = [], 0
    while start < len(captures):
        stop = min(start + 1 + (captures[start].slide == "beside next"), len(captures))
        slides.append(range(start, stop))
        start = stop
    return slides


@dataclass(frozen=True, eq=False)
class _View:
    """What one pane shows of a capture, computed but not yet given its size."""

    capture: Capture
    context: RenderContext
    pane: PaneName
    spec: FigureSpec
    warnings: list[str]
    title: str  # the default one
    unit: float  # points to a unit of its figure
    heading: str = ""

    @classmethod
    def of(
        cls, shown: Shown, pane: PaneName, frame: PageFrame, renderer: FigureRenderer, share: float = 1
    ) -> "_View":
        """Compute the view for this share of the page's width."""
        (capture, context), unit = shown, _POINTS_A_UNIT * frame.scale
        sized = Format(share * frame.body.width() / unit, frame.body.height() / unit).sized(context)
        with gathered() as notes:
            spec = with_names(figure_of(pane, sized, renderer.progress), context)
        spec = replace(
            spec, footnote=DOT.join(filter(None, [spec.footnote, *slide_words.keys_in(spec.title)]))
        )
        warnings = [*notes.sentences(), *slide_words.warnings_of(pane, context, spec)]
        return cls(
            capture, context, pane, spec, warnings, slide_words.default_title(pane, context, spec), unit
        )

    @property
    def name(self) -> str:
        return self.capture.name or self.title

    @property
    def keeps_shape(self) -> bool:
        return bool(self.spec.pictures[0].aspect)

    def drawn(self, room: QSizeF, renderer: FigureRenderer, located: bool = False) -> PlacedFigure:
        """Draw the view as large as `room` allows, at the page's top left."""
        inset = location_map.locate(self.context, self.spec, THEME) if located else None
        format = Format(room.width() / self.unit, room.height() / self.unit, on_slide=True)
        figure = renderer.figure(self.spec, self.context.view.zoom, format, self.heading, inset)
        size = figure.size
        size = size * min(self.unit, room.width() / size.width(), room.height() / size.height())
        marks = tuple(mark for mark in self.capture.marks if mark.pane == self.pane)
        return PlacedFigure(figure, QRectF(QPointF(), size), self.capture.id, self.pane, marks, self.title)


def slide_page(
    shown: Sequence[Shown], frame: PageFrame, renderer: FigureRenderer, warnings: Sequence[str] = ()
) -> Page:
    """Lay out the one or two captures of a slide. `warnings` are added to their own."""
    title, views = _views(shown, frame, renderer.part(0, 0.9))
    caption = slide_words.of_both([capture.caption for capture, _ in shown], "\n")
    footnote = slide_words.joint_footnote([footnote_of(replace(view.spec, warnings=())) for view in views])
    warnings = list(dict.fromkeys([*(text for view in views for text in view.warnings), *warnings]))
    foot = Foot.of(frame.body, footnote, warnings)
    figures, words = _arranged(views, caption, foot.above, renderer.part(0.9, 1))
    return Page(
        title=frame.heading(title),
        figures=figures,
        caption=words,
        footnote=foot.footnote,
        warnings=foot.warnings,
        overflow=foot.overflow,
        notes=slide_words.speaker_notes(
            caption, *(each.title for each in views), footnote, warnings=warnings
        ),
    )


def _views(shown: Sequence[Shown], frame: PageFrame, renderer: FigureRenderer) -> tuple[str, list[_View]]:
    """Return a slide's title and its views, each with a heading unless the title says the same."""
    capture, context = shown[0]
    if len(shown) > 1:
        panes = [(each, each[0].pane) for each in shown]
    elif capture.slide == "map and section" and has_section(capture, context.survey):
        panes = [(shown[0], "map"), (shown[0], "section")]
    else:
        view = _View.of(shown[0], capture.pane, frame, renderer)
        return view.name, [replace(view, heading="" if view.name == view.title else view.title)]
    left, right = (
        _View.of(each, pane, frame, renderer.part(n / 2, (n + 1) / 2), 0.5)
        for n, (each, pane) in enumerate(panes)
    )
    if len(shown) == 1:
        title = (left if capture.pane == "map" else right).name
        if title in (left.title, right.title):
            line = "a section" if context.view.direction == "arbitrary" else context.line.title.lower()
            title = f"{left.title}, with {line}"
        plan, section = cross_referenced(left.spec, right.spec, context)
        return title, [
            replace(left, spec=plan, heading=left.title),
            replace(right, spec=section, heading=right.title),
        ]
    title = slide_words.joint_title(left.title, right.title) if left.name == left.title else left.name
    return title, [replace(left, heading=left.title), replace(right, heading=right.name)]


def _arranged(
    views: list[_View], caption: str, room: QRectF, renderer: FigureRenderer
) -> tuple[tuple[PlacedFigure, ...], PlacedText | None]:
    """Put the caption beside pictures that leave width to spare, and otherwise under them."""
    words = Paragraph(caption, CAPTION_SIZE, THEME.ink)
    if caption and all(view.keeps_shape for view in views):
        placed = _fitted(views, room, renderer)
        taken = placed[0].area.united(placed[-1].area)
        width = min(room.width() - taken.width() - _GAP, _COLUMN[1])
        top = placed[0].plots[0].top()
        beside = words.fitted(width, room.bottom() - top, 10) if width >= _COLUMN[0] else None
        if beside and beside.height(width) <= room.bottom() - top:
            aside = (width + _GAP) / 2
            return (
                tuple(replace(each, area=each.area.translated(-aside, 0)) for each in placed),
                PlacedText(beside, QRectF(taken.right() - aside + _GAP, top, width, room.bottom() - top)),
            )
    longest = _LONGEST_CAPTION * room.height()
    words = words.fitted(room.width(), longest, 6)
    if (height := words.height(room.width())) > 2 * longest:
        raise Refusal("Its caption is too long for a page. Shorten it.")
    above = room.adjusted(0, 0, 0, -height - 3 * bool(caption))
    under = PlacedText(words, QRectF(room.left(), above.bottom(), room.width(), height))
    return _fitted(views, above, renderer), under if caption else None


def _fitted(views: list[_View], room: QRectF, renderer: FigureRenderer) -> tuple[PlacedFigure, ...]:
    """Place the views side by side, or one over the other where that suits a long, low map."""
    figures = _side_by_side(views, room.size(), renderer)
    if len(views) == 1 or min(each.area.height() for each in figures) > room.height() / 2:
        return _centred(figures, room)
    half = QRectF(room.topLeft(), QSizeF(room.width(), room.height() / 2))
    return tuple(
        _centred([view.drawn(half.size(), renderer)], half.translated(0, n * half.height()))[0]
        for n, view in enumerate(views)
    )


def _side_by_side(views: list[_View], room: QSizeF, renderer: FigureRenderer) -> list[PlacedFigure]:
    """Draw the views to share `room`. A map keeps its shape, and a section takes the width that is left."""
    if len(views) == 1:
        return [views[0].drawn(room, renderer, located=True)]
    width = room.width() - _GAP
    if views[0].keeps_shape == views[1].keeps_shape:
        return [view.drawn(QSizeF(width / 2, room.height()), renderer) for view in views]
    order = 1 if views[0].keeps_shape else -1
    rigid, flexible = views[::order]
    first = rigid.drawn(QSizeF(_MAP_SHARE * width, room.height()), renderer)
    height = first.area.height() if first.area.height() > _LEVEL * room.height() else room.height()
    return [first, flexible.drawn(QSizeF(width - first.area.width(), height), renderer)][::order]


def _centred(figures: list[PlacedFigure], room: QRectF) -> tuple[PlacedFigure, ...]:
    """Move the figures into a row in the middle of `room`."""
    left = room.center().x() - (sum(each.area.width() + _GAP for each in figures) - _GAP) / 2
    placed = []
    for each in figures:
        top = room.center().y() - each.area.height() / 2
        placed.append(replace(each, area=each.area.translated(left, top)))
        left += each.area.width() + _GAP
    return tuple(placed)
