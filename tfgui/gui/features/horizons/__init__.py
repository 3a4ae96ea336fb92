"""Importing, picking, tracking and repairing horizons."""

from tfgui.gui.core.actions import Menu
from tfgui.gui.core.open_queue import import_action, one_by_one
from tfgui.gui.features.horizons import horizon_picking, horizon_repair
from tfgui.gui.features.horizons.horizon_kind import HORIZONS
from tfgui.gui.features.horizons.horizon_opening import open_horizon
from tfgui.gui.plots.feature import Feature, FileType
from tfgui.project.model import HorizonEntry

FEATURE = Feature(
    items={HorizonEntry: HORIZONS},
    files=(FileType(one_by_one(open_horizon), clue="none"),),
    tools=horizon_picking.TOOLS,
    actions={
        "Import": (
            import_action(
                "Import horizons…",
                "Points or grids, from Petrel, OpendTect, Kingdom and others",
                one_by_one(open_horizon),
            ),
        ),
        "Tools": (
            horizon_picking.NEW,
            horizon_picking.TRACK_LINE,
            horizon_picking.TRACK,
            Menu("Repair horizon", (*horizon_repair.IN_POLYGON, *horizon_repair.ALL_OVER)),
        ),
    },
)
