"""Importing, drawing and tying wells."""

from tfgui.gui.features.wells.seismic_datum import DATUM, follow_datum
from tfgui.gui.features.wells.tie_editing import tie_readout
from tfgui.gui.features.wells.tie_pane import TIE, TiePane
from tfgui.gui.features.wells.well_kind import IMPORT, IMPORT_TABLE, WELLS
from tfgui.gui.features.wells.well_navigation import SECTION
from tfgui.gui.features.wells.well_opening import is_well_file, open_wells
from tfgui.gui.plots.feature import Feature, FileType
from tfgui.project.well_item import WellEntry

FEATURE = Feature(
    panes=(TiePane,),
    items={WellEntry: WELLS},
    files=(FileType(open_wells, is_well_file),),
    readouts=(tie_readout,),
    start=follow_datum,
    actions={"Import": (IMPORT, IMPORT_TABLE), "Tools": (DATUM, SECTION, TIE)},
)
