import numpy as np
import pytest
from PySide6.QtCore import Qt

from tests.gui.features.filtering.bench import (
    BEFORE,
    DT,
    OFFSETS,
    REMOVED,
    RESULT,
    chirp,
    decibels,
    during,
    tone,
)
from tfgui import cli, open_survey
from tfgui.survey.segy.segy_writer import write_segy

MIDDLE = during(0.7, 1.3)
AROUND_THE_TONE = (6, 400), (26, 1600)


def near(expected):
    """To a pixel or two; (s, Hz)."""
    return [(pytest.approx(t, abs=0.012), pytest.approx(f, abs=0.6)) for t, f in expected]


def click_corners(masker, *corners):
    masker.push(masker.panel.masks.tools["polygon"])
    for corner in corners:
        masker.click("filter", *corner, plot=BEFORE)


def test_a_box_removes_or_keeps_what_it_covers(masker):
    assert not masker.panel.apply.isEnabled()
    masker.draw("box", *AROUND_THE_TONE)
    assert list(zip(masker.masks[0].times, masker.masks[0].freqs, strict=True)) == near([(0.4, 6), (1.6, 26)])
    assert decibels(chirp()[MIDDLE], masker.shown(RESULT)[3, MIDDLE]) > 25
    assert np.abs(masker.shown(REMOVED)[:, during(0.1, 0.25)]).max() < 0.1
    assert masker.state.history.unsaved
    masker.choose(masker.panel.masks.boxes["action"], "Keep")
    assert decibels(tone()[MIDDLE], masker.shown(RESULT)[3, MIDDLE]) > 25


def test_a_taper_fades_the_edge_of_a_mask(masker):
    masker.draw("box", *AROUND_THE_TONE)
    masker.type(masker.panel.masks.boxes["time_taper"], 300)
    halfway = during(0.25 - 1 / 30, 0.25 + 1 / 30)
    assert np.sqrt(2 * np.mean(masker.shown(REMOVED)[0, halfway] ** 2)) == pytest.approx(0.5, abs=0.08)


def test_a_polygon_is_clicked_corner_by_corner(masker):
    click_corners(masker, (5, 300), (28, 500), (70, 900))
    masker.key(Qt.Key.Key_Backspace)
    masker.key(Qt.Key.Key_Return)
    assert "at least 3 corners" in masker.problems.pop()
    masker.click("filter", 28, 1500, plot=BEFORE)
    masker.click("filter", 5, 1700, plot=BEFORE, double=True)
    assert list(masker.masks[0].points) == near([(0.3, 5), (0.5, 28), (1.5, 28), (1.7, 5)])
    assert decibels(tone()[MIDDLE], masker.shown(REMOVED)[0, MIDDLE]) > 25
    assert masker.state.view.section_shows == "amplitude"  # a double click elsewhere sets the slice


def test_escape_drops_an_unfinished_polygon(masker):
    click_corners(masker, (5, 300), (28, 500), (28, 900))
    masker.key(Qt.Key.Key_Escape)
    masker.key(Qt.Key.Key_Return)
    assert not masker.masks
    masker.key(Qt.Key.Key_Escape)
    assert masker.panel.masks.tools["select"].isChecked()


def test_a_band_snaps_to_the_ridge_near_the_stroke(masker):
    stroke = (45, 200), (47, 1000), (61, 1800)  # up to 3 Hz off
    masker.draw("band", *stroke)
    times, freqs = np.transpose(masker.masks[0].points)
    at = np.linspace(0.25, 1.75, 20)
    assert np.interp(at, times, freqs) == pytest.approx(40 + 10 * at, abs=1.2)
    assert decibels(chirp()[MIDDLE], masker.shown(REMOVED)[0, MIDDLE]) > 20
    masker.push(masker.panel.masks.tools["band"])
    masker.push(masker.panel.masks.snap)
    masker.draw("band", *stroke)
    assert np.interp(1, *np.transpose(masker.masks[1].points)) == pytest.approx(47, abs=0.6)


def test_a_shape_that_covers_nothing_is_refused(masker):
    masker.draw("band", (20, 1000), (60, 1000))
    masker.draw("box", (20, 1000), (60, 1000))
    assert not masker.masks and len(masker.problems) == 2


def test_each_drag_is_one_step_to_undo(masker):
    masker.draw("box", (10, 400), (20, 800))
    masker.drag("filter", (15, 600), (25, 700), (35, 900), plot=BEFORE)
    masker.drag("filter", (40, 1100), (45, 1300), (50, 1500), plot=BEFORE)
    masker.choose(masker.view.gain["kind"], "AGC")
    stages = [[(0.7, 30), (1.5, 50)], [(0.7, 30), (1.1, 40)], [(0.4, 10), (0.8, 20)]]
    for stage in stages:
        assert list(zip(masker.masks[0].times, masker.masks[0].freqs, strict=True)) == near(stage)
        masker.press("Ctrl+Z")
    assert not masker.masks and not masker.shown(REMOVED).any()
    assert masker.view.gain["kind"].currentText() == "AGC"
    masker.command("Redo")
    assert masker.masks[0].times == pytest.approx((0.4, 0.8), abs=0.012)


def test_a_double_click_adds_or_removes_a_corner(masker):
    click_corners(masker, (10, 400), (50, 400), (50, 1400), (10, 400))
    masker.click("filter", 50, 900, plot=BEFORE, double=True)
    masker.drag("filter", (50, 900), (70, 1000), plot=BEFORE)
    masker.click("filter", 50, 400, plot=BEFORE, double=True)
    assert list(masker.masks[0].points) == near([(0.4, 10), (1.0, 70), (1.4, 50)])
    masker.click("filter", 10, 400, plot=BEFORE, double=True)
    assert "needs these 3 corners" in masker.problems.pop() and len(masker.masks[0].points) == 3


def test_a_mask_under_another_can_be_selected_and_deleted(masker):
    masker.draw("box", (20, 800), (30, 1200))
    masker.draw("box", (10, 400), (50, 1600))
    large, listed = masker.masks[1], masker.panel.masks.list
    masker.click("filter", 25, 1000, plot=BEFORE)
    assert (listed.count(), listed.currentRow()) == (2, 0)
    masker.key(Qt.Key.Key_Delete)
    assert masker.masks == (large,) and not masker.panel.masks.delete.isEnabled()
    masker.push(listed.viewport())
    listed.setCurrentRow(0)
    masker.push(masker.panel.masks.delete)
    assert not masker.masks


def centres(removed):
    """The time (s) around which each trace's energy lies."""
    return (removed**2 * DT * np.arange(removed.shape[1])).sum(axis=1) / (removed**2).sum(axis=1)


def test_a_mask_follows_offset_from_the_trace_it_was_drawn_on(masker, tmp_path):
    write_segy(tmp_path / "shot.sgy", np.tile(tone() + chirp(), (64, 1)), DT, offsets=OFFSETS)
    masker.open(tmp_path / "shot.sgy", "Masks")
    masker.type(masker.view.trace, 20)
    masker.draw("box", (6, 600), (26, 1000))
    masker.choose(masker.panel.masks.boxes["follow"], "Offset")
    masker.type(masker.panel.masks.boxes["velocity"], 800)
    expected = 0.8 + (np.abs(OFFSETS) - abs(OFFSETS[19])) / 800
    assert centres(masker.shown(REMOVED)) == pytest.approx(expected, abs=0.02)
    masker.type(masker.view.trace, 60)
    masker.drag("filter", (16, 1000 * expected[59]), (16, 1000 * expected[59] + 200), plot=BEFORE)
    assert centres(masker.shown(REMOVED)) == pytest.approx(expected + 0.2, abs=0.025)


def test_a_mask_follows_a_horizon_once_there_is_one(masker, tmp_path):
    masker.draw("box", (6, 600), (26, 1000))
    follow = masker.panel.masks.boxes["follow"]
    masker.choose(follow, "Horizon")
    assert "no horizon" in masker.problems.pop() and follow.currentText() == "Fixed in time"
    picks = (f"{il} {xl} {500 + 40 * xl}\n" for il in (1, 2, 3) for xl in range(1, 13))
    (tmp_path / "dip.txt").write_text("".join(picks))
    masker.open(tmp_path / "dip.txt")
    masker.choose(follow, "Horizon")
    expected = 0.8 + 0.04 * (np.arange(1, 13) - masker.state.view.crossline)
    assert centres(masker.shown(REMOVED)) == pytest.approx(expected, abs=0.02)
    masker.apply(tmp_path / "out.sgy")
    removed = tone() + chirp() - open_survey(tmp_path / "out.sgy").traces()[:12]
    assert centres(removed) == pytest.approx(expected, abs=0.02)


def test_saved_masks_give_the_preview_on_the_command_line_and_load_again(masker, tones_file, tmp_path):
    masker.draw("box", *AROUND_THE_TONE)
    drawn, result, saved = masker.masks, masker.shown(RESULT), tmp_path / "masks.json"
    masker.push(masker.panel.masks.save)
    masker.name_file(saved)
    assert cli.main(["filter", str(tones_file), "--mask", str(saved), "-o", str(tmp_path / "out.sgy")]) == 0
    assert np.array_equal(open_survey(tmp_path / "out.sgy").traces()[12:24], result)
    masker.push(masker.panel.masks.delete)
    masker.state.without_undo(method="stft", window={})
    masker.push(masker.panel.masks.load)
    masker.name_file(saved)
    assert masker.masks == drawn and np.array_equal(masker.shown(RESULT), result)
    saved.write_text("{")
    masker.push(masker.panel.masks.load)
    masker.name_file(saved)
    assert "damaged" in masker.problems.pop() and masker.masks == drawn


def test_a_mask_follows_a_horizon_that_was_opened_on_another_volume_of_the_grid(masker, tones_file, tmp_path):
    picks = (f"{il} {xl} {500 + 40 * xl}\n" for il in (1, 2, 3) for xl in range(1, 13))
    (tmp_path / "dip.txt").write_text("".join(picks))
    (tmp_path / "second.sgy").write_bytes(tones_file.read_bytes())
    masker.open(tmp_path / "dip.txt")
    masker.open(tmp_path / "second.sgy", "Masks")
    masker.draw("box", (6, 600), (26, 1000))
    masker.choose(masker.panel.masks.boxes["follow"], "Horizon")
    expected = 0.8 + 0.04 * (np.arange(1, 13) - masker.state.view.crossline)
    assert masker.state.survey.name == "second" and not masker.problems
    assert centres(masker.shown(REMOVED)) == pytest.approx(expected, abs=0.02)
