"""Following the layers from a click."""

from tfgui.gui.features.layers import layer_clicks
from tfgui.gui.features.layers.layer_overlays import surface_curves
from tfgui.gui.plots.feature import Feature

FEATURE = Feature(
    click=layer_clicks.click,
    section_overlays=(surface_curves,),
    actions={"Tools": (layer_clicks.FOLLOW, layer_clicks.KEEP)},
    toolbar_controls=dict.fromkeys(layer_clicks.CONTROLS, layer_clicks.takes_clicks),
)
