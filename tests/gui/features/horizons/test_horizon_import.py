import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from tests.survey.horizons.surveys import CROSSLINE, ILINES, INLINE, Z, layouts, rows, volume
from tfgui.gui.core.jobs import Jobs
from tfgui.gui.features.horizons import horizon_import
from tfgui.gui.features.horizons.horizon_import import HorizonImportDialog
from tfgui.survey.horizons import HorizonOptions

AUTOMATIC = HorizonOptions()
PLAIN = layouts()["lines"]


@pytest.fixture
def show(qtbot, tmp_path):
    jobs, crashes = Jobs(), []
    jobs.crashed.connect(crashes.append)

    def show(content, options=AUTOMATIC, **cut):
        (tmp_path / "top.txt").write_text(content, encoding="utf-8")
        dialog = HorizonImportDialog(tmp_path / "top.txt", volume(tmp_path, **cut), options, jobs)
        qtbot.addWidget(dialog)
        dialog.open()
        settle(qtbot, dialog)
        return dialog

    yield show
    jobs.shut_down()
    assert not crashes


def settle(qtbot, dialog):
    qtbot.waitUntil(dialog.busy.isHidden, timeout=30_000)


def enter(qtbot, dialog, name, text):
    """Type into a field, or pick the item that starts with `text`."""
    control = dialog.form.controls[name]
    assert control.isVisible()
    if name in dialog.form.edits:
        control.selectAll()
        qtbot.keyClicks(control, text)
    else:
        for _ in range(control.findText(text, Qt.MatchFlag.MatchStartsWith)):
            qtbot.keyClick(control, Qt.Key.Key_Down)
    settle(qtbot, dialog)


def assumed(dialog):
    return [dialog.assumed.item(row).text() for row in range(dialog.assumed.count())]


def colour_range(dialog):
    legend = dialog.map.spec.pictures[0].legend
    return pytest.approx((legend.low, legend.high), abs=0.01)


def test_it_shows_the_file_its_map_and_what_was_assumed(show):
    dialog = show("<b>Top</b>\n" + rows("{};{};{:.5f}", CROSSLINE, INLINE, -Z / 1000))
    assert dialog.text.toPlainText().startswith("<b>Top</b>\n640;210;-1.50000")
    assert "columns 2 and 1" in dialog.reason.text()
    assert "Z is negative downwards." in assumed(dialog)
    assert dialog.form.boxes["z_unit"].currentText() == "Automatic (Seconds)"
    assert dialog.form.edits["position_columns"].placeholderText() == "Automatic (2, 1)"
    assert colour_range(dialog) == (Z.min(), Z.max())
    assert dialog.width() <= 1366 and dialog.height() <= 700
    assert all(control.toolTip() for control in dialog.form.controls.values())


def test_the_map_follows_the_choices_and_open_hands_them_over(qtbot, show):
    dialog = show(rows("{} {} {} {}", INLINE, CROSSLINE, Z, np.where(INLINE == 215, 77.5, Z + 100)))
    enter(qtbot, dialog, "z_column", "4")
    assert colour_range(dialog) == (77.5, Z.max() + 100)
    enter(qtbot, dialog, "nulls", "77,5 0")
    assert colour_range(dialog) == (Z.min() + 100, Z.max() + 100)
    with qtbot.waitSignal(dialog.accepted):
        qtbot.mouseClick(dialog.open_button, Qt.MouseButton.LeftButton)
    assert dialog.options == HorizonOptions(z_column=4, nulls=(77.5, 0))


def test_a_file_that_cannot_be_read_says_why_until_a_choice_mends_it(qtbot, show):
    dialog = show(PLAIN.replace("210 642 ", "210 64Z "))
    assert "Line 3" in dialog.reason.text() and "64Z" in dialog.text.toPlainText()
    qtbot.keyClick(dialog, Qt.Key.Key_Return)
    assert dialog.isVisible() and not dialog.open_button.isEnabled()
    enter(qtbot, dialog, "skip_bad_rows", "Skip")
    assert dialog.open_button.isEnabled()
    assert "650 of 651" in dialog.map.spec.title


def test_earlier_choices_are_shown_and_can_be_forgotten(qtbot, show):
    options = HorizonOptions(
        down="negative", nulls=(), position_columns=(1, 2), max_gap=2.5, encoding="ascii"
    )
    dialog = show(PLAIN, options)
    assert dialog.form.options() == options
    assert "outside the survey in time" in dialog.reason.text()
    assert "Z is negative downwards." in assumed(dialog)
    qtbot.mouseClick(dialog.reset_button, Qt.MouseButton.LeftButton)
    settle(qtbot, dialog)
    assert dialog.options == AUTOMATIC and dialog.open_button.isEnabled()


@pytest.mark.parametrize(("name", "text"), [("nulls", "1e"), ("max_gap", "0"), ("position_columns", "2, 2")])
def test_a_choice_that_makes_no_sense_is_refused(qtbot, show, name, text):
    dialog = show(PLAIN)
    enter(qtbot, dialog, name, text)
    assert dialog.reason.text() and not dialog.open_button.isEnabled()


def test_one_of_several_horizons_can_be_chosen(qtbot, show):
    dialog = show("Inline,Crossline,Top,Base\n" + rows("{},{},{},{}", INLINE, CROSSLINE, Z, Z + 80))
    assert dialog.heading.text() == "Ready to open 2 horizons"
    enter(qtbot, dialog, "name", "Base")
    assert dialog.options.name == "Base"
    assert colour_range(dialog) == (Z.min() + 80, Z.max() + 80)


def test_only_the_controls_of_the_layout_are_offered(show):
    controls = show(layouts()["cps3"]).form.controls
    assert controls["grid_order"].isVisible()
    assert not any(controls[name].isVisible() for name in ("separator", "z_column", "name"))


def test_a_2d_line_gets_a_profile(show):
    (curve,) = show(PLAIN, ilines=ILINES[4:5]).map.spec.pictures[0].curves
    np.testing.assert_allclose(curve.y, Z[4], atol=0.01)


def test_reading_is_in_the_background_and_stops_with_the_dialog(qtbot, show, monkeypatch):
    dialog = show(PLAIN)
    started, stopped = threading.Event(), threading.Event()

    def endless(path, survey, progress, **options):
        started.set()
        try:
            while not stopped.wait(0.01):
                progress(0)
        finally:
            stopped.set()

    monkeypatch.setattr(horizon_import, "read_horizons", endless)
    qtbot.keyClicks(dialog.form.edits["z_column"], "3")
    qtbot.waitUntil(started.is_set)
    assert not dialog.open_button.isEnabled()
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    qtbot.waitUntil(stopped.is_set)
    assert dialog.result() == QDialog.DialogCode.Rejected and dialog.options == AUTOMATIC
