"""The docks: their first arrangement, and which of them make way for which."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from PySide6.QtCore import QByteArray, QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QDockWidget, QTabWidget, QToolBar, QWidget

from tfgui.gui.core.actions import always
from tfgui.gui.core.app import FITTED, App
from tfgui.gui.core.controls import configured
from tfgui.gui.core.state import State
from tfgui.gui.plots.feature import FEATURES, Panel, panes
from tfgui.gui.plots.pane import Pane
from tfgui.gui.plots.plot_updater import PlotUpdater
from tfgui.gui.shell.dock_titles import Titles
from tfgui.gui.shell.safe_start import restore_layout
from tfgui.gui.shell.view_sizes import Arrangement, Shape, arrangement, map_aspect, survey_aspect

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
_ON_A_DIVIDER = Qt.CursorShape.SplitHCursor, Qt.CursorShape.SplitVCursor
_ATLAS = "survey", "atlas", _ACROSS
_BESIDE = _ATLAS, ("atlas", "map", _ACROSS), ("map", "section", _ACROSS), ("section", "transform", _ACROSS)
_SPLITS: dict[Shape, tuple[tuple[str, str, Qt.Orientation], ...]] = {
    "below": (
        _ATLAS,
        ("atlas", "section", _ACROSS),
        ("section", "transform", _ACROSS),
        ("section", "map", _DOWN),
        ("section", "trace", _ACROSS),
    ),
    "column": (*_BESIDE, ("section", "trace", _DOWN)),
    "row": (*_BESIDE, ("section", "trace", _ACROSS)),
    "pair": _BESIDE,
    "single": _BESIDE[3:],
    "top": (
        _ATLAS,
        ("atlas", "transform", _ACROSS),
        ("atlas", "section", _DOWN),
        ("atlas", "map", _ACROSS),
        ("section", "trace", _ACROSS),
    ),
    "corner": (
        _ATLAS,
        ("atlas", "map", _ACROSS),
        ("map", "transform", _ACROSS),
        ("atlas", "section", _DOWN),
        ("section", "trace", _ACROSS),
    ),
}
# Where a shape has no place of its own for a dock.
_CROWDED = {"map": "section", "trace": "section", "atlas": "section", "survey": "transform"}


def _panels() -> dict[str, Panel]:
    """List the panels, first those with a place of their own, since the others start behind them."""
    panels = [panel for feature in FEATURES for panel in feature.panels]
    return {panel.name: panel for panel in sorted(panels, key=lambda panel: panel.behind is not None)}


def dock_titles() -> dict[str, str]:
    """Return the title of every view and panel, by its name."""
    return {name: each.title for kinds in (panes(), _panels()) for name, each in kinds.items()}


def _is_flat(state: State) -> bool:
    """Whether a line or gathers are open, which have no map."""
    return state.survey is not None and not state.is_volume


def _map_aspect(state: State) -> float | None:
    """Return the map's width over its height: None for a line, and 1 for an empty window."""
    return 1.0 if state.survey is None else survey_aspect(state.survey) if state.is_volume else None


class Docks(QObject):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._app, self._window = app, app.window
        self._window.setDockNestingEnabled(True)
        self._window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self._unseen: set[QDockWidget] = set()  # behind a tab, where Qt still counts them as shown
        self._panes, self._panels = panes(), _panels()
        self._wide, self._on_request = (
            [name for name, pane in self._panes.items() if pane.room == room]
            for room in ("wide", "on request")
        )
        self._behind = {
            name: "section" for name, pane in self._panes.items() if pane.room not in ("own", "beside")
        }
        # The section and the views that take its place, each with the panel that goes with it.
        self._panel_of = {name: self._panes[name].panel for name in ("section", *self._behind)}
        self._own_panels = {each.panel for each in self._panes.values() if each.owns_panel} - {
            self._panel_of["section"]
        }
        self._behind |= {name: panel.behind for name, panel in self._panels.items() if panel.behind}
        self.all = {name: self._make(name, title) for name, title in dock_titles().items()}
        self._built: dict[str, QWidget] = {}
        self._front = "section"
        self._away: set[str] = set()  # hidden by us, not by the user
        self._atlas_of_line = False  # a line has the atlas only once it has been asked for
        self._before_enlarging: QByteArray | None = None
        self._shape: tuple[Shape, bool] | None = None  # and whether the browser has its own place
        self._aspect = _map_aspect(app.state)
        self._settling = QTimer(self, singleShot=True)
        self._settling.timeout.connect(self.share_out)
        self.titles = Titles(app, self.all)
        app.panes.build = self.widget
        for name in self.all:
            if name not in (*self._behind, "atlas"):
                self.widget(name)
        self.reset()
        self._window.installEventFilter(self)
        for updater in self.all["map"].findChildren(PlotUpdater):
            updater.shown.connect(self._follow_map)
        app.raised.connect(self.bring_up)
        app.enlarged.connect(self.enlarge)
        app.laid_out.connect(self.restore)
        app.state.watch(lambda s: (_is_flat(s), self._wants_atlas), lambda _: self._make_way())
        self.all["atlas"].installEventFilter(self)
        app.state.watch(lambda s: s.preferences.trace_view, self._follow_trace_view)
        self.all["trace"].installEventFilter(self)
        app.state.watch(_map_aspect, self._suit)
        app.laid_out.connect(self._offer)
        app.state.watch(lambda s: [not pane.disabled_reason(s) for pane in self._panes.values()], self._offer)

    @property
    def _wants_atlas(self) -> bool:
        state = self._app.state
        return state.preferences.atlas_view if state.is_volume else self._atlas_of_line and _is_flat(state)

    def _want_atlas(self, wanted: bool) -> None:
        state = self._app.state
        if state.is_volume:
            state.without_undo(preferences=state.preferences.but(atlas_view=wanted))
        else:
            self._atlas_of_line = wanted
            state.notify()

    def _follow_trace_view(self, wanted: bool) -> None:
        trace = self.all["trace"]
        if wanted and trace.isHidden() and self._app.state.is_volume:
            self.bring_up("trace")
        elif not wanted and trace.isFloating():
            trace.setFloating(False)
        self._make_way()

    def _want_trace_view(self, wanted: bool) -> None:
        state = self._app.state
        if state.preferences.trace_view != wanted:
            state.without_undo(preferences=state.preferences.but(trace_view=wanted))

    def _offer(self, _: object = None) -> None:
        """Give a tab to each view that can now be used, and take it from those that cannot."""
        for name, pane in self._panes.items():
            dock = self.all[name]
            if pane.disabled_reason is always:
                continue
            if pane.disabled_reason(self._app.state):
                if self._front == name:
                    self.bring_up("section")
                dock.hide()
            elif (
                name not in self._on_request
                and dock.isHidden()
                and not self._before_enlarging
                and not self.all["section"].isHidden()
            ):
                self._window.tabifyDockWidget(self.all["section"], dock)
                dock.show()
                self.all[self._front].raise_()

    def _make(self, name: str, title: str) -> QDockWidget:
        dock = configured(QDockWidget(title, self._window), objectName=name)
        dock.setWidget(QWidget())
        dock.visibilityChanged.connect(partial(self._guard_keys, dock))
        dock.visibilityChanged.connect(partial(self._seen, name))
        dock.topLevelChanged.connect(self._floated)
        return dock

    def widget(self, name: str) -> QWidget:
        """Return the view or panel of this name, building it if nobody has needed it yet."""
        if name not in self._built:
            dock, build = self.all[name], self._panes.get(name) or self._panels[name].build
            widget = self._built[name] = build(self._app)
            if empty := dock.widget():
                empty.deleteLater()
            dock.setWidget(widget)
            if isinstance(widget, Pane):
                for strip in filter(None, (feature.strips.get(name) for feature in FEATURES)):
                    widget.column.insertWidget(0, strip(widget))
                self.titles.add(dock, widget)
                widget.set_active(self._is_seen(name))
            widget.show()
        return self._built[name]

    def _is_seen(self, name: str) -> bool:
        return self.all[name].isVisible() and self.all[name] not in self._unseen

    def reset(self) -> None:
        """Arrange the docks as at the first start, after which the views follow the data again."""
        self._app.own_layout = False
        self._away, self._before_enlarging = set(), None
        self._place(
            self._plan(),
            set(self.all) - {*self._on_request, *(n for n, each in self._panels.items() if each.on_request)},
        )
        for name in ("survey", "transform", "section"):
            self.bring_up(name)
        self._make_way()
        self.share_out()

    def _plan(self) -> Arrangement:
        window = self._window
        bars = (window.menuBar(), window.statusBar(), *window.findChildren(QToolBar))
        height = window.height() - sum(bar.sizeHint().height() for bar in bars)
        line, trace = window.fontMetrics().height(), self._app.state.preferences.trace_view
        atlas = self._wants_atlas and self._front == "section" and not self.all["atlas"].isFloating()
        return arrangement(window.width(), height, line, self._aspect, trace or self._aspect is None, atlas)

    def _place(self, plan: Arrangement, shown: set[str]) -> None:
        """Lay the docks out from nothing, since Qt cannot split a dock that has tabs."""
        window, docks, self._shape = self._window, self.all, (plan.shape, plan.has_browser)
        for dock in docks.values():
            window.removeDockWidget(dock)
            dock.setFloating(False)
        splits = [split for split in _SPLITS[plan.shape] if plan.has_browser or "survey" not in split]
        window.addDockWidget(Qt.DockWidgetArea.TopDockWidgetArea, docks[splits[0][0]])
        for first, second, direction in splits:
            window.splitDockWidget(docks[first], docks[second], direction)
        placed = {name for split in splits for name in split[:2]}
        for name, front in (_CROWDED | self._behind).items():
            if name not in placed:
                window.tabifyDockWidget(docks[front], docks[name])
        for name, dock in docks.items():
            dock.setVisible(name in shown)

    def _suit(self, aspect: float | None) -> None:
        if aspect != self._aspect:
            self._aspect = aspect
            self.share_out()

    def _follow_map(self) -> None:
        """Suit the layout to the map as drawn, which may be turned and so differ from its grid."""
        spec = self._app.panes["map"].spec
        if spec and self._aspect and (drawn := map_aspect(spec)) and abs(drawn / self._aspect - 1) > 0.02:
            self._suit(drawn)

    def share_out(self) -> None:
        """Size the side panels and the views to suit the map, unless the user has arranged them."""
        if self._app.own_layout or self._before_enlarging:
            return
        window, docks, plan = self._window, self.all, self._plan()
        if (plan.shape, plan.has_browser) != self._shape:
            shown = {name for name, dock in docks.items() if not dock.isHidden()}
            ahead = [name for name in shown if docks[name] not in self._unseen and name not in self._panel_of]
            focused = window.focusWidget()
            self._place(plan, shown)
            for name in ("survey", *sorted(ahead), self._panel_of[self._front], self._front):
                docks[name].raise_()
            if focused:
                focused.setFocus()
        self._resize(plan)

    def _resize(self, plan: Arrangement) -> None:
        """Apply the plan's sizes. The views that are shown take the room of those that are not."""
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
        if watched is self.all["atlas"]:
            if event.type() == QEvent.Type.Close:
                self._want_atlas(False)
        elif watched is not self._window:
            if event.type() == QEvent.Type.Close and self._app.state.is_volume:
                self._away.add("trace")  # a line brings it back
                self._want_trace_view(False)
        elif event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self._settling.start()
        elif event.type() == QEvent.Type.MouseButtonPress and self._window.cursor().shape() in _ON_A_DIVIDER:
            self._app.own_layout = True
        return False

    def _floated(self, floating: bool) -> None:
        """Note that the layout is now the user's own: every drag of a dock starts by floating it."""
        self._app.own_layout |= floating

    def restore(self, layout: str | None) -> None:
        """Arrange the docks from the text of `App.layout`. None resets them; an empty text leaves them."""
        if layout is None:
            self.reset()
        elif self._app.stored_layouts and restore_layout(self._window, layout.removeprefix(FITTED)):
            self._app.own_layout, self._shape = not layout.startswith(FITTED), None
            self._before_enlarging = None
            state = QByteArray.fromBase64(layout.removeprefix(FITTED).encode())
            if not state.contains("atlas".encode("utf-16-be")):  # from a release that had none
                plan = self.all["map"]
                way = _ACROSS if plan.width() > 1.3 * plan.height() else _DOWN
                self._window.splitDockWidget(plan, self.all["atlas"], way)
            self._away = {name for name in ("map", "trace", *self._own_panels) if self.all[name].isHidden()}
            if self._app.own_layout and "trace" not in self._away:
                self._want_trace_view(True)
            self._make_way()
            self._settling.start()

    def bring_up(self, name: str) -> None:
        if self._before_enlarging and self.all[name].isHidden():
            self.enlarge()
        if name in ("map", "trace") and self._front in self._wide:
            self.bring_up("section")
        if name == "atlas":
            self.bring_up("section")
            self._want_atlas(True)
        if name in self._own_panels:
            self.bring_up(next(pane for pane, panel in self._panel_of.items() if panel == name))
        if name in self._on_request and self.all[name].isHidden() and not self.all["section"].isHidden():
            self._window.tabifyDockWidget(self.all["section"], self.all[name])
        self._away.discard(name)
        self.widget(name)
        self.all[name].show()
        if name == "trace" and not _is_flat(self._app.state):
            self._want_trace_view(True)
        self.all[name].raise_()
        if name in self._panel_of:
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
            for name in self._panes:
                self.all[name].setVisible(name == active)

    def _guard_keys(self, dock: QDockWidget, visible: bool) -> None:
        """Move the focus out of a dock that can no longer be seen."""
        self._unseen.discard(dock) if visible else self._unseen.add(dock)
        if self._focus_unseen():
            active = self._app.state.pane
            names = (name for name in (active, *self._app.panes) if self.all[name] not in self._unseen)
            self._app.panes[name].take_focus() if (name := next(names, None)) else self._window.setFocus()

    def _focus_unseen(self) -> bool:
        focused = self._window.focusWidget()
        return focused is not None and any(dock.isAncestorOf(focused) for dock in self._unseen)

    def pass_focus(self, step: Callable[[], bool]) -> bool:
        """Take the Tab key's `step` until it reaches something that can be seen."""
        for _ in self._window.findChildren(QWidget):
            if not (moved := step()) or not self._focus_unseen():
                break
        return moved

    def _seen(self, name: str, visible: bool) -> None:
        if isinstance(pane := self._built.get(name), Pane):
            pane.set_active(visible)
        if visible:  # later, since Qt also shows a dock for a moment while it lays out the tabs
            QTimer.singleShot(0, self, partial(self._take_over, name))

    def _take_over(self, name: str) -> None:
        """Make a dock that has come to the front the active one, or Capture would take the one it covers."""
        state = self._app.state
        if self._is_seen(name) and isinstance(self.widget(name), Pane):
            if name in self._panel_of:
                self._come_to_front(name)
            if self.all[state.pane] in self._unseen:
                state.without_undo(pane=name)

    def _come_to_front(self, name: str) -> None:
        if name != self._front:
            self._front = name
            self.widget(self._panel_of[name])
            self._app.state.without_undo(pane=name)
            self._make_way()
            self.all[self._panel_of[name]].raise_()

    def _make_way(self) -> None:
        """Hide the map of a line, the trace of a volume until it is wanted, and both behind a wide view."""
        state, docks = self._app.state, self.all
        if self._before_enlarging:
            return
        wide = self._front in self._wide and docks["section"] in self._window.tabifiedDockWidgets(
            docks[self._front]
        )
        flat = _is_flat(state)
        no_trace = wide or self._front in self._on_request or not (flat or state.preferences.trace_view)
        # Their tabs would crowd out the others. A layout of the user's own keeps them.
        idle = set() if self._app.own_layout else self._own_panels - {self._panel_of[self._front]}
        panels = [(name, name in idle) for name in self._own_panels]
        if docks["atlas"].isHidden():
            self._away.add("atlas")  # the preference says whether the user closed it
        panels.append(("atlas", self._front != "section" or not self._wants_atlas))
        with self._steady_sides():
            for name, away in (("map", wide or flat), ("trace", no_trace), *panels):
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
