"""The docks: their first arrangement, and which of them make way for which."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from PySide6.QtCore import QByteArray, QObject, Qt, QTimer
from PySide6.QtWidgets import QDockWidget, QTabWidget, QWidget

from tfgui.gui.app import App
from tfgui.gui.controls import button, configured, highlight, label
from tfgui.gui.export.tray import Tray
from tfgui.gui.filtering.pane import FilterPane
from tfgui.gui.filtering.sidebar import FilterSidebar
from tfgui.gui.panes.compare import ComparePane
from tfgui.gui.panes.map import MapPane
from tfgui.gui.panes.pane import Pane
from tfgui.gui.panes.section import SectionPane
from tfgui.gui.panes.trace import TracePane
from tfgui.gui.sidebars.browser import Browser
from tfgui.gui.sidebars.transform import TransformSidebar
from tfgui.gui.wells.tie_pane import TiePane, no_tie

DOCKS: dict[str, tuple[str, Callable[[App], QWidget]]] = {
    "survey": ("Survey", Browser),
    "section": ("Section", SectionPane),
    "filter": ("Filter", FilterPane),
    "compare": ("Compare", ComparePane),
    "tie": ("Tie", TiePane),
    "trace": ("Trace", TracePane),
    "map": ("Map", MapPane),
    "transform": ("Transform", TransformSidebar),
    "filtering": ("Filter settings", FilterSidebar),
    "report": ("Report", Tray),
}
# Docks that start as tabs behind another.
_BEHIND = {
    "filter": "section",
    "compare": "section",
    "tie": "section",
    "filtering": "transform",
    "report": "survey",
}
# Views of several panels, for which the map and the trace make way; and the panel that goes with each view.
_WIDE = ("filter", "compare", "tie")
_PANEL_OF = {"section": "transform", "compare": "transform", "tie": "transform", "filter": "filtering"}
# Views that have a tab only while nothing stands in the way of using them.
_OBSTACLES = {"tie": no_tie}

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


class Docks(QObject):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._app, self._window = app, app.window
        self._window.setDockNestingEnabled(True)
        self._window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self._unseen: set[QDockWidget] = set()  # behind a tab, where Qt still counts them as shown
        self.all = {name: self._make(name, title, make(app)) for name, (title, make) in DOCKS.items()}
        self._front = "section"
        self._away: set[str] = set()  # hidden by us, not by the user
        self._before_enlarging: QByteArray | None = None
        self.reset()
        app.raised.connect(self.bring_up)
        app.enlarged.connect(self.enlarge)
        app.laid_out.connect(self.restore)
        app.state.watch(lambda s: s.is_volume or s.survey is None, lambda _: self._make_way())
        app.laid_out.connect(self._offer)
        app.state.watch(lambda s: [not obstacle(s) for obstacle in _OBSTACLES.values()], self._offer)

    def _offer(self, _: object = None) -> None:
        for name, obstacle in _OBSTACLES.items():
            dock = self.all[name]
            if obstacle(self._app.state):
                if self._front == name:
                    self.bring_up("section")
                dock.hide()
            elif dock.isHidden() and not self._before_enlarging and not self.all["section"].isHidden():
                self._window.tabifyDockWidget(self.all["section"], dock)
                dock.show()
                self.all[self._front].raise_()

    def _make(self, name: str, title: str, widget: QWidget) -> QDockWidget:
        dock = configured(QDockWidget(title, self._window), objectName=name)
        dock.setWidget(widget)
        dock.visibilityChanged.connect(partial(self._guard_keys, dock))
        if isinstance(widget, Pane):
            widget.feed.set_active(False)
            dock.setTitleBarWidget(self._title_bar(dock, widget))
            dock.visibilityChanged.connect(partial(self._seen, widget))
        return dock

    def _title_bar(self, dock: QDockWidget, pane: Pane) -> QWidget:
        """A view's controls share a row with its name, by which it is dragged."""

        def enlarge() -> None:
            self._app.state.set(pane=pane.name)
            self.enlarge()

        name = label(pane.title, "title")
        name.setToolTip("Drag to move this view. The highlighted view is the one that Copy and Capture take")
        name.setCursor(Qt.CursorShape.OpenHandCursor)
        self._app.state.watch(lambda s: s.pane == pane.name, partial(highlight, name))
        pane.bar.insertWidget(0, name)
        pane.bar.addWidget(button("arrow-expand", "Enlarge this view, or bring the others back (M)", enlarge))
        pane.bar.addWidget(button("close", "Close this view; View ▸ Docks opens it again", dock.close))
        return pane.head

    def reset(self) -> None:
        window, docks = self._window, self.all
        self._away, self._before_enlarging = set(), None
        for dock in docks.values():
            window.removeDockWidget(dock)
            dock.setFloating(False)
        window.addDockWidget(Qt.DockWidgetArea.TopDockWidgetArea, docks["survey"])
        for first, second, direction in (
            ("survey", "section", _ACROSS),
            ("section", "transform", _ACROSS),
            ("section", "map", _DOWN),
            ("section", "trace", _ACROSS),
        ):
            window.splitDockWidget(docks[first], docks[second], direction)
        for name, dock in docks.items():
            if name in _BEHIND:
                window.tabifyDockWidget(docks[_BEHIND[name]], dock)
            dock.show()
        for name in ("survey", "transform", "section"):
            self.bring_up(name)
        self.share_out()

    def share_out(self) -> None:
        """Narrow side panels, and the rest for the views."""
        docks, width = self.all, self._window.width()
        side = max(215, width // 8), max(255, width // 7)
        middle = width - sum(side)
        self._window.resizeDocks(
            [docks["section"], docks["trace"]], [middle * 5 // 8, middle * 3 // 8], _ACROSS
        )
        self._window.resizeDocks(
            [docks["survey"], docks["map"], docks["transform"]], [side[0], middle, side[1]], _ACROSS
        )
        self._window.resizeDocks([docks["section"], docks["map"]], [480, 520], _DOWN)

    def restore(self, layout: str | None) -> None:
        if layout is None:
            self.reset()
        elif layout and self._window.restoreState(QByteArray.fromBase64(layout.encode())):
            self._before_enlarging = None
            self._away = {name for name in ("map", "trace") if self.all[name].isHidden()}
            self._make_way()

    def bring_up(self, name: str) -> None:
        if self._before_enlarging and self.all[name].isHidden():
            self.enlarge()
        if name in ("map", "trace") and self._front in _WIDE:
            self.bring_up("section")
        self._away.discard(name)
        self.all[name].show()
        self.all[name].raise_()
        if name in _PANEL_OF:
            self._come_to_front(name)

    def enlarge(self) -> None:
        """Give the active view the room of all the views, or give it back."""
        if self._before_enlarging:
            layout, self._before_enlarging = self._before_enlarging, None
            self._window.restoreState(layout)
            return
        self._before_enlarging = self._window.saveState()
        active = self._app.state.pane
        with self._steady_sides():
            for name in self._app.panes:
                self.all[name].setVisible(name == active)

    def _guard_keys(self, dock: QDockWidget, visible: bool) -> None:
        """Keys must not reach a list or a field that cannot be seen."""
        self._unseen.discard(dock) if visible else self._unseen.add(dock)
        if self._focus_unseen():
            active = self._app.state.pane
            names = (name for name in (active, *self._app.panes) if self.all[name] not in self._unseen)
            (self._app.panes[name].canvas if (name := next(names, None)) else self._window).setFocus()

    def _focus_unseen(self) -> bool:
        focused = self._window.focusWidget()
        return focused is not None and any(dock.isAncestorOf(focused) for dock in self._unseen)

    def pass_focus(self, step: Callable[[], bool]) -> bool:
        """Take the Tab key's `step` until it reaches something that can be seen."""
        for _ in self._window.findChildren(QWidget):
            if not (moved := step()) or not self._focus_unseen():
                break
        return moved

    def _seen(self, pane: Pane, visible: bool) -> None:
        pane.feed.set_active(visible)
        if visible and pane.name in _PANEL_OF and pane.name != self._front:
            QTimer.singleShot(0, self, lambda: self._come_to_front(pane.name) if pane.feed.active else None)

    def _come_to_front(self, name: str) -> None:
        if name != self._front:
            self._front = name
            self.all[_PANEL_OF[name]].raise_()
            self._app.state.set(pane=name)
            self._make_way()

    def _make_way(self) -> None:
        """Hide the map while there is no volume, and the map and the trace behind a view of many panels."""
        state, docks = self._app.state, self.all
        if self._before_enlarging:
            return
        wide = self._front in _WIDE and docks["section"] in self._window.tabifiedDockWidgets(
            docks[self._front]
        )
        flat = state.survey is not None and not state.is_volume
        with self._steady_sides():
            for name, away in (("map", wide or flat), ("trace", wide)):
                if away and not docks[name].isHidden() and not docks[name].isFloating():
                    self._away.add(name)
                    docks[name].hide()
                elif not away and name in self._away:
                    self._away.discard(name)
                    docks[name].show()
        if docks[state.pane].isHidden():
            state.set(pane=self._front)

    @contextmanager
    def _steady_sides(self) -> Iterator[None]:
        """Keep the side panels at their widths while views come and go."""
        sides = [self.all["survey"], self.all["transform"]]
        widths = [dock.width() for dock in sides]
        yield
        if self._window.isVisible():
            self._window.resizeDocks(sides, widths, _ACROSS)
