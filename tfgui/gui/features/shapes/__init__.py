"""Points, polylines, polygons and readings."""

from tfgui.gui.core.open_queue import import_action, one_by_one
from tfgui.gui.features.exchange.data_exchange import import_picks
from tfgui.gui.features.shapes import corner_dragging, shape_tools
from tfgui.gui.features.shapes.shape_kind import PICKS
from tfgui.gui.features.shapes.shape_sketch import sketch
from tfgui.gui.plots.feature import Feature, FileType
from tfgui.gui.plots.tool import Handles
from tfgui.project.shapes import Shape
from tfgui.project.shapes_csv import is_picks_file

FEATURE = Feature(
    items={Shape: PICKS},
    files=(FileType(one_by_one(import_picks), is_picks_file),),
    tools=shape_tools.TOOLS,
    handles=(Handles(corner_dragging.shape_at, corner_dragging.start_drag),),
    guides=(sketch,),
    actions={
        "Import": (
            import_action(
                "Import picks…", "Points, polylines and polygons from CSV", one_by_one(import_picks)
            ),
        ),
        "Tools": shape_tools.ACTIONS,
    },
)
