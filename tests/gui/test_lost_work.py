"""Clicking in one's own order loses nothing."""

import json
import shutil
import threading

import numpy as np
import pytest
from pptx import Presentation
from PySide6.QtCore import Qt
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from tests.surveys import DT, ILINES, TIMES, XLINES, tone_cube
from tfgui.gui.core.jobs import WRITING
from tfgui.gui.features.filtering import filter_files
from tfgui.gui.shell.event_loop import FileOpener, remember_preferences, start
from tfgui.project.preferences import load_preferences
from tfgui.project.presets import Preset
from tfgui.project.store import load_project
from tfgui.survey import SegyOptions, write_segy


def save(user, path):
    user.press("Ctrl+S")
    user.name_file(path)
    return path


def point(user, crossline=105):
    user.press("P")
    user.click("map", crossline, 22)


def part_of_tones(path, rows):
    ilines, xlines = (grid.ravel() for grid in np.meshgrid(ILINES[rows], XLINES, indexing="ij"))
    traces = np.tile(np.cos(2 * np.pi * 20 * TIMES), (len(ilines), 1)).astype(np.float32)
    write_segy(path, traces, DT, ilines=ilines, xlines=xlines)
    return path


def question(user):
    return user.dialog(QMessageBox).text()


def test_keys_reach_only_what_can_be_seen(tones):
    tray = tones.dock("report")
    tones.press("C")
    tones.press("C")
    tones.push(tray.cards.viewport())
    tones.click_tab("Survey")
    point(tones)
    tones.key(Qt.Key.Key_Delete)
    tones.key(Qt.Key.Key_Delete)
    assert (tones.state.project.picks, len(tones.state.project.captures)) == ((), 2)

    tones.click_tab("Report")
    tray.caption.setFocus()
    QTest.keyClicks(tray.caption, "Channel")
    tones.click_tab("Survey")
    inline = tones.state.view.inline
    for key in (Qt.Key.Key_X, Qt.Key.Key_X):
        tones.key(key)
    assert {each.caption for each in tones.state.project.captures} == {"", "Channel"}
    assert tones.state.view.inline == inline + 4
    for _ in range(60):
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        assert not tray.isAncestorOf(QApplication.focusWidget())


def test_delete_over_a_view_spares_a_hidden_pick_and_a_survey(tones):
    point(tones)
    tones.row("Point 1").setCheckState(0, Qt.CheckState.Unchecked)
    for row in ("Point 1", "tones"):
        tones.click_row(row)
        tones.dock("map").canvas.setFocus()
        tones.key(Qt.Key.Key_Delete)
        assert tones.state.survey and len(tones.state.project.picks) == 1


def test_slides_warn_of_a_changed_source_until_the_project_is_saved(tones, tmp_path):
    def notes(name):
        tones.push(tones.dock("report").slides)
        tones.name_file(tmp_path / name)
        return Presentation(tmp_path / name).slides[1].notes_slide.notes_text_frame.text

    tones.press("C")
    project = save(tones, tmp_path / "day.tfproj")
    tones.command("New project")
    (tmp_path / "tones.sgy").unlink()
    part_of_tones(tmp_path / "tones.sgy", slice(0, 4))
    tones.drop(project)
    assert "Warning: The data of tones" in notes("before.pptx")
    tones.press("Ctrl+S")
    assert "has changed" not in notes("after.pptx")


@pytest.mark.parametrize("how", ["replaced", "relocated"])
def test_a_changed_source_is_announced_and_no_pick_is_dropped(tones, tmp_path, how):
    tones.press("H")
    tones.click("section", 103, 345)
    tones.press("T")
    before = tones.state.horizon.grid.times
    project = save(tones, tmp_path / "day.tfproj")
    tones.command("New project")
    (tmp_path / "tones.sgy").unlink()
    crop = part_of_tones(tmp_path / ("tones.sgy" if how == "replaced" else "crop.sgy"), slice(0, 4))
    tones.drop(project)
    if how == "relocated":
        tones.answer("Locate…")
        tones.name_file(crop)
    assert "has changed" in tones.window.notice.text.text() and "64 outside" in tones.problems[-1]
    tones.click_row("Horizon 1")
    tones.press("H")
    tones.click("section", 112, 345)
    tones.press("Ctrl+S")
    (after,) = load_project(project).horizons
    assert np.array_equal(after.grid.times[:, :8], before[:, :8], equal_nan=True)
    assert np.isfinite(after.grid.times[:, 8:]).sum() == 1 and len(after.seeds) == 2


def test_two_windows_on_one_project_are_warned_and_neither_overwrites_the_other(tones, new_window, tmp_path):
    project = save(tones, tmp_path / "day.tfproj")
    second = new_window()
    second.drop(project)
    assert "also open in another window" in second.problems[0]
    point(tones, 103)
    tones.press("Ctrl+S")
    point(second, 110)
    second.press("Ctrl+S")
    assert "has changed" in question(second)
    second.answer("Save as…")
    second.name_file(tmp_path / "other.tfproj")
    places = [load_project(path).picks[0].points[0][1] for path in (project, tmp_path / "other.tfproj")]
    assert places == pytest.approx([103, 110], abs=0.1)
    assert "another window" not in second.window.notice.text.text()


def test_recovering_a_named_project_leaves_the_user_in_it(tones, new_window, qtbot, tmp_path):
    project = save(tones, tmp_path / "day.tfproj")
    point(tones)
    copy = tones.window.recovery.path
    qtbot.waitUntil(copy.exists)
    shutil.copy(copy, copy.with_stem("killed"))
    tones.window.close_anyway()
    later = new_window()
    start(later.window, [project], SegyOptions())
    later.wait()
    assert "day.tfproj, last changed on" in question(later)
    later.answer("Recover")
    assert not later.asked and (later.state.project_path, len(later.state.project.picks)) == (project, 1)
    assert load_project(later.window.recovery.path).picks
    later.press("Ctrl+S")
    assert not later.asked and load_project(project).picks


def test_closing_while_a_file_is_written_asks(user):
    for lane in WRITING:
        finish = threading.Event()
        user.app.jobs.submit(lane, "Writing talk.pptx", lambda _, finish=finish: finish.wait(60))
        user.window.close()
        box = user.dialog(QMessageBox)
        assert "talk.pptx" in box.text() and box.defaultButton().text() == "Cancel"
        finish.set()
        user.answer("Cancel")
        assert user.window.isVisible()


def test_changed_settings_are_asked_about_and_moving_around_is_not(tones, tmp_path):
    project = save(tones, tmp_path / "day.tfproj")
    tones.press("X")
    assert "•" not in tones.window.windowTitle()
    tones.state.without_undo(rgb=(15.0, 25.0, 35.0), window={"cycles": 3.0})
    tones.window.close()
    tones.answer("Save")
    view = load_project(project).view
    assert (view.rgb, view.window) == ((15, 25, 35), {"cycles": 3})


def test_a_note_that_is_still_being_typed_is_saved(tones, tmp_path):
    project = save(tones, tmp_path / "day.tfproj")
    point(tones)
    QTest.keyClicks(tones.dock("survey").facts.note, "dry")
    tones.command("Save project")
    assert load_project(project).picks[0].note == "dry"
    tones.command("Undo")
    assert tones.state.project.picks[0].note == ""


def test_clicks_on_a_layer_are_work_that_is_undone_and_asked_about(tones, tmp_path):
    state, clicks = tones.state, ((22, 103, 0.35), (14, 104, 0.35))
    before = state.view
    state.with_undo("Follow layer", view=state.view.but(follow=True, through=clicks))
    tones.drop(part_of_tones(tmp_path / "other.sgy", slice(0, 4)))
    assert state.history.unsaved
    tones.command("Undo")
    assert state.view == before and not state.history.unsaved
    tones.command("Redo")
    assert state.view.surface.through == clicks


def test_a_capture_keeps_the_base_of_its_slice(tones, tmp_path):
    for name, time in (("base", 600), ("top", 400)):
        (tmp_path / f"{name}.txt").write_text("".join(f"{i} {x} {time}\n" for i in ILINES for x in XLINES))
        tones.drop(tmp_path / f"{name}.txt")
    tones.state.without_undo(base=tones.state.horizons[0].id, fraction=0.25, map_shows="time")
    tones.click("map", 105, 22)
    tones.press("C")
    tones.click_tab("Survey")
    tones.click_row("base")
    tones.command("Delete selected")
    tones.drop(save(tones, tmp_path / "day.tfproj"))
    tones.click_tab("Report")
    tones.push(tones.dock("report").back)
    assert tones.picture("map").read(105, 22)[0] == pytest.approx(450)


def test_undo_goes_to_the_survey_and_the_line_of_what_it_undoes(tones, tmp_path):
    tones.press("P")
    tones.click("section", 105, 300)
    inline = tones.state.view.inline
    tones.press("X")
    tones.drop(part_of_tones(tmp_path / "other.sgy", slice(0, 4)))
    tones.press("Ctrl+Z")
    assert (tones.state.entry.name, tones.state.view.inline, tones.state.project.picks) == (
        "tones",
        inline,
        (),
    )
    assert "Add Point 1" in tones.window.notice.text.text()


@pytest.mark.parametrize("finishing", ["filter", "survey", "horizon"])
def test_finished_work_leaves_a_shape_that_is_being_drawn(tones, tmp_path, monkeypatch, finishing):
    tones.press("G")
    for corner in ((103, 14), (112, 14)):
        tones.click("map", *corner)
    view = tones.state.view
    if finishing == "filter":
        monkeypatch.setattr(tones.app, "ask_export", lambda *arguments: arguments[-1](tmp_path / "out.sgy"))
        filter_files.apply(tones.app, whole=True, with_removed=False)
        tones.wait()
    elif finishing == "survey":
        tones.drop(part_of_tones(tmp_path / "other.sgy", slice(0, 4)))
    else:
        (tmp_path / "top.txt").write_text("".join(f"{i} {x} 400\n" for i in ILINES for x in XLINES))
        tones.drop(tmp_path / "top.txt")
    assert len(tones.state.project.surveys + tones.state.horizons) == 2 and tones.state.view == view
    tones.click("map", 112, 30, double=True)
    assert len(tones.state.project.picks[0].points) == 3


def test_the_corners_of_a_shape_outlast_a_stray_click_an_undo_and_another_tool(tones):
    point(tones)
    tones.press("G")
    for corner in ((103, 14), (112, 14), (112, 30), (103, 30)):
        tones.click("map", *corner)
    tones.click("section", 105, 300)
    tones.press("G")
    tones.press("Ctrl+Z")
    tones.press("B")
    assert [len(pick.points) for pick in tones.state.project.picks] == [1, 3]
    tones.press("L")
    for corner in ((104, 16), (110, 20)):
        tones.click("map", *corner)
    tones.window.close()
    tones.answer("Cancel")
    assert tones.state.project.picks[-1].shape == "polyline"


def test_undo_brings_back_the_clicks_that_returning_to_a_capture_replaced(tones):
    clicks = ((22, 103, 0.35), (14, 104, 0.35))
    tones.press("C")
    tones.state.with_undo("Correct the layer", view=tones.state.view.but(through=clicks))
    tones.push(tones.dock("report").back)
    assert len(tones.state.view.surface.through) == 1
    tones.command("Undo")
    assert tones.state.view.surface.through == clicks


def test_two_windows_keep_each_others_presets(new_window):
    one, other = new_window(), new_window()
    for user, name in ((one, "Mine"), (other, "Yours")):
        remember_preferences(user.app)
        user.state.without_undo(
            preferences=user.state.preferences.but(presets=(Preset.of(name, user.state.view),))
        )
        user.wait()
    one.state.without_undo(preferences=one.state.preferences.but(cache_mb=300))
    one.wait()
    assert {preset.name for preset in load_preferences()[0].presets} == {"Mine", "Yours"}
    one.state.without_undo(preferences=one.state.preferences.but(presets=()))
    one.wait()
    stored, _ = load_preferences()
    assert ([preset.name for preset in stored.presets], stored.cache_mb) == (["Yours"], 300)


def test_the_warning_of_close_survey_defaults_to_cancel(tones):
    point(tones)
    tones.click_row("tones")
    tones.command("Delete selected")
    QTest.keyClick(tones.dialog(QMessageBox), Qt.Key.Key_Return)
    tones.wait()
    assert not tones.asked and tones.state.project.picks


def test_a_double_clicked_file_opens_in_place_of_the_demo(user, tmp_path):
    opener = FileOpener(user.app)
    opener.eventFilter(user.window, QFileOpenEvent(str(tone_cube(tmp_path / "early.sgy"))))
    start(user.window, opener.take_early(), SegyOptions())
    user.wait()
    opener.eventFilter(user.window, QFileOpenEvent(str(tone_cube(tmp_path / "late.sgy"))))
    user.wait()
    assert [entry.name for entry in user.state.project.surveys] == ["early", "late"]


def test_a_demo_that_was_only_looked_at_gives_way_to_the_users_file(user, tmp_path):
    opener = FileOpener(user.app)
    start(user.window, opener.take_early(), SegyOptions())
    user.command("Open demo survey")
    opener.eventFilter(user.window, QFileOpenEvent(str(tone_cube(tmp_path / "tones.sgy"))))
    user.wait()
    assert [entry.name for entry in user.state.project.surveys] == ["tones"]


def test_an_absurd_project_is_refused_with_the_limit_and_the_open_one_stays(tones, tmp_path):
    point(tones)
    stored = save(tones, tmp_path / "day.tfproj").read_text()
    far, huge, shifted, tangle, crowd = (json.loads(stored) for _ in range(5))
    far["picks"][0] |= {"shape": "polyline", "points": [[12, 100, None], [1e9, 100, None]]}
    huge["view"]["inline"] = 10**400
    shifted["view"]["shift"] = 1e300
    tangle["view"]["path"] = [[12, 100], [30, 114]] * 6000
    crowd["picks"] *= 10_001
    limits = ("10,000,000", "18", "1,000,000,000,000", "10,000", "10,000")
    for fields, limit in zip((far, huge, shifted, tangle, crowd), limits, strict=True):
        (tmp_path / "bad.tfproj").write_text(json.dumps(fields))
        tones.drop(tmp_path / "bad.tfproj")
        assert (
            f"the limit is {limit}." in tones.problems[-1] and tones.state.project_path.name == "day.tfproj"
        )
