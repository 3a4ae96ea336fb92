"""The leads as a table: one row of evidence for each."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QTreeWidget, QTreeWidgetItem

from tfgui.gui.core.controls import configured
from tfgui.gui.core.theme import icon
from tfgui.project.atlas_slides import time_text
from tfgui.survey import Survey

if TYPE_CHECKING:  # kept off the start-up path
    from tfgui.interpret.leads import Lead


class LeadTable(QTreeWidget):
    chosen = Signal(int)  # a lead's row
    starred = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._leads: Sequence[Lead] = ()
        configured(self, rootIsDecorated=False, alternatingRowColors=True, frameShape=QFrame.Shape.NoFrame)
        configured(self, accessibleName="Leads", headerHidden=True, allColumnsShowFocus=True)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.itemClicked.connect(
            lambda item, column: (self.chosen if column else self.starred).emit(
                self.indexOfTopLevelItem(item)
            )
        )

    def show_leads(self, leads: Sequence["Lead"], survey: Survey | None) -> None:
        if leads is self._leads:
            return
        self._leads = leads
        self.clear()
        self.setHeaderHidden(not leads)
        for rank, lead in enumerate(leads if survey else (), 1):
            assert survey
            row = {
                "": "",
                "Lead": str(rank),
                survey.domain.z_label: time_text(survey, lead.time),
            } | lead.evidence(survey.domain)
            self.setHeaderLabels([*row])
            self.addTopLevelItem(QTreeWidgetItem([*row.values()]))

    def mark(self, current: int | None, stars: Collection[int]) -> None:
        """Show which lead is in view, and which are starred."""
        with QSignalBlocker(self):
            self.clearSelection()
            for row in range(self.topLevelItemCount()):
                if item := self.topLevelItem(row):
                    item.setIcon(0, icon("star" if row in stars else "star-outline"))
                    if row == current:
                        self.setCurrentItem(item)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentIndex().row()
        if event.key() == Qt.Key.Key_Space and before >= 0:
            self.starred.emit(before)
            return
        super().keyPressEvent(event)
        if (row := self.currentIndex().row()) != before and row >= 0:
            self.chosen.emit(row)
