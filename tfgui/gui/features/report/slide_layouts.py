"""Laying captures out on a page so that their pictures fill it: one view, a map with its section, or two."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF

from tfgui.errors import Refusal
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Curve, FigureSpec
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.report import location_map, slide_words
from tfgui.gui.features.report.figure import Figure
from tfgui.gui.features.report.figure_renderer import FigureRenderer, Format, footnote_of, with_names
from tfgui.gui.features.report.page import CAPTION_SIZE, THEME, Page, PageFrame, PlacedFigure, PlacedText
from tfgui.gui.features.report.paragraph import Paragraph
from tfgui.gui.features.report.slide_words import Foot
from tfgui.gui.plots.feature import figure_of
from tfgui.gui.plots.north_up import as_drawn
from tfgui.notes import gathered
from tfgui.project.model import Capture
from tfgui.project.view import PaneName
from tfgui.survey import Survey

_POINTS_A_UNIT = 0.8
_GAP = 14  # between two pictures, or a picture and the caption beside it
_COLUMN = 190, 320  # the least and the most width of a caption beside the picture
_LONGEST_CAPTION = 0.3  # of the room's height; beyond it the type shrinks, and no longer the picture
_MAP_SHARE = 0.56  # of the width, at most, beside its section
_LINE = "#ffffff"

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
    heading: str = ""

    @classmethod
    def of(cls, shown: Shown, pane: PaneName, room: QSizeF, renderer: FigureRenderer) -> "_View":
        capture, context = shown
        with gathered() as notes:
            spec = with_names(figure_of(pane, _format(room).sized(context), renderer.progress), context)
        warnings = [*notes.sentences(), *slide_words.warnings_of(pane, context, spec)]
        return cls(capture, context, pane, spec, warnings, slide_words.default_title(pane, context, spec))

    @property
    def name(self) -> str:
        return self.capture.name or self.title

    @property
    def keeps_shape(self) -> bool:
        return bool(self.spec.pictures[0].aspect)

    def drawn(self, room: QSizeF, renderer: FigureRenderer, located: bool = False) -> Figure:
        inset = location_map.locate(self.context, self.spec, THEME) if located else None
        return renderer.figure(self.spec, self.context.view.zoom, _format(room), self.heading, inset)

    def placed(self, figure: Figure, area: QRectF) -> PlacedFigure:
        marks = tuple(mark for mark in self.capture.marks if mark.pane == self.pane)
        return PlacedFigure(figure, area, self.capture.id, self.pane, marks, self.title)


def _format(room: QSizeF) -> Format:
    return Format(room.width() / _POINTS_A_UNIT, room.height() / _POINTS_A_UNIT, on_slide=True)


def _size(figure: Figure, room: QSizeF) -> QSizeF:
    size = figure.size
    return size * min(_POINTS_A_UNIT, room.width() / size.width(), room.height() / size.height())


def slide_page(
    shown: Sequence[Shown], frame: PageFrame, renderer: FigureRenderer, warnings: Sequence[str] = ()
) -> Page:
    """Lay out the one or two captures of a slide. `warnings` are added to their own."""
    title, views = _views(shown, frame.body.size(), renderer.part(0, 0.9))
    caption = slide_words.of_both([capture.caption for capture, _ in shown], "\n")
    footnote = slide_words.of_both([footnote_of(replace(view.spec, warnings=())) for view in views], ".   ")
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


def _views(shown: Sequence[Shown], room: QSizeF, renderer: FigureRenderer) -> tuple[str, list[_View]]:
    """Return a slide's title and its views, each with a heading unless the title says the same."""
    capture, context = shown[0]
    if len(shown) > 1:
        panes = [(each, each[0].pane) for each in shown]
    elif capture.slide == "map and section" and has_section(capture, context.survey):
        panes = [(shown[0], "map"), (shown[0], "section")]
    else:
        view = _View.of(shown[0], capture.pane, room, renderer)
        return view.name, [replace(view, heading="" if view.name == view.title else view.title)]
    half = QSizeF(room.width() / 2, room.height())
    left, right = (
        _View.of(each, pane, half, renderer.part(n / 2, (n + 1) / 2)) for n, (each, pane) in enumerate(panes)
    )
    if len(shown) == 1:
        title = (left if capture.pane == "map" else right).name
        if title in (left.title, right.title):
            title = f"{left.title}, with {context.line.title[0].lower()}{context.line.title[1:]}"
        return title, [replace(view, heading=view.title) for view in _with_line(left, right)]
    title = slide_words.joint_title(left.title, right.title) if left.name == left.title else left.name
    return title, [replace(left, heading=left.title), replace(right, heading=right.name)]


def _with_line(plan: _View, section: _View) -> tuple[_View, _View]:
    """Draw the part of the line that the section shows on the map, and name its ends A and B on both."""
    context, picture = section.context, section.spec.pictures[0]
    assert isinstance(picture.coords, SectionCoords)
    survey, line, zoom = context.survey, picture.coords.line, context.view.zoom
    shown = location_map.traces_shown(line, picture.x, zoom)
    shown = shown if line.beyond is None or line.beyond[shown].all() else shown[~line.beyond[shown]]
    x, y = survey.xlines[line.columns[shown]].astype(float), survey.ilines[line.rows[shown]].astype(float)
    course = [Curve(x, y, _LINE, 2.2)]
    course += [
        Curve(x[::way], y[::way], _LINE, 0, label=end, tag="name") for end, way in (("A", 1), ("B", -1))
    ]
    top = np.array([max(zoom.get(picture.y.name, (picture.y.low,))[0], picture.y.low) + 1e-6])
    along = line.positions[shown]
    ends = [
        Curve(along[::way], top.repeat(len(along)), _LINE, 0, label=end, tag="name")
        for end, way in (("A", 1), ("B", -1))
    ]
    coords = plan.spec.pictures[0].coords
    return _with_curves(plan, [as_drawn(curve, coords) for curve in course]), _with_curves(section, ends)


def _with_curves(view: _View, curves: list[Curve]) -> _View:
    first, *others = view.spec.pictures
    names = [curve for curve in curves if curve.tag]  # first, so that no other label takes their places
    first = replace(first, curves=(*names, *first.curves, *(each for each in curves if not each.tag)))
    return replace(view, spec=replace(view.spec, pictures=(first, *others)))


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
    figures = _drawn(views, room.size(), renderer)
    if len(views) == 1 or min(_size(each, room.size()).height() for each in figures) > room.height() / 2:
        return _in_row(views, figures, room)
    half = QRectF(room.topLeft(), QSizeF(room.width(), room.height() / 2))
    return tuple(
        _in_row([view], [view.drawn(half.size(), renderer)], half.translated(0, n * half.height()))[0]
        for n, view in enumerate(views)
    )


def _drawn(views: list[_View], room: QSizeF, renderer: FigureRenderer) -> list[Figure]:
    """Draw the views to share `room`. A map keeps its shape, and a section takes all that is left."""
    if len(views) == 1:
        return [views[0].drawn(room, renderer, located=True)]
    width = room.width() - _GAP
    if views[0].keeps_shape == views[1].keeps_shape:
        return [view.drawn(QSizeF(width / 2, room.height()), renderer) for view in views]
    order = 1 if views[0].keeps_shape else -1
    rigid, flexible = views[::order]
    first = rigid.drawn(QSizeF(_MAP_SHARE * width, room.height()), renderer)
    second = flexible.drawn(QSizeF(width - _size(first, room).width(), room.height()), renderer)
    return [first, second][::order]


def _in_row(views: list[_View], figures: list[Figure], room: QRectF) -> tuple[PlacedFigure, ...]:
    sizes = [_size(figure, room.size()) for figure in figures]
    left = room.center().x() - (sum(size.width() + _GAP for size in sizes) - _GAP) / 2
    placed = []
    for view, figure, size in zip(views, figures, sizes, strict=True):
        placed.append(view.placed(figure, QRectF(QPointF(left, room.center().y() - size.height() / 2), size)))
        left += size.width() + _GAP
    return tuple(placed)
