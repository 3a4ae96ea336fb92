import io
import shutil

import numpy as np
import pytest
from PIL import Image
from pptx import Presentation

from tests.gui.features.report.reading import NAME, pdf_pages, rendered, squeezed, where
from tfgui.cli import main
from tfgui.errors import Cancelled, InputError
from tfgui.gui.shell.headless import save_report
from tfgui.progress import silent
from tfgui.project.demo_project import write_demo_project
from tfgui.project.store import load_project, save_project
from tfgui.survey import write_segy

pytestmark = pytest.mark.usefixtures("qapp")

LONG = " ".join(f"word{n}" for n in range(250))


@pytest.fixture
def project(tmp_path, demo):
    for path in demo:
        shutil.copy(path, tmp_path)
    path = write_demo_project(tmp_path)
    saved = load_project(path)
    first, second, third = saved.captures
    captures = first.but(name=f"{NAME}\x07", caption=f"One\x00two\n{NAME}"), second.but(caption=LONG), third
    save_project(path, saved.but(captures=captures))
    return path


def test_slides_have_editable_words_and_a_sharp_undistorted_picture(project):
    save_report(project, output := project.with_suffix(".pptx"), silent)
    deck = Presentation(output)
    assert deck.slide_width * 9 == deck.slide_height * 16
    cover, *slides = deck.slides
    assert cover.shapes.title.text == "Demo survey"
    words = [[shape.text for shape in slide.placeholders] for slide in slides]
    assert len(words) == 3
    assert words[0] == [f"{NAME} ", f"One two\n{NAME}"] and words[1][1] == LONG
    for slide in slides:
        title, caption, picture, footnote = slide.shapes
        width, height = Image.open(io.BytesIO(picture.image.blob)).size
        assert picture.width / picture.height == pytest.approx(width / height, rel=0.002)
        assert width / picture.width.inches > 200
        assert title == slide.shapes.title and title.top + title.height <= picture.top + 1
        point = 12_700
        under = picture.top + picture.height <= caption.top + point
        assert under or picture.left + picture.width <= caption.left
        assert caption.top + caption.height <= footnote.top + point < deck.slide_height - footnote.height


def test_a_pdf_has_a_page_a_capture_and_its_progress_only_rises(project):
    fractions = []
    save_report(project, output := project.with_suffix(".pdf"), fractions.append)
    _, first, second, third = pdf_pages(output)
    assert first.count(squeezed(NAME)) == 2
    for words in ("Crossline", "Inline", "18 Hz", "km", "Demo survey · SST, cycles"):
        assert squeezed(words) in first
    assert LONG.replace(" ", "") in second and "Time(ms)" in second
    assert "Frequency(Hz)" in third
    drawing = [fraction for fraction in fractions if fraction > 0.1]
    assert drawing == sorted(drawing) and drawing[-1] == 1


@pytest.mark.parametrize("missing", ["demo.sgy", "demo-horizon.txt"])
def test_missing_data_is_named_and_leaves_no_output(project, missing):
    (project.parent / missing).unlink()
    before = set(project.parent.iterdir())
    with pytest.raises(InputError, match=missing):
        save_report(project, project.with_suffix(".pptx"), silent)
    assert set(project.parent.iterdir()) == before


def test_a_project_without_captures_or_their_horizon_is_refused(project):
    saved = load_project(project)
    for changed, message in (
        ({"captures": ()}, "no captures"),
        ({"horizons": ()}, "Capture 1.*Channel level"),
    ):
        save_project(project, saved.but(**changed))
        with pytest.raises(InputError, match=message):
            save_report(project, project.with_suffix(".pdf"), silent)
    assert not project.with_suffix(".pdf").exists()


@pytest.mark.parametrize("kind", [".pptx", ".pdf"])
def test_a_cancelled_report_leaves_the_old_one(project, kind):
    def cancel(fraction):
        if fraction > 0.4:
            raise Cancelled

    (output := project.with_suffix(kind)).write_text("old")
    with pytest.raises(Cancelled):
        save_report(project, output, cancel)
    assert output.read_text() == "old"


def test_a_blend_figure_shows_each_tone_in_its_colour_and_place(tmp_path):
    ilines, xlines = np.mgrid[1:21, 1:31]
    tones = np.where(ilines > 10, 60, np.where(xlines > 15, 40, 20)).reshape(-1, 1)
    times = np.arange(200) * 0.004
    traces = np.cos(2 * np.pi * tones * times) * (np.abs(times - 0.6) < 0.15)
    write_segy(tmp_path / "a.sgy", traces, 0.004, ilines=ilines.ravel(), xlines=xlines.ravel())
    (tmp_path / "top.txt").write_text(
        "".join(f"{i} {x} 600\n" for i, x in zip(ilines.flat, xlines.flat, strict=True))
    )
    files = [str(tmp_path / "a.sgy"), "--horizon", str(tmp_path / "top.txt"), "-o", str(tmp_path / "a.png")]
    assert main(["blend", *files, "--freqs", "20,40,60", "--band", "5"]) == 0
    pixels = rendered(tmp_path / "a.png")
    red, green, blue = (
        np.median(where(pixels, colour), axis=1) / pixels.shape[:2] for colour in 255 * np.eye(3)
    )
    assert blue[0] < 0.5 < min(red[0], green[0])  # inlines run up
    assert red[1] < 0.4 < 0.55 < green[1]
