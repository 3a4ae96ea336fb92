"""Horizons in the browser."""

from functools import partial

import numpy as np

from tfgui.gui.core.actions import Action, no_volume
from tfgui.gui.core.app import App
from tfgui.gui.core.navigation import cursor_on
from tfgui.gui.core.open_queue import one_by_one, reread
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.exchange import data_exchange
from tfgui.gui.features.horizons import horizon_repair
from tfgui.gui.features.horizons.horizon_opening import ask_horizon_import, open_horizon
from tfgui.gui.plots.item_kind import ItemKind, Table
from tfgui.project.model import HorizonEntry


def _facts(horizon: HorizonEntry, context: RenderContext) -> Table:
    survey = context.survey
    if horizon.grid is None:
        return [("File", "not found")]
    times = horizon.grid.on(survey)
    picked = times[np.isfinite(times)] * survey.domain.z_scale
    facts = [("Picks", f"{len(picked):,} ({len(picked) / np.count_nonzero(survey.grid >= 0):.0%})")]
    if len(picked):
        facts.append(
            (survey.domain.z_label, f"{picked.min():.0f} to {picked.max():.0f} {survey.domain.z_unit}")
        )
    return [*facts, ("File", horizon.file.path.name) if horizon.file else ("Seeds", str(len(horizon.seeds)))]


def _show(app: App, horizon: HorizonEntry) -> None:
    app.state.without_undo(horizon=horizon.id, shift=0.0, cursor=cursor_on(app.state, horizon.id))


def _actions(horizon: HorizonEntry) -> list[Action]:
    actions = [
        Action("Show on map", partial(_show, horizon=horizon), disabled_reason=no_volume),
        data_exchange.HORIZON,
    ]
    actions += horizon_repair.ALL_OVER
    if file := horizon.file:

        def settings(app: App) -> None:
            ask_horizon_import(
                app,
                file.path,
                file.options,
                lambda answer: reread(app, horizon.but(file=file.but(options=answer))),
            )

        actions.append(Action("Import settings…", settings, "Change what was assumed about the file"))
    return actions


HORIZONS = ItemKind[HorizonEntry](
    "Horizons",
    lambda _: "layers",
    _facts,
    _show,
    _actions,
    notes=lambda horizon: horizon.file.assumed if horizon.file else (),
    opens=one_by_one(open_horizon),  # every file that nothing else recognises
)
