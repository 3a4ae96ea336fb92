"""What every part of the window is given: the state, the job runner and a way to speak to the user."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, ClassVar, Protocol

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMainWindow

from tfgui.errors import explain
from tfgui.gui.core.dialogs import ask_save
from tfgui.gui.core.figure_spec import FigureSpec
from tfgui.gui.core.jobs import WRITING, Jobs
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.core.state import State
from tfgui.interpret.cache import Cache

FITTED = "fitted:"  # starts a layout that is still to follow the data

Cause = Callable[[State], object]  # true while a problem lasts


class Viewer(Protocol):
    """The part of a pane's interface that the rest of the window uses."""

    title: ClassVar[str]

    @property
    def spec(self) -> FigureSpec | None: ...

    def take_focus(self) -> None: ...


class Panes(dict[str, Viewer]):
    """The views that have been built, by name. Asking for another has it built."""

    build: Callable[[str], Any]

    def __missing__(self, name: str) -> Viewer:
        return self.build(name)


class App(QObject):
    told = Signal(str, bool)  # a message, and whether it is a problem
    lasted = Signal(object)  # the Cause of the problem just told
    offered = Signal(str, object)  # a button for the message just told, and what it does
    hinted = Signal(str)  # a message that stays until it is dismissed
    hovered = Signal(object)  # Gesture or None: the shared cursor
    gestured = Signal(str, object)  # the pane's name, and a Gesture
    drawn = Signal(str)  # the view of this name shows a new picture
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
        self.panes = Panes()
        self.own_layout = False  # the user has moved a dock or a divider, so the views stay as they are
        self.stored_layouts = True  # False after a start that died, which one of them may have caused
        self._unwritten: set[str] = set()  # lanes whose last file failed
        self.jobs.refused.connect(self._refused)
        self.jobs.started.connect(self._retried)
        state.watch(lambda s: s.preferences.cache_mb, lambda mb: setattr(self.cache, "budget", mb * 2**20))

    def context(self, pixels: tuple[int, int] = RenderContext.pixels) -> RenderContext:
        """Return a snapshot of what is open, for a job to work on. There must be a survey."""
        assert self.state.survey
        state, opened = self.state, {key: each.survey for key, each in self.state.opened.items()}
        return RenderContext(state.project, self.state.survey, self.cache, pixels, state.held_band, opened)

    def forget_results(self) -> None:
        """Start a new cache: its keys would keep a closed file open, and running jobs may still fill it."""
        self.cache.clear()
        self.cache = Cache(self.cache.budget)

    def layout(self) -> str:
        """Return the arrangement of the docks as text."""
        return FITTED * (not self.own_layout) + bytes(self.window.saveState().toBase64().data()).decode()

    def folder(self) -> Path:
        """Return the folder in which dialogs for opening files start."""
        state = self.state
        near = (state.project_path, state.entry and state.entry.path, *state.preferences.recent)
        return next((path.parent for path in near if path), Path.home())

    def export_folder(self) -> Path:
        """Return the folder of the last export, in which export dialogs start."""
        return self.state.preferences.export_folder or self.folder()

    def exported_to(self, folder: Path) -> None:
        self.state.without_undo(preferences=self.state.preferences.but(export_folder=folder))

    def ask_export(
        self, title: str, kinds: Mapping[str, str], name: str, then: Callable[[Path], object]
    ) -> None:
        """Ask where to export a file, starting in the folder of the last export. See `ask_save`."""

        def chosen(path: Path) -> None:
            self.exported_to(path.parent)
            then(path)

        ask_save(self.window, title, kinds, self.export_folder() / name, chosen)

    def tell(self, message: str) -> None:
        self.told.emit(message, False)

    def complain(self, error: Exception | str, cause: Cause | None = None) -> None:
        """Show a problem while `cause` is true; without one, until the user moves on."""
        self.told.emit(error if isinstance(error, str) else explain(error), True)
        if cause:
            self.lasted.emit(cause)

    def _refused(self, error: Exception, lane: str) -> None:
        """Show a job's refusal. One about an unwritten file stays until the user tries again."""
        if lane in WRITING:
            self._unwritten.add(lane)
        self.complain(error, (lambda _: lane in self._unwritten) if lane in WRITING else None)

    def _retried(self, lane: str) -> None:
        self._unwritten.discard(lane)
