"""Points, polylines, polygons and readings in the browser."""

from functools import partial

from tfgui.gui import exchange, navigation
from tfgui.gui.actions import Action
from tfgui.gui.app import App
from tfgui.gui.kinds.kind import Kind, Table
from tfgui.gui.opening.chain import one_by_one
from tfgui.gui.picking import repair
from tfgui.gui.picking.shapes import use_frequency
from tfgui.gui.sheets.scene import Scene
from tfgui.project.shapes import Shape, measure, span_inside
from tfgui.project.shapes_csv import is_picks_file

_ICONS = {"point": "map-marker", "polyline": "vector-polyline", "polygon": "vector-polygon"}


def _facts(pick: Shape, scene: Scene) -> Table:
    """An imported or older polygon does not know its inside, so it is measured on the map's horizon."""
    facts, survey, horizon = measure(pick, scene.survey), scene.survey, scene.horizon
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
            lambda app: app.state.keep("Mark as fault", pick.but(fault=not pick.fault)),
            "Layers may break along it",
            checked=lambda _: pick.fault,
        )
        actions.append(mark)
    if pick.shape == "polygon" and pick.on == "map":
        actions += repair.IN_POLYGON
    if frequency := pick.frequency:
        actions.append(Action("Use as slice frequency", lambda app: use_frequency(app, frequency)))
    return [*actions, exchange.PICKS]


PICKS = Kind[Shape](
    "Picks",
    lambda pick: "flash-outline" if pick.fault else _ICONS[pick.shape],
    _facts,
    _show,
    _actions,
    recognises=is_picks_file,
    opens=one_by_one(exchange.import_picks),
)
