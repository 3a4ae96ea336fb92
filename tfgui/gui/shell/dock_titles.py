"""The names of the docks: each shows once, on its tab or else in its title bar, and activates its view."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from PySide6.QtCore import QEvent, QMargins, QObject, QSize, Qt, QTimer
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QDockWidget,
    QHBoxLayout,
    QLabel,
    QLayout,
    QSlider,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from tfgui.gui.core import theme
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import button, configured, highlight, label
from tfgui.gui.plots.feature import panes
from tfgui.gui.plots.pane import Pane

_GRIP = "⋮"
_BUTTONS = 2  # at the end of a view's title bar
_EDGES = 8  # pixels, at both ends of a row together
_ROOM = 9  # lines of text, for a name in a list or a slider to scrub with


class TitleBar(QWidget):
    """A view's name and controls. In a narrow view some go to a second row, rather than be cut short."""

    def __init__(self, pane: Pane) -> None:
        super().__init__()
        self._first, self._second, self._folded = pane.bar, QHBoxLayout(), False
        self._narrowest: int | None = None
        items = (pane.bar.itemAt(index) for index in range(pane.bar.count()))
        self._widgets = [widget for item in items if item and (widget := item.widget())]
        self._movers = pane.second_row or _later(self._widgets[1:-_BUTTONS])
        self._places = {widget: pane.bar.indexOf(widget) for widget in self._movers}
        self._second.setSpacing(pane.bar.spacing())
        column = QVBoxLayout(self)
        column.setSpacing(0)
        column.setContentsMargins(QMargins())
        column.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        column.addWidget(pane.head)
        column.addLayout(self._second)

    def _width(self, widgets: Iterable[QWidget], width: Callable[[QWidget], int]) -> int:
        return _EDGES + sum(width(each) + self._first.spacing() for each in widgets if _is_wanted(each))

    def minimumSizeHint(self) -> QSize:
        if self._narrowest is None or not self.isVisible():  # the window asks many times a frame
            rows = [each for each in self._widgets if each not in self._places], self._movers
            self._narrowest = max(self._width(row, _least) for row in rows)
        return QSize(self._narrowest, self.sizeHint().height())

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._narrowest = None
            self._fold(self.width() < self._width(self._widgets, _legible))
        return super().event(event)

    def _fold(self, folded: bool) -> None:
        if folded == self._folded or not self._movers:
            return
        self._folded = folded
        self._second.setContentsMargins(QMargins(4, 0, 4, 3) if folded else QMargins())
        for widget, place in self._places.items():
            wanted, stretch = _is_wanted(widget), isinstance(widget, QSlider)
            (self._first if folded else self._second).removeWidget(widget)
            if folded:
                self._second.addWidget(widget, stretch)
            else:
                self._first.insertWidget(place, widget, stretch)
            widget.setVisible(wanted)


def _least(widget: QWidget) -> int:
    return widget.minimumWidth() or widget.minimumSizeHint().width()


def _legible(widget: QWidget) -> int:
    lines = widget.fontMetrics().height() * _ROOM
    return (
        lines if isinstance(widget, QSlider) else max(_least(widget), min(lines, widget.sizeHint().width()))
    )


def _is_wanted(widget: QWidget) -> bool:
    return not (widget.isHidden() and widget.testAttribute(Qt.WidgetAttribute.WA_WState_ExplicitShowHide))


def _later(controls: list[QWidget]) -> list[QWidget]:
    """Choose the controls for the second row: those after the slider, or else the second half."""
    sliders = (index + 1 for index, each in enumerate(controls) if isinstance(each, QSlider))
    cut = next(sliders, len(controls) // 2)
    return controls[cut - (cut > 0 and isinstance(controls[cut - 1], QLabel)) :]


class Titles(QObject):
    def __init__(self, app: App, docks: Mapping[str, QDockWidget]) -> None:
        super().__init__(app)
        self._app, self._docks = app, docks
        self._panes: dict[QDockWidget, Pane] = {}
        self.names: dict[str, QLabel] = {}
        self._strips = {dock: _strip(dock) for name, dock in docks.items() if name not in panes()}
        self._timer = QTimer(self, singleShot=True)  # Qt makes its tabs after it has signalled
        self._timer.timeout.connect(self.refresh)
        for dock in docks.values():
            for signal in (dock.visibilityChanged, dock.dockLocationChanged, dock.topLevelChanged):
                signal.connect(self._refresh_soon)
        app.state.watch(lambda s: (s.pane, s.preferences.theme), self._refresh_soon)

    def add(self, dock: QDockWidget, pane: Pane) -> None:
        """Give a view that has just been built its title bar."""
        self._panes[dock], self.names[pane.name] = pane, self._name(dock, pane)
        self._refresh_soon()

    def _refresh_soon(self, *_: object) -> None:
        self._timer.start()

    def _name(self, dock: QDockWidget, pane: Pane) -> QLabel:
        """Put a view's name, by which it is dragged, in the row of its controls."""

        def enlarge() -> None:
            self._activate(pane.name)
            self._app.enlarged.emit()

        name = label(pane.title, "title")
        name.setToolTip("Drag to move this view. The highlighted view is the one that Copy and Capture take")
        name.setCursor(Qt.CursorShape.OpenHandCursor)
        self._app.state.watch(lambda s: s.pane == pane.name, partial(highlight, name))
        pane.bar.insertWidget(0, name)
        pane.bar.addWidget(button("arrow-expand", "Enlarge this view, or bring the others back (M)", enlarge))
        pane.bar.addWidget(button("close", "Close this view; View ▸ Docks opens it again", dock.close))
        pane.head.installEventFilter(self)
        dock.setTitleBarWidget(TitleBar(pane))
        return name

    def _activate(self, name: str) -> None:
        self._app.state.without_undo(pane=name)
        self._app.panes[name].take_focus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonPress:
            self._activate(next(pane.name for pane in self._panes.values() if pane.head is watched))
        return False

    def _tab_clicked(self, bar: QTabBar, index: int) -> None:
        for name, kind in panes().items():
            if kind.title == bar.tabText(index):
                self._activate(name)

    def refresh(self) -> None:
        window, state = self._app.window, self._app.state
        for dock in self._docks.values():
            tabbed = not all(each.isHidden() for each in window.tabifiedDockWidgets(dock))
            if pane := self._panes.get(dock):
                self.names[pane.name].setText(_GRIP if tabbed else pane.title)
            elif dock in self._strips and tabbed != (dock.titleBarWidget() is not None):
                dock.setTitleBarWidget(self._strips[dock] if tabbed else None)  # type: ignore[arg-type]
                self._strips[dock].setVisible(tabbed)
        accent, active = QColor(theme.named(state.preferences.theme).accent), panes()[state.pane]
        for bar in window.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
            if not bar.property("activates"):
                bar.setProperty("activates", True)
                bar.tabBarClicked.connect(partial(self._tab_clicked, bar))
            bar.setElideMode(Qt.TextElideMode.ElideNone)
            for index in range(bar.count()):
                bar.setTabTextColor(index, accent if bar.tabText(index) == active.title else QColor())


def _strip(dock: QDockWidget) -> QWidget:
    """Make the thin grip that replaces a panel's title bar under its tab."""
    strip = configured(QWidget(dock), toolTip="Drag to move this panel", visible=False)
    QHBoxLayout(strip).setContentsMargins(0, 3, 0, 3)
    strip.setCursor(Qt.CursorShape.OpenHandCursor)
    return strip
