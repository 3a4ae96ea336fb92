"""Figures of a sheet whose every mark is at a known place."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.gui.features.report.reading import NAME, pdf_pages, poppler, rendered, squeezed, where
from tfgui.errors import Cancelled, InputError
from tfgui.gui.core.coords import Coords
from tfgui.gui.core.figure_spec import Axis, Curve, FigureSpec, PlotSpec, Raster
from tfgui.gui.features.report.figure_files import KINDS, Size, save_figure
from tfgui.gui.features.report.figure_renderer import FigureRenderer
from tfgui.gui.features.report.paragraph import printable

pytestmark = pytest.mark.usefixtures("qapp")

BLUE, RED, GREEN, YELLOW = (0, 0, 255), (255, 0, 0), (0, 255, 0), (255, 255, 0)


def target(reverse=False, aspect=None, title="Target", footnote="Survey", label=""):
    """On blue: a red block centred on (130, 1020), a green box round it, and a yellow dot at (160, 1040)."""
    cells = np.full((60, 100, 4), (*BLUE, 255), np.uint8)
    cells[18:22, 28:32, :3] = RED
    box = Curve(np.array([124, 136, 136, 124, 124]), np.array([1014, 1014, 1026, 1026, 1014]), "#00ff00", 3)
    dot = Curve(np.array([160]), np.array([1040]), "#ffff00", width=0, dots=8, label=label)
    x, y = Axis("x", "Crossline", 100, 200, reverse), Axis("y", "Time (ms)", 1000, 1060, reverse)
    picture = PlotSpec(title, x, y, Coords(), (Raster.of(cells),), (box, dot), aspect=aspect)
    return FigureSpec(title, (picture,), footnote)


def saved(path, spec, size=None, zoom=None, dark=False):
    size = size or Size(1200)
    save_figure(FigureRenderer().figure(spec, zoom or {}, size.format(dark)), size, path)
    return path


def middle(indices):
    return (indices.min() + indices.max() + 1) / 2


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("reverse", "aspect", "zoom"),
    [(False, None, {}), (True, 0.5, {}), (True, None, {"x": (115, 175), "y": (1010, 1050)})],
)
def test_images_lines_and_dots_are_in_register(tmp_path, kind, reverse, aspect, zoom):
    pixels = rendered(saved(tmp_path / f"a{kind}", target(reverse, aspect), zoom=zoom))
    rows, columns = where(pixels, BLUE)
    (x0, x1), (y0, y1) = zoom.get("x", (100, 200)), zoom.get("y", (1000, 1060))
    across, down = [columns.min(), columns.max() + 1], [rows.max() + 1, rows.min()]
    if reverse:
        across, down = across[::-1], down[::-1]
    for colour, x, y in ((RED, 130, 1020), (GREEN, 130, 1020), (YELLOW, 160, 1040)):
        rows, columns = where(pixels, colour)
        assert middle(columns) == pytest.approx(np.interp(x, (x0, x1), across), abs=2)
        assert middle(rows) == pytest.approx(np.interp(y, (y0, y1), down), abs=2)


def test_the_numbers_of_an_axis_stand_at_their_places(tmp_path):
    path = saved(tmp_path / "a.pdf", target())
    box = re.search(
        r'xMin="([\d.]+)"[^>]*xMax="([\d.]+)"[^>]*>130<', poppler("pdftotext", "-bbox", path, "-")
    )
    centre = (float(box[1]) + float(box[2])) / 2 * 200 / 72
    assert centre == pytest.approx(middle(where(rendered(path), RED)[1]), abs=2)


def test_lines_and_text_grow_with_the_size(tmp_path):
    def measured(width):
        pixels = rendered(saved(tmp_path / f"{width}.png", target(), Size(width, width * 2 // 3)))
        assert pixels.shape == (width * 2 // 3, width, 3)
        through_box = pixels[round(middle(where(pixels, RED)[0]))]
        heading = pixels[: where(pixels, BLUE)[0].min() // 2 * 2 - width // 60].max(axis=-1) < 128
        return np.array([len(where(through_box, GREEN)[0]), np.ptp(np.nonzero(heading)[1])])

    assert measured(3000) / measured(1500) == pytest.approx(2, rel=0.2)


@pytest.mark.parametrize(("aspect", "zoom"), [(0.5, {}), (2, {}), (1, {"x": (0, 160)})])
def test_a_map_keeps_its_proportions_and_fills_its_figure(tmp_path, aspect, zoom):
    pixels = rendered(saved(tmp_path / "a.png", target(aspect=aspect), zoom=zoom))
    height, width = map(np.ptp, where(pixels, BLUE))
    assert width / height == pytest.approx(aspect * (60 if zoom else 100) / 60, rel=0.01)
    assert width > 0.75 * pixels.shape[1] and height > 0.65 * pixels.shape[0]


@pytest.mark.parametrize("kind", KINDS)
def test_the_background_is_white_or_dark(tmp_path, kind):
    assert rendered(saved(tmp_path / f"a{kind}", target()))[3, 3].min() == 255
    assert rendered(saved(tmp_path / f"b{kind}", target(), dark=True))[3, 3].max() < 40


def test_names_stay_text_as_typed_and_lines_stay_lines(tmp_path):
    spec = target(title=f"{NAME}\x07", label="<i>Well\x00A")
    drawing = ElementTree.parse(saved(tmp_path / "a.svg", spec))
    in_svg = squeezed("".join(each.text or "" for each in drawing.iterfind(".//{*}text")))
    (in_pdf,) = pdf_pages(saved(tmp_path / "a.pdf", spec))
    for words in (NAME, "<i>Well A", "Time (ms)"):
        assert squeezed(words) in in_svg and squeezed(words) in in_pdf
    assert any(group.get("stroke") == "#00ff00" for group in drawing.iterfind(".//{*}g"))


def test_a_long_footnote_wraps_and_loses_nothing(tmp_path):
    footnote = " ".join(f"word{n}" for n in range(90))
    path = saved(tmp_path / "a.pdf", target(aspect=0.3, footnote=footnote))
    assert squeezed(footnote) in pdf_pages(path)[0]
    pixels = rendered(path)
    assert pixels[-8:-2].min() == pixels[:, -8:-2].min() == 255


@pytest.mark.parametrize("sides", [(0, 0), (50, 0), (2000, 20), (99_999, 0), (15_000, 15_000), (8000, 300)])
def test_an_absurd_size_is_refused(sides):
    with pytest.raises(ValueError, match=r"pixels|long side"):
        Size(*sides)


@settings(max_examples=8)
@given(width=st.integers(200, 900), height=st.integers(200, 900))
def test_a_png_has_exactly_the_size_asked_for(tmp_path, width, height):
    pixels = rendered(saved(tmp_path / "a.png", target(aspect=1), Size(width, height)))
    assert pixels.shape == (height, width, 3)
    assert len(where(pixels, RED)[0])


@given(st.text(st.characters()))
def test_any_text_can_be_put_in_xml(text):
    element = ElementTree.Element("t")
    element.text = printable(text)
    assert (ElementTree.fromstring(ElementTree.tostring(element)).text or "") == printable(text)


def test_nothing_is_written_over_an_input_or_after_a_cancel(tmp_path):
    figure, source = FigureRenderer().figure(target(), {}, Size().format()), tmp_path / "data.png"
    source.write_text("data")
    with pytest.raises(InputError, match="never overwritten"):
        save_figure(figure, Size(400), source, [source])
    with pytest.raises(ValueError, match=r"\.png or \.svg or \.pdf"):
        save_figure(figure, Size(400), tmp_path / "a.jpg")

    def cancel(fraction):
        raise Cancelled

    for kind in KINDS:
        with pytest.raises(Cancelled):
            save_figure(figure, Size(400), tmp_path / f"a{kind}", progress=cancel)
    assert list(tmp_path.iterdir()) == [source] and source.read_text() == "data"
