"""What a mouse tool is."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from tfgui.gui.core.actions import Action, no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.state import State
from tfgui.gui.plots.canvas import Gesture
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
    disabled_reason: Callable[[State], str] = no_survey
    offered: Callable[[State], bool] = lambda _: True  # whether the toolbar has it now
