"""Mouse tools, and the handles that can be dragged with any of them."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from tfgui.gui.core.actions import Action, no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.state import State
from tfgui.gui.plots.canvas import Gesture
from tfgui.project.view import PaneName

Drag = Callable[[Gesture], None]  # takes the moves and the end of a drag
Control = Action | Callable[[App], QWidget]  # on the toolbar


@dataclass(frozen=True, eq=False)
class Tool:
    """What clicks and drags do while the user has chosen it on the toolbar."""

    name: str
    text: str
    key: str
    icon: str
    hint: str
    # Takes each click in `panes`. If the tool `drags`, also their starts, and returns what takes the rest.
    use: Callable[[App, Gesture], Drag | None] | None = None
    panes: tuple[PaneName, ...] = ()  # elsewhere a click goes to that trace
    drags: bool = False
    controls: tuple[Control, ...] = ()  # on the toolbar while it is in use
    disabled_reason: Callable[[State], str] = no_survey
    offered: Callable[[State], bool] = lambda _: True  # whether the toolbar has it now
    put_down: Callable[[App], object] | None = None  # keeps its unfinished work, if that is worth keeping


@dataclass(frozen=True)
class Handles:
    """Points of a kind of item that the mouse can drag on the map and the section."""

    item_at: Callable[[State, Gesture], str | None]  # the id of the item whose handle is under the mouse
    start_drag: Callable[[App, Gesture], Drag | None]


PAN = Tool(
    "pan",
    "Pan and select",
    "V",
    "cursor-default-outline",
    "Click goes to that trace; drag to pan, scroll to zoom",
)
ZOOM = Tool("zoom", "Zoom to box", "B", "magnify-scan", "Drag a box to zoom to it; F shows everything again")
