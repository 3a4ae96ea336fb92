"""How each pane's sheet is made. The window, figures and reports all go through this table."""

from collections.abc import Callable

from tfgui.gui.beds.calibration_sheet import calibration_sheet
from tfgui.gui.beds.wedge_sheet import wedge_sheet
from tfgui.gui.filtering.sheets import filter_sheet
from tfgui.gui.sheets.compare import compare_sheet
from tfgui.gui.sheets.map import map_sheet
from tfgui.gui.sheets.scene import Preview, Scene
from tfgui.gui.sheets.section import section_sheet
from tfgui.gui.sheets.sheet import Sheet
from tfgui.gui.sheets.trace import trace_sheet
from tfgui.gui.wells.tie_sheet import tie_sheet
from tfgui.progress import Progress
from tfgui.project.view import PaneName

SheetMaker = Callable[[Scene, Progress, Preview], Sheet]

SHEETS: dict[PaneName, SheetMaker] = {
    "section": section_sheet,
    "map": map_sheet,
    "trace": trace_sheet,
    "compare": compare_sheet,
    "tie": tie_sheet,
    "wedge": wedge_sheet,
    "calibration": calibration_sheet,
    "filter": filter_sheet,
}
