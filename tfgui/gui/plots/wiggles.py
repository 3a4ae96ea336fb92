"""Wiggle traces with filled peaks, painted into an image so that the GUI thread only has to show it."""

import math

import numpy as np
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF, Qt

from tfgui.arrays import Floats
from tfgui.gui.core.figure_spec import Axis, Raster
from tfgui.gui.core.render_context import RenderContext

_PIXELS_A_TRACE = 7
_MOST_TRACES = 160
_EXCURSION = 1.1  # in trace spacings, at the clip level


def wiggles(context: RenderContext, traces: Floats, level: float, x: Axis, y: Axis, on_white: bool) -> Raster:
    """Draw the zoomed part of (traces, samples) as wiggles, as many as the pixels can tell apart."""
    (left, right), (top, bottom) = (
        context.view.zoom.get(axis.name, (axis.low, axis.high)) for axis in (x, y)
    )
    width, height = context.pixels
    across = (_centres(x, traces.shape[0]) - left) / (right - left) * width
    down = (_centres(y, traces.shape[1]) - top) / (bottom - top) * height
    spacing = (x.high - x.low) / len(traces) / (right - left) * width
    stride = math.ceil(max(_PIXELS_A_TRACE, width / _MOST_TRACES) / spacing)
    first, last = np.searchsorted(down, [0, height])
    samples = slice(max(0, first - 1), last + 1)
    swing = min(_EXCURSION * stride * spacing, 0.3 * width)

    image = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(QColor("white" if on_white else "transparent"))
    painter = QPainter(image)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setBrush(QColor("black"))
    for centre, trace in zip(across[::stride], traces[::stride, samples], strict=True):
        if -swing < centre < width + swing and np.isfinite(trace).any():
            offsets = swing * np.clip(np.nan_to_num(trace) / level, -1.5, 1.5)
            painter.setPen(QPen(Qt.GlobalColor.black, 0))
            painter.drawPolyline(_polygon(centre + offsets, down[samples]))
            painter.setPen(Qt.PenStyle.NoPen)
            peaks, at = filled_peaks(offsets, down[samples])
            painter.drawPolygon(_polygon(centre + peaks, at))
    painter.end()
    return Raster(image, x=(left, right), y=(top, bottom))


def filled_peaks(trace: Floats, times: Floats) -> tuple[Floats, Floats]:
    """Return the outline of a trace's positive part, which meets zero where the trace crosses it."""
    before = np.flatnonzero(np.sign(trace[:-1]) * np.sign(trace[1:]) < 0)
    share = trace[before] / (trace[before] - trace[before + 1])
    times = np.insert(times, before + 1, times[before] + share * (times[before + 1] - times[before]))
    peaks = np.maximum(np.insert(trace, before + 1, 0), 0)
    return np.r_[0, peaks, 0], np.r_[times[0], times, times[-1]]


def _centres(axis: Axis, count: int) -> Floats:
    return axis.low + (np.arange(count) + 0.5) * (axis.high - axis.low) / count


def _polygon(x: Floats, y: Floats) -> QPolygonF:
    polygon: QPolygonF = create_qpolygonf(len(x))
    ndarray_from_qpolygonf(polygon)[:] = np.column_stack([x, y])
    return polygon
