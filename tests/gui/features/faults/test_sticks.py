"""Picking, editing, importing and exporting fault sticks, by clicks and keys."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import tfgui
from tests.gui.driver import LEFT
from tests.surveys import tone_cube
from tfgui.project.fault_item import FaultEntry
from tfgui.project.store import load_project


@pytest.fixture
def picker(user, tmp_path):
    """On a slice at 400 ms, with sticks on inlines 14 and 26: crossline = 96 + inline / 3 + time / 100 ms."""
    user.drop(tone_cube(tmp_path / "tones.sgy"))
    user.state.without_undo(follow=False, time=0.4)
    user.app.raised.emit("section")
    user.press("S")
    for inline, crossline in ((14, 103), (26, 107)):
        user.state.without_undo(inline=inline)
        user.wait()
        for step in (4, 0, 2):
            user.click("section", crossline + step, 200 + 100 * step)
    user.press("Return")
    return user


def faults(user):
    return user.state.project.of_kind(FaultEntry)


def drawn(user, pane):
    return [curve for curve in user.picture(pane).curves if curve.label.startswith("F1")]


def test_sticks_on_two_lines_make_a_surface_that_cuts_the_lines_between_and_the_map(picker):
    (fault,) = faults(picker)
    np.testing.assert_allclose(fault.sticks[0], [(14, 103, 0.2), (14, 105, 0.4), (14, 107, 0.6)], atol=0.005)
    picker.state.without_undo(inline=20)
    picker.wait()
    (curve,) = drawn(picker, "section")
    np.testing.assert_allclose(curve.x, 103 + curve.y / 100, atol=0.1)
    (curve,) = drawn(picker, "map")
    np.testing.assert_allclose(curve.x, 105 + (curve.y - 14) / 3, atol=0.1)
    assert np.ptp(curve.y) == pytest.approx(12)
    picker.state.without_undo(inline=30)
    picker.wait()
    assert drawn(picker, "section") == []


def test_a_point_is_dragged_or_removed_and_a_stick_deleted(picker):
    before = faults(picker)
    picker.drag("section", (109, 400), (111, 450))
    assert faults(picker)[0].sticks[1][1] == pytest.approx((26, 111, 0.45), abs=0.005)
    widget, point = picker._pixel("section", 111, 450, 0)
    QTest.mouseClick(widget, LEFT, Qt.KeyboardModifier.ShiftModifier, point)
    picker.wait()
    assert [len(stick) for stick in faults(picker)[0].sticks] == [3, 2]
    picker.command("Delete stick")
    assert faults(picker)[0].sticks == before[0].sticks[:1]
    for _ in range(3):
        picker.press("Ctrl+Z")
    assert faults(picker) == before


def test_a_second_stick_on_a_line_starts_a_fault_or_replaces_the_first(picker):
    picker.click("section", 102, 300)
    picker.click("section", 101, 700, double=True)
    assert [len(each.sticks) for each in faults(picker)] == [2, 1]
    picker.push(picker.window.notice.offer)
    (fault,) = faults(picker)
    assert [stick[0][:2] for stick in fault.sticks] == [(14, 103), (26, 102)]


@pytest.mark.parametrize("suffix", [".txt", ".dat", ".pol"])
def test_exported_sticks_come_back_by_a_drop_and_are_saved(picker, tmp_path, suffix):
    (picked,) = faults(picker)
    picker.command("Export faults…")
    picker.name_file(path := tmp_path / f"out{suffix}")
    (read,) = tfgui.read_faults(path, picker.state.survey)
    np.testing.assert_allclose(read.sticks, picked.sticks, atol=1e-3)
    picker.command("Delete selected")
    picker.drop(path)
    picker.drop(path)
    (fault,) = faults(picker)
    np.testing.assert_allclose(fault.sticks, picked.sticks, atol=1e-3)
    assert not picker.state.horizons and not picker.state.project.wells and not picker.problems
    picker.press("Ctrl+S")
    picker.name_file(tmp_path / "a.tfproj")
    assert load_project(tmp_path / "a.tfproj").of_kind(FaultEntry) == (fault,)
