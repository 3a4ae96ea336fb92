"""The table of kinds of item, as the window shows them. The project's own is `model.Holdings`."""

from typing import Any

from tfgui.gui.kinds.bodies import BODIES
from tfgui.gui.kinds.horizons import HORIZONS
from tfgui.gui.kinds.kind import Kind
from tfgui.gui.kinds.picks import PICKS
from tfgui.gui.kinds.wells import WELLS
from tfgui.project.body import BodyEntry
from tfgui.project.item import Drawn
from tfgui.project.model import HorizonEntry, Pick
from tfgui.project.well import WellEntry

# In the order of the browser, and of opening files that are dropped together.
KINDS: dict[type[Drawn], Kind[Any]] = {
    HorizonEntry: HORIZONS,
    Pick: PICKS,
    WellEntry: WELLS,
    BodyEntry: BODIES,
}
