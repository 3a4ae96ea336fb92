"""Commands as data, so that menus, the toolbar, the list of keys and the tests read one description."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from tfgui.gui.core.app import App
from tfgui.gui.core.controls import tip
from tfgui.gui.core.state import State
from tfgui.gui.core.theme import icon


def always(state: State) -> str:
    return ""


def no_survey(state: State) -> str:
    return "" if state.survey else "Open a survey first"


def no_volume(state: State) -> str:
    return "" if state.is_volume else "This needs a 3D volume"


@dataclass(frozen=True, eq=False)
class Action:
    text: str
    run: Callable[[App], object]
    hint: str = ""
    keys: str | QKeySequence.StandardKey = ""
    icon: str = ""
    disabled_reason: Callable[[State], str] = always  # why it cannot be done now, or ""
    checked: Callable[[State], bool] | None = None
    detail: Callable[[State], str | None] | None = None  # follows the text, as in "Undo Track"
    role: QAction.MenuRole = QAction.MenuRole.NoRole  # where macOS moves it
    worded: bool = False  # whether the toolbar shows its text


@dataclass(frozen=True)
class Menu:
    """A menu of the menu bar. None in `entries` is a separator; a function is called each time it opens."""

    title: str
    entries: "Sequence[Action | Menu | None] | Callable[[App], Sequence[Action]]"


def plain(text: str) -> str:
    """Escape a user's text for a menu, where & would mark a key."""
    return text.replace("&", "&&")


def bind(app: App, action: Action) -> QAction:
    """Make a QAction that follows the state for as long as the window lives."""
    made = QAction(action.text, app.window, checkable=action.checked is not None, menuRole=action.role)
    if action.icon:
        made.setIcon(icon(action.icon))
    if isinstance(action.keys, str):
        made.setShortcuts([QKeySequence(keys) for keys in action.keys.split()])
    else:
        made.setShortcuts(action.keys)
    keys = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    name = action.text.removesuffix("…") + (f" ({keys})" if keys else "")

    def enable(why: str) -> None:
        made.setEnabled(not why)
        made.setToolTip(tip(": ".join(filter(None, (name, why or action.hint)))))

    def run() -> None:
        action.run(app)
        if action.checked:
            made.setChecked(action.checked(app.state))

    app.state.watch(action.disabled_reason, enable)
    if action.checked:
        app.state.watch(action.checked, made.setChecked)
    if action.detail:
        app.state.watch(
            action.detail, lambda detail: made.setText(f"{action.text} {plain(detail or '')}".strip())
        )
    made.triggered.connect(run)
    return made


def fill(menu: QMenu, app: App, actions: Sequence[Action]) -> None:
    """Fill a menu that is only shown once, or is filled again each time."""
    menu.clear()
    menu.setToolTipsVisible(True)
    for action in actions:
        why = action.disabled_reason(app.state)
        made = menu.addAction(action.text, partial(action.run, app))
        made.setEnabled(not why)
        made.setToolTip(tip(why or action.hint or action.text))
        made.setCheckable(action.checked is not None)
        made.setChecked(bool(action.checked and action.checked(app.state)))
        if action.icon:
            made.setIcon(icon(action.icon))
