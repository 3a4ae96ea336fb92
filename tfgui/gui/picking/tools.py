"""The table of mouse tools, and the dispatch of gestures to them."""

from dataclasses import dataclass

from PySide6.QtCore import Qt

from tfgui.gui import navigation
from tfgui.gui.actions import Action, no_survey
from tfgui.gui.app import App
from tfgui.gui.drawing.canvas import Gesture
from tfgui.gui.picking import shapes
from tfgui.gui.picking.horizons import Stroke
from tfgui.gui.sheets.frames import SectionFrame
from tfgui.project.view import PaneName


@dataclass(frozen=True)
class Tool:
    name: str
    text: str
    key: str
    icon: str
    hint: str


_FINISH = "Double-click or Enter finishes, Backspace takes a corner back"
TOOLS = {
    tool.name: tool
    for tool in (
        Tool(
            "pan",
            "Pan and select",
            "V",
            "cursor-default-outline",
            "Click for a trace, drag to pan, scroll to zoom",
        ),
        Tool(
            "zoom", "Zoom to box", "B", "magnify-scan", "Drag a box to zoom to it; F shows everything again"
        ),
        Tool(
            "horizon",
            "Pick horizon",
            "H",
            "vector-curve",
            "Click or drag along an event on the section; T tracks it",
        ),
        Tool(
            "erase",
            "Erase horizon",
            "E",
            "eraser",
            "Drag across the section to erase the selected horizon's picks",
        ),
        Tool(
            "point",
            "Point",
            "P",
            "map-marker-outline",
            "Click the map, a section or a time-frequency picture",
        ),
        Tool(
            "polyline",
            "Polyline",
            "L",
            "vector-polyline",
            f"Click corners on the map or a section. {_FINISH}",
        ),
        Tool(
            "polygon", "Polygon", "G", "vector-polygon", f"Click corners on the map or a section. {_FINISH}"
        ),
    )
}


def _choose(tool: Tool) -> Action:
    return Action(
        tool.text,
        lambda app: app.state.set(tool=tool.name, draft=None),
        tool.hint,
        tool.key,
        tool.icon,
        no_survey,
        checked=lambda state: state.tool == tool.name,
    )


TOOL_ACTIONS = tuple(map(_choose, TOOLS.values()))


class Pointer:
    """Does with each gesture what the current tool does."""

    def __init__(self, app: App) -> None:
        self._app = app
        self._stroke: Stroke | None = None
        app.gestured.connect(self._handle)

    def _handle(self, pane: PaneName, gesture: Gesture) -> None:
        state, place = self._app.state, gesture.place
        if state.tool in ("horizon", "erase") and pane == "section":
            self._pick_horizon(gesture)
        elif not gesture.inside or gesture.phase not in ("click", "double") or place.inline is None:
            return
        elif state.tool in ("point", "polyline", "polygon") and pane != "filter":
            shapes.click(self._app, gesture)
        elif gesture.phase == "double" and place.frequency:
            shapes.use_frequency(self._app, place.frequency)
        else:
            navigation.go_to(state, place)

    def _pick_horizon(self, gesture: Gesture) -> None:
        frame = gesture.picture.frame
        assert isinstance(frame, SectionFrame)
        if gesture.phase in ("click", "double", "start"):
            erase = self._app.state.tool == "erase" or bool(
                gesture.modifiers & Qt.KeyboardModifier.ShiftModifier
            )
            self._stroke = Stroke(self._app, frame, erase)
        if self._stroke:
            self._stroke.extend(gesture)
