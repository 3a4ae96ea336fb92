"""Pages as a PowerPoint file, in which the words, tables, arrows, labels and outlines can be edited."""

import io
from collections.abc import Iterable
from copy import deepcopy
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from pptx.dml.color import RGBColor
from pptx.enum.shapes import MSO_CONNECTOR, MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE as RT
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt
from PySide6.QtCore import QRectF

from tfgui.gui.features.report import page_painting
from tfgui.gui.features.report.figure_files import pixels, png_of
from tfgui.gui.features.report.page import (
    COVER_RULE,
    PADDING,
    THEME,
    Cover,
    Page,
    PlacedFigure,
    PlacedText,
    Tabulation,
)
from tfgui.gui.features.report.page_painting import PlacedMark
from tfgui.gui.features.report.paragraph import Paragraph, printable
from tfgui.gui.features.report.slide_template import (
    CONTENTS,
    FOOTERS,
    TITLES,
    Template,
    holders,
    inherited,
    lengths,
    models,
    place,
    text_area,
    type_size,
)
from tfgui.progress import Progress

_PIXELS_A_POINT = 3  # 216 to the inch
_ARROW_HEAD = f'<a:tailEnd {nsdecls("a")} type="triangle" w="med" len="lg"/>'
_DARK_EDGE = (
    f'<a:glow {nsdecls("a")} rad="25400"><a:srgbClr val="000000"><a:alpha val="65000"/></a:srgbClr></a:glow>'
)
_NOTES = (
    f'<p:sp {nsdecls("p", "a")}><p:nvSpPr><p:cNvPr id="1000" name="Notes"/><p:cNvSpPr/>'
    '<p:nvPr><p:ph type="body" idx="1"/></p:nvPr></p:nvSpPr><p:spPr/></p:sp>'
)


def slides(pages: Iterable[Cover | Page], template: Template, title: str, waiting: Progress) -> bytes:
    """Add the pages to the template's deck, and return its file. `waiting` is called to allow a cancel."""
    deck, about = template.deck, template.deck.core_properties
    about.title, about.author, about.last_modified_by, about.comments = printable(title)[:255], "", "", ""
    about.created = about.modified = datetime.now(UTC)
    for page in pages:
        if isinstance(page, Cover):
            _add_cover(template, page)
        else:
            _add_page(template, page, waiting)
    _list_notes_master(deck)
    deck.save(file := io.BytesIO())
    return file.getvalue()


def _list_notes_master(deck: Any) -> None:
    """Name the notes master in the presentation, as the format asks and python-pptx does not."""
    keys = [link.rId for link in deck.part.rels.values() if link.reltype == RT.NOTES_MASTER]
    if keys and not deck.element.xpath("./p:notesMasterIdLst"):
        entry = f'<p:notesMasterId r:id="{keys[0]}"/>'
        listing = parse_xml(f"<p:notesMasterIdLst {nsdecls('p', 'r')}>{entry}</p:notesMasterIdLst>")
        deck.element.sldMasterIdLst.addnext(listing)


def _add_cover(template: Template, cover: Cover) -> None:
    layout = template.cover
    slide = template.deck.slides.add_slide(layout)
    for kinds, words in ((TITLES, cover.title), (CONTENTS, cover.text)):
        for shape, model in zip(holders(slide, kinds)[:1], models(layout, kinds), strict=False):
            if template.own:
                _write(shape, words, styled=True)
                for paragraph in shape.text_frame.paragraphs:
                    paragraph.alignment = PP_ALIGN.LEFT
            else:
                room, usual = text_area(model), type_size(model, words.size)
                size = usual if kinds == TITLES else min(usual, words.size)
                _write(shape, replace(words, size=size).fitted(room.width(), room.height(), 8))
                _move(shape, room, usual=text_area(holders(layout, kinds)[0]))
                _without_bullets(shape)
                _colour_as_sample(shape, model)
    if template.own:
        rule = slide.shapes.add_shape(MSO_SHAPE.RECTANGLE, *lengths(COVER_RULE))
        _fill(rule, THEME.accent)
        rule.line.fill.background()
        rule.shadow.inherit = False
    _drop_empty_placeholders(slide)


def _add_page(template: Template, page: Page, waiting: Progress) -> None:
    slide, layout = template.deck.slides.add_slide(template.layout), template.layout
    title, model = holders(slide, TITLES)[0], models(layout, TITLES)[0]
    _move(title, template.frame.title, usual=text_area(holders(layout, TITLES)[0]))
    _write(title, page.title, usual_size=inherited(model, "@sz", sample=False) and type_size(model, 0))
    _colour_as_sample(title, model)
    if page.caption and template.own:
        place(shape := holders(slide, CONTENTS)[0], page.caption.area)
        _write(shape, page.caption.words)
    elif page.caption:
        _add_text(slide, template, page.caption, "Caption")
    _drop_empty_placeholders(slide)
    for placed in page.figures:
        _add_figure(slide, placed, template.frame.scale, waiting)
    for text, name in ((page.footnote, "Footnote"), (page.warnings, "Warnings")):
        if text:
            _add_text(slide, template, text, name)
    if page.table:
        _add_table(slide, page.table)
    for placed in page.figures:
        for mark in page_painting.marks_on(placed, template.frame):
            _add_mark(slide, mark)
    for footer in holders(layout, FOOTERS):  # PowerPoint shows only those that the slide itself has
        if footer.element.xpath(".//a:fld[@type='slidenum']") or _is_worded(footer):
            copied = deepcopy(footer.element)
            copied.nvSpPr.cNvPr.set("id", str(max(each.shape_id for each in slide.shapes) + 1))
            if not copied.xpath(".//@r:embed | .//@r:id"):
                slide.shapes.element.insert_element_before(copied, "p:extLst")
    if page.notes:
        notes = slide.notes_slide
        if notes.notes_placeholder is None:
            notes.shapes.element.insert_element_before(parse_xml(_NOTES), "p:extLst")
        notes.notes_text_frame.text = printable(page.notes)


def _move(shape: Any, room: QRectF, usual: QRectF) -> None:
    """Put a placeholder's text in `room`, unless that is its `usual` place, which it then inherits."""
    if (room.topLeft() - usual.topLeft()).manhattanLength() + abs(room.height() - usual.height()) > 1:
        place(shape, room)


def _is_worded(footer: Any) -> bool:
    """Whether a layout's footer has the company's words, and not a date or a prompt such as <footer>."""
    text = footer.text_frame.text.strip() if footer.has_text_frame else ""
    return text.strip("<>").lower() not in ("", "footer", "date/time") and not footer.element.xpath(
        ".//a:fld"
    )


def _drop_empty_placeholders(slide: Any) -> None:
    for shape in list(slide.placeholders):
        if not (shape.has_text_frame and shape.text_frame.text):
            shape.element.getparent().remove(shape.element)


def _text_box(slide: Any, text: PlacedText, name: str, styled: bool) -> Any:
    box = slide.shapes.add_textbox(*lengths(text.area))
    box.name, frame = name, box.text_frame
    frame.word_wrap, frame.auto_size = True, MSO_AUTO_SIZE.NONE
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    _write(box, text.words, styled=styled)
    return box


def _add_text(slide: Any, template: Template, text: PlacedText, name: str) -> None:
    """On a company's background, which may be dark, text takes the colour of the template's own."""
    box = _text_box(slide, text, name, styled=template.own)
    for model in [] if template.own else models(template.layout, CONTENTS)[:1]:
        _colour_as(box, model)


def _colour_as(shape: Any, model: Any) -> None:
    if (fill := inherited(model, "a:solidFill")) is not None:
        for run in shape.element.xpath(".//a:r"):
            run.get_or_add_rPr().insert(0, deepcopy(fill))


def _colour_as_sample(shape: Any, model: Any) -> None:
    """Colour a placeholder whose layout has the colour only on its sample text, where none inherits it."""
    if inherited(model, "a:solidFill", sample=False) is None:
        _colour_as(shape, model)


def _add_figure(slide: Any, placed: PlacedFigure, scale: float, waiting: Progress) -> None:
    image = pixels(placed.figure, round(_PIXELS_A_POINT * placed.area.width() / scale), progress=waiting)
    left, top, width, _ = lengths(placed.area)
    picture = slide.shapes.add_picture(io.BytesIO(png_of(image, waiting)), left, top, width)
    picture.element.nvPicPr.cNvPr.set("descr", printable(placed.description))


def _add_mark(slide: Any, placed: PlacedMark) -> None:
    mark, line = placed.mark, None
    points = [(Pt(point.x()), Pt(point.y())) for point in placed.points]
    if placed.has_line and mark.kind == "arrow":
        line = slide.shapes.add_connector(MSO_CONNECTOR.STRAIGHT, *points[0], *points[-1])
    elif placed.has_line:
        line = slide.shapes.build_freeform(*points[0]).add_line_segments(points[1:]).convert_to_shape()
        line.fill.background()
    if line is not None:
        line.name, line.line.width = mark.kind.capitalize(), Pt(page_painting.MARK_WIDTH)
        line.line.color.rgb = _rgb(mark.colour)
        if mark.kind == "arrow":
            line.element.spPr.ln.append(parse_xml(_ARROW_HEAD))
        line.element.spPr.get_or_add_effectLst().append(parse_xml(_DARK_EDGE))
    if area := placed.label:
        box = _text_box(slide, PlacedText(placed.words, area), "Label", styled=True)
        box.text_frame.vertical_anchor = MSO_ANCHOR.MIDDLE
        _fill(box, page_painting.label_ground(mark.colour))
        for paragraph in box.text_frame.paragraphs:
            paragraph.alignment = PP_ALIGN.CENTER


def _add_table(slide: Any, table: Tabulation) -> None:
    added = slide.shapes.add_table(len(table.rows), len(table.widths), *lengths(table.area)).table
    for each, width in zip(added.columns, table.widths, strict=True):
        each.width = Pt(width)
    for row, column, _ in table.cells():
        cell = added.cell(row, column)
        cell.margin_left = cell.margin_right = Pt(PADDING)
        cell.margin_top = cell.margin_bottom = 0
        cell.vertical_anchor = MSO_ANCHOR.MIDDLE
        _fill(cell, table.ground(row, column))
        _write(cell, table.rows[row][column], styled=True)


def _rgb(colour: str) -> RGBColor:
    return RGBColor.from_string(colour[1:])


def _fill(shape: Any, colour: str) -> None:
    shape.fill.solid()
    shape.fill.fore_color.rgb = _rgb(colour)


def _without_bullets(shape: Any) -> None:
    for style in shape.element.xpath(".//a:p/a:pPr"):
        style.set("marL", "0")
        style.set("indent", "0")
        style.append(parse_xml(f"<a:buNone {nsdecls('a')}/>"))


def _write(shape: Any, words: Paragraph, usual_size: int | None = None, styled: bool = False) -> None:
    """Set a shape's text. It inherits its `usual_size` and, unless `styled`, its colour and weight."""
    shape.text_frame.text = printable(words.text)
    for paragraph in shape.text_frame.paragraphs:
        paragraph.space_before = 0
        for run in paragraph.runs:
            if words.size != usual_size:
                run.font.size = Pt(words.size)
            if styled:
                run.font.bold, run.font.color.rgb = words.bold, _rgb(words.colour)
