"""Copying, and the dialogs that save figures and sweeps."""

import numpy as np
import pytest
from PIL import Image, ImageSequence
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QAbstractSpinBox, QComboBox, QPushButton

from tests.batch.surveys import samples, volume
from tests.gui.features.report.reading import pdf_pages, rendered
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.report.figure_files import Size
from tfgui.gui.features.report.figure_renderer import FigureRenderer
from tfgui.gui.features.report.sweep import Sweep, save_sweep
from tfgui.interpret.cache import Cache
from tfgui.project.model import Project
from tfgui.project.view import View
from tfgui.survey import open_survey, write_segy


def every_control_has_a_tooltip(dialog):
    kinds = (QAbstractSpinBox, QComboBox, QPushButton)
    return all(control.toolTip() for kind in kinds for control in dialog.findChildren(kind))


def test_one_key_copies_the_active_view_or_the_window(interpreter):
    user, clipboard = interpreter, QGuiApplication.clipboard()
    user.click("map", 2100, 1100)
    user.press("Ctrl+C")
    of_map = clipboard.image()
    assert of_map.width() == 2000 and of_map.pixelColor(2, 2).name() == "#ffffff"
    user.click("section", 2100, 900)
    user.command("Dark figures")
    user.press("Ctrl+C")
    assert clipboard.image().height() != of_map.height() and clipboard.image().pixelColor(2, 2).value() < 40
    user.press("Ctrl+Shift+C")
    assert clipboard.image().size() == user.window.size() * user.window.devicePixelRatioF()


def test_a_figure_is_saved_as_the_dialog_says(interpreter, tmp_path):
    user = interpreter
    user.press("Ctrl+E")
    dialog = user.dialog()
    assert every_control_has_a_tooltip(dialog) and not dialog.preview.pixmap().isNull()
    user.type(dialog.across, 90_000)
    assert not dialog.save.isEnabled() and "16000 pixels" in dialog.verdict.text()
    user.type(dialog.across, 900)
    user.type(dialog.down, 700)
    user.choose(dialog.background, "Dark")
    user.push(dialog.save)
    user.name_file(tmp_path / "map")
    pixels = rendered(tmp_path / "map.png")
    assert pixels.shape == (700, 900, 3) and pixels[2, 2].max() < 40

    user.press("Ctrl+E")
    assert user.dialog().across.value() == 900
    user.choose(user.dialog().kind, "SVG")
    user.push(user.dialog().save)
    user.name_file(tmp_path / "map")
    assert rendered(tmp_path / "map.svg").shape == (700, 900, 3)


def test_a_sweep_has_a_panel_for_each_frequency(interpreter, tmp_path):
    user = interpreter
    user.command("Save sweep…")
    dialog = user.dialog()
    assert every_control_has_a_tooltip(dialog) and dialog.save.isEnabled()
    user.type(dialog.step, 0.5)
    assert not dialog.save.isEnabled() and "larger step" in dialog.verdict.text()
    for box, value in ((dialog.first, 15), (dialog.last, 50), (dialog.step, 10)):
        user.type(box, value)
    assert "4 panels from 15 to 45 Hz" in dialog.verdict.text()
    user.choose(dialog.kind, "Panels, as PDF")
    user.push(dialog.save)
    user.name_file(tmp_path / "sweep")
    (page,) = pdf_pages(tmp_path / "sweep.pdf")
    assert all(f"{frequency}Hz" in page for frequency in (15, 25, 35, 45))
    assert page.count("Spectralamplitude") == 1


def test_the_frames_of_an_animation_share_one_colour_scale(qapp, tmp_path):
    times = np.arange(250) * 0.004
    trace = np.cos(2 * np.pi * 40 * times) + 0.4 * np.cos(2 * np.pi * 20 * times)
    write_segy(
        tmp_path / "a.sgy", np.tile(trace, (20, 1)), 0.004, ilines=np.ones(20, int), xlines=np.arange(20) + 1
    )
    view = View(inline=1, opacity=1, window={"cycles": 3})
    context = RenderContext(Project(view=view), open_survey(tmp_path / "a.sgy"), Cache())
    save_sweep(context, Sweep("section", 20, 60, 20), tmp_path / "a.gif", False, FigureRenderer())
    with Image.open(tmp_path / "a.gif") as animation:
        assert animation.info["loop"] == 0
        weak, strong, absent = (np.asarray(each.convert("L")) for each in ImageSequence.Iterator(animation))
    assert absent[330, 450] < 20 < 60 < weak[330, 450] < 130 < 200 < strong[330, 450]
    assert weak[2, 2] == 255
    np.testing.assert_array_equal(weak[:, -70:], strong[:, -70:])  # the colour bar


@pytest.mark.parametrize("values", [(30, 20, 5), (20, 22, 5), (0, 50, 5), (10, 50, 0), (10, 90, 1)])
def test_a_senseless_sweep_is_refused(values):
    with pytest.raises(ValueError, match="step"):
        Sweep("map", *values).values(animated=True)


def test_a_sweep_reaches_its_last_frequency():
    assert Sweep("map", 0.1, 0.3, 0.1).values(animated=False) == [0.1, 0.2, 0.3]


def test_closing_the_window_stops_a_figure_that_waits_for_it(interpreter):
    user, ends = interpreter, []
    spec = user.spec("map")

    def work(task):
        try:
            FigureRenderer.of(task).figure(spec, {}, Size().format())
        except Exception as error:
            ends.append(type(error).__name__)

    user.app.jobs.submit("export", "", work)
    user.window.close_anyway()
    assert ends == ["Cancelled"]


def test_volumes_are_cleaned_if_the_window_is(user, tmp_path):
    survey = volume(tmp_path / "noisy.sgy", (12, 12))
    user.drop(survey.path)
    user.state.without_undo(clean=True, strength=2.0, section_shows="frequency", frequency=60.0, follow=False)
    user.command("Export frequency volumes…")
    assert "cleaned first, at strength 2" in user.dialog().text()
    user.answer("Choose folder…")
    user.name_file(tmp_path)
    row = list(survey.ilines).index(user.state.view.inline)
    written = samples(tmp_path / "noisy_clean_sst_60Hz.sgy")[survey.grid[row]]
    np.testing.assert_allclose(written.T, user.picture("section").values.channels[0], atol=1e-3)
