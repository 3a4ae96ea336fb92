"""What the mouse does in the tie view besides shifting: it drags anchors, or picks tops. And its read-out."""

from collections.abc import Callable

import numpy as np

from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import ask, ask_text
from tfgui.gui.features.wells.tie_plot import TieCoords, tied_well
from tfgui.gui.plots.canvas import Gesture
from tfgui.project.model import find
from tfgui.wells import Tie
from tfgui.wells.tie_stretch import MOST_ANCHORS, Anchors, with_anchor

Move = Callable[[Gesture], None]

_REACH = 7  # pixels
_CLOSEST = 0.012  # s between two anchors


def _nearest(times: list[float], gesture: Gesture, least: float = 0.0) -> int | None:
    """The index of the time (s) that is within reach of the mouse."""
    apart = np.abs(np.array(times) - gesture.y / 1000)
    return (
        int(apart.argmin()) if times and apart.min() <= max(_REACH * gesture.pixel[1] / 1000, least) else None
    )


def _set_anchors(app: App, anchors: Anchors, step: object = None, **fields: object) -> None:
    if entry := tied_well(app.state.project):
        chosen = entry.tie.but(anchors=anchors, stretch=False, **fields)
        app.state.with_undo(f"Stretch {entry.name}", entry.but(tie=chosen), merge=step)


def start_anchor_drag(app: App, tie: Tie, start: Gesture) -> Move | None:
    """Take hold of the anchor under the mouse, or put a new one there. It moves within the bound."""
    if (entry := tied_well(app.state.project)) is None:
        return None
    anchors, step = entry.tie.anchors or tie.anchors, object()
    if (index := _nearest([moved for _, moved in anchors], start, _CLOSEST)) is not None:
        own, seismic = anchors[index]
    elif len(anchors) < MOST_ANCHORS:
        seismic = start.y / 1000
        own = seismic - float(tie.drift_at(seismic))
    else:
        app.tell(f"A tie has at most {MOST_ANCHORS} anchors.")
        return None

    def move(to: Gesture) -> None:
        wanted = seismic + (to.y - start.y) / 1000
        moved = with_anchor(anchors, own, wanted, entry.tie.max_stretch)
        _set_anchors(app, moved, step, between=entry.tie.between or tie.between)
        if to.phase == "end" and abs(dict(moved)[own] - wanted) > 0.001:
            app.tell(f"The anchor stops where the velocity changes by {100 * entry.tie.max_stretch:g} %.")

    return move


def remove_anchor(app: App, tie: Tie, gesture: Gesture) -> None:
    if (index := _nearest([moved for _, moved in tie.anchors], gesture)) is not None:
        _set_anchors(app, tie.anchors[:index] + tie.anchors[index + 1 :], shift=None)


def _top_at(tie: Tie, gesture: Gesture) -> str | None:
    tops = tie.well.tops
    index = _nearest([float(tie.tied_well.time_at(md)) for md in tops.values()], gesture)
    return None if index is None else list(tops)[index]


def _md_at(tie: Tie, gesture: Gesture) -> float | None:
    md = float(tie.tied_well.md_at(gesture.y / 1000))
    return round(md, 2) if 0 <= md <= tie.well.bottom else None


def _set_top(app: App, well_id: str, label: str, name: str, md: float | None, step: object = None) -> None:
    if name and (entry := find(app.state.project.wells, well_id)):
        app.state.with_undo(f"{label} {name}", entry.with_top(name, md), merge=step)


def start_top_drag(app: App, tie: Tie, start: Gesture) -> Move | None:
    name, entry, step = _top_at(tie, start), tied_well(app.state.project), object()
    if name is None or entry is None:
        return None

    def move(to: Gesture) -> None:
        if (md := _md_at(tie, to)) is not None:
            _set_top(app, entry.id, "Move", name, md, step)

    return move


def click_for_top(app: App, tie: Tie, gesture: Gesture) -> None:
    """Ask for the name of a new top here, or whether to remove the one that is here."""
    if (entry := tied_well(app.state.project)) is None:
        return
    if name := _top_at(tie, gesture):
        answers = {"Remove": lambda: _set_top(app, entry.id, "Remove", name, None), "Cancel": None}
        ask(app.window, f"Remove {name} from {entry.name}?", "Its files are not changed.", answers)
    elif (md := _md_at(tie, gesture)) is None:
        app.tell(f"{entry.name} does not reach that time.")
    else:
        prompt = (
            f"The name of the top at {app.state.view.depth.text(md)} MD. One that it has already is moved."
        )
        ask_text(
            app.window, "Pick a top", prompt, lambda name: _set_top(app, entry.id, "Pick", name.strip(), md)
        )


def tie_readout(app: App, gesture: Gesture) -> str:
    """Word the well's depth, drift and logs at the time under the mouse."""
    coords = gesture.picture.coords
    if not isinstance(coords, TieCoords) or not coords.timed or (md := _md_at(coords.tie, gesture)) is None:
        return ""
    tie, text, entry = coords.tie, app.state.view.depth.text, tied_well(app.state.project)
    said = [f"{text(md)} MD", f"{text(float(tie.well.depth_at(md)))} TVDSS"]
    if tie.stretch:
        said.append(f"Drift {1000 * float(tie.drift_at(gesture.y / 1000)):+.1f} ms")
    logs = {"Velocity": tie.well.velocity, "Density": tie.well.density}
    if entry and (shown := entry.shown_log):
        logs = {shown.name: shown} | logs
    for name, log in logs.items():
        if log and np.isfinite(value := float(log.at(md))):
            said.append(f"{name} {value:.4g} {log.unit}".strip())
    return "     ".join(said)
