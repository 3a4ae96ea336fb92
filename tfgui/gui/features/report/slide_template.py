"""The empty deck that slides are added to, tfgui's own or a company's, and the places on its layouts."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR
from pptx.opc.constants import RELATIONSHIP_TYPE as RT
from pptx.oxml.ns import qn
from pptx.util import Pt
from PySide6.QtCore import QRectF, QSizeF

from tfgui.gui.features.report import page
from tfgui.gui.features.report.page import PageFrame
from tfgui.gui.features.report.template_file import as_presentation, unusable

TITLES = PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE
CONTENTS = PP_PLACEHOLDER.OBJECT, PP_PLACEHOLDER.BODY, PP_PLACEHOLDER.SUBTITLE
FOOTERS = PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER, PP_PLACEHOLDER.DATE
_LEAST_BODY = 0.3  # of a slide's area; a smaller placeholder was not meant for its content
_LARGEST_TITLE = 32  # points; a title that says what is shown is a long one
_SMALLEST_SLIDE = 360, 270  # points


@dataclass(frozen=True, eq=False)
class Template:
    deck: Any  # a Presentation without slides
    cover: Any  # the layout of the first slide
    layout: Any  # that of the others
    frame: PageFrame
    own: bool = False  # tfgui's, whose colours are known


def own_template() -> Template:
    """Return tfgui's plain white 16:9 deck."""
    deck, frame = Presentation(), PageFrame()
    _widen(deck, frame.size)
    caption = QRectF(frame.body.left(), frame.body.bottom() - 34, frame.body.width(), 34)
    cover = {
        PP_PLACEHOLDER.CENTER_TITLE: (page.COVER_TITLE, page.COVER_SIZE, MSO_ANCHOR.BOTTOM),
        PP_PLACEHOLDER.SUBTITLE: (page.COVER_TEXT, page.COVER_TEXT_SIZE, MSO_ANCHOR.TOP),
    }
    captioned = {  # without its place for a picture, which would crop the figure
        PP_PLACEHOLDER.TITLE: (frame.title, frame.title_size, MSO_ANCHOR.MIDDLE),
        PP_PLACEHOLDER.BODY: (caption, page.CAPTION_SIZE, MSO_ANCHOR.TOP),
    }
    layouts = _restyled(deck, "Title Slide", cover), _restyled(deck, "Picture with Caption", captioned)
    return Template(deck, *layouts, frame, own=True)


def open_template(path: Path) -> Template:
    """Open a company's .pptx or .potx without its slides. Raises InputError if it cannot serve."""
    file = as_presentation(path)
    try:
        deck = Presentation(file)
        _drop_slides(deck)
        size = QSizeF(*((side or 0) / Pt(1) for side in (deck.slide_width, deck.slide_height)))
        layouts = [layout for master in deck.slide_masters for layout in master.slide_layouts]
        titled = [layout for layout in layouts if any(map(area_of, holders(layout, TITLES)))]
        bodies = [_body(layout, size) for layout in titled]
    except (KeyError, AttributeError, ValueError, TypeError, SyntaxError) as error:
        cause = f"It is damaged: its slide masters cannot be read ({error}). Get another copy of it."
        raise unusable(path, cause) from error
    if size.width() < _SMALLEST_SLIDE[0] or size.height() < _SMALLEST_SLIDE[1]:
        measures = f"{size.width() / 72 * 2.54:.1f} × {size.height() / 72 * 2.54:.1f} cm"
        raise unusable(path, f"Its slides are {measures}, which is too small for a figure.")
    if not titled:
        raise unusable(path, "None of its layouts has a title. Add one under View ▸ Slide Master.")
    layout, body = min(
        zip(titled, bodies, strict=True), key=lambda pair: _unsuitability(pair[0], pair[1], size)
    )
    title = models(layout, TITLES)[0]
    heading = text_area(title)
    if heading.bottom() > body.top() + 1:  # no layout has its title at the top
        heading = QRectF(body.left(), 0.4 * body.top(), body.width(), 0.55 * body.top())
    covers = [*filter(_is_cover, titled)] or titled[:1]
    cover = max(covers, key=lambda each: _is_low(each, size))
    frame = PageFrame(size, heading, min(type_size(title, 28), _LARGEST_TITLE), body)
    return Template(deck, cover, layout, frame)


def holders(owner: Any, kinds: tuple[Any, ...]) -> list[Any]:
    """List the placeholders of these kinds on a slide, a layout or a master."""
    return [shape for shape in owner.placeholders if shape.placeholder_format.type in kinds]


def models(layout: Any, kinds: tuple[Any, ...]) -> list[Any]:
    """List the placeholders that say where a layout's text goes, and how it looks.

    LibreOffice writes no text styles, and gives the layouts of every master the places of the last.
    """
    master = layout.slide_master
    return ([] if master.element.xpath("./p:txStyles") else holders(master, kinds)) or holders(layout, kinds)


def area_of(shape: Any) -> QRectF:
    return QRectF(*((length or 0) / Pt(1) for length in (shape.left, shape.top, shape.width, shape.height)))


def text_area(holder: Any) -> QRectF:
    """Return the part of a layout's placeholder that is inside its margins."""
    frame = holder.text_frame
    margins = frame.margin_left, frame.margin_top, -frame.margin_right, -frame.margin_bottom
    return area_of(holder).adjusted(*(margin / Pt(1) for margin in margins))


def inherited(holder: Any, path: str, sample: bool = True) -> Any:
    """Find what the text of a layout's placeholder inherits, such as "@sz"; None if nothing is set."""
    master, is_title = holder.part.slide_master, holder.placeholder_format.type in TITLES
    shapes = (holder, *holders(master, TITLES if is_title else CONTENTS)[:1])
    found = [each.element.xpath(f".//a:lvl1pPr/a:defRPr/{path}") for each in shapes]
    found += [master.element.xpath(f".//p:{'title' if is_title else 'body'}Style/a:lvl1pPr/a:defRPr/{path}")]
    # LibreOffice keeps the style on the placeholder's sample text.
    found += [each.element.xpath(f".//a:r/a:rPr/{path}") for each in shapes if sample]
    return next((each[0] for each in found if each), None)


def type_size(holder: Any, otherwise: int) -> int:
    size = str(inherited(holder, "@sz"))
    return max(6, min(int(size) // 100, 200)) if size.isdigit() else otherwise


def lengths(area: QRectF) -> list[Pt]:
    return [Pt(length) for length in (area.left(), area.top(), area.width(), area.height())]


def place(shape: Any, area: QRectF) -> None:
    shape.left, shape.top, shape.width, shape.height = lengths(area)


def _is_cover(layout: Any) -> bool:
    return layout.element.get("type") == "title" or bool(holders(layout, (PP_PLACEHOLDER.CENTER_TITLE,)))


def _is_low(layout: Any, size: QSizeF) -> bool:
    return area_of(models(layout, TITLES)[0]).center().y() > 0.27 * size.height()


def _unsuitability(layout: Any, body: QRectF, size: QSizeF) -> tuple[float, ...]:
    """Rank layouts. Best is a title near the top, over one placeholder that leaves the most room."""
    others = [each for each in layout.placeholders if each.placeholder_format.type not in TITLES + FOOTERS]
    is_usual = len(others) == 1 and others[0].placeholder_format.type in CONTENTS
    room = round(body.width() * body.height() / (size.width() * size.height()), 1)
    return (
        _is_low(layout, size),
        _is_cover(layout),
        not is_usual,
        layout.element.get("type") != "obj",
        -room,
        len(others),
    )


def _body(layout: Any, size: QSizeF) -> QRectF:
    """Find the room for content. The template's own placeholder keeps clear of its logos and bands."""
    title = area_of(models(layout, TITLES)[0])
    areas = map(area_of, (*models(layout, CONTENTS), *holders(layout.slide_master, CONTENTS)))
    for area in areas:
        if area.intersects(title):
            area.setTop(title.bottom())
        if area.width() * area.height() >= _LEAST_BODY * size.width() * size.height():
            return area.intersected(QRectF(0, 0, size.width(), size.height()))
    top = min(title.bottom(), 0.3 * size.height())
    return QRectF(0.04 * size.width(), top, 0.92 * size.width(), 0.9 * size.height() - top)


def _drop_slides(deck: Any) -> None:
    """Remove the slides, with all that lists them, pictures them or links to them."""
    for entry in deck.element.xpath("./p:sldIdLst/p:sldId"):
        if entry.rId in deck.part.rels:
            deck.part.rels.pop(entry.rId)
        entry.getparent().remove(entry)
    for listing in deck.element.xpath("./p:custShowLst | ./p:extLst/p:ext[*[local-name()='sectionLst']]"):
        listing.getparent().remove(listing)
    package = deck.part.package
    for key in [link.rId for link in deck.part.rels.values() if link.reltype == RT.VIEW_PROPS]:
        deck.part.rels.pop(key)
    for link in [
        each for each in package.iter_rels() if each.reltype in (RT.THUMBNAIL, RT.EXTENDED_PROPERTIES)
    ]:
        package.drop_rel(link.rId)
    for owner in (each for master in deck.slide_masters for each in (master, *master.slide_layouts)):
        for key in [link.rId for link in owner.part.rels.values() if link.reltype == RT.SLIDE]:
            owner.part.rels.pop(key)
            for jump in owner.element.xpath(".//*[@r:id]"):
                if jump.get(qn("r:id")) == key:
                    jump.getparent().remove(jump)


def _widen(deck: Any, size: QSizeF) -> None:
    """Turn the library's 4:3 deck into 16:9, with layouts that suit the slides that the user will add."""
    stretch = Pt(size.width()) / deck.slide_width
    deck.slide_width, deck.slide_height = Pt(size.width()), Pt(size.height())
    deck.element.sldSz.attrib.pop("type", None)
    for holder in (deck.slide_master, *deck.slide_layouts):
        for shape in holder.placeholders:
            if shape.element.spPr.xfrm is not None:  # the others follow the master
                shape.left, shape.width = round(stretch * shape.left), round(stretch * shape.width)


def _restyled(deck: Any, name: str, styles: dict[Any, tuple[QRectF, int, Any]]) -> Any:
    """Return the layout of this name, left with these placeholders alone."""
    layout = deck.slide_layouts.get_by_name(name)
    for shape in list(layout.placeholders):
        if (style := styles.get(shape.placeholder_format.type)) is None:
            shape.element.getparent().remove(shape.element)
            continue
        area, size, anchor = style
        place(shape, area)
        frame = shape.text_frame
        frame.vertical_anchor = anchor
        frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
        for level in shape.element.xpath(".//a:lvl1pPr/a:defRPr"):
            level.set("sz", str(100 * size))
    return layout
