"""The panel that sets the method, frequencies and display."""

from tfgui.gui.features.transform.target_action import TARGET_COLOURS
from tfgui.gui.features.transform.transform_sidebar import TransformSidebar
from tfgui.gui.plots.feature import Feature, Panel

FEATURE = Feature(
    panels=(Panel("transform", "Transform", TransformSidebar, behind=None),),
    actions={"View": (None, TARGET_COLOURS)},
)
