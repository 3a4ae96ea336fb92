"""The preview of well tables, the seismic datum, and a well's notes."""

from pathlib import Path

import pytest
from PySide6.QtWidgets import QTextBrowser, QToolButton

from tests.wells.well_texts import AWAY, DOWN, FOOT, las
from tfgui.gui.features.wells.column_dialog import ColumnDialog
from tfgui.project.store import load_project, save_project
from tfgui.project.well_layouts import read_layout

SURVEY = "MD;Inc;Kurs\n0;0;0\n1000;0;90\n2000;30;90\n"


@pytest.fixture(autouse=True)
def _own_layouts(tmp_path, monkeypatch):
    monkeypatch.setattr("tfgui.project.well_layouts.settings_folder", lambda: tmp_path / "settings")


def test_columns_are_named_in_a_preview_and_remembered_for_like_files(surveyor, tmp_path, qtbot):
    user = surveyor
    (first := tmp_path / "B-1.csv").write_text(SURVEY)
    (second := tmp_path / "B-2.csv").write_text(SURVEY.replace(";90", ";270"))
    user.drop(first)
    dialog = user.dialog()
    assert isinstance(dialog, ColumnDialog)
    qtbot.waitUntil(lambda: "azimuths" in dialog.reason.text())
    assert [box.currentText() for box in dialog.grid.roles] == ["Measured depth", "Inclination", "Not used"]
    assert not dialog.open_button.isEnabled() and dialog.canvas.spec is None
    user.choose(dialog.grid.roles[2], "Azimuth")
    user.choose(dialog.grid.units[0], "ft")
    qtbot.waitUntil(dialog.open_button.isEnabled)
    drawn = dialog.canvas.spec.pictures[1].curves[0]
    assert (drawn.x[-1], drawn.y[-1]) == pytest.approx((AWAY * FOOT, DOWN * FOOT))
    user.push(dialog.open_button)
    user.drop(second)
    ends = {each.name: each.well.path.at(each.well.bottom)[0] for each in user.state.project.wells}
    assert ends == pytest.approx({"B-1": AWAY * FOOT, "B-2": -AWAY * FOOT})


def test_another_question_leads_to_the_preview_and_is_answered_there(surveyor, tmp_path, qtbot):
    user = surveyor
    (shots := tmp_path / "B-2.txt").write_text("MD(m) Time(ms)\n850 500\n1700 1000\n")
    user.drop(shots)
    user.push(user.dialog().columns_button)
    dialog = user.dialog()
    qtbot.waitUntil(dialog.answers.isVisible)
    user.choose(dialog.answers, "Metres and one-way")
    qtbot.waitUntil(dialog.open_button.isEnabled)
    assert dialog.boxes["time_kind"].currentText() == "One-way"
    dialog.remember.click()
    user.push(dialog.open_button)
    assert user.state.project.wells[0].well.time_at(1700) == pytest.approx(2)
    assert not (tmp_path / "settings").exists()


def test_wells_follow_the_projects_datum_and_coordinate_system(surveyor, tmp_path):
    user = surveyor
    header = "EKB.M 610 :|LATI.DEG 56.887519 :|LONG.DEG 2.476583 :"  # 1/2-1, whose X and Y are published too
    (logs := tmp_path / "K-4.las").write_text(las("DEPT.M :|GR. :", "900 1|1600 2", header))
    (shots := tmp_path / "K-4.txt").write_text("SRD: 600 m\nMD (m),TWT (ms)\n610,400\n1510,1000\n")
    user.drop(logs, shots)
    user.command("Seismic datum…")
    dialog = user.dialog()
    user.type(dialog.edits["datum"], 800)
    user.type(dialog.edits["replacement_velocity"], 2)
    assert not dialog.open_button.isEnabled() and "from 300" in dialog.reason.text()
    user.type(dialog.edits["replacement_velocity"], 2000)
    user.push(dialog.open_button)
    user.state.without_undo(epsg=23031)
    user.wait()
    user.press("Ctrl+Z")
    user.state.redo()
    user.wait()
    save_project(tmp_path / "a.tfproj", user.state.project)
    for well in (user.state.project.wells[0].well, load_project(tmp_path / "a.tfproj").wells[0].read().well):
        assert well.time_at(1510) == pytest.approx(1.2) and not well.doubts
        assert well.head == pytest.approx((468106.29, 6305128.26), abs=0.1)


def test_the_browser_counts_a_wells_doubts_and_opens_them_with_room(surveyor, well_files):
    user = surveyor
    user.drop(well_files[0])
    assert not any("estimated" in page.toPlainText() for page in user.window.findChildren(QTextBrowser))
    (button,) = (each for each in user.window.findChildren(QToolButton) if each.text() == "1 to check…")
    user.push(button)
    notes = user.dialog().notes
    assert notes.toPlainText().startswith("To check\nThere are no checkshots") and notes.width() > 500


def test_the_first_version_of_a_layout_opens():
    layout = read_layout(Path(__file__).parents[3] / "samples/well-layout-1.json")
    assert (layout.options.columns, layout.options.units) == (
        ("md", "inclination", "azimuth"),
        ("ft", "", ""),
    )
