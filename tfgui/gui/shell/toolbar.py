"""The toolbar. A tool's own controls are on it only while that tool is in use."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolButton, QWidget

from tfgui.gui.core.actions import Action
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, choice, configured
from tfgui.gui.core.state import State
from tfgui.gui.features.surveys.survey_commands import no_mate
from tfgui.gui.plots.feature import FEATURES, tools
from tfgui.gui.plots.tool import Control, Tool


def _volume_box(app: App) -> QWidget:
    state = app.state
    binding = Binding(state, lambda s: s.view.survey, state.activate_by_id)
    hint = "The volumes on this grid share their picks and the view. W flips between them"
    return choice(binding, lambda s: {entry.id: entry.name for entry in s.project.surveys_on_grid}, hint, 12)


def _in_use(control: Control, state: State) -> bool:
    return state.survey is not None and control in tools()[state.tool].controls


def install_toolbar(
    app: App,
    bound: Mapping[Action, QAction],
    groups: Sequence[Sequence[Action]],
    tool_actions: Mapping[Tool, Action],
) -> None:
    """Fill the toolbar: `groups` first and the tools last, so that choosing a tool moves no button."""
    bar = configured(app.window.addToolBar("Tools"), objectName="tools", movable=False)

    def add(control: Control, wanted: Callable[[State], bool] = lambda _: True) -> None:
        if isinstance(control, Action):
            # A button of its own, since hiding the action would also take its key and its menu entry.
            widget = configured(
                QToolButton(), defaultAction=bound[control], focusPolicy=Qt.FocusPolicy.NoFocus
            )
            configured(widget, autoRaise=True, iconSize=bar.iconSize())
            if control.worded:
                widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        place = bar.addWidget(widget if isinstance(control, Action) else control(app))
        app.state.watch(wanted, place.setVisible)

    for group in groups:
        for action in group:
            add(action)
        bar.addSeparator()
    for tool, action in tool_actions.items():
        add(action, tool.offered)
    bar.addSeparator()
    add(_volume_box, lambda s: not no_mate(s))
    for feature in FEATURES:
        for control, wanted in feature.toolbar_controls.items():
            add(control, wanted)
    for control in dict.fromkeys(control for tool in tools().values() for control in tool.controls):
        add(control, partial(_in_use, control))
