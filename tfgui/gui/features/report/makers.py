"""How each pane's sheet is made. The window, figures and reports all go through this table."""

from collections.abc import Callable

from tfgui.gui.core.figure_spec import FigureSpec
from tfgui.gui.core.render_context import Preview, RenderContext
from tfgui.gui.features.beds.calibration_plot import calibration_figure
from tfgui.gui.features.beds.wedge_plot import wedge_figure
from tfgui.gui.features.compare.compare_plot import compare_figure
from tfgui.gui.features.filtering.filter_plot import filter_figure
from tfgui.gui.features.wells.tie_plot import tie_figure
from tfgui.gui.plots.map_plot import map_figure
from tfgui.gui.plots.section_plot import section_figure
from tfgui.gui.plots.trace_plot import trace_figure
from tfgui.progress import Progress
from tfgui.project.view import PaneName

FigureMaker = Callable[[RenderContext, Progress, Preview], FigureSpec]

SHEETS: dict[PaneName, FigureMaker] = {
    "section": section_figure,
    "map": map_figure,
    "trace": trace_figure,
    "compare": compare_figure,
    "tie": tie_figure,
    "wedge": wedge_figure,
    "calibration": calibration_figure,
    "filter": filter_figure,
}
