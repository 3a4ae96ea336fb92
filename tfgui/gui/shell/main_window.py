"""The main window. It lays out the parts, and passes on drops and the request to close."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow

from tfgui.gui.core import theme
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import configured
from tfgui.gui.core.dialogs import Answers, ask
from tfgui.gui.core.jobs import WRITING
from tfgui.gui.core.state import State
from tfgui.gui.features.browser import selection
from tfgui.gui.features.projects.project_commands import when_safe
from tfgui.gui.features.projects.project_lock import ProjectLock
from tfgui.gui.features.projects.recovery import Recovery
from tfgui.gui.plots.feature import FEATURES, put_down
from tfgui.gui.shell.crash_reporter import CrashReporter
from tfgui.gui.shell.docks import Docks
from tfgui.gui.shell.file_opening import open_files
from tfgui.gui.shell.menus import install_menus
from tfgui.gui.shell.notice import Notice
from tfgui.gui.shell.pointer import Pointer
from tfgui.gui.shell.start_page import StartPage
from tfgui.gui.shell.status_bar import StatusBar
from tfgui.project.preferences import Preferences

_FIRST_SIZE = QSize(1680, 1000)
_FILLED = 2048  # pixels: a screen no wider than this has no room to spare
_SMALLEST = QSize(640, 320)  # below what the docks ask for, since they then rearrange themselves


def _title(state: State) -> str:
    name = state.project_path.stem if state.project_path else state.entry.name if state.entry else ""
    return f"{name}{' •' if state.history.unsaved else ''} – tfgui" if name else "tfgui"


class MainWindow(QMainWindow):
    def __init__(self, preferences: Preferences, interactive: bool = True) -> None:
        super().__init__()
        configured(self, acceptDrops=True, minimumSize=_SMALLEST)
        state = State(preferences)
        state.watch(lambda s: s.preferences.theme, lambda name: theme.apply(theme.named(name)))
        state.watch(_title, self.setWindowTitle)
        if not self.restoreGeometry(QByteArray.fromBase64(preferences.geometry.encode())):
            self._take_first_size(interactive)
        self.app = app = App(self, state, interactive)
        self.crashes = CrashReporter(app)
        self.recovery = Recovery(app)
        self._claim = ProjectLock(app)
        self.commands = install_menus(app)
        self.status = StatusBar(app)
        self.setStatusBar(self.status)
        self.docks = Docks(app)
        self.pointer = Pointer(app)
        app.laid_out.emit(preferences.layout)
        self.notice = Notice(app)
        self.start_page = StartPage(app)
        self.start_page.raised.connect(self.notice.raise_)
        self._may_close = False
        app.panes["section"].take_focus()
        for feature in FEATURES:
            if feature.start:
                feature.start(app)

    def _take_first_size(self, on_screen: bool) -> None:
        room = (
            self.screen().availableSize() - QSize(0, 40) if on_screen else _FIRST_SIZE
        )  # less the title bar
        self.resize(_FIRST_SIZE.boundedTo(room))
        if on_screen and room.width() <= _FILLED:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        open_files(
            self.app, [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Delete what is selected in a view. Only keys that nothing else has taken come here."""
        if event.matches(QKeySequence.StandardKey.Delete) and not event.isAutoRepeat():
            selection.delete_in_view(self.app)
        else:
            super().keyPressEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        return self.docks.pass_focus(partial(super().focusNextPrevChild, forward))

    def closeEvent(self, event: QCloseEvent) -> None:
        app = self.app
        put_down(app)
        writing = [task.label for task in app.jobs.running if task.lane in WRITING and not task.dropped]
        if app.interactive and (writing or app.state.history.unsaved) and not self._may_close:
            event.ignore()
            leave = partial(when_safe, app, self.close_anyway)
            if writing:
                answers: Answers = {"Stop and close": leave, "Cancel": None}
                detail = f"{'; '.join(writing)}: this has not finished. Closing now stops it."
                ask(self, "Close before the files are written?", detail, answers, warning=True)
            else:
                leave()
            return
        geometry = bytes(self.saveGeometry().toBase64().data()).decode()
        app.state.without_undo(preferences=app.state.preferences.but(layout=app.layout(), geometry=geometry))
        self.hide()
        app.jobs.shut_down()
        self.recovery.finish()
        self._claim.release()

    def close_anyway(self) -> None:
        self._may_close = True
        self.close()
