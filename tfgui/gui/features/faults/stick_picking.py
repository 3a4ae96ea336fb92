"""Picking fault sticks on sections, and moving or removing their points."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import Qt

from tfgui.arrays import Floats
from tfgui.gui.core.actions import Action, no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.coords import Place, SectionCoords
from tfgui.gui.core.figure_spec import Curve, PlotSpec
from tfgui.gui.core.state import State
from tfgui.gui.features.faults.fault_overlays import on_axes, sticks_on
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.feature import put_down
from tfgui.gui.plots.tool import Drag, Tool
from tfgui.project.fault_item import FaultEntry, fault_entries, stored_sticks
from tfgui.project.model import drop, find, next_name
from tfgui.project.surface_recipe import Stick
from tfgui.project.view_surfaces import line_of
from tfgui.survey.faults import Fault

_NAME = "fault"  # of the tool
_REACH = 7  # pixels


def faults_here(state: State) -> tuple[FaultEntry, ...]:
    return state.project.here(state.project.of_kind(FaultEntry))


def selected_fault(state: State) -> FaultEntry | None:
    return find(faults_here(state), state.selected) if state.survey else None


def _point(place: Place) -> tuple[float, float, float]:
    return stored_sticks([np.array([[place.inline, place.crossline, place.time]])])[0][0]


def _click(app: App, gesture: Gesture) -> None:
    """Add a point to the stick in hand. A click on another line keeps that stick and starts the next."""
    state, coords = app.state, gesture.picture.coords
    if (
        not isinstance(coords, SectionCoords)
        or coords.survey is not state.survey
        or gesture.place.time is None
    ):
        return
    if gesture.phase == "double":  # its first click has already been taken
        keep_stick(app)
    elif gesture.modifiers & Qt.KeyboardModifier.ShiftModifier:
        _remove_point(app, gesture)
    else:
        if state.draft and coords.point(Place(*state.draft[1][0]))[0] is None:
            keep_stick(app)
        points, point = state.draft[1] if state.draft else (), _point(gesture.place)
        state.without_undo(draft=("section", points if point in points else (*points, point)))


def keep_stick(app: App) -> None:
    """Add the stick in hand to the selected fault, unless that has one in the same place."""
    state = app.state
    if state.draft is None:
        return
    (stick,) = stored_sticks([np.array(sorted(state.draft[1], key=lambda point: point[2] or 0))])
    state.without_undo(draft=None)
    if len(stick) < 2:
        app.tell("A stick needs two points or more, so that one was dropped.")
        return
    fault = selected_fault(state)
    rivals = _in_same_section(state, fault, stick) if fault else []
    if fault and fault.status != "rejected" and not rivals:
        _change(state, f"Add a stick to {fault.name}", fault, (*fault.sticks, stick))
        return
    earlier = state.project.of_kind(FaultEntry)
    name = next_name(earlier, "Fault")
    (new,) = fault_entries([Fault(name, [np.array(stick)])], state.view.survey or "", len(earlier))
    state.with_undo(f"Add {name}", new, selected=new.id)
    if fault and rivals:
        app.tell(f"Started {name}, since {fault.name} has a stick on this line.")
        app.offered.emit("Replace that stick instead", partial(_replace_instead, state, fault, new, rivals))


def _in_same_section(state: State, fault: FaultEntry, stick: Stick) -> list[int]:
    """Find the fault's sticks on the line that `stick` was picked on, which may no longer be in view."""
    points = np.array(stick)
    for axis in (1, 0) if state.view.direction == "crossline" else (0, 1):
        if np.ptp(points[:, axis]) == 0:
            apart = [abs(np.array(each)[:, axis] - points[0, axis]).max() for each in fault.sticks]
            return [index for index, each in enumerate(apart) if each < 0.5]
    return _in_view(state, fault)


def _in_view(state: State, fault: FaultEntry) -> list[int]:
    survey = state.survey
    return sticks_on(SectionCoords(survey, line_of(state.view, survey)), fault) if survey else []


def _replace_instead(state: State, fault: FaultEntry, new: FaultEntry, replaced: list[int]) -> None:
    faults = state.project.of_kind(FaultEntry)
    if fault in faults and new in faults:  # the offer may be taken after further edits
        kept = [stick for index, stick in enumerate(fault.sticks) if index not in replaced]
        changed = fault.but(sticks=(*kept, *new.sticks), status="accepted")
        others = state.project.but(faults=drop(faults, new.id))
        state.with_undo(f"Replace a stick of {fault.name}", selected=fault.id, **others.holding(changed))


def _change(
    state: State, label: str, fault: FaultEntry, sticks: tuple[Stick, ...], merge: object = None
) -> None:
    """Give a fault new sticks, which accepts a proposed one. With none, the fault is deleted."""
    if sticks:
        state.with_undo(label, fault.but(sticks=sticks, status="accepted", visible=True), merge=merge)
    else:
        state.with_undo(label, faults=drop(state.project.of_kind(FaultEntry), fault.id))


def _drawn_points(state: State, picture: PlotSpec, fault: FaultEntry) -> Iterator[tuple[int, Floats]]:
    """Yield the index of each stick in the picture, and the x and y of its points as (points, 2)."""
    coords = picture.coords
    movable = state.tool in ("pan", _NAME) and state.draft is None and fault.visible
    if movable and isinstance(coords, SectionCoords) and coords.survey is state.survey:
        for index in sticks_on(coords, fault):
            yield index, np.column_stack(on_axes(coords, np.array(fault.sticks[index])))


def _point_at(state: State, gesture: Gesture) -> tuple[FaultEntry, int, int] | None:
    """Find the point of the selected fault that is under the mouse: its fault, stick and index."""
    if fault := selected_fault(state):
        for stick, points in _drawn_points(state, gesture.picture, fault):
            away = np.nan_to_num(np.hypot(*((points - (gesture.x, gesture.y)) / gesture.pixel).T), nan=np.inf)
            if away.min() <= _REACH:
                return fault, stick, int(away.argmin())
    return None


def fault_at(state: State, gesture: Gesture) -> str | None:
    return found[0].id if (found := _point_at(state, gesture)) else None


def _with_stick(fault: FaultEntry, index: int, stick: Stick) -> tuple[Stick, ...]:
    return (*fault.sticks[:index], *([stick] if len(stick) > 1 else []), *fault.sticks[index + 1 :])


def _remove_point(app: App, gesture: Gesture) -> None:
    if (found := _point_at(app.state, gesture)) is None:
        app.tell("Shift-click removes a point of the selected fault's stick.")
        return
    fault, index, point = found
    stick = fault.sticks[index][:point] + fault.sticks[index][point + 1 :]
    _change(app.state, f"Remove a point of {fault.name}", fault, _with_stick(fault, index, stick))


def start_drag(app: App, gesture: Gesture) -> Drag | None:
    """Move the point under the mouse. One drag is one step to undo."""
    state, step = app.state, object()
    if (found := _point_at(state, gesture)) is None:
        return None
    fault, index, point = found

    def move(gesture: Gesture) -> None:
        place, old = gesture.clipped.place, fault.sticks[index]
        if place.time is not None and (now := find(faults_here(state), fault.id)):
            stick = (*old[:point], _point(place), *old[point + 1 :])
            _change(state, f"Reshape {fault.name}", now, _with_stick(fault, index, stick), step)

    return move


def handles(state: State, picture: PlotSpec, cursor: Place) -> list[Curve]:
    """Mark the points of the selected fault that can be dragged."""
    if (fault := selected_fault(state)) is None:
        return []
    found = _drawn_points(state, picture, fault)
    return [Curve(at[:, 0], at[:, 1], fault.colour, width=0, dots=7) for _, at in found]


def _new(app: App) -> None:
    put_down(app)
    app.state.without_undo(selected=None, tool=_NAME)


def _delete_stick(app: App) -> None:
    fault = selected_fault(app.state)
    assert fault
    if gone := _in_view(app.state, fault):
        kept = tuple(stick for index, stick in enumerate(fault.sticks) if index not in gone)
        _change(app.state, f"Delete a stick of {fault.name}", fault, kept)
    else:
        app.tell(f"{fault.name} has no stick on this line. It is drawn here from those on other lines.")


def no_faults_here(state: State) -> str:
    return no_survey(state) or "Gathers have no faults" * (getattr(state.survey, "kind", "") == "gathers")


NEW = Action(
    "New fault", _new, "The next stick starts another fault", "", "plus", no_faults_here, worded=True
)
DELETE_STICK = Action(
    "Delete stick",
    _delete_stick,
    "Remove the selected fault's stick on this line",
    icon="minus",
    disabled_reason=lambda state: "" if selected_fault(state) else "Select a fault in the browser first",
    worded=True,
)
TOOL = Tool(
    _NAME,
    "Pick fault",
    "S",
    "flash-outline",
    "Click down a fault on the section, and press Enter. Then pick its next stick on another line",
    _click,
    ("section",),
    controls=(NEW, DELETE_STICK),
    disabled_reason=no_faults_here,
    put_down=keep_stick,
)
