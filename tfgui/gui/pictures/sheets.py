"""How each pane's sheet is made. The window, figures and reports all go through this table."""

from collections.abc import Callable

from tfgui.gui.filtering.pictures import filter_sheet
from tfgui.gui.pictures.compare import compare_sheet
from tfgui.gui.pictures.map import map_sheet
from tfgui.gui.pictures.scene import Preview, Scene
from tfgui.gui.pictures.section import section_sheet
from tfgui.gui.pictures.sheet import Sheet
from tfgui.gui.pictures.trace import trace_sheet
from tfgui.progress import Progress
from tfgui.project.view import PaneName

SheetMaker = Callable[[Scene, Progress, Preview], Sheet]

SHEETS: dict[PaneName, SheetMaker] = {
    "section": section_sheet,
    "map": map_sheet,
    "trace": trace_sheet,
    "compare": compare_sheet,
    "filter": filter_sheet,
}
