"""The base of the views that plot on a 2D canvas, and which settings each of them ignores."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent

from tfgui.gui.core.app import App
from tfgui.gui.core.coords import Place
from tfgui.gui.core.figure_spec import Curve, FigureSpec, PlotSpec
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.plots.canvas import Canvas, Gesture
from tfgui.gui.plots.feature import FEATURES, tools
from tfgui.gui.plots.guides import Guide, Guides
from tfgui.gui.plots.pane import FigureMaker, Pane
from tfgui.gui.plots.plot import DragMode
from tfgui.gui.plots.plot_updater import PlotUpdater
from tfgui.gui.plots.tool import ZOOM
from tfgui.interpret.attributes import Attribute, Spectral

GUIDE = "#00b8d4"
_CURSOR = "#808080b0"


class PlotPane(Pane):
    """A view that draws its `figure` on a 2D canvas, again whenever what it `depends` on has changed."""

    made_to_fit: ClassVar[bool] = False  # its figure is laid out for the size of the view

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self.canvas = Canvas(self)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.column.addWidget(self.canvas, 1)
        self._cursor = Place()
        self.guides = Guides(self.canvas, self._all_guides)
        self.updater = PlotUpdater(app, self.canvas, self.name, self.title, self.depends, self._prepare)
        self.updater.set_active(False)
        self.updater.shown.connect(self.guides.refresh)
        self.updater.shown.connect(partial(app.drawn.emit, self.name))
        self.canvas.gestured.connect(self._gestured)
        self.canvas.hovered.connect(app.hovered)
        self.canvas.zoomed.connect(self._zoomed)
        app.hovered.connect(self._follow_cursor)
        self.state.watch(lambda s: s.view.zoom, self.canvas.set_zoom)
        self.state.watch(self.drag_mode, self.canvas.set_mode)
        self.state.watch(
            lambda s: (s.view, s.tool, s.draft, s.preferences.theme), lambda _: self._refresh_guides()
        )

    @property
    def spec(self) -> FigureSpec | None:
        return self.canvas.spec

    def set_active(self, active: bool) -> None:
        super().set_active(active)
        self.updater.set_active(active)

    def take_focus(self) -> None:
        self.canvas.setFocus()

    def ignores(self, state: State) -> set[str]:
        """Return the fields of the view that do not change this pane's figure."""
        return {"zoom"}

    def depends(self, state: State) -> object:
        """Return a value whose change has the figure made again."""
        ignored = {"pane_settings", *self.ignores(state)}
        settings = [value for name, value in state.view if name not in ignored]
        return settings, "rgb" in ignored or state.held_band, state.project.drawn, state.project.datum

    def figure_maker(self) -> FigureMaker:
        return self.figure

    def guides_on(self, picture: PlotSpec) -> Sequence[Guide | Curve]:
        return []

    def drag_mode(self, state: State) -> DragMode:
        tool = tools()[state.tool]
        return "tool" if tool.drags and self.name in tool.panes else "zoom" if tool is ZOOM else "pan"

    def _prepare(self) -> Callable[[Task], FigureSpec]:
        ratio, make = self.devicePixelRatioF(), self.figure_maker()
        context = self.app.context(
            (round(max(50, self.canvas.width() - 130) * ratio), round(self.canvas.height() * ratio))
        )
        return lambda task: make(context, task, task.preview)

    def _all_guides(self, picture: PlotSpec) -> list[Guide | Curve]:
        x, y = picture.coords.point(self._cursor)
        cursor = [Guide("cursor x", True, x, _CURSOR), Guide("cursor y", False, y, _CURSOR)]
        added = [
            each
            for feature in FEATURES
            for draw in feature.guides
            for each in draw(self.state, picture, self._cursor)
        ]
        return [*self.guides_on(picture), *cursor, *added]

    def _follow_cursor(self, gesture: Gesture | None) -> None:
        self._cursor = gesture.place if gesture else Place()
        self._refresh_guides()

    def _refresh_guides(self) -> None:
        if self.updater.active:
            self.guides.refresh()

    def _gestured(self, gesture: Gesture) -> None:
        if self.state.pane != self.name:
            self.state.without_undo(pane=self.name)
        self.app.gestured.emit(self.name, gesture)

    def _zoomed(self, axes: dict[str, tuple[float, float]]) -> None:
        self.state.without_undo(pane=self.name, zoom=self.state.view.zoom | axes)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.made_to_fit or self.state.view.style != "density":  # wiggles are drawn for these pixels
            self.updater.refresh()


SURFACE_FIELDS = {"surface"}
MAP_FIELDS = {"map_shows", "north_up", "edges", "relief", "contours", "dim"}
SECTION_FIELDS = {
    "section_shows",
    "style",
    "opacity",
    "direction",
    "path",
    "flatten",
    "flatten_all",
    "layer_lines",
}
TRACE_FIELDS = {"cursor", "ridges"}


def idle_fields(attribute: Attribute) -> set[str]:
    """Return the fields of the view that do not bear on a section or map of `attribute`."""
    idle = set() if attribute.tuned_by == "frequency" else {"frequency"}
    if not isinstance(attribute, Spectral):
        idle |= {"method", "window", "band", "balance", "fmax", "mix", "shared_scale", "ranges", "saturation"}
        idle |= set() if attribute.tuned_by else {"rgb"}
    return idle
