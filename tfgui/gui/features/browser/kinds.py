"""The table of kinds of item, as the window shows them. The project's own is `model.Holdings`."""

from typing import Any

from tfgui.gui.features.beds.body_kind import BODIES
from tfgui.gui.features.horizons.horizon_kind import HORIZONS
from tfgui.gui.features.shapes.shape_kind import PICKS
from tfgui.gui.features.wells.well_kind import WELLS
from tfgui.gui.plots.item_kind import ItemKind
from tfgui.project.body_item import BodyEntry
from tfgui.project.item import GridItem
from tfgui.project.model import HorizonEntry, Shape
from tfgui.project.well_item import WellEntry

# In the order of the browser, and of opening files that are dropped together.
KINDS: dict[type[GridItem], ItemKind[Any]] = {
    HorizonEntry: HORIZONS,
    Shape: PICKS,
    WellEntry: WELLS,
    BodyEntry: BODIES,
}
