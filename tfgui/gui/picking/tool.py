"""What a mouse tool is."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from tfgui.gui.actions import Action, no_survey
from tfgui.gui.app import App
from tfgui.gui.drawing.canvas import Gesture
from tfgui.gui.state import State
from tfgui.project.view import PaneName

Drag = Callable[[Gesture], None]  # takes the moves and the end of a drag


@dataclass(frozen=True, eq=False)
class Tool:
    name: str
    text: str
    key: str
    icon: str
    hint: str
    # Takes each click in `panes`. If the tool `drags`, also their starts, and returns what takes the rest.
    use: Callable[[App, Gesture], Drag | None] | None = None
    panes: tuple[PaneName, ...] = ()  # elsewhere a click goes to that trace
    drags: bool = False
    controls: tuple[Action | Callable[[App], QWidget], ...] = ()  # on the toolbar while it is in use
    obstacle: Callable[[State], str] = no_survey
    offered: Callable[[State], bool] = lambda _: True  # whether the toolbar has it now
