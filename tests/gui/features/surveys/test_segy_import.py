import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from tests.survey.bricked.bricked_files import write_zgy
from tests.survey.segy_files import CUBE, IL, TRACES, XL, make, make_cube, seismic
from tfgui.gui.core.jobs import Jobs
from tfgui.gui.features.surveys import segy_import
from tfgui.gui.features.surveys.segy_import import SegyImportDialog
from tfgui.survey import SegyOptions, open_survey

AUTOMATIC = SegyOptions()


@pytest.fixture
def sgy(tmp_path):
    return tmp_path / "Snøhvit &lt; 1.sgy"


@pytest.fixture
def jobs(qtbot):
    runner, crashes = Jobs(), []
    runner.crashed.connect(crashes.append)
    yield runner
    runner.shut_down()
    assert crashes == []


@pytest.fixture
def user(qtbot, jobs):
    """Does what a user does, and waits for the preview each time."""

    class User:
        def open(self, path, options=AUTOMATIC):
            self.dialog = SegyImportDialog(path, options, jobs)
            qtbot.addWidget(self.dialog)
            self.dialog.open()
            self.wait()
            return self.dialog

        def wait(self):
            qtbot.waitUntil(self.dialog.busy.isHidden, timeout=30_000)

        def type(self, **texts):
            for name, text in texts.items():
                edit = self.dialog.form.edits[name]
                edit.selectAll()
                qtbot.keyClicks(edit, text)
            self.wait()

        def choose(self, name, text):
            box = self.dialog.form.boxes[name]
            qtbot.keyClick(box, Qt.Key.Key_Home)
            for _ in range(box.findText(text, Qt.MatchFlag.MatchStartsWith)):
                qtbot.keyClick(box, Qt.Key.Key_Down)
            self.wait()

        def click(self, button):
            qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    return User()


def section(dialog):
    return dialog.section.spec.pictures[0]


def table(dialog):
    headers = dialog.headers
    rows = (
        [headers.item(r, c).text() for c in range(headers.columnCount())] for r in range(headers.rowCount())
    )
    return {row[0]: row[1:] for row in rows}


def test_it_shows_what_was_detected_and_why_it_asks(user, sgy):
    dialog = user.open(make_cube(sgy, lines=(5, 21), xy=None, code=3, order="<"))
    assert "bytes 5 and 21" in dialog.reason.text()
    assert dialog.form.edits["iline_byte"].placeholderText() == "Automatic (5)"
    assert dialog.form.edits["dt"].placeholderText() == "Automatic (4)"
    assert dialog.form.boxes["format"].currentText() == "Automatic (16-bit integer)"
    assert dialog.form.boxes["endian"].currentText() == "Automatic (Little-endian)"
    assert dialog.text.toPlainText() == "C 1 A TEST FILE"
    assert "No coordinates" in dialog.warnings.toPlainText()
    assert table(dialog)["21"] == ["CDP", "Crossline", "200 to 207", "200", "201", "202", "203", "204"]
    user.click(dialog.open_button)
    assert (dialog.result(), dialog.options) == (QDialog.DialogCode.Accepted, AUTOMATIC)


def test_a_file_without_an_interval_is_previewed_but_opens_only_once_it_is_given(user, qtbot, sgy):
    dialog = user.open(make_cube(sgy, {117: 0}, binary={3217: 0}))
    assert "no sample interval" in dialog.reason.text()
    assert "--dt" not in dialog.reason.text()
    assert dialog.focusWidget() is dialog.form.edits["dt"]
    assert section(dialog).y.label == "Sample number"
    assert "ms" not in dialog.facts.text() + dialog.outline.spec.title
    qtbot.keyClick(dialog.form.edits["dt"], Qt.Key.Key_Return)
    assert dialog.isVisible()
    user.type(dt="2,5")
    assert (section(dialog).y.label, section(dialog).y.high) == ("Time (ms)", pytest.approx(59.5 * 2.5))
    qtbot.keyClick(dialog.form.edits["dt"], Qt.Key.Key_Return)
    assert (dialog.result(), dialog.options) == (QDialog.DialogCode.Accepted, SegyOptions(dt=0.0025))


def test_typing_byte_positions_turns_a_line_into_a_volume(user, sgy):
    dialog = user.open(make_cube(sgy, lines=(233, 51), xy=(201, 205)))
    assert dialog.outline.spec is None
    user.type(iline_byte="233", xline_byte="51", x_byte="201", y_byte="205")
    assert (dialog.heading.text(), dialog.reason.text()) == ("Ready to open", "")
    assert dialog.outline.spec.pictures[0].x.label == "X (m)"
    assert section(dialog).title == "Inline 13"
    assert table(dialog)["51"][1:3] == ["Crossline", "200 to 207"]
    user.click(dialog.open_button)
    survey = open_survey(sgy, **dialog.options.model_dump())
    np.testing.assert_array_equal(survey.read(survey.grid), CUBE)


def test_the_outline_leaves_holes_clear(user, sgy):
    dialog = user.open(make_cube(sgy, take=(IL > 12) | (XL > 203), xy=None))
    image = dialog.outline.spec.pictures[0].layers[0].image
    assert [image.pixelColor(x, y).alpha() for x, y in ((20, 20), (180, 20), (20, 180))] == [0, 255, 255]


def test_depth_in_feet_relabels_the_interval_and_the_section(user, sgy):
    dialog = user.open(make_cube(sgy))
    user.choose("domain", "Depth in ft")
    user.type(dt="20")
    assert (dialog.form.unit.text(), section(dialog).y.label) == ("ft", "Depth (ft)")
    assert "cycles/km" in dialog.facts.text()
    assert dialog.options.dt == pytest.approx(20 * 0.3048 / 1000)


def test_floats_in_doubt_are_shown_both_ways_until_one_is_chosen(user, sgy):
    dialog = user.open(make_cube(sgy, traces=seismic(48), binary={3225: 1}))
    assert [picture.title for picture in dialog.section.spec.pictures] == [
        "As IEEE float (used)",
        "As IBM float",
    ]
    user.choose("format", "IBM")
    assert len(dialog.section.spec.pictures) == 1
    assert dialog.options.format == 1


def test_an_unknown_format_still_shows_the_headers(user, sgy):
    dialog = user.open(make_cube(sgy, code=3, binary={3225: 0}))
    assert not dialog.open_button.isEnabled()
    assert table(dialog)["189"][2] == "10 to 15"
    user.choose("format", "16-bit i")
    assert dialog.open_button.isEnabled()


@pytest.mark.parametrize(
    ("name", "text", "words"), [("iline_byte", "238", "1 to 237"), ("dt", "0.", "above 0")]
)
def test_an_impossible_entry_is_explained_and_blocks_opening(user, sgy, name, text, words):
    dialog = user.open(make_cube(sgy))
    user.type(**{name: text})
    assert words in dialog.reason.text()
    assert not dialog.open_button.isEnabled()


def test_earlier_choices_are_shown_and_can_be_forgotten(user, sgy):
    chosen = SegyOptions(
        iline_byte=193, xline_byte=189, dt=0.0125, domain="m", kind="3d", format=5, endian="big"
    )
    dialog = user.open(make_cube(sgy), chosen)
    assert (dialog.form.edits["dt"].text(), dialog.form.options()) == ("12.5", chosen)
    user.click(dialog.reset_button)
    user.wait()
    assert (dialog.options, dialog.form.unit.text()) == (AUTOMATIC, "ms")


def test_a_choice_cannot_be_accepted_before_it_has_been_tried(user, qtbot, sgy):
    dialog = user.open(make_cube(sgy))
    qtbot.keyClicks(dialog.form.boxes["endian"], "Little")
    dialog.accept()
    user.wait()
    dialog.accept()
    assert dialog.isVisible()
    assert "big-endian" in dialog.reason.text()


@pytest.mark.parametrize(("content", "words"), [(None, "does not exist"), (b"text\n" * 999, "not a SEG-Y")])
def test_a_hopeless_file_gets_its_reason(user, sgy, content, words):
    if content:
        sgy.write_bytes(content)
    dialog = user.open(sgy)
    assert words in dialog.reason.text()
    assert dialog.reason.textFormat() == Qt.TextFormat.PlainText
    assert not dialog.open_button.isEnabled()


@pytest.mark.parametrize("kind", [None, "3d", "2d", "gathers"])
@pytest.mark.parametrize("shape", [(1, 1), (2, 1), (48, 60)])
def test_every_kind_and_the_smallest_files_have_a_section(user, sgy, kind, shape):
    make(sgy, TRACES[: shape[0], : shape[1]], {189: IL, 193: XL, 37: XL, 181: XL, 185: 3 * IL})
    dialog = user.open(sgy, SegyOptions(kind=kind))
    assert dialog.open_button.isEnabled()
    assert section(dialog).layers[0].image.height() == shape[1]
    assert not dialog.grab().isNull()


def test_the_file_is_read_off_the_gui_thread_and_closing_drops_the_job(qtbot, jobs, sgy, monkeypatch):
    threads, inspect = [], segy_import.inspect
    monkeypatch.setattr(
        segy_import, "inspect", lambda *a: threads.append(threading.get_ident()) or inspect(*a)
    )
    dialog = SegyImportDialog(make_cube(sgy), AUTOMATIC, jobs)
    qtbot.addWidget(dialog)
    dialog.open()
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    qtbot.waitUntil(lambda: not jobs.running, timeout=30_000)
    assert len(threads) == 1
    assert threading.get_ident() not in threads
    assert dialog.section.spec is None


def test_it_fits_a_small_screen_and_every_control_has_a_tooltip(user, sgy):
    dialog = user.open(make_cube(sgy))
    assert dialog.width() <= 1300
    assert dialog.height() <= 700
    assert all(control.toolTip() for control in (*dialog.form.controls.values(), *dialog.buttons.buttons()))


def test_of_a_zgy_only_the_vertical_axis_is_asked(user, tmp_path):
    dialog = user.open(write_zgy(tmp_path / "a.zgy", CUBE, zunitname="", zinc=10))
    assert {name for name, control in dialog.form.controls.items() if control.isEnabled()} == {"domain", "dt"}
    user.choose("domain", "Depth in m")
    assert dialog.options == SegyOptions(domain="m")
    assert "Depth: 100 to 690 m" in dialog.facts.text()
