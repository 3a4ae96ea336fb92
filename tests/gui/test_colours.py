import numpy as np
import pytest
from PySide6.QtTest import QTest

from tests.gui.driver import LEFT
from tests.gui.test_picking import draw
from tfgui.errors import Refusal
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.plots.feature import figure_of
from tfgui.interpret.cache import Cache
from tfgui.project.captures import as_captured
from tfgui.project.sources import open_data
from tfgui.project.store import load_project, save_project
from tfgui.project.view import View


@pytest.mark.parametrize(
    ("pane", "corners"),
    [
        ("map", [(108.4, 13), (114.4, 13), (114.4, 31), (108.4, 31)]),
        ("section", [(107.6, 300), (115.2, 300), (115.2, 600), (107.6, 600)]),
    ],
)
def test_one_key_chooses_colours_for_a_polygon_and_undo_takes_them_back(tones, pane, corners):
    tones.press("R")
    assert "no target" in tones.problems.pop()
    tones.state.without_undo(rgb=(27.0, 28.0, 29.0))
    draw(tones, "G", pane, *corners)
    tones.press("R")
    assert max(tones.state.view.rgb) >= 38 and min(tones.state.view.rgb) <= 22
    inside, outside = (np.array(tones.colour(pane, x, {"map": 26, "section": 450}[pane])) for x in (112, 103))
    assert np.abs(inside - outside).max() > 100
    tones.press("Ctrl+Z")
    assert tones.state.view.rgb == (27, 28, 29)


def test_ranges_and_saturation_change_the_map_and_are_kept_with_a_capture(tones, tmp_path):
    panel = tones.dock("transform")
    bars, before = panel.histograms, tones.colour("map", 103, 20)
    assert bars.key is tones.picture("map").legend
    QTest.mousePress(bars, LEFT, pos=bars.handle(0, 1).toPoint())
    QTest.mouseMove(bars, end := bars.handle(0, 1.4).toPoint())
    QTest.mouseRelease(bars, LEFT, pos=end)
    tones.wait()
    assert tones.state.view.ranges[0] == pytest.approx((0, 1.4), abs=0.02)
    assert tones.colour("map", 103, 20) == pytest.approx((before[0] / 1.4, *before[1:]), abs=3)
    tones.type(panel.saturation, 0)
    assert np.ptp(tones.colour("map", 103, 20)) == 0
    on_screen = tones.picture("map").layers[-1].image

    tones.state.without_undo(pane="map")
    tones.press("C")
    tones.click_pixel(bars, end, double=True)
    assert tones.state.view.ranges[0] == (0, 1)
    save_project(tmp_path / "colours.tfproj", tones.state.project)
    data = open_data(load_project(tmp_path / "colours.tfproj"))
    project = as_captured(data.project, data.project.captures[0])
    figure = figure_of("map", RenderContext(project, data.opened[project.view.survey].survey, Cache()))
    assert figure.pictures[0].layers[-1].image == on_screen
    assert "saturation 0" in figure.footnote and "ranges 0–1." in figure.footnote


def test_a_range_that_falls_is_refused():
    with pytest.raises((Refusal, ValueError), match="must rise"):
        View(ranges=((0.5, 0.5), (0, 1), (0, 1)))


def test_the_methods_are_four_until_the_rest_are_unfolded(tones):
    box = tones.dock("transform").method.chooser

    def listed():
        return [box.itemText(index).split()[0] for index in range(box.count())]

    assert listed() == ["Channels", "One", "Thin", "Noisy", "More"]
    tones.choose(box, "More")
    box.hidePopup()
    assert tones.state.view.method == "sst" and box.currentText().startswith("Channels")
    tones.choose(box, "STFT")
    tones.choose(box, "Fewer")
    assert listed()[4:] == ["STFT", "More"] and box.currentText().startswith("STFT")
