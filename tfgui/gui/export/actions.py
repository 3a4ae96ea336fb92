"""The commands that copy, save and report."""

from tfgui.gui.actions import Action

MENU: tuple[Action | None, ...] = ()
TOOLBAR: tuple[Action, ...] = ()
