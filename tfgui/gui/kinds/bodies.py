"""Bodies in the browser."""

from functools import partial

import numpy as np

from tfgui.gui.actions import Action, no_volume
from tfgui.gui.app import App
from tfgui.gui.beds.measures import RockPanel
from tfgui.gui.beds.outlining import TOOL
from tfgui.gui.kinds.kind import Kind, Table
from tfgui.gui.sheets.scene import Scene
from tfgui.project.bodies import area_text
from tfgui.project.body_item import BodyEntry
from tfgui.project.opening_view import within

_ITS_MAP = ("horizon", "follow", "through", "time", "shift", "base", "fraction", "above", "below")


def _facts(body: BodyEntry, scene: Scene) -> Table:
    domain, times = scene.survey.domain, body.times(scene.survey)
    facts = [("Area", area_text(body, scene.survey)), ("On", body.level)]
    if len(inside := times[np.isfinite(times)] * domain.z_scale):
        span = " to ".join(dict.fromkeys(f"{end:.0f}" for end in (inside.min(), inside.max())))
        facts.append((domain.z_label, f"{span} {domain.z_unit}"))
    return facts


def _show(app: App, body: BodyEntry) -> None:
    state = app.state
    if state.survey and state.is_volume:
        place = dict(zip(("inline", "crossline"), body.seeds[0], strict=True)) if body.seeds else {}
        view = state.view.but(**{name: getattr(body.view, name) for name in _ITS_MAP}, **place)
        state.adjust(view=within(view, state.survey))
        app.raised.emit("map")


def _change(app: App, body: BodyEntry) -> None:
    _show(app, body)
    app.state.set(selected=body.id, tool=TOOL.name, draft=None)


def _actions(body: BodyEntry) -> list[Action]:
    return [
        Action(
            "Show on map",
            partial(_show, body=body),
            "On the surface where it was outlined",
            obstacle=no_volume,
        ),
        Action("Change outline", partial(_change, body=body), TOOL.hint, icon=TOOL.icon, obstacle=no_volume),
    ]


BODIES = Kind[BodyEntry]("Bodies", lambda _: "waves", _facts, _show, _actions, panel=RockPanel)
