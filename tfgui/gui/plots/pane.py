"""The base of every view in the window, whatever widget shows it."""

from collections.abc import Callable
from typing import ClassVar, Literal

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from tfgui.gui.core.actions import always
from tfgui.gui.core.app import App
from tfgui.gui.core.figure_spec import FigureSpec
from tfgui.gui.core.render_context import Preview, RenderContext
from tfgui.gui.core.state import State
from tfgui.progress import Progress

FigureMaker = Callable[[RenderContext, Progress, Preview], FigureSpec]

# "own" has a place in the first layout, and "beside" one next to the map while the section is in front.
# The others are tabs behind the section: "tab" in the section's room, "wide" in that of the map and the trace
# too, and "on request" is there only once it has been asked for.
Room = Literal["own", "beside", "tab", "wide", "on request"]


class Pane(QWidget):
    """A view under a bar of controls. It is built when it is first shown.

    `figure` makes what Copy, Capture and reports show of it. It runs in a job, perhaps with no window.
    """

    name: ClassVar[str]  # stored in captures and layouts
    title: ClassVar[str]
    figure: ClassVar["staticmethod[[RenderContext, Progress, Preview], FigureSpec]"]
    hint: ClassVar[str] = ""  # what the mouse does in it, if not what the tool in hand does elsewhere
    room: ClassVar[Room] = "tab"
    panel: ClassVar[str] = "transform"  # the dock of controls that comes to the front with it
    owns_panel: ClassVar[bool] = True  # False if other views use that panel too, so that it keeps its tab
    disabled_reason: ClassVar["staticmethod[[State], str]"] = staticmethod(always)  # hides its tab

    def __init__(self, app: App) -> None:
        super().__init__()
        self.app, self.state = app, app.state
        app.panes[self.name] = self
        self.active = False
        self.head = QWidget()  # its dock shows this as its title bar
        self.bar = QHBoxLayout(self.head)
        self.bar.setContentsMargins(4, 2, 4, 3)
        self.bar.setSpacing(4)
        self.second_row: list[QWidget] = []  # in a narrow view, if not the later controls
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)

    @property
    def spec(self) -> FigureSpec | None:
        """The figure that is on screen, if this view shows one."""
        return None

    def set_active(self, active: bool) -> None:
        """Start or stop following the state, as the view is shown or hidden."""
        self.active = active

    def take_focus(self) -> None:
        self.setFocus()
