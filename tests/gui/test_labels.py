"""Labels and legends say what the picture holds."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from tfgui.gui.core.figure_spec import Curve
from tfgui.gui.core.theme import THEMES
from tfgui.gui.plots.label_placement import Tag, settle_tags
from tfgui.gui.plots.legends import paint_bar


def test_a_label_counts_those_that_it_crowds_out_until_there_is_room(qtbot):
    qtbot.addWidget(widget := pg.PlotWidget())
    widget.show()
    box, tags = widget.getViewBox(), []
    for name, depth in {"A": 500.0, "B": 501.0, "C": 502.0, "D": 800.0}.items():
        x, y = np.array([0.5]), np.array([depth])
        tags.append(Tag(Curve(x, y, "white", label=name, tag="note"), x, y))
        box.addItem(tags[-1])
    for depths, expected in (((0, 1000), ["A (+2)", "D"]), ((499, 503), ["A", "B", "C"])):
        box.setRange(xRange=(0, 1), yRange=depths)
        qtbot.wait(1)
        settle_tags(box, tags)
        assert [tag.toPlainText() for tag in tags if tag.isVisible()] == expected


def test_the_bar_of_a_time_map_has_shallow_at_the_top(interpreter):
    interpreter.state.without_undo(map_shows="time")
    interpreter.wait()
    bar, image = interpreter.picture("map").legend, QImage(80, 200, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        paint_bar(painter, QRectF(0, 0, 80, 200), bar, THEMES["dark"])
    top = np.array(image.pixelColor(4, 10).getRgb()[:3])
    assert np.abs(top - bar.table[0, :3]).sum() < np.abs(top - bar.table[-1, :3]).sum()
