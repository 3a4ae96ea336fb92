"""Following the layers from a click, showing the whole stack, and settling matches across faults."""

from tfgui.gui.features.layers import layer_clicks, layer_commands, match_pane
from tfgui.gui.features.layers.layer_overlays import GREY_KEY, stack_curves, surface_curves
from tfgui.gui.plots.feature import Feature

FEATURE = Feature(
    panes=(match_pane.MatchPane,),
    click=layer_clicks.click,
    click_hint=layer_clicks.hint,
    map_overlays=(GREY_KEY,),
    section_overlays=(stack_curves, surface_curves),
    actions={
        "View": (*layer_commands.ON_SECTIONS, layer_commands.GREY),
        "Tools": (layer_commands.FOLLOW, layer_commands.KEEP, match_pane.CHECK),
    },
    toolbar_controls={
        **dict.fromkeys(layer_commands.ON_SECTIONS, layer_commands.offers_stack),
        **dict.fromkeys((layer_commands.KEEP, match_pane.doubt_button), layer_clicks.takes_clicks),
    },
)
