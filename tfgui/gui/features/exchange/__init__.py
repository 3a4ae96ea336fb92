"""Maps and volumes as files for other programs."""

from tfgui.gis.shapefile_import import main_file
from tfgui.gui.core.open_queue import one_by_one
from tfgui.gui.features.exchange import data_exchange, gis_commands
from tfgui.gui.plots.feature import Feature, FileType

FEATURE = Feature(
    files=(FileType(one_by_one(gis_commands.import_shapefile), main_file, "name"),),
    actions={
        "Export": (*data_exchange.ACTIONS, None, *gis_commands.ACTIONS),
        "View": (gis_commands.NORTH_UP,),
    },
    toolbar=(gis_commands.NORTH_UP,),
)
