"""Thickness, the wedge, calibration and bodies."""

from tfgui.gui.features.beds import bed_actions, outline_tool, thickness_overlay
from tfgui.gui.features.beds.bed_bar import BedBar
from tfgui.gui.features.beds.body_kind import BODIES
from tfgui.gui.features.beds.body_overlays import base_on_section
from tfgui.gui.features.beds.calibration_pane import CalibrationPane
from tfgui.gui.features.beds.crossplot_pane import CROSSPLOT, CrossplotPane
from tfgui.gui.features.beds.outline_dragging import OUTLINE
from tfgui.gui.features.beds.wedge_pane import WedgePane
from tfgui.gui.plots.feature import Feature, MapOverlay
from tfgui.project.body_item import BodyEntry

FEATURE = Feature(
    panes=(WedgePane, CalibrationPane, CrossplotPane),
    strips={"map": BedBar},
    items={BodyEntry: BODIES},
    tools=(outline_tool.TOOL,),
    map_overlays=(MapOverlay(thickness_overlay.marked, thickness_overlay.footnote),),
    slow_section_overlays=(base_on_section,),
    handles=(OUTLINE,),
    guides=(outline_tool.clicks,),
    actions={"Tools": (outline_tool.NEW, *bed_actions.MENU, CROSSPLOT)},
)
