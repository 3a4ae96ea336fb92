"""What every part of the window is given: the state, the job runner and a way to speak to the user."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMainWindow

from tfgui.errors import explain
from tfgui.gui.jobs import Jobs
from tfgui.gui.sheets.scene import Scene
from tfgui.gui.state import State
from tfgui.interpret.cache import Cache
from tfgui.project.view import PaneName

if TYPE_CHECKING:
    from tfgui.gui.panes.pane import Pane


class App(QObject):
    told = Signal(str, bool)  # a message, and whether it is a problem
    offered = Signal(str, object)  # a button for the message just told, and what it does
    hinted = Signal(str)  # a message that stays until it is dismissed
    hovered = Signal(object)  # Gesture or None: the shared cursor
    gestured = Signal(str, object)  # the pane's name, and a Gesture
    raised = Signal(str)  # bring the dock of this name to the front
    laid_out = Signal(object)  # arrange the docks as a project saved them; None resets them
    enlarged = Signal()  # give the active view all the room, or give it back
    refreshed = Signal()  # draw everything again, as after a cancel

    def __init__(self, window: QMainWindow, state: State, interactive: bool = True) -> None:
        super().__init__(window)
        self.window = window
        self.state = state
        self.interactive = interactive  # False asks no questions and remembers nothing
        self.jobs = Jobs(self)
        self.cache = Cache()
        self.panes: dict[PaneName, Pane] = {}
        self.jobs.refused.connect(self.complain)
        state.watch(lambda s: s.preferences.cache_mb, lambda mb: setattr(self.cache, "budget", mb * 2**20))

    def scene(self, pixels: tuple[int, int] = Scene.pixels) -> Scene:
        """What is open now, for a job to work on. There must be a survey."""
        assert self.state.survey
        return Scene(self.state.project, self.state.survey, self.cache, pixels, self.state.held_band)

    def layout(self) -> str:
        """The arrangement of the docks, as text."""
        return bytes(self.window.saveState().toBase64().data()).decode()

    def folder(self) -> Path:
        """Where file dialogs start."""
        state = self.state
        near = (state.path, state.entry and state.entry.path, *state.preferences.recent)
        return next((path.parent for path in near if path), Path.home())

    def tell(self, message: str) -> None:
        self.told.emit(message, False)

    def complain(self, error: Exception | str) -> None:
        self.told.emit(error if isinstance(error, str) else explain(error), True)
