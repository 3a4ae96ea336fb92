"""The docks: their first arrangement, and which of them make way for which."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from PySide6.QtCore import QByteArray, QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QDockWidget, QTabWidget, QToolBar, QWidget

from tfgui.gui.core.app import FITTED, App
from tfgui.gui.core.controls import configured
from tfgui.gui.core.state import State
from tfgui.gui.features.beds.bed_actions import no_calibration
from tfgui.gui.features.beds.calibration_pane import CalibrationPane
from tfgui.gui.features.beds.wedge_pane import WedgePane
from tfgui.gui.features.browser.browser import Browser
from tfgui.gui.features.compare.compare_pane import ComparePane
from tfgui.gui.features.filtering.filter_pane import FilterPane
from tfgui.gui.features.filtering.filter_sidebar import FilterSidebar
from tfgui.gui.features.report.tray import Tray
from tfgui.gui.features.transform.transform_sidebar import TransformSidebar
from tfgui.gui.features.views.map_pane import MapPane
from tfgui.gui.features.views.section_pane import SectionPane
from tfgui.gui.features.views.trace_pane import TracePane
from tfgui.gui.features.wells.tie_pane import TiePane, no_tie
from tfgui.gui.plots.pane import PlotPane
from tfgui.gui.plots.plot_updater import PlotUpdater
from tfgui.gui.shell.dock_titles import Titles
from tfgui.gui.shell.safe_start import restore_layout
from tfgui.gui.shell.view_sizes import Arrangement, Shape, arrangement, map_aspect, survey_aspect

DOCKS: dict[str, tuple[str, Callable[[App], QWidget]]] = {
    "survey": ("Survey", Browser),
    "section": ("Section", SectionPane),
    "filter": ("Filter", FilterPane),
    "compare": ("Compare", ComparePane),
    "tie": ("Tie", TiePane),
    "wedge": ("Wedge", WedgePane),
    "calibration": ("Calibration", CalibrationPane),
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
    "wedge": "section",
    "calibration": "section",
    "filtering": "transform",
    "report": "survey",
}
# Views of several panels, for which the map and the trace make way; and the panel that goes with each view.
_WIDE = ("filter", "compare", "tie")
_PANEL_OF = {"section": "transform", "compare": "transform", "tie": "transform", "filter": "filtering"}
# Views that have a tab only once they are asked for. They stand beside the map, in the trace's room too.
_ON_REQUEST = ("wedge", "calibration")
_PANEL_OF |= dict.fromkeys(_ON_REQUEST, "transform")
# Views that have a tab only while nothing stands in the way of using them.
_OBSTACLES = {"tie": no_tie, "calibration": no_calibration}

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
_ON_A_DIVIDER = Qt.CursorShape.SplitHCursor, Qt.CursorShape.SplitVCursor
_BESIDE = ("survey", "map", _ACROSS), ("map", "section", _ACROSS), ("section", "transform", _ACROSS)
_SPLITS: dict[Shape, tuple[tuple[str, str, Qt.Orientation], ...]] = {
    "below": (
        ("survey", "section", _ACROSS),
        ("section", "transform", _ACROSS),
        ("section", "map", _DOWN),
        ("section", "trace", _ACROSS),
    ),
    "column": (*_BESIDE, ("section", "trace", _DOWN)),
    "row": (*_BESIDE, ("section", "trace", _ACROSS)),
    "pair": _BESIDE[1:],
    "single": _BESIDE[2:],
}
# Where a shape has no place of its own for a dock.
_CROWDED = {"map": "section", "trace": "section", "survey": "transform"}


def _map_aspect(state: State) -> float | None:
    """An empty window is ready for a square map."""
    return 1.0 if state.survey is None else survey_aspect(state.survey) if state.is_volume else None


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
        self._shape: Shape | None = None
        self._aspect = _map_aspect(app.state)
        self._settling = QTimer(self, singleShot=True)
        self._settling.timeout.connect(self.share_out)
        self.titles = Titles(app, self.all)
        self.reset()
        self._window.installEventFilter(self)
        for updater in self.all["map"].findChildren(PlotUpdater):
            updater.shown.connect(self._follow_map)
        app.raised.connect(self.bring_up)
        app.enlarged.connect(self.enlarge)
        app.laid_out.connect(self.restore)
        app.state.watch(lambda s: s.is_volume or s.survey is None, lambda _: self._make_way())
        app.state.watch(_map_aspect, self._suit)
        app.laid_out.connect(self._offer)
        app.state.watch(
            lambda s: [not disabled_reason(s) for disabled_reason in _OBSTACLES.values()], self._offer
        )

    def _offer(self, _: object = None) -> None:
        for name, disabled_reason in _OBSTACLES.items():
            dock = self.all[name]
            if disabled_reason(self._app.state):
                if self._front == name:
                    self.bring_up("section")
                dock.hide()
            elif (
                name not in _ON_REQUEST
                and dock.isHidden()
                and not self._before_enlarging
                and not self.all["section"].isHidden()
            ):
                self._window.tabifyDockWidget(self.all["section"], dock)
                dock.show()
                self.all[self._front].raise_()

    def _make(self, name: str, title: str, widget: QWidget) -> QDockWidget:
        dock = configured(QDockWidget(title, self._window), objectName=name)
        dock.setWidget(widget)
        dock.visibilityChanged.connect(partial(self._guard_keys, dock))
        dock.topLevelChanged.connect(self._floated)
        if isinstance(widget, PlotPane):
            widget.updater.set_active(False)
            dock.visibilityChanged.connect(partial(self._seen, widget))
        return dock

    def reset(self) -> None:
        """As at the first start, from where the views follow the data again."""
        self._app.own_layout = False
        self._away, self._before_enlarging = set(), None
        self._place(self._plan().shape, set(self.all) - set(_ON_REQUEST))
        for name in ("survey", "transform", "section"):
            self.bring_up(name)
        self._make_way()
        self.share_out()

    def _plan(self) -> Arrangement:
        window = self._window
        bars = (window.menuBar(), window.statusBar(), *window.findChildren(QToolBar))
        height = window.height() - sum(bar.sizeHint().height() for bar in bars)
        return arrangement(window.width(), height, window.fontMetrics().height(), self._aspect)

    def _place(self, shape: Shape, shown: set[str]) -> None:
        """From nothing, since Qt cannot split a dock that has tabs."""
        window, docks, self._shape = self._window, self.all, shape
        for dock in docks.values():
            window.removeDockWidget(dock)
            dock.setFloating(False)
        splits = _SPLITS[shape]
        window.addDockWidget(Qt.DockWidgetArea.TopDockWidgetArea, docks[splits[0][0]])
        for first, second, direction in splits:
            window.splitDockWidget(docks[first], docks[second], direction)
        placed = {name for split in splits for name in split[:2]}
        for name, front in (_CROWDED | _BEHIND).items():
            if name not in placed:
                window.tabifyDockWidget(docks[front], docks[name])
        for name, dock in docks.items():
            dock.setVisible(name in shown)

    def _suit(self, aspect: float | None) -> None:
        if aspect != self._aspect:
            self._aspect = aspect
            self.share_out()

    def _follow_map(self) -> None:
        """It may be turned, and then has another shape than its grid."""
        spec = self._app.panes["map"].canvas.spec
        if spec and self._aspect and (drawn := map_aspect(spec)) and abs(drawn / self._aspect - 1) > 0.02:
            self._suit(drawn)

    def share_out(self) -> None:
        """Narrow side panels, and the views as suits the map, unless the user has arranged them."""
        if self._app.own_layout or self._before_enlarging:
            return
        window, docks, plan = self._window, self.all, self._plan()
        if plan.shape != self._shape:
            shown = {name for name, dock in docks.items() if not dock.isHidden()}
            ahead = [name for name in shown if docks[name] not in self._unseen and name not in _PANEL_OF]
            focused = window.focusWidget()
            self._place(plan.shape, shown)
            for name in ("survey", *sorted(ahead), _PANEL_OF[self._front], self._front):
                docks[name].raise_()
            if focused:
                focused.setFocus()
        self._resize(plan)

    def _resize(self, plan: Arrangement) -> None:
        """The views that are shown take the room of those that are not."""
        window, docks = self._window, self.all
        sizes = {docks[self._front if name == "section" else name]: size for name, size in plan.views.items()}
        views = [dock for dock in sizes if not dock.isHidden()]
        widths, heights = ([sizes[dock][axis] for dock in views] for axis in (0, 1))
        if layout := window.layout():
            layout.activate()
        window.resizeDocks(views, heights, _DOWN)
        panels = {docks[name]: width for name, width in plan.panels.items()}
        if len(views) < len(sizes):
            middle = window.width() - sum(panels.values())
            widths = [middle * each // max(1, sum(widths)) for each in widths]
        elif docks["map"] in sizes:
            panels[docks["map"]] = sizes[docks["map"]][0]
        window.resizeDocks(views, widths, _ACROSS)
        window.resizeDocks(list(panels), list(panels.values()), _ACROSS)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self._settling.start()
        elif event.type() == QEvent.Type.MouseButtonPress and self._window.cursor().shape() in _ON_A_DIVIDER:
            self._app.own_layout = True
        return False

    def _floated(self, floating: bool) -> None:
        """Every drag of a dock starts so."""
        self._app.own_layout |= floating

    def restore(self, layout: str | None) -> None:
        """From `App.layout`. None resets the docks, and an empty text leaves them."""
        if layout is None:
            self.reset()
        elif self._app.stored_layouts and restore_layout(self._window, layout.removeprefix(FITTED)):
            self._app.own_layout, self._shape = not layout.startswith(FITTED), None
            self._before_enlarging = None
            self._away = {name for name in ("map", "trace") if self.all[name].isHidden()}
            self._make_way()
            self._settling.start()

    def bring_up(self, name: str) -> None:
        if self._before_enlarging and self.all[name].isHidden():
            self.enlarge()
        if name in ("map", "trace") and self._front in _WIDE:
            self.bring_up("section")
        if name in _ON_REQUEST and self.all[name].isHidden() and not self.all["section"].isHidden():
            self._window.tabifyDockWidget(self.all["section"], self.all[name])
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
            self._make_way()
            return
        self._before_enlarging = self._window.saveState()
        active = self._app.state.pane
        with self._steady_sides(self.all[active]):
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

    def _seen(self, pane: PlotPane, visible: bool) -> None:
        pane.updater.set_active(visible)
        if visible:
            QTimer.singleShot(0, self, partial(self._take_over, pane))

    def _take_over(self, pane: PlotPane) -> None:
        """From the view whose tab it has covered, which Capture would otherwise take unseen."""
        state = self._app.state
        if pane.updater.active and pane.name in _PANEL_OF:
            self._come_to_front(pane.name)
        if pane.updater.active and self.all[state.pane] in self._unseen:
            state.without_undo(pane=pane.name)

    def _come_to_front(self, name: str) -> None:
        if name != self._front:
            self._front = name
            self.all[_PANEL_OF[name]].raise_()
            self._app.state.without_undo(pane=name)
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
            for name, away in (("map", wide or flat), ("trace", wide or self._front in _ON_REQUEST)):
                if away and not docks[name].isHidden() and not docks[name].isFloating():
                    self._away.add(name)
                    docks[name].hide()
                elif not away and name in self._away:
                    self._away.discard(name)
                    docks[name].show()
        if docks[state.pane].isHidden():
            state.without_undo(pane=self._front)
        self._settling.start()

    @contextmanager
    def _steady_sides(self, alone: QDockWidget | None = None) -> Iterator[None]:
        """Keep the side panels at their widths while views come and go. A view `alone` gets the rest."""
        sides = [self.all["survey"], self.all["transform"]]
        widths = [dock.width() for dock in sides]
        yield
        if alone:
            sides, widths = [*sides, alone], [*widths, self._window.width() - sum(widths)]
        if self._window.isVisible():
            self._window.resizeDocks(sides, widths, _ACROSS)
