"""The trace viewer."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QTimer, Signal

from tfgui.gui.core.app import App
from tfgui.gui.core.controls import enabled_when, label, number, switch, to_view
from tfgui.gui.core.navigation import top_limits
from tfgui.gui.core.state import State
from tfgui.gui.plots.canvas import Canvas, Gesture
from tfgui.gui.plots.pane import FigureMaker
from tfgui.gui.plots.plot_pane import MAP_FIELDS, SECTION_FIELDS, SURFACE_FIELDS, PlotPane
from tfgui.gui.plots.trace_plot import trace_figure
from tfgui.transforms.methods import METHODS

_MOST = 0.25  # of its height that a view gives up
_MOVES = QEvent.Type.Move, QEvent.Type.Resize, QEvent.Type.Show, QEvent.Type.Hide


class Aligner(QObject):
    changed = Signal()  # `beside` has

    def __init__(self, first: Canvas, second: Canvas) -> None:
        super().__init__(second)
        self.beside = False
        self._canvases = first, second
        self._settling = QTimer(self, singleShot=True)
        self._settling.timeout.connect(self._align)
        for canvas in self._canvases:
            canvas.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _MOVES:
            self._settling.start()
        return False

    def _align(self) -> None:
        first, second = self._canvases
        rooms = [QRect(each.mapToGlobal(QPoint()), each.size()) for each in self._canvases]
        top, bottom = max(room.top() for room in rooms), min(room.bottom() for room in rooms)
        beside = (
            first.isVisible()
            and second.isVisible()
            and first.window() is second.window()
            and all(bottom - top > (1 - _MOST) * room.height() for room in rooms)
        )
        for canvas, room in zip(self._canvases, rooms, strict=True):
            canvas.leave_free(beside * (top - room.top()), beside * (room.bottom() - bottom))
        if beside != self.beside:
            self.beside = beside
            self.changed.emit()


TRACE_IGNORES = {
    "zoom",
    "rgb",
    "ranges",
    "saturation",
    "frequency",
    "band",
    "balance",
    "clean",
    "strength",
    *SURFACE_FIELDS,
    *MAP_FIELDS,
    *SECTION_FIELDS,
}


def _no_ridges(state: State) -> str:
    following = " or ".join(name.upper() for name, method in METHODS.items() if method.ridged)
    return (
        ""
        if METHODS[state.view.analysis.for_one_trace.method].ridged
        else f"Choose {following}, which follow ridges"
    )


class TracePane(PlotPane):
    name = "trace"
    title = "Trace"
    figure = staticmethod(trace_figure)
    room = "own"

    def __init__(self, app: App) -> None:
        super().__init__(app)
        section = app.panes["section"]
        assert isinstance(section, PlotPane)
        self._aligner = Aligner(section.canvas, self.canvas)
        self._aligner.changed.connect(self.updater.refresh)
        self.ridges = switch(
            to_view(self.state, "ridges"), "Ridges", "Draw the frequency of each mode against time"
        )
        self.top = number(
            to_view(self.state, "fmax"), top_limits, "The top of the frequency axes", "frequency", 1
        )
        enabled_when(self.state, self.ridges, _no_ridges)
        self.bar.addWidget(self.ridges)
        self.bar.addStretch()
        self.bar.addWidget(label("Up to"))
        self.bar.addWidget(self.top)
        self.canvas.hovered.connect(self._move_cursor)

    def ignores(self, state: State) -> set[str]:
        return {"compare", *TRACE_IGNORES}

    def depends(self, state: State) -> object:
        return super().depends(state), state.view.zoom.get("time")

    def figure_maker(self) -> FigureMaker:
        return partial(trace_figure, full_height=self._aligner.beside)

    def _move_cursor(self, gesture: Gesture | None) -> None:
        if gesture and (time := gesture.place.time) is not None:
            self.state.without_undo(cursor=time)
