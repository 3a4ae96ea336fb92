"""The trace viewer."""

from functools import partial

from tfgui.gui.app import App
from tfgui.gui.controls import enabled_when, label, number, switch, to_view
from tfgui.gui.drawing.canvas import Gesture
from tfgui.gui.navigation import top_limits
from tfgui.gui.panes.aligning import Aligner
from tfgui.gui.panes.pane import MAP_FIELDS, SECTION_FIELDS, SURFACE_FIELDS, Pane
from tfgui.gui.sheets.makers import SheetMaker
from tfgui.gui.sheets.trace import trace_sheet
from tfgui.gui.state import State
from tfgui.transforms.methods import METHODS

TRACE_IGNORES = {
    "zoom",
    "rgb",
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
    return "" if METHODS[state.view.method].ridged else f"Choose {following}, which follow ridges"


class TracePane(Pane):
    name = "trace"
    title = "Trace"

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._aligner = Aligner(app.panes["section"].canvas, self.canvas)
        self._aligner.changed.connect(self.feed.refresh)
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

    def sheet_maker(self) -> SheetMaker:
        return partial(trace_sheet, full_height=self._aligner.beside)

    def _move_cursor(self, gesture: Gesture | None) -> None:
        if gesture and (time := gesture.place.time) is not None:
            self.state.change(cursor=time)
