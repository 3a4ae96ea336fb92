"""Asking for a file's name, and writing the file in a job."""

from collections.abc import Callable, Mapping
from pathlib import Path

from tfgui.gui.app import App
from tfgui.gui.dialogs.asking import ask_save, file_stem
from tfgui.gui.export.studio import Studio
from tfgui.gui.jobs import Task

Saver = Callable[[Path, Studio], None]


def ask_and_write(app: App, title: str, kinds: Mapping[str, str], kind: str, name: str, save: Saver) -> None:
    """`kind`, one of the suffixes in `kinds`, is offered first."""

    def start(path: Path) -> None:
        def work(task: Task) -> str:
            save(path, Studio.of(task))
            return f"Wrote {path.name}."

        app.jobs.submit("export", f"Writing {path.name}", work, app.tell, policy="queue")

    suggested = app.folder() / file_stem(name.replace("  ·  ", " "))
    ask_save(app.window, title, {kind: kinds[kind], **kinds}, suggested, start)
