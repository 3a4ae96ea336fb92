"""Finding faults in the data, and accepting or rejecting each in turn."""

from functools import partial
from typing import cast

import numpy as np
from PySide6.QtWidgets import QHBoxLayout, QWidget

from tfgui.gui.core import navigation
from tfgui.gui.core.actions import Action
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import button, configured, enabled_when, label, row
from tfgui.gui.core.coords import Place
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.features.faults.stick_picking import faults_here, no_faults_here, selected_fault
from tfgui.gui.plots.pane import Pane
from tfgui.interpret.fault_cuts import to_indices
from tfgui.project.fault_item import FaultEntry, FaultStatus
from tfgui.project.found_faults import proposed_faults

_AT_A_TIME = 10  # more would hide the map


def show_fault(app: App, fault: FaultEntry) -> None:
    """Go to the fault's middle stick, on the line that holds it or else on one across its strike."""
    state, survey = app.state, app.state.survey
    if survey is None:
        return
    sticks = [to_indices(survey, stick) for stick in fault.sticks]
    middles = np.array([stick[len(stick) // 2, :2] for stick in sticks])
    index = int(np.linalg.norm(middles - middles.mean(axis=0).clip(0, survey.grid.shape), axis=1).argmin())
    (rows, columns), strike = np.ptp(sticks[index][:, :2], axis=0), np.ptp(middles, axis=0)
    on_inline = rows < 0.5 if (rows < 0.5) != (columns < 0.5) else strike[0] >= strike[1]
    with state.at_once():
        state.without_undo(direction="inline" if on_inline or not state.is_volume else "crossline")
        navigation.go_to(state, Place(*fault.sticks[index][len(sticks[index]) // 2]))
    app.raised.emit("section")


def find_faults(app: App) -> None:
    """Propose the faults at which the layers break, but for those that the project has or has rejected."""
    state, context = app.state, app.context()
    known = faults_here(state)

    def work(task: Task) -> list[FaultEntry]:
        return proposed_faults(context.project, context.survey, context.cache, task)

    def done(new: list[FaultEntry]) -> None:
        if not state.project.surveys_on_grid_of(context.view.survey):
            return
        if not new:
            app.tell(f"The layers break at no {'further ' * bool(known)}fault.")
            return
        shown = new[:_AT_A_TIME]
        state.with_undo("Find faults", *shown, selected=new[0].id)
        found = f"Found {len(new)} fault{'s' * (len(new) > 1)}"
        if len(shown) < len(new):
            app.tell(f"{found}. Accept or reject the {len(shown)} largest; Find faults then gives the next.")
        else:
            app.tell(f"{found}, drawn dashed. Accept or reject each in turn.")
        app.offered.emit("Show the first", partial(show_fault, app, new[0]))

    app.jobs.submit("faults", "Finding faults", work, done)


def _proposed(state: State) -> list[FaultEntry]:
    return [each for each in faults_here(state) if each.status == "proposed"]


def _judge(app: App, status: FaultStatus) -> None:
    """Settle the selected fault, and go on to the next that was proposed."""
    state, fault = app.state, selected_fault(app.state)
    assert fault
    verb = "Accept" if status == "accepted" else "Reject"
    state.with_undo(f"{verb} {fault.name}", fault.but(status=status, visible=status == "accepted"))
    if fault.status == "proposed" and _proposed(state):
        _next(app)


def _judge_all(app: App, status: FaultStatus) -> None:
    judged = (each.but(status=status, visible=status == "accepted") for each in _proposed(app.state))
    app.state.with_undo(f"{'Accept' if status == 'accepted' else 'Reject'} all faults", *judged)


def _none_proposed(state: State) -> str:
    return "" if _proposed(state) else "No fault is waiting to be judged"


def _not_selected(*statuses: FaultStatus, state: State) -> str:
    fault = selected_fault(state)
    return "" if fault and fault.status in statuses else "Select a fault that was found first"


def review_bar(pane: Pane) -> QWidget:
    """Build the row over the section in which found faults are judged. It is there while any are left."""
    app, state, name = pane.app, pane.app.state, label(role="heading")

    def push(action: Action, text: str) -> QWidget:
        widget = button(action.icon, action.hint, partial(action.run, app), text)
        enabled_when(state, widget, action.disabled_reason)
        return configured(widget, objectName=action.text)

    def describe(state: State) -> str:
        fault, left = selected_fault(state), len(_proposed(state))
        return f"{fault.name}?  ({left} left)" if fault and fault.status == "proposed" else f"{left} to judge"

    bar = row(
        configured(name, indent=6),
        *map(
            push,
            (ACCEPT, REJECT, NEXT, ACCEPT_ALL, REJECT_ALL),
            ("Accept", "Reject", "Next", "Accept all", "Reject all"),
        ),
    )
    cast(QHBoxLayout, bar.layout()).addStretch()
    holder = row(bar)  # a widget without a parent would be shown as a window
    state.watch(describe, name.setText)
    state.watch(lambda s: bool(_proposed(s)), bar.setVisible)
    return holder


def _next(app: App) -> None:
    left, fault = _proposed(app.state), selected_fault(app.state)
    fault = left[(left.index(fault) + 1) % len(left) if fault in left else 0]
    app.state.without_undo(selected=fault.id)
    show_fault(app, fault)


FIND = Action(
    "Find faults",
    find_faults,
    "Propose the faults at which the layers break",
    "Shift+S",
    "flash-auto",
    no_faults_here,
    worded=True,
)
ACCEPT = Action(
    "Accept fault",
    partial(_judge, status="accepted"),
    "Keep it: layers and tracking break along it",
    icon="check",
    disabled_reason=lambda state: _not_selected("proposed", "rejected", state=state),
)
REJECT = Action(
    "Reject fault",
    partial(_judge, status="rejected"),
    "Hide it, and do not propose it again",
    icon="close",
    disabled_reason=lambda state: _not_selected("proposed", state=state),
)
NEXT = Action(
    "Next found fault", _next, "Go to the next that is not yet judged", "", "chevron-right", _none_proposed
)
ACCEPT_ALL = Action(
    "Accept all faults",
    partial(_judge_all, status="accepted"),
    "Accept all that are not yet judged",
    icon="check-all",
    disabled_reason=_none_proposed,
)
REJECT_ALL = Action(
    "Reject all faults",
    partial(_judge_all, status="rejected"),
    "Reject all that are not yet judged",
    icon="close-box-multiple-outline",
    disabled_reason=_none_proposed,
)
