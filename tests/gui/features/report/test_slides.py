"""The layouts, marks, titles and warnings of slides, and companies' templates."""

import io
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from pptx import Presentation
from pptx.enum.shapes import MSO_SHAPE_TYPE
from pptx.util import Pt
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from tests.gui.features.report.reading import NAME, pdf_pages, poppler, squeezed, text_of, where
from tests.surveys import tone_cube
from tfgui.cli import main
from tfgui.errors import InputError, Refusal
from tfgui.gui.features.report.figure_renderer import FigureRenderer
from tfgui.gui.features.report.mark_dialog import MarkDialog
from tfgui.gui.features.report.page import PageFrame
from tfgui.gui.features.report.report_builder import ReportBuilder
from tfgui.gui.features.report.report_writer import write_report
from tfgui.gui.features.report.slide_template import open_template
from tfgui.gui.features.report.slide_view import unmarked_image
from tfgui.interpret.cache import Cache
from tfgui.project.captures import capture_of
from tfgui.project.model import Mark, Project, SurveyEntry
from tfgui.project.sources import open_entry
from tfgui.project.store import save_project
from tfgui.project.view import View

pytestmark = pytest.mark.usefixtures("qapp")

MAGENTA = "#ff00ff"


@pytest.fixture
def study(tmp_path):
    """Makes a report on a time slice of the tones, from the (pane, view, fields) of each capture."""
    entry = SurveyEntry(id="s", name="Tones", path=tone_cube(tmp_path / "tones.sgy"))
    view = View(survey="s", follow=False, time=0.5, inline=14, crossline=110, window={"cycles": 2.0})
    project, opened = Project(surveys=(entry,), view=view), {"s": open_entry(entry)}

    def build(*captures):
        made = (
            capture_of(project.but(view=view.but(**shown)), pane, "").but(**fields)
            for pane, shown, fields in captures
        )
        return ReportBuilder(project.but(captures=tuple(made)), opened, Cache())

    return build


def written(builder, path, template=None):
    write_report(builder, path, FigureRenderer(), template)
    return [*Presentation(path).slides][1:]


def pictures(slide):
    return [shape for shape in slide.shapes if shape.shape_type == MSO_SHAPE_TYPE.PICTURE]


def colours(picture):
    return np.asarray(Image.open(io.BytesIO(picture.image.blob)).convert("RGB"), int)


def test_each_layout_fills_its_slide_under_a_title_that_says_what_is_shown(study, tmp_path):
    builder = study(
        ("section", {}, {}),
        ("map", {}, {}),
        ("map", {}, {"slide": "map and section"}),
        ("map", {"map_shows": "frequency"}, {"slide": "beside next", "caption": "Low"}),
        ("map", {"map_shows": "frequency", "time": 0.6}, {"caption": "Deep"}),
    )
    section, plan, both, pair = slides = written(builder, tmp_path / "a.pptx")
    assert [slide.shapes.title.text for slide in slides] == [
        "Inline 14: Seismic",
        "Time slice 500 ms: RGB blend of 20, 30 and 40 Hz",
        "Time slice 500 ms: RGB blend of 20, 30 and 40 Hz, with inline 14",
        "Time slice 500 ms and Time slice 600 ms: Amplitude at 30 Hz",
    ]
    for slide, least in ((section, 0.8), (both, 0.75)):
        assert sum(each.width.pt * each.height.pt for each in pictures(slide)) > least * 960 * 540
    assert pictures(plan)[0].height.pt > 0.87 * 540  # the map is taller than wide
    for slide in (both, pair):
        left, right = pictures(slide)
        assert left.left + left.width <= right.left and right.left + right.width <= Pt(960)
    assert pair.placeholders[2].text == "First: Low\nSecond: Deep"


def test_a_map_and_its_section_each_show_where_the_other_lies(study):
    view = {"map_shows": "frequency", "frequency": 90.0, "zoom": {"section.inline": (104, 111)}}
    builder = study(("map", view, {"slide": "map and section"}))
    page = builder.page_of(builder.project.captures[0].id, FigureRenderer(), PageFrame())
    image = unmarked_image(page, PageFrame())
    pixels = np.array(image.constBits(), np.uint8).reshape(image.height(), -1, 4)[..., 2::-1].astype(int)

    def shares(figure, colour):
        left, top, right, bottom = (round(2 * each) for each in figure.plots[0].getCoords())
        inside = pixels[top + 4 : bottom - 4, left + 4 : right - 4]
        matching = np.abs(inside - colour).max(axis=-1) < 25
        row = matching.sum(axis=1).argmax()
        columns = np.flatnonzero(matching[row]) + 4
        return (row + 4) / (bottom - top), columns.min() / (right - left), columns.max() / (right - left)

    plan, section = page.figures
    # Inlines 9 to 33 run up the map, and crosslines 99.5 to 115.5 across.
    assert shares(plan, (255, 255, 255)) == pytest.approx((1 - 5 / 24, 4.5 / 16, 11.5 / 16), abs=0.03)
    axis = builder.context(builder.project.captures[0]).time_axis()
    assert shares(section, (0, 200, 83))[0] == pytest.approx(500 / (axis.high - axis.low), abs=0.01)


def test_marks_are_shapes_in_powerpoint_and_lie_on_the_same_data_in_a_pdf(study, tmp_path):
    """The tone changes halfway across the map, from red to blue: the arrow ends there."""
    marks = (
        Mark(kind="arrow", points=((0.1, 0.3), (0.5, 0.3)), pane="map", colour=MAGENTA),
        Mark(kind="label", points=((0.5, 0.6),), text=NAME, pane="map"),
        Mark(kind="outline", points=((0.1, 0.8), (0.3, 0.8), (0.2, 0.9)), pane="map"),
        Mark(kind="label", points=((0.5, 0.5),), text="On no view of this slide", pane="section"),
    )
    builder = study(("map", {}, {"marks": marks, "caption": "It moves the map aside."}))
    (slide,) = written(builder, tmp_path / "a.pptx")
    (picture,) = pictures(slide)
    arrow, label, outline = [*slide.shapes][-3:]
    assert (arrow.shape_type, outline.shape_type) == (MSO_SHAPE_TYPE.LINE, MSO_SHAPE_TYPE.FREEFORM)
    assert arrow.element.xpath(".//a:tailEnd") and label.text_frame.text == NAME
    image = colours(picture)
    scale = image.shape[1] / picture.width
    row, tip = round((arrow.end_y - picture.top) * scale), round((arrow.end_x - picture.left) * scale)
    before, after = (np.subtract(*image[row, tip + step, ::2]) for step in (-25, 25))
    assert before > 50 and after < -50
    assert len(where(image, (255, 0, 255))[0]) < 1500  # only the key: the arrow is not in the picture

    write_report(builder, tmp_path / "a.pdf", FigureRenderer())
    assert squeezed(NAME) in pdf_pages(tmp_path / "a.pdf")[1]
    poppler("pdftoppm", "-png", "-r", 72, "-f", 2, "-singlefile", tmp_path / "a.pdf", tmp_path / "page")
    page = np.asarray(Image.open(tmp_path / "page.png").convert("RGB"), int)
    _, columns = where(page[round(arrow.end_y.pt) - 1 :][:3, : round(arrow.end_x.pt) + 50], (255, 0, 255))
    assert (columns.min(), columns.max()) == pytest.approx((arrow.begin_x.pt, arrow.end_x.pt), abs=4)


@pytest.mark.parametrize("count", [1, 90])
def test_no_warning_is_dropped_however_many_there_are(study, tmp_path, count):
    warnings = tuple(f"Doubt {n} is one that a reader of this slide has to know about." for n in range(count))
    builder = replace(study(("section", {}, {"name": "Mine"})), warnings=warnings)
    first, *more = written(builder, tmp_path / "a.pptx")
    write_report(builder, tmp_path / "a.pdf", FigureRenderer())
    on_slides = text_of(first, "Warnings") + "".join(slide.placeholders[2].text for slide in more)
    notes, printed = first.notes_slide.notes_text_frame.text, "".join(pdf_pages(tmp_path / "a.pdf"))
    assert all(text in on_slides and text in notes and squeezed(text) in printed for text in warnings)
    assert bool(more) == (count > 1) and "Inline 14: Seismic" in notes
    assert pictures(first)[0].height.pt > 0.65 * 540


def test_what_was_repaired_in_the_survey_is_on_its_slides(study, tmp_path):
    with (path := tmp_path / "cut.sgy").open("wb") as file:
        file.write((tmp_path / "tones.sgy").read_bytes()[:-100])
    builder = study(("section", {}, {}))
    opened = open_entry(builder.project.surveys[0].but(path=path))
    (slide,) = written(replace(builder, opened={"s": opened}), tmp_path / "a.pptx")
    assert opened.survey.warnings
    for text in opened.survey.warnings:
        assert text in text_of(slide, "Warnings") and text in slide.notes_slide.notes_text_frame.text


def rezipped(content, change):
    """`change` gives each part's new content from its name and the old, or None to leave it out."""
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name in old.namelist():
            if (part := change(name, old.read(name))) is not None:
                new.writestr(name, part)
    return file.getvalue()


@pytest.fixture(scope="module")
def potx():
    """A 4:3 template with a footer, a small place for content, and a slide of its own."""
    deck = Presentation()
    _, body, _, footer, _ = deck.slide_layouts[1].placeholders
    body.left, body.top, body.width, body.height = map(Pt, (100, 130, 600, 340))
    footer.text = "Acme, confidential"
    (slide := deck.slides.add_slide(deck.slide_layouts[1])).shapes.title.text = "Last year's secret"
    body.click_action.target_slide = slide  # as a link to the agenda does
    deck.save(file := io.BytesIO())
    return rezipped(file.getvalue(), lambda _, part: part.replace(b"presentation.main", b"template.main"))


def test_a_template_gives_its_size_layout_and_footer_but_not_its_slides(study, tmp_path, potx):
    (template := tmp_path / "acme.potx").write_bytes(potx)
    save_project(project := tmp_path / "a.tfproj", study(("section", {}, {"caption": NAME})).project)
    command = ["report", str(project), "--template", str(template), "-o"]
    assert main([*command, str(tmp_path / "a.pptx")]) == 0
    cover, slide = (deck := Presentation(tmp_path / "a.pptx")).slides
    assert (deck.slide_width.pt, cover.slide_layout.name) == (720, "Title Slide")
    assert slide.slide_layout.name == "Title and Content" and text_of(slide, "Caption") == NAME
    (picture,) = pictures(slide)
    assert (picture.left.pt, picture.top.pt, picture.width.pt) == pytest.approx((100, 130, 600), abs=3)
    assert "Acme, confidential" in [shape.text for shape in slide.placeholders]
    assert all(shape.text or shape.element.xpath(".//a:fld") for shape in slide.placeholders)
    with zipfile.ZipFile(tmp_path / "a.pptx") as archive:
        assert not any(b"secret" in archive.read(name) for name in archive.namelist())
        assert "docProps/thumbnail.jpeg" not in archive.namelist()
        assert len(set(archive.namelist())) == len(archive.namelist())
    assert main([*command, str(tmp_path / "a.pdf")]) != 0 and not (tmp_path / "a.pdf").exists()
    with pytest.raises(Refusal):
        write_report(
            study(("section", {}, {})), *[tmp_path / "a.pptx", FigureRenderer(), tmp_path / "a.pptx"]
        )


MASTER = "ppt/slideMasters/slideMaster1.xml"
DAMAGE = {
    "is empty": lambda _: b"",
    "cut short": lambda good: good[: len(good) // 2],
    "not a PowerPoint file": lambda _: b"Dear all,",
    "has a password": lambda _: b"\xd0\xcf\x11\xe0" + bytes(600),
    "cannot be unpacked": lambda good: good.replace(b"<p:sldMaster ", b"<p:sldMastor "),
    "slideMaster1.xml is missing": lambda good: rezipped(good, lambda n, part: None if n == MASTER else part),
    "slideMaster1.xml is not valid XML": lambda good: rezipped(
        good, lambda name, part: part[:900] if name == MASTER else part
    ),
    "masters cannot be read": lambda good: rezipped(good, lambda n, part: b"<a/>" if n == MASTER else part),
    "Word document": lambda good: rezipped(
        good, lambda _, part: part.replace(b"presentationml.template", b"wordprocessingml.document")
    ),
    "None of its layouts has a title": lambda good: rezipped(
        good, lambda _, part: part.replace(b'"title"', b'"body"').replace(b'"ctrTitle"', b'"body"')
    ),
}


@pytest.mark.parametrize("cause", DAMAGE)
def test_a_damaged_template_is_refused_by_its_cause(tmp_path, potx, cause):
    (template := tmp_path / "acme.potx").write_bytes(DAMAGE[cause](potx))
    with pytest.raises(InputError, match=f"acme.potx cannot serve.*{cause}"):
        open_template(template)


def test_a_slide_is_laid_out_drawn_on_and_given_a_template_in_the_window(tones, tmp_path, potx):
    user, state = tones, tones.state
    user.click("map", 105, 20)
    user.press("C")
    tray = user.dock("report")
    user.choose(tray.layouts, "Map and section")
    user.push(tray.draw)
    dialog = user.dialog(MarkDialog)
    view = dialog.slide

    def drag(figure, *shares):
        plot, area = view.page.figures[figure].plots[0], view.area()
        on_page = (plot.topLeft() + QPointF(x * plot.width(), y * plot.height()) for x, y in shares)
        first, *rest = [(area.topLeft() + at * area.width() / 960).toPoint() for at in on_page]
        QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=first)
        for point in rest:
            QTest.mouseMove(view, point)
        QTest.mouseRelease(view, Qt.MouseButton.LeftButton, pos=(first, *rest)[-1])

    drag(0, (0.5, 0.5))  # a slip
    drag(0, (0.2, 0.2), (0.4, 0.5))
    QTest.keyClicks(dialog.focusWidget(), "Channel")
    user.push(dialog.tools["outline"])
    drag(1, (0.2, 0.2), (0.5, 0.2), (0.8, 0.2), (0.8, 0.6), (0.2, 0.6))
    user.push(dialog.tools["label"])
    drag(1, (0.5, 0.9))
    user.push(dialog.delete)
    user.push(dialog.undo)
    user.push(dialog.tools["select"])
    drag(0, (0.3, 0.35), (0.5, 0.45))  # the whole arrow
    drag(0, (0.6, 0.6), (0.9, 0.9))  # its tip
    user.push(dialog.done_button)
    arrow, outline, label = state.project.captures[0].marks
    assert (arrow.text, arrow.pane, outline.pane, label.text) == ("Channel", "map", "section", "Label")
    assert np.allclose(arrow.points, [(0.4, 0.3), (0.9, 0.9)], atol=0.015) and len(outline.points) == 4

    (tmp_path / "bad.potx").write_bytes(potx[:5000])
    user.drop(tmp_path / "bad.potx")
    assert "cut short" in user.problems.pop() and state.preferences.slide_template is None
    (tmp_path / "acme.potx").write_bytes(potx)
    user.push(tray.template)
    user.name_file(tmp_path / "acme.potx")
    user.push(tray.slides)
    user.name_file(tmp_path / "talk")
    _, slide = Presentation(tmp_path / "talk.pptx").slides
    assert slide.slide_layout.name == "Title and Content" and len(pictures(slide)) == 2
    assert [shape.name for shape in slide.shapes if shape.name in ("Arrow", "Outline")] == [
        "Arrow",
        "Outline",
    ]
    user.press("Ctrl+Z")
    assert (state.project.captures[0].marks, state.project.captures[0].slide) == ((), "map and section")
