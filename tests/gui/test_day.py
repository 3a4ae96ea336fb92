"""An interpreter's day, from survey to slides, by clicks and keys."""

import numpy as np
import pytest
from pptx import Presentation
from PySide6.QtWidgets import QComboBox

import tfgui
from tfgui.synthetic.demo import SEEDS

TITLE = "<b>Channel & splay"


def test_open_seed_track_blend_outline_capture_save_reopen_export(user, new_window, demo, tmp_path):
    user.press("Ctrl+O")
    user.name_file(demo[0])

    user.press("N")
    user.choose(user.window.findChild(QComboBox, "snap"), "Trough")
    for inline, crossline, time in SEEDS:
        user.type(user.dock("section").number, inline)
        user.click("section", crossline, 1000 * time)
    user.press("T")
    survey = user.state.survey
    tracked, truth = user.state.horizon.grid.times, tfgui.read_horizon(demo[1], survey).times
    assert (np.abs(tracked - truth) <= survey.dt).mean() >= 0.95

    for field, frequency in zip(user.dock("transform").frequencies.channels, (18, 32, 48), strict=True):
        user.type(field, frequency)
    assert user.spec("map").title == "Horizon 1  ·  RGB blend"
    blend = user.picture("map").values.channels

    user.press("G")
    for corner in ((2140, 1050), (2190, 1050), (2190, 1130), (2140, 1130)):
        user.click("map", *corner)
    user.press("Return")
    facts = user.dock("survey").facts.page.toPlainText().split()
    assert float(facts[facts.index("Area") + 1]) == pytest.approx(50 * 80 * 0.025**2, rel=0.03)

    user.press("C")
    user.type(user.dock("report").title, TITLE)
    user.press("Ctrl+S")
    user.name_file(tmp_path / "day")
    assert user.window.close()

    tomorrow = new_window()
    tomorrow.drop(tmp_path / "day.tfproj")
    np.testing.assert_array_equal(tomorrow.picture("map").values.channels, blend)
    assert [curve.label for curve in tomorrow.picture("map").curves] == ["Polygon 1"]
    tomorrow.press("Ctrl+R")
    tomorrow.name_file(tmp_path / "day.pptx")
    _, slide = Presentation(tmp_path / "day.pptx").slides
    assert slide.shapes.title.text == TITLE
    assert any(hasattr(shape, "image") for shape in slide.shapes)
