"""Trying a filter on a line, and applying it to the file."""

from tfgui.gui.core.open_queue import one_by_one
from tfgui.gui.features.filtering.filter_files import open_dropped_masks
from tfgui.gui.features.filtering.filter_pane import FilterPane
from tfgui.gui.features.filtering.filter_sidebar import FilterSidebar
from tfgui.gui.plots.feature import Feature, FileType, Panel

FEATURE = Feature(
    panes=(FilterPane,),
    panels=(Panel("filtering", "Filter settings", FilterSidebar),),
    files=(FileType(one_by_one(open_dropped_masks), lambda path: path.suffix.lower() == ".json", "name"),),
)
