"""What the window needs to know of a kind of item."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic

from PySide6.QtWidgets import QWidget

from tfgui.gui.core.actions import Action
from tfgui.gui.core.app import App
from tfgui.gui.core.open_queue import Then
from tfgui.gui.core.render_context import RenderContext
from tfgui.project.model import AnyGridItem

Table = list[tuple[str, str]]


@dataclass(frozen=True)
class ItemKind(Generic[AnyGridItem]):
    """Rename, colour, hide, delete and Locate come with every kind."""

    group: str  # its heading in the browser
    icon: Callable[[AnyGridItem], str]
    facts: Callable[[AnyGridItem, RenderContext], Table]  # runs in a job
    show: Callable[[App, AnyGridItem], object]  # on a double click
    actions: Callable[[AnyGridItem], Sequence[Action]]  # the top of its context menu
    notes: Callable[[AnyGridItem], Sequence[str]] = lambda _: ()  # under its facts
    panel: Callable[[App], QWidget] | None = None  # under those, for what takes longer or can be changed
    recognises: Callable[[Path], bool] = lambda _: False  # a dropped file; runs in a job
    opens: Callable[[App, list[Path], Then], object] | None = None  # all that were dropped together
