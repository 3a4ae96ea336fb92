"""The table of kinds of item, as the window shows them. The project's own is `model.Holdings`."""

from typing import Any

from tfgui.gui.kinds.bodies import BODIES
from tfgui.gui.kinds.horizons import HORIZONS
from tfgui.gui.kinds.kind import Kind
from tfgui.gui.kinds.picks import PICKS
from tfgui.gui.kinds.wells import WELLS
from tfgui.project.body_item import BodyEntry
from tfgui.project.item import GridItem
from tfgui.project.model import HorizonEntry, Shape
from tfgui.project.well_item import WellEntry

# In the order of the browser, and of opening files that are dropped together.
KINDS: dict[type[GridItem], Kind[Any]] = {
    HorizonEntry: HORIZONS,
    Shape: PICKS,
    WellEntry: WELLS,
    BodyEntry: BODIES,
}
