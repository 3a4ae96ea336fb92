"""Pages as a PowerPoint file, with titles and captions that can be edited there."""

import io
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.shapes import MSO_SHAPE, PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt
from PySide6.QtCore import QRectF

from tfgui.gui.features.report.figure import Figure
from tfgui.gui.features.report.figure_files import pixels, png_of
from tfgui.gui.features.report.page import (
    CAPTION,
    CAPTION_SIZE,
    COVER_RULE,
    COVER_SIZE,
    COVER_TEXT,
    COVER_TEXT_SIZE,
    COVER_TITLE,
    PADDING,
    PAGE,
    THEME,
    TITLE,
    TITLE_SIZE,
    Cover,
    Page,
    Tabulation,
)
from tfgui.gui.features.report.paragraph import Paragraph, printable
from tfgui.progress import Progress

_PIXELS_A_POINT = 3  # 216 to the inch


def slides(pages: Iterable[Cover | Page], title: str, waiting: Progress) -> bytes:
    deck = Presentation()
    _widen(deck)
    layout = _captioned_layout(deck)
    about = deck.core_properties
    about.title, about.author, about.last_modified_by, about.comments = printable(title)[:255], "", "", ""
    about.created = about.modified = datetime.now(UTC)
    for page in pages:
        if isinstance(page, Cover):
            _add_cover(deck, page)
            continue
        slide = deck.slides.add_slide(layout)
        heading, caption = slide.placeholders
        _write(heading, page.title, TITLE_SIZE)
        _write(caption, page.caption, CAPTION_SIZE)
        if page.caption_area != CAPTION:
            _place(caption, page.caption_area)
        if isinstance(page.content, Tabulation):
            _add_table(slide, page.content, page.area)
        else:
            _add_figure(slide, page.content, page.area, waiting)
    deck.save(file := io.BytesIO())
    return file.getvalue()


def _add_cover(deck: Any, cover: Cover) -> None:
    styles = {
        PP_PLACEHOLDER.CENTER_TITLE: (COVER_TITLE, COVER_SIZE, MSO_ANCHOR.BOTTOM),
        PP_PLACEHOLDER.SUBTITLE: (COVER_TEXT, COVER_TEXT_SIZE, MSO_ANCHOR.TOP),
    }
    slide = deck.slides.add_slide(_restyled(deck, "Title Slide", styles))
    for shape, words in zip(slide.placeholders, (cover.title, cover.text), strict=True):
        _write(shape, words)
        for paragraph in shape.text_frame.paragraphs:
            paragraph.alignment = PP_ALIGN.LEFT
    rule = slide.shapes.add_shape(MSO_SHAPE.RECTANGLE, *_lengths(COVER_RULE))
    _fill(rule, THEME.accent)
    rule.line.fill.background()
    rule.shadow.inherit = False


def _add_figure(slide: Any, figure: Figure, area: QRectF, waiting: Progress) -> None:
    image = pixels(figure, round(_PIXELS_A_POINT * area.width()), progress=waiting)
    left, top, width, _ = _lengths(area)
    picture = slide.shapes.add_picture(io.BytesIO(png_of(image, waiting)), left, top, width)
    described = " ".join(printable(paragraph.text) for _, paragraph in figure.texts)
    picture.element.nvPicPr.cNvPr.set("descr", described.strip())


def _add_table(slide: Any, table: Tabulation, area: QRectF) -> None:
    added = slide.shapes.add_table(len(table.rows), len(table.widths), *_lengths(area)).table
    for each, width in zip(added.columns, table.widths, strict=True):
        each.width = Pt(width)
    for row, column, _ in table.cells(area):
        cell = added.cell(row, column)
        cell.margin_left = cell.margin_right = Pt(PADDING)
        cell.margin_top = cell.margin_bottom = 0
        cell.vertical_anchor = MSO_ANCHOR.MIDDLE
        _fill(cell, table.ground(row, column))
        _write(cell, table.rows[row][column])


def _fill(shape: Any, colour: str) -> None:
    shape.fill.solid()
    shape.fill.fore_color.rgb = RGBColor.from_string(colour[1:])


def _widen(deck: Any) -> None:
    """The library's template is 4:3. Its layouts must suit the slides that the user will add."""
    stretch = Pt(PAGE.width()) / deck.slide_width
    deck.slide_width, deck.slide_height = map(Pt, PAGE.toTuple())
    deck.element.sldSz.attrib.pop("type", None)
    for holder in (deck.slide_master, *deck.slide_layouts):
        for shape in holder.placeholders:
            if shape.element.spPr.xfrm is not None:  # the others follow the master
                shape.left, shape.width = round(stretch * shape.left), round(stretch * shape.width)


def _captioned_layout(deck: Any) -> Any:
    """Without its place for a picture, which would crop the figure."""
    styles = {
        PP_PLACEHOLDER.TITLE: (TITLE, TITLE_SIZE, MSO_ANCHOR.MIDDLE),
        PP_PLACEHOLDER.BODY: (CAPTION, CAPTION_SIZE, MSO_ANCHOR.TOP),
    }
    return _restyled(deck, "Picture with Caption", styles)


def _restyled(deck: Any, name: str, styles: dict[Any, tuple[QRectF, int, Any]]) -> Any:
    """The layout of this name, with these placeholders alone."""
    layout = deck.slide_layouts.get_by_name(name)
    for shape in list(layout.placeholders):
        if (style := styles.get(shape.placeholder_format.type)) is None:
            shape.element.getparent().remove(shape.element)
            continue
        area, size, anchor = style
        _place(shape, area)
        frame = shape.text_frame
        frame.vertical_anchor = anchor
        frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
        for style in shape.element.xpath(".//a:lvl1pPr/a:defRPr"):
            style.set("sz", str(100 * size))
    return layout


def _lengths(area: QRectF) -> list[Pt]:
    return [Pt(length) for length in (area.left(), area.top(), area.width(), area.height())]


def _place(shape: Any, area: QRectF) -> None:
    shape.left, shape.top, shape.width, shape.height = _lengths(area)


def _write(shape: Any, words: Paragraph, usual_size: int | None = None) -> None:
    """Where its layout has a `usual_size`, the text keeps that layout's style."""
    shape.text_frame.text = printable(words.text)
    for paragraph in shape.text_frame.paragraphs:
        paragraph.space_before = 0
        for run in paragraph.runs if words.size != usual_size else ():
            run.font.size = Pt(words.size)
            if usual_size is None:
                run.font.bold, run.font.color.rgb = words.bold, RGBColor.from_string(words.colour[1:])
