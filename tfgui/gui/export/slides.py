"""Pages as a PowerPoint file, with titles and captions that can be edited there."""

import io
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR
from pptx.util import Pt
from PySide6.QtCore import QRectF

from tfgui.gui.export.files import pixels, png_of
from tfgui.gui.export.pages import CAPTION, CAPTION_SIZE, PAGE, TITLE, TITLE_SIZE, Page
from tfgui.gui.export.text import Paragraph, printable
from tfgui.progress import Progress

_PIXELS_A_POINT = 3  # 216 to the inch


def slides(pages: Iterable[Page], title: str, waiting: Progress) -> bytes:
    deck = Presentation()
    _widen(deck)
    layout = _captioned_layout(deck)
    about = deck.core_properties
    about.title, about.author, about.last_modified_by, about.comments = printable(title)[:255], "", "", ""
    about.created = about.modified = datetime.now(UTC)
    for page in pages:
        slide = deck.slides.add_slide(layout)
        heading, caption = slide.placeholders
        _write(heading, page.title, TITLE_SIZE)
        _write(caption, page.caption, CAPTION_SIZE)
        if page.caption_area != CAPTION:
            _place(caption, page.caption_area)
        image = pixels(page.figure, round(_PIXELS_A_POINT * page.figure_area.width()), progress=waiting)
        left, top, width, _ = _lengths(page.figure_area)
        picture = slide.shapes.add_picture(io.BytesIO(png_of(image, waiting)), left, top, width)
        described = " ".join(printable(paragraph.text) for _, paragraph in page.figure.texts)
        picture.element.nvPicPr.cNvPr.set("descr", described.strip())
    deck.save(file := io.BytesIO())
    return file.getvalue()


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
    layout = deck.slide_layouts.get_by_name("Picture with Caption")
    styles = {
        PP_PLACEHOLDER.TITLE: (TITLE, TITLE_SIZE, MSO_ANCHOR.MIDDLE),
        PP_PLACEHOLDER.BODY: (CAPTION, CAPTION_SIZE, MSO_ANCHOR.TOP),
    }
    for shape in list(layout.placeholders):
        if (style := styles.get(shape.placeholder_format.type)) is None:
            shape.element.getparent().remove(shape.element)
            continue
        area, size, anchor = style
        _place(shape, area)
        frame = shape.text_frame
        frame.vertical_anchor = anchor
        frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
        shape.element.xpath(".//a:lvl1pPr/a:defRPr")[0].set("sz", str(100 * size))
    return layout


def _lengths(area: QRectF) -> list[Pt]:
    return [Pt(length) for length in (area.left(), area.top(), area.width(), area.height())]


def _place(shape: Any, area: QRectF) -> None:
    shape.left, shape.top, shape.width, shape.height = _lengths(area)


def _write(shape: Any, words: Paragraph, usual_size: int) -> None:
    shape.text_frame.text = printable(words.text)
    for paragraph in shape.text_frame.paragraphs:
        paragraph.space_before = 0
        for run in paragraph.runs if words.size != usual_size else ():
            run.font.size = Pt(words.size)
