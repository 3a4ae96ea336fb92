"""A histogram for each colour of the blend on screen, with handles that set its range."""

from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QLinearGradient, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from tfgui.gui.core.app import App
from tfgui.gui.core.controls import tip
from tfgui.gui.core.figure_spec import BlendKey
from tfgui.gui.plots.legends import write
from tfgui.interpret.colour_scales import NARROWEST_RANGE, WHOLE_RANGES, WIDEST_RANGE

# The name and the colour of each channel's marker, by the mix.
MARKERS = {
    "rgb": (("Red", "#ff453a"), ("Green", "#22c55e"), ("Blue", "#3d8bfd")),
    "cmy": (("Cyan", "#00bcd4"), ("Magenta", "#e040c0"), ("Yellow", "#d9b300")),
}

_ROW, _GAP, _SIDE, _RAMP = 27, 3, 5, 4  # pixels
_DRAG_PAUSE = 20  # ms between changes, since a mouse reports more often than pictures can follow
_HINT = (
    "Drag a colour's left handle to where it starts, and its right one to where it is full. "
    "Double-click a colour to reset it"
)


class ChannelHistograms(QWidget):
    """The histograms of the map's blend, or else the section's, as counted by the job that drew it."""

    def __init__(self, app: App) -> None:
        super().__init__()
        self._app, self._state = app, app.state
        self._held: tuple[int, int] | None = None  # the channel and the end that are being dragged
        self._wanted = 0.0
        self._soon = QTimer(self, singleShot=True, interval=_DRAG_PAUSE)
        self._soon.timeout.connect(self._put)
        self.setFixedHeight(3 * _ROW + 2 * _GAP)
        self.setToolTip(tip(_HINT))
        self.setAccessibleName("The range of each colour")
        self.setCursor(Qt.CursorShape.SizeHorCursor)
        app.drawn.connect(self._drawn)
        app.state.watch(lambda s: (s.view.ranges, s.view.mix), lambda _: self.update())

    def _drawn(self, _: str) -> None:
        self.update()

    @property
    def key(self) -> BlendKey | None:
        """The key of the blend on screen, which holds its histograms."""
        names = ("map", "section", "compare") if self._state.is_volume else ("section", "compare")
        specs = (pane.spec for name in names if (pane := self._app.panes.get(name)))
        legends = (picture.legend for spec in specs if spec for picture in spec.pictures)
        return next((each for each in legends if isinstance(each, BlendKey) and each.histograms), None)

    def handle(self, channel: int, share: float) -> QPointF:
        """Return where a channel's handle is drawn at this share of the clip level."""
        area = self._area(channel)
        return QPointF(area.left() + share / WIDEST_RANGE * area.width(), area.center().y())

    def _area(self, channel: int) -> QRectF:
        return QRectF(_SIDE, channel * (_ROW + _GAP), self.width() - 2 * _SIDE, _ROW)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, view, key = QPainter(self), self._state.view, self.key
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for channel, ((_, name), ends) in enumerate(zip(MARKERS[view.mix], view.ranges, strict=True)):
            area, colour = self._area(channel), QColor(name)
            low, high = (self.handle(channel, end).x() for end in ends)
            painter.fillRect(area, self.palette().base())
            if key:
                _paint_hill(painter, area.adjusted(0, 2, 0, -_RAMP), key.histograms[channel], colour)
            ramp = QLinearGradient(low, 0, high, 0)
            ramp.setStops([(0, QColor("white" if view.mix == "cmy" else "black")), (1, colour)])
            painter.fillRect(area.adjusted(0, _ROW - _RAMP, 0, 0), ramp)
            painter.setPen(QPen(self.palette().text(), 1))
            painter.setBrush(colour)
            for x in (low, high):
                painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
                painter.drawRoundedRect(QRectF(x - 3, area.center().y() - 6, 6, 12), 2, 2)
        if key is None:
            painter.setPen(self.palette().placeholderText().color())
            write(painter, self._area(1).adjusted(0, 0, -self.width() / 3, -_RAMP), "No blend is shown")

    def _share(self, event: QMouseEvent) -> float:
        return (event.position().x() - _SIDE) / (self.width() - 2 * _SIDE) * WIDEST_RANGE

    def _channel(self, event: QMouseEvent) -> int:
        return min(max(int(event.position().y() // (_ROW + _GAP)), 0), 2)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            channel = self._channel(event)
            self._held = channel, int(self._share(event) > sum(self._state.view.ranges[channel]) / 2)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._wanted = self._share(event)
        if self._held and not self._soon.isActive():
            self._soon.start()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._soon.isActive():
            self._soon.stop()
            self._put()
        self._held = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._set_range(self._channel(event), WHOLE_RANGES[0])

    def _put(self) -> None:
        if self._held:
            channel, end = self._held
            low, high = self._state.view.ranges[channel]
            if end:
                high = min(max(self._wanted, low + NARROWEST_RANGE), WIDEST_RANGE)
            else:
                low = max(min(self._wanted, high - NARROWEST_RANGE), 0)
            self._set_range(channel, (round(low, 2), round(high, 2)))

    def _set_range(self, channel: int, ends: tuple[float, float]) -> None:
        ranges = self._state.view.ranges
        self._state.without_undo(ranges=(*ranges[:channel], ends, *ranges[channel + 1 :]))


def _paint_hill(painter: QPainter, area: QRectF, heights: tuple[float, ...], colour: QColor) -> None:
    step = area.width() / len(heights)
    tops = [
        QPointF(area.left() + (n + 0.5) * step, area.bottom() - height * area.height())
        for n, height in enumerate(heights)
    ]
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour.red(), colour.green(), colour.blue(), 150))
    painter.drawPolygon(QPolygonF([area.bottomLeft(), *tops, area.bottomRight()]))
