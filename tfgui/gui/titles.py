"""The names of the docks: each shows once, on its tab or else in its title bar, and activates its view."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QBoxLayout, QDockWidget, QHBoxLayout, QLabel, QSlider, QTabBar, QWidget

from tfgui.gui import theme
from tfgui.gui.app import App
from tfgui.gui.controls import button, configured, highlight, label
from tfgui.gui.panes.pane import Pane

_GRIP = "⋮"
_BUTTONS = 2  # at the end of a view's title bar


class Fold(QObject):
    """In a narrow view, the controls after its slider go to a second row rather than be cut short."""

    def __init__(self, pane: Pane) -> None:
        super().__init__(pane)
        self._pane, self._row, self._folded = pane, QHBoxLayout(), False
        items = (pane.bar.itemAt(index) for index in range(pane.bar.count()))
        widgets = [widget for item in items if item and (widget := item.widget())]
        after = next((n + 1 for n, each in enumerate(widgets) if isinstance(each, QSlider)), len(widgets))
        self._movers = widgets[after:]
        column = pane.layout()
        assert isinstance(column, QBoxLayout)
        column.insertLayout(0, self._row)
        column.setSpacing(0)
        self._row.setSpacing(pane.bar.spacing())
        pane.head.installEventFilter(self)

    def fit(self, width: int) -> None:
        bar, row = self._pane.bar, self._row
        needed = bar.minimumSize().width() + (row.minimumSize().width() if self._folded else 0)
        if self._movers and (width <= needed) != self._folded:
            self._folded = not self._folded
            row.setContentsMargins(*((4, 0, 4, 3) if self._folded else (0, 0, 0, 0)))
            for widget in self._movers:
                shown = widget.isVisibleTo(widget.parentWidget() or widget)
                (bar if self._folded else row).removeWidget(widget)
                row.addWidget(widget) if self._folded else bar.insertWidget(bar.count() - _BUTTONS, widget)
                widget.setVisible(shown)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.fit(self._pane.head.width())
        return False


class Titles(QObject):
    def __init__(self, app: App, docks: Mapping[str, QDockWidget]) -> None:
        super().__init__(app)
        self._app, self._docks = app, docks
        self._panes = {dock: pane for dock in docks.values() if isinstance(pane := dock.widget(), Pane)}
        self.folds = {pane.name: Fold(pane) for pane in self._panes.values()}
        self.names = {pane.name: self._name(dock, pane) for dock, pane in self._panes.items()}
        self._strips = {dock: _strip(dock) for dock in docks.values() if dock not in self._panes}
        self._timer = QTimer(self, singleShot=True)  # Qt makes its tabs after it has signalled
        self._timer.timeout.connect(self.refresh)
        for dock in docks.values():
            for signal in (dock.visibilityChanged, dock.dockLocationChanged, dock.topLevelChanged):
                signal.connect(self._refresh_soon)
        app.state.watch(lambda s: (s.pane, s.preferences.theme), self._refresh_soon)

    def _refresh_soon(self, *_: object) -> None:
        self._timer.start()

    def _name(self, dock: QDockWidget, pane: Pane) -> QLabel:
        """A view's controls share a row with its name, by which it is dragged."""

        def enlarge() -> None:
            self._activate(pane)
            self._app.enlarged.emit()

        name = label(pane.title, "title")
        name.setToolTip("Drag to move this view. The highlighted view is the one that Copy and Capture take")
        name.setCursor(Qt.CursorShape.OpenHandCursor)
        self._app.state.watch(lambda s: s.pane == pane.name, partial(highlight, name))
        pane.bar.insertWidget(0, name)
        pane.bar.addWidget(button("arrow-expand", "Enlarge this view, or bring the others back (M)", enlarge))
        pane.bar.addWidget(button("close", "Close this view; View ▸ Docks opens it again", dock.close))
        pane.head.installEventFilter(self)
        dock.setTitleBarWidget(pane.head)
        return name

    def _activate(self, pane: Pane) -> None:
        self._app.state.set(pane=pane.name)
        pane.canvas.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonPress:
            self._activate(next(pane for pane in self._panes.values() if pane.head is watched))
        return False

    def _tab_clicked(self, bar: QTabBar, index: int) -> None:
        for pane in self._panes.values():
            if pane.title == bar.tabText(index):
                self._activate(pane)

    def refresh(self) -> None:
        window, state = self._app.window, self._app.state
        for dock in self._docks.values():
            tabbed = not all(each.isHidden() for each in window.tabifiedDockWidgets(dock))
            if pane := self._panes.get(dock):
                self.names[pane.name].setText(_GRIP if tabbed else pane.title)
            elif tabbed != (dock.titleBarWidget() is not None):
                dock.setTitleBarWidget(self._strips[dock] if tabbed else None)  # type: ignore[arg-type]
                self._strips[dock].setVisible(tabbed)
        accent, active = QColor(theme.named(state.preferences.theme).accent), self._app.panes[state.pane]
        for bar in window.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
            if not bar.property("activates"):
                bar.setProperty("activates", True)
                bar.tabBarClicked.connect(partial(self._tab_clicked, bar))
            for index in range(bar.count()):
                bar.setTabTextColor(index, accent if bar.tabText(index) == active.title else QColor())


def _strip(dock: QDockWidget) -> QWidget:
    """What is left of a panel's title bar under its tab."""
    strip = configured(QWidget(dock), toolTip="Drag to move this panel", visible=False)
    QHBoxLayout(strip).setContentsMargins(0, 3, 0, 3)
    strip.setCursor(Qt.CursorShape.OpenHandCursor)
    return strip
