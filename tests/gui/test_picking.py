import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QMenu

import tfgui
from tfgui.survey.horizons import read_map


def times(user):
    """Of the first horizon, in ms."""
    return 1000 * user.state.horizons[0].grid.times


def draw(user, key, pane, *corners):
    user.press(key)
    for corner in corners:
        user.click(pane, *corner)
    user.press("Return")


@pytest.mark.parametrize(("snap", "expected"), [("Peak", 350), ("Trough", 325), ("Zero", 337.5)])
def test_a_pick_snaps_between_samples(tones, snap, expected):
    tones.press("H")
    tones.choose(tones.window.findChild(QComboBox, "snap"), snap)
    tones.click("section", 103, 338)
    assert times(tones)[6, 3] == pytest.approx(expected, abs=0.3)
    assert np.isfinite(times(tones)).sum() == 1


def test_a_drag_is_one_step_and_the_eraser_takes_picks_away(tones):
    tones.press("H")
    tones.drag("section", (101, 345), (106, 355))
    assert times(tones)[6, 1:7] == pytest.approx([350] * 6, abs=0.3)
    assert tones.picture("section").curves[0].y[1:7] == pytest.approx([350] * 6, abs=0.3)
    tones.press("E")
    tones.drag("section", (103, 500), (104, 500))
    assert np.flatnonzero(np.isfinite(times(tones)[6])).tolist() == [1, 2, 5, 6]
    tones.press("Ctrl+Z")
    assert np.isfinite(times(tones)).sum() == 6
    tones.press("Ctrl+Z")
    assert tones.state.horizons == ()
    tones.command("Redo")
    assert np.isfinite(times(tones)).sum() == 6


def test_tracking_stops_where_the_waveform_changes_and_the_map_follows(tones):
    tones.press("H")
    tones.click("section", 103, 345)
    tones.press("Shift+T")
    assert np.argwhere(np.isfinite(times(tones))).tolist() == [[6, column] for column in range(8)]
    tones.press("T")
    assert np.isfinite(times(tones)).sum() == 12 * 8 - 1
    assert tones.spec("map").title.startswith("Horizon 1")
    assert tones.picture("map").read(103, 30)[0] == pytest.approx(3, rel=0.02)
    for _ in range(3):
        tones.press("Ctrl+Z")
    assert tones.spec("map").title.startswith("Time slice")
    assert tones.dock("map").surface.currentText() == "Time slice"


def test_a_polygon_has_its_area_and_its_spectrum_beside_the_rest(tones):
    draw(tones, "G", "map", (108, 14), (114, 14), (114, 30), (108, 30))
    page = tones.dock("survey").facts.page.toPlainText().split()
    assert float(page[page.index("Area") + 1]) == pytest.approx(0.15 * 0.4, rel=0.04)
    rest, inside = tones.dock("transform").frequencies.plot.spec.pictures[0].curves
    assert (rest.x[rest.y.argmax()], inside.x[inside.y.argmax()]) == pytest.approx((20, 40), abs=1)
    assert tones.picture("section").curves[0].x.tolist() == [114, 108]  # where it cuts the line


def test_a_polyline_on_the_map_opens_as_a_section(tones):
    draw(tones, "L", "map", (103, 10), (103, 32))
    tones.state.with_undo(
        "Bend",
        picks=(tones.state.project.picks[0].but(points=((10, 103, 0.5), (32, 103, 0.5), (32, 107, 0.5))),),
    )
    tones.click_row("Polyline 1", double=True)
    picture = tones.picture("section")
    assert (picture.x.label, picture.x.high) == ("Distance (m)", pytest.approx(550 + 100 + 12.5))
    assert picture.values.channels[0, 0, [0, -1]] == pytest.approx([1, 3.2])


def test_an_unfinished_shape_can_be_taken_back_or_dropped(tones):
    tones.press("L")
    for corner in ((102, 200), (105, 300), (109, 800)):
        tones.click("section", *corner)
    tones.press("Backspace")
    tones.click("section", 112, 400, double=True)
    assert [point[1] for point in tones.state.project.picks[0].points] == [102, 105, 112]
    tones.click("section", 102, 600)
    tones.press("Esc")
    assert (tones.state.draft, len(tones.state.project.picks)) == (None, 1)


def test_a_click_on_the_time_frequency_picture_records_it_and_can_set_the_slice(tones):
    tones.press("Q")
    tones.click("section", 112, 500)
    tones.choose(tones.dock("transform").method.chooser, "Noisy data")
    tones.press("P")
    tones.click("trace", 40, 600, plot=1, double=True)
    (reading,) = tones.state.project.picks
    assert (reading.frequency, reading.points[0][2], reading.amplitude) == pytest.approx(
        (40, 0.6, 2.2), rel=0.02
    )
    assert tones.picture("section").read(112, 500) == pytest.approx(2.2, rel=0.02)


def test_the_browser_renames_notes_colours_hides_and_deletes(tones):
    tones.press("P")
    tones.click("map", 105, 22)
    browser = tones.dock("survey")
    tones.click_row("Point 1")
    QTest.keyClick(browser.tree, Qt.Key.Key_F2)
    QTest.keyClicks(QApplication.focusWidget(), "<b>Well & 1")
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    tones.wait()
    tones.type(browser.facts.note, "dry")
    browser.tree.customContextMenuRequested.emit(browser.tree.visualItemRect(tones.row("<b>Well")).center())
    menu = browser.findChild(QMenu)
    next(action for action in menu.actions() if action.text() == "Colour…").trigger()
    menu.close()
    tones.dialog().setCurrentColor("#123456")
    tones.dialog().accept()
    tones.wait()
    assert [(c.label, c.colour) for p in ("map", "section") for c in tones.picture(p).curves] == [
        ("<b>Well & 1", "#123456")
    ] * 2
    assert browser.facts.page.toPlainText().startswith("<b>Well & 1")
    QTest.keyClick(browser.tree, Qt.Key.Key_Space)
    tones.wait()
    assert tones.picture("map").curves == ()
    tones.command("Delete selected")
    assert tones.state.project.picks == ()
    tones.press("Ctrl+Z")
    assert tones.state.project.picks[0].note == "dry"


@pytest.mark.parametrize("name", ["top.txt", "top.zmap"])
def test_horizons_and_map_values_export_and_read_back(tones, tmp_path, name):
    tones.press("H")
    tones.click("section", 103, 345)
    tones.press("T")
    tones.command("Export horizon…")
    tones.name_file(tmp_path / name)
    survey = tones.state.survey
    np.testing.assert_allclose(
        1000 * tfgui.read_horizon(tmp_path / name, survey).times, times(tones), atol=1e-3
    )
    tones.command("Export map values…")
    tones.name_file(tmp_path / name.replace("top", "blend"))
    red = read_map(tmp_path / name.replace("top", "blend_R_20"), survey)
    np.testing.assert_allclose(red, tones.picture("map").values.channels[0], rtol=1e-6)


def test_exported_picks_can_be_dropped_back_in(tones, tmp_path):
    draw(tones, "L", "map", (103, 12), (110, 30))
    tones.command("Export picks…")
    tones.name_file(tmp_path / "picks")
    tones.drop(tmp_path / "picks.csv")
    first, second = tones.state.project.picks
    assert second.but(id=first.id) == first


def test_frequency_volumes_are_written_from_the_window(tones, tmp_path):
    (tmp_path / "out").mkdir()
    tones.command("Export frequency volumes…")
    tones.answer("Choose folder…")
    tones.name_file(tmp_path / "out")
    assert tfgui.open_survey(tmp_path / "out" / "tones_sst_40Hz.sgy").traces()[-1, 125] == pytest.approx(
        3.2, rel=0.02
    )


def test_a_corner_is_dragged_in_one_step_and_elsewhere_a_drag_pans(tones):
    draw(tones, "G", "map", (103, 14), (112, 14), (112, 30))
    (drawn,) = tones.state.project.picks
    tones.press("V")
    tones.drag("map", (112, 30), (110, 26), (106, 28))
    assert tones.state.project.picks[0].points[2][:2] == pytest.approx((28, 106), abs=0.15)
    assert tones.state.project.picks[0].points[:2] == drawn.points[:2] and not tones.state.view.zoom
    tones.press("Ctrl+Z")
    tones.drag("map", (106, 28), (108, 28))
    assert tones.state.project.picks == (drawn,) and tones.state.view.zoom


def test_a_corner_on_a_section_is_dragged_no_further_than_the_data(tones):
    draw(tones, "L", "section", (103, 200), (112, 600))
    tones.drag("section", (112, 600), (110, 800), (110, 1040))
    assert tones.state.project.picks[0].points[1][1:] == pytest.approx((110, 0.998), abs=0.003)


def test_a_polygon_over_a_crest_has_the_times_of_its_inside(tones, tmp_path):
    nodes = [(i, x) for i in range(10, 34, 2) for x in range(100, 116)]
    dome = (f"{i} {x} {300 + 5 * abs(i - 22) + 10 * abs(x - 108)}\n" for i, x in nodes)
    (tmp_path / "dome.txt").write_text("".join(dome))
    tones.drop(tmp_path / "dome.txt")
    draw(tones, "G", "map", (103.6, 15.5), (112.4, 15.5), (112.4, 28.5), (103.6, 28.5))
    assert "300.0 to 370.0 ms" in tones.dock("survey").facts.page.toPlainText()


def test_a_polyline_is_marked_as_a_fault_in_the_browser(tones):
    draw(tones, "L", "map", (103, 12), (110, 30))
    browser = tones.dock("survey")
    browser.tree.customContextMenuRequested.emit(browser.tree.visualItemRect(tones.row("Polyline")).center())
    menu = browser.findChild(QMenu)
    next(action for action in menu.actions() if action.text() == "Mark as fault").trigger()
    menu.close()
    assert tones.state.project.picks[0].fault


def test_each_horizon_remembers_its_snap(tones):
    box = tones.window.findChild(QComboBox, "snap")
    tones.press("N")
    tones.press("N")
    tones.choose(box, "Trough")
    tones.click_row("Horizon 1")
    tones.click("section", 103, 338)
    assert (box.currentText(), times(tones)[6, 3]) == ("Peak", pytest.approx(350, abs=0.3))
    assert [horizon.snap for horizon in tones.state.horizons] == ["peak", "trough"]
