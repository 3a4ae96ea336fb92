"""How a well's files were read, as lists: what to check first, and then the rest under each file's name."""

import html
import re
from collections.abc import Sequence

from PySide6.QtWidgets import QTextBrowser

from tfgui.gui.core.theme import Theme
from tfgui.wells import Well


def _listed(title: str, sentences: list[str], colour: str) -> str:
    items = "".join(f"<li>{html.escape(text)}</li>" for text in sentences)
    start = f"<p style='margin:6px 0 2px 0;color:{colour}'><b>{html.escape(title)}</b></p>"
    return f"{start}<ul style='margin:0 0 0 16px;-qt-list-indent:0'>{items}</ul>" if sentences else ""


class NotesView(QTextBrowser):
    def __init__(self, colours: Theme) -> None:
        super().__init__()
        self._colours = colours
        self.setOpenLinks(False)
        self.setAccessibleName("How the well was read")

    def show_notes(self, well: Well | None, files: Sequence[str]) -> None:
        """Show a well's notes, given the names of its files."""

        def split(text: str) -> tuple[str, str]:
            file = next((name for name in files if text.startswith((f"{name}: ", f"{name} "))), "")
            if not file:
                return "The well", text
            rest = re.sub("^ ", "It ", text.removeprefix(file)).removeprefix(": ")
            return file, rest[0].upper() + rest[1:] if re.match(r"[a-z]+ ", rest) else rest

        doubts = [split(text)[1] if len(files) == 1 else text for text in (well.doubts if well else ())]
        groups: dict[str, list[str]] = {"The well": []}
        for text in (each for each in well.assumed if each not in well.doubts) if well else ():
            title, rest = split(text)
            groups.setdefault(title, []).append(rest)
        others = "".join(_listed(*each, self._colours.muted) for each in groups.items())
        self.setHtml(_listed("To check", doubts, self._colours.warning) + others)
