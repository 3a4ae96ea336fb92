"""The table of mouse tools, and the dispatch of gestures to them."""

from functools import partial

from tfgui.gui.core import navigation
from tfgui.gui.core.actions import Action
from tfgui.gui.core.app import App
from tfgui.gui.core.state import State
from tfgui.gui.features.beds import outline_tool
from tfgui.gui.features.horizons import horizon_picking
from tfgui.gui.features.layers import layer_clicks
from tfgui.gui.features.shapes import corner_dragging, shape_tools
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.plot import DragMode
from tfgui.gui.plots.tool import Drag, Tool
from tfgui.project.view import PaneName

PAN = Tool(
    "pan", "Pan and select", "V", "cursor-default-outline", "Click for a trace, drag to pan, scroll to zoom"
)
ZOOM = Tool("zoom", "Zoom to box", "B", "magnify-scan", "Drag a box to zoom to it; F shows everything again")

# In the order of the menu and the toolbar.
TOOLS = {
    tool.name: tool for tool in (PAN, ZOOM, *shape_tools.TOOLS, *horizon_picking.TOOLS, outline_tool.TOOL)
}


def _choose(tool: Tool) -> Action:
    def take_up(app: App) -> None:
        if app.state.tool != tool.name:
            shape_tools.put_down(app)
            app.state.without_undo(tool=tool.name)

    return Action(
        tool.text,
        take_up,
        tool.hint,
        tool.key,
        tool.icon,
        tool.disabled_reason,
        checked=lambda state: state.tool == tool.name,
    )


TOOL_ACTIONS = {tool: _choose(tool) for tool in TOOLS.values()}


def drag_mode(state: State, pane: PaneName) -> DragMode:
    tool = TOOLS[state.tool]
    return "tool" if tool.drags and pane in tool.panes else "zoom" if tool is ZOOM else "pan"


class Pointer:
    """Does with each gesture what the current tool does."""

    def __init__(self, app: App) -> None:
        self._app = app
        self._drag: Drag | None = None
        app.gestured.connect(self._handle)
        for name in ("map", "section"):
            app.panes[name].canvas.grabs = partial(corner_dragging.corner_at, app.state)

    def _handle(self, pane: PaneName, gesture: Gesture) -> None:
        app, place, phase, tool = self._app, gesture.place, gesture.phase, TOOLS[self._app.state.tool]
        clicked = phase in ("click", "double") and gesture.inside and place.inline is not None
        if phase in ("drag", "end"):
            if self._drag:
                self._drag(gesture)
        elif phase == "start" and (drag := corner_dragging.start_drag(app, gesture)):
            self._drag = drag
        elif tool.use and pane in tool.panes and (clicked or tool.drags):
            self._drag = tool.use(app, gesture)
        elif clicked and phase == "double" and place.frequency:
            shape_tools.use_frequency(app, place.frequency)
        elif clicked:
            if grabbed := corner_dragging.corner_at(app.state, gesture):
                app.state.without_undo(selected=grabbed[0].id)
            navigation.go_to(app.state, place)
            if tool is PAN and pane == "section" and not grabbed:
                layer_clicks.click(app, gesture)
        if phase not in ("start", "drag"):
            self._drag = None
