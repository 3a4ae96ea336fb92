"""Points, polylines, polygons and readings in the browser."""

from functools import partial

from tfgui.gui.core import navigation
from tfgui.gui.core.actions import Action
from tfgui.gui.core.app import App
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.exchange import data_exchange
from tfgui.gui.features.horizons import horizon_repair
from tfgui.gui.features.shapes.shape_overlays import shape_on_map, shape_on_section
from tfgui.gui.features.shapes.shape_tools import use_frequency
from tfgui.gui.plots.item_kind import ItemKind, Table
from tfgui.project.shapes import Shape, measure, span_inside

_ICONS = {"point": "map-marker", "polyline": "vector-polyline", "polygon": "vector-polygon"}


def _facts(pick: Shape, context: RenderContext) -> Table:
    """Describe a shape. An imported or older polygon is measured on the map's horizon."""
    facts, survey, horizon = measure(pick, context.survey), context.survey, context.horizon
    unknown = pick.shape == "polygon" and pick.on == "map" and not pick.span
    if (
        unknown
        and horizon
        and horizon.grid
        and (span := span_inside(pick.points, survey, horizon.grid.on(survey)))
    ):
        low, high = (time * survey.domain.z_scale for time in span)
        facts.append((f"Inside, on {horizon.name}", f"{low:.1f} to {high:.1f} {survey.domain.z_unit}"))
    return facts


def _show(app: App, pick: Shape) -> None:
    navigation.go_to_pick(app.state, pick)
    app.raised.emit("section")


def _actions(pick: Shape) -> list[Action]:
    as_line = pick.shape == "polyline" and pick.on == "map"
    actions = [Action("Open as section" if as_line else "Go to", partial(_show, pick=pick))]
    if as_line:
        mark = Action(
            "Mark as fault",
            lambda app: app.state.with_undo("Mark as fault", pick.but(fault=not pick.fault)),
            "Layers may break along it",
            checked=lambda _: pick.fault,
        )
        actions.append(mark)
    if pick.shape == "polygon" and pick.on == "map":
        actions += horizon_repair.IN_POLYGON
    if frequency := pick.frequency:
        actions.append(Action("Use as slice frequency", lambda app: use_frequency(app, frequency)))
    return [*actions, data_exchange.PICKS]


PICKS = ItemKind[Shape](
    "Picks",
    lambda pick: "flash-outline" if pick.fault else _ICONS[pick.shape],
    _facts,
    _show,
    _actions,
    on_map=shape_on_map,
    on_section=shape_on_section,
    z_order=2,
)
