"""Passes each click and drag in a view to the tool in hand, or to the handle under the mouse."""

from tfgui.gui.core import navigation
from tfgui.gui.core.actions import Action
from tfgui.gui.core.app import App
from tfgui.gui.features.shapes.shape_tools import use_frequency
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.feature import FEATURES, put_down, tools
from tfgui.gui.plots.plot_pane import PlotPane
from tfgui.gui.plots.tool import PAN, Drag, Tool


def tool_action(tool: Tool) -> Action:
    """Make the menu entry and button that choose `tool`."""

    def take_up(app: App) -> None:
        if app.state.tool != tool.name:
            put_down(app)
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


class Pointer:
    def __init__(self, app: App) -> None:
        self._app = app
        self._drag: Drag | None = None
        self._handles = [each for feature in FEATURES for each in feature.handles]
        app.gestured.connect(self._handle)
        for name in ("map", "section"):
            if isinstance(pane := app.panes[name], PlotPane):
                pane.canvas.grabs = self._item_at

    def _item_at(self, gesture: Gesture) -> str | None:
        return next(filter(None, (each.item_at(self._app.state, gesture) for each in self._handles)), None)

    def _start_drag(self, gesture: Gesture) -> Drag | None:
        return next(filter(None, (each.start_drag(self._app, gesture) for each in self._handles)), None)

    def _handle(self, pane: str, gesture: Gesture) -> None:
        app, place, phase, tool = self._app, gesture.place, gesture.phase, tools()[self._app.state.tool]
        clicked = phase in ("click", "double") and gesture.inside and place.inline is not None
        if phase in ("drag", "end"):
            if self._drag:
                self._drag(gesture)
        elif phase == "start" and (drag := self._start_drag(gesture)):
            self._drag = drag
        elif tool.use and pane in tool.panes and (clicked or tool.drags):
            self._drag = tool.use(app, gesture)
        elif clicked and phase == "double" and place.frequency:
            use_frequency(app, place.frequency)
        elif clicked:
            if grabbed := self._item_at(gesture):
                app.state.without_undo(selected=grabbed)
            navigation.go_to(app.state, place)
            for feature in FEATURES if tool is PAN and not grabbed else ():
                if feature.click:
                    feature.click(app, pane, gesture)
        if phase not in ("start", "drag"):
            self._drag = None
