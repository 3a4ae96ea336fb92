"""How a well's files were read, as lists: what to check first, and then the rest under each file's name."""

import html
import re

from PySide6.QtWidgets import QTextBrowser

from tfgui.gui.core.theme import Theme
from tfgui.wells import Well

_OF_A_FILE = re.compile(r"([^:]{1,120}\.\w{1,8}): (.*)", re.S)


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

    def show_notes(self, well: Well | None) -> None:
        groups: dict[str, list[str]] = {"The well": []}
        for text in (each for each in well.assumed if each not in well.doubts) if well else ():
            file, rest = found.groups() if (found := _OF_A_FILE.fullmatch(text)) else ("The well", text)
            groups.setdefault(file, []).append(rest[0].upper() + rest[1:] if rest[:2].islower() else rest)
        doubts = _listed("To check", list(well.doubts) if well else [], self._colours.warning)
        self.setHtml(doubts + "".join(_listed(*each, self._colours.muted) for each in groups.items()))
