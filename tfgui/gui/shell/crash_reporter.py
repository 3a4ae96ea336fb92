"""Unexpected exceptions: logged, shown with their details, and survived."""

import logging
import platform
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDialog

from tfgui import __version__
from tfgui.errors import Refusal
from tfgui.folders import settings_folder
from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import show_text


def log_path() -> Path:
    return settings_folder() / "tfgui.log"


def _log(details: str) -> None:
    with suppress(OSError):  # the dialog still has the details
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=2**20, backupCount=1, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        handler.emit(logging.makeLogRecord({"msg": details}))
        handler.close()


class CrashReporter(QObject):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._app = app
        self._last = ""
        self.dialog: QDialog | None = None
        app.jobs.crashed.connect(self.report)

    def report(self, error: BaseException) -> None:
        """Log a bug and show it, one dialog at a time so that a failing repaint cannot bury the window."""
        if isinstance(error, Refusal):  # from a control, as when a value is out of range
            self._app.complain(error)
            return
        details = (
            f"tfgui {__version__}, {platform.platform()}\n\n{''.join(traceback.format_exception(error))}"
        )
        if self.dialog is None or details != self._last:
            self._app.jobs.submit("log", "", lambda _: _log(details), policy="queue")
        self._last = details
        if self.dialog is None:
            introduction = (
                "Something went wrong inside tfgui. Your work is still here, and you can save it. "
                f"Please send these details with a report; they are also in {log_path()}."
            )
            self.dialog = show_text(self._app.window, "Unexpected error", details, introduction)
            self.dialog.finished.connect(lambda: setattr(self, "dialog", None))
