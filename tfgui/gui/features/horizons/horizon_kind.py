"""Horizons in the browser."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from tfgui.gui.core.actions import Action, no_volume
from tfgui.gui.core.app import App
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Curve
from tfgui.gui.core.navigation import cursor_on
from tfgui.gui.core.open_queue import reread
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.exchange import data_exchange
from tfgui.gui.features.horizons import horizon_repair
from tfgui.gui.features.horizons.horizon_opening import ask_horizon_import
from tfgui.gui.plots.item_kind import ItemKind, Table, Track
from tfgui.gui.plots.overlays import surface_across
from tfgui.project.model import HorizonEntry

_NET = 9  # lines each way, in the 3D view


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
    guide = horizon.but(guides_layers=not horizon.guides_layers)
    actions.append(
        Action(
            "Guide the layers",
            lambda app: app.state.with_undo("Guide the layers", guide),
            "Make it one of the layers, so that those above and below it follow it",
            checked=lambda _: horizon.guides_layers,
        )
    )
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


def _on_section(context: RenderContext, coords: SectionCoords, horizon: HorizonEntry) -> list[Curve]:
    if horizon.grid is None:
        return []
    x, y = coords.line.positions, surface_across(coords, horizon.grid.on(context.survey))
    picked = np.pad(np.isfinite(y), 1)
    alone = picked[1:-1] & ~picked[:-2] & ~picked[2:]
    return [Curve(x, y, horizon.colour), Curve(x[alone], y[alone], horizon.colour, width=0, dots=5)]


def _in_3d(context: RenderContext, horizon: HorizonEntry) -> Iterator[Track]:
    """Draw a horizon as a net of lines, since a sheet would hide the map. The map's own gets none."""
    survey = context.survey
    if horizon.grid and horizon.id != context.view.surface.horizon:
        grids = np.broadcast_arrays(survey.ilines[:, None], survey.xlines, horizon.grid.on(survey))
        for turned in (grids, [each.T for each in grids]):
            lines = np.linspace(0, len(turned[0]) - 1, _NET).round().astype(int)
            along = slice(None, None, turned[0].shape[1] // 200 + 1)
            gap = np.full((_NET, 1), np.nan)
            ilines, xlines, times = (np.hstack([each[lines, along], gap]).ravel() for each in turned)
            yield Track(ilines, xlines, times, horizon.colour, 1, held=True)


HORIZONS = ItemKind[HorizonEntry](
    "Horizons",
    lambda _: "layers",
    _facts,
    _show,
    _actions,
    notes=lambda horizon: horizon.file.assumed if horizon.file else (),
    on_section=_on_section,
    in_3d=_in_3d,
    unlabelled=True,
    z_order=0,
)
