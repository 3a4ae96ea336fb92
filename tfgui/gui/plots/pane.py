"""What all views share: a bar of controls over a canvas that follows the state."""

from collections.abc import Callable, Sequence
from typing import ClassVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from tfgui.gui.core.app import App
from tfgui.gui.core.coords import Place
from tfgui.gui.core.figure_spec import Curve, FigureSpec, PlotSpec
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.features.report.makers import SHEETS, FigureMaker
from tfgui.gui.plots.canvas import Canvas, Gesture
from tfgui.gui.plots.guides import Guide, Guides
from tfgui.gui.plots.plot import DragMode
from tfgui.gui.plots.plot_updater import PlotUpdater
from tfgui.gui.plots.sketch import sketch
from tfgui.interpret.attributes import Attribute, Spectral
from tfgui.project.view import PaneName

GUIDE = "#00b8d4"
_CURSOR = "#808080b0"


class PlotPane(QWidget):
    name: ClassVar[PaneName]
    title: ClassVar[str]

    def __init__(self, app: App) -> None:
        super().__init__()
        self.app, self.state = app, app.state
        app.panes[self.name] = self
        self.head = QWidget()  # its dock shows this as its title bar
        self.bar = QHBoxLayout(self.head)
        self.bar.setContentsMargins(4, 2, 4, 3)
        self.bar.setSpacing(4)
        self.second_row: list[QWidget] = []  # in a narrow view, if not the later controls
        self.canvas = Canvas(self)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        layout = self.column = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.canvas, 1)

        self._cursor = Place()
        self.guides = Guides(self.canvas, self._all_guides)
        self.updater = PlotUpdater(app, self.canvas, self.name, self.title, self.depends, self._prepare)
        self.updater.shown.connect(self.guides.refresh)
        self.canvas.gestured.connect(self._gestured)
        self.canvas.hovered.connect(app.hovered)
        self.canvas.zoomed.connect(self._zoomed)
        app.hovered.connect(self._follow_cursor)
        self.state.watch(lambda s: s.view.zoom, self.canvas.set_zoom)
        self.state.watch(self.drag_mode, self.canvas.set_mode)
        self.state.watch(
            lambda s: (s.view, s.tool, s.draft, s.preferences.theme), lambda _: self._refresh_guides()
        )

    def ignores(self, state: State) -> set[str]:
        """The fields of the view that do not change this pane's sheet."""
        return {"zoom"}

    def depends(self, state: State) -> object:
        """The sheet is made again when this changes."""
        ignored = self.ignores(state)
        settings = [value for name, value in state.view if name not in ignored]
        return settings, "rgb" in ignored or state.held_band, state.project.drawn

    def figure_maker(self) -> FigureMaker:
        return SHEETS[self.name]

    def guides_on(self, picture: PlotSpec) -> Sequence[Guide | Curve]:
        return []

    def drag_mode(self, state: State) -> DragMode:
        return "zoom" if state.tool == "zoom" else "pan"

    def _prepare(self) -> Callable[[Task], FigureSpec]:
        ratio, make = self.devicePixelRatioF(), self.figure_maker()
        context = self.app.context(
            (round(max(50, self.canvas.width() - 130) * ratio), round(self.canvas.height() * ratio))
        )
        return lambda task: make(context, task, task.preview)

    def _all_guides(self, picture: PlotSpec) -> list[Guide | Curve]:
        x, y = picture.coords.point(self._cursor)
        cursor = [Guide("cursor x", True, x, _CURSOR), Guide("cursor y", False, y, _CURSOR)]
        return [*self.guides_on(picture), *cursor, *sketch(self.state, picture, self._cursor)]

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
        if self.state.view.style != "density" or self.name == "compare":  # these are made to fit
            self.updater.refresh()


SURFACE_FIELDS = {"surface"}
MAP_FIELDS = {"map_shows", "north_up", "edges", "relief", "contours", "dim"}
SECTION_FIELDS = {"section_shows", "style", "opacity", "direction", "path", "flatten"}
TRACE_FIELDS = {"cursor", "ridges"}


def idle_fields(attribute: Attribute) -> set[str]:
    """The fields of the view that do not bear on a section or map that shows this."""
    idle = set() if attribute.tuned_by == "frequency" else {"frequency"}
    if not isinstance(attribute, Spectral):
        idle |= {"method", "window", "band", "balance", "fmax", "mix", "shared_scale"}
        idle |= set() if attribute.tuned_by else {"rgb"}
    return idle
