import numpy as np
import pytest
from PySide6.QtCore import QPointF

from tests.surveys import DT, TIMES
from tfgui.gui.plots.feature import figure_of
from tfgui.survey import write_segy


@pytest.fixture
def on_a_line(user, tmp_path):
    """Of 30 Hz tones. Without a map, the trace stands beside the section."""
    write_segy(tmp_path / "line.sgy", np.tile(np.cos(2 * np.pi * 30 * TIMES), (20, 1)), DT)
    user.drop(tmp_path / "line.sgy")
    return user


def screen_row(user, pane, ms):
    canvas = user.dock(pane).canvas
    return canvas.mapToGlobal(canvas.mapFromScene(canvas.plots[0].box.mapViewToScene(QPointF(0, ms)))).y()


@pytest.mark.parametrize("size", [(1366, 768), (1900, 1000)])
def test_time_lines_up_with_the_section_beside_it(on_a_line, size):
    on_a_line.window.resize(*size)
    on_a_line.wait()
    for ms in (0, 990):
        assert screen_row(on_a_line, "trace", ms) == pytest.approx(
            screen_row(on_a_line, "section", ms), abs=1
        )


def test_the_spectrum_stands_on_its_time_beside_a_section_and_a_figure_marks_that_time(on_a_line):
    on_a_line.state.without_undo(cursor=0.6, window={"cycles": 2.0})
    on_a_line.wait()
    *_, spectrum, title = on_a_line.picture("trace", 1).curves
    assert title.label == "Spectrum at 600 ms"
    assert (spectrum.y.max(), spectrum.x[spectrum.y.argmin()]) == pytest.approx((600, 30), abs=0.5)
    wiggle, picture, below = figure_of("trace", on_a_line.app.context((800, 600))).pictures
    assert below.title == "Spectrum at 600 ms"
    assert [*wiggle.curves[-1].y, *picture.curves[-1].y] == pytest.approx([600] * 4)
