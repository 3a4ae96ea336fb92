"""Faults in the browser."""

from functools import partial

import numpy as np

from tfgui.gui.core.actions import Action
from tfgui.gui.core.app import App
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.faults import fault_review
from tfgui.gui.features.faults.fault_exchange import export_faults
from tfgui.gui.features.faults.fault_overlays import cut_of, fault_in_3d, fault_on_map, fault_on_section
from tfgui.gui.features.faults.stick_picking import TOOL
from tfgui.gui.plots.item_kind import ItemKind, Table
from tfgui.project.fault_item import FaultEntry
from tfgui.project.view_surfaces import surface_so_far

_ICONS = {"accepted": "flash", "proposed": "help-circle-outline", "rejected": "flash-off"}
_NOTES = {
    "accepted": (),
    "proposed": ("Found in the data. Accept it or reject it.",),
    "rejected": ("Rejected, so it is not proposed again.",),
}


def _facts(fault: FaultEntry, context: RenderContext) -> Table:
    domain = context.survey.domain
    times = np.concatenate(fault.sticks)[:, 2] * domain.z_scale
    facts = [
        ("Sticks", str(len(fault.sticks))),
        (domain.z_label, f"{times.min():.0f} to {times.max():.0f} {domain.z_unit}"),
    ]
    if fault.throw is not None:
        facts.append(("Typical throw", f"{fault.throw * domain.z_scale:.0f} {domain.z_unit}"))
    surface = surface_so_far(context.project, context.survey, context.cache)
    if surface and np.isfinite(throw := cut_of(context, fault, surface).throw):
        facts.append(("Throw", f"{throw * domain.z_scale:.0f} {domain.z_unit} on {surface.title}"))
    return facts


def _edit(app: App, fault: FaultEntry) -> None:
    fault_review.show_fault(app, fault)
    app.state.without_undo(selected=fault.id, tool=TOOL.name, draft=None)


def _actions(fault: FaultEntry) -> list[Action]:
    return [
        Action("Go to", partial(fault_review.show_fault, fault=fault), "Show a section across it"),
        *([] if fault.status == "accepted" else [fault_review.ACCEPT]),
        *([fault_review.REJECT] if fault.status == "proposed" else []),
        Action("Edit sticks", partial(_edit, fault=fault), TOOL.hint, icon=TOOL.icon),
        Action("Export sticks…", partial(export_faults, faults=[fault.as_sticks()])),
    ]


FAULTS = ItemKind[FaultEntry](
    "Faults",
    lambda fault: _ICONS[fault.status],
    _facts,
    fault_review.show_fault,
    _actions,
    notes=lambda fault: _NOTES[fault.status],
    on_map=fault_on_map,
    on_section=fault_on_section,
    in_3d=fault_in_3d,
    z_order=1,
)
