"""Depth maps, the depth under the cursor, closures and volumes."""

from tfgui.gui.features.depth import depth_actions, depth_overlays
from tfgui.gui.features.depth.depth_panel import DepthPanel
from tfgui.gui.features.depth.depth_readout import depth_under
from tfgui.gui.features.depth.volume_pane import VolumePane
from tfgui.gui.plots.feature import Feature, MapOverlay, Panel

FEATURE = Feature(
    panes=(VolumePane,),
    panels=(Panel(depth_actions.PANEL, "Depth", DepthPanel, on_request=True),),
    map_overlays=(MapOverlay(depth_overlays.on_depth_map, depth_overlays.footnote),),
    slow_section_overlays=(depth_overlays.volume_on_section,),
    readouts=(depth_under,),
    actions={"Tools": depth_actions.MENU},
    start=depth_actions.offer_panel,
)
