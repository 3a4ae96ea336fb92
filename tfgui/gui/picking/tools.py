"""The table of mouse tools, and the dispatch of gestures to them."""

from functools import partial

from tfgui.gui import navigation
from tfgui.gui.actions import Action
from tfgui.gui.app import App
from tfgui.gui.beds import outlining
from tfgui.gui.drawing.canvas import Gesture
from tfgui.gui.drawing.mouse import DragMode
from tfgui.gui.picking import corners, horizons, layers, shapes
from tfgui.gui.picking.tool import Drag, Tool
from tfgui.gui.state import State
from tfgui.project.view import PaneName

PAN = Tool(
    "pan", "Pan and select", "V", "cursor-default-outline", "Click for a trace, drag to pan, scroll to zoom"
)
ZOOM = Tool("zoom", "Zoom to box", "B", "magnify-scan", "Drag a box to zoom to it; F shows everything again")

# In the order of the menu and the toolbar.
TOOLS = {tool.name: tool for tool in (PAN, ZOOM, *shapes.TOOLS, *horizons.TOOLS, outlining.TOOL)}


def _choose(tool: Tool) -> Action:
    def take_up(app: App) -> None:
        if app.state.tool != tool.name:
            shapes.put_down(app)
            app.state.set(tool=tool.name)

    return Action(
        tool.text,
        take_up,
        tool.hint,
        tool.key,
        tool.icon,
        tool.obstacle,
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
            app.panes[name].canvas.grabs = partial(corners.corner_at, app.state)

    def _handle(self, pane: PaneName, gesture: Gesture) -> None:
        app, place, phase, tool = self._app, gesture.place, gesture.phase, TOOLS[self._app.state.tool]
        clicked = phase in ("click", "double") and gesture.inside and place.inline is not None
        if phase in ("drag", "end"):
            if self._drag:
                self._drag(gesture)
        elif phase == "start" and (drag := corners.start_drag(app, gesture)):
            self._drag = drag
        elif tool.use and pane in tool.panes and (clicked or tool.drags):
            self._drag = tool.use(app, gesture)
        elif clicked and phase == "double" and place.frequency:
            shapes.use_frequency(app, place.frequency)
        elif clicked:
            if grabbed := corners.corner_at(app.state, gesture):
                app.state.set(selected=grabbed[0].id)
            navigation.go_to(app.state, place)
            if tool is PAN and pane == "section" and not grabbed:
                layers.click(app, gesture)
        if phase not in ("start", "drag"):
            self._drag = None
