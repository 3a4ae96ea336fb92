"""Faults as dipping surfaces: picking and editing their sticks, judging found ones, and their files."""

from tfgui.gui.core.actions import Menu
from tfgui.gui.core.open_queue import import_action, one_by_one
from tfgui.gui.features.faults import fault_exchange, fault_review, stick_picking
from tfgui.gui.features.faults.fault_kind import FAULTS
from tfgui.gui.plots.feature import Feature, FileType
from tfgui.gui.plots.tool import Handles
from tfgui.project.fault_item import FaultEntry
from tfgui.survey.stick_files import is_stick_file

_OPEN = one_by_one(fault_exchange.import_faults)
_JUDGE = fault_review.ACCEPT, fault_review.REJECT, fault_review.ACCEPT_ALL, fault_review.REJECT_ALL

FEATURE = Feature(
    strips={"section": fault_review.review_bar},
    items={FaultEntry: FAULTS},
    files=(FileType(_OPEN, is_stick_file),),
    tools=(stick_picking.TOOL,),
    handles=(Handles(stick_picking.fault_at, stick_picking.start_drag),),
    guides=(stick_picking.handles,),
    actions={
        "Import": (
            import_action("Import faults…", "Sticks from Petrel (Charisma), OpenWorks or RMS", _OPEN),
        ),
        "Export": (fault_exchange.EXPORT,),
        "Tools": (
            Menu("Faults", (fault_review.FIND, *_JUDGE, None, stick_picking.NEW, stick_picking.DELETE_STICK)),
        ),
    },
    toolbar_controls={fault_review.FIND: lambda state: state.tool == stick_picking.TOOL.name},
)
