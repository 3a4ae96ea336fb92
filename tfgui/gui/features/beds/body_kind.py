"""Bodies in the browser."""

from functools import partial

import numpy as np

from tfgui.gui.core.actions import Action, no_volume
from tfgui.gui.core.app import App
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.beds.body_overlays import body_in_3d, body_on_map, body_on_section
from tfgui.gui.features.beds.body_panel import RockPanel, show_body
from tfgui.gui.features.beds.outline_tool import TOOL
from tfgui.gui.plots.item_kind import ItemKind, Table
from tfgui.project.bodies import area_text, volume_name
from tfgui.project.body_item import BodyEntry


def _facts(body: BodyEntry, context: RenderContext) -> Table:
    domain, times = context.survey.domain, body.times(context.survey)
    facts = [("Area", area_text(body, context.survey, context.view.depth.feet)), ("On", body.level)]
    facts.append(("Seismic", volume_name(body, context.project)))
    if len(inside := times[np.isfinite(times)] * domain.z_scale):
        span = " to ".join(dict.fromkeys(f"{end:.0f}" for end in (inside.min(), inside.max())))
        facts.append((domain.z_label, f"{span} {domain.z_unit}"))
    return facts


def _change(app: App, body: BodyEntry) -> None:
    show_body(app, body)
    app.state.without_undo(selected=body.id, tool=TOOL.name, draft=None)


def _actions(body: BodyEntry) -> list[Action]:
    return [
        Action(
            "Show on map",
            partial(show_body, body=body),
            "On the surface where it was outlined",
            disabled_reason=no_volume,
        ),
        Action(
            "Change outline",
            partial(_change, body=body),
            TOOL.hint,
            icon=TOOL.icon,
            disabled_reason=no_volume,
        ),
    ]


BODIES = ItemKind[BodyEntry](
    "Bodies",
    lambda _: "waves",
    _facts,
    show_body,
    _actions,
    panel=RockPanel,
    on_map=body_on_map,
    on_section=body_on_section,
    in_3d=body_in_3d,
    unlabelled=True,
    z_order=1,
)
