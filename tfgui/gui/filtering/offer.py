"""The line under the filter view which says that next to nothing was removed, and offers more."""

import math

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from tfgui.filters.recipes import Denoise
from tfgui.gui.controls import configured, label, tip
from tfgui.gui.filtering.fields import limits_of
from tfgui.gui.filtering.preview import Bench
from tfgui.gui.filtering.settings import setup, tune
from tfgui.gui.state import State

_STRONGEST = limits_of(Denoise, "strength")[1]
_SLIGHT = "Next to nothing was removed: this data has little random noise, as is usual after migration."


class Offer(QWidget):
    def __init__(self, state: State) -> None:
        super().__init__(visible=False)
        self._state = state
        self.text = label(_SLIGHT, "hint")
        hint = "Raise the strength. It also takes weak detail, so look for geology in the removed part"
        self.more = configured(QPushButton("Remove more"), toolTip=tip(hint))
        self.more.clicked.connect(self._strengthen)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 2, 8, 2)
        layout.addWidget(self.text, 1)
        layout.addWidget(self.more)

    def follow(self, bench: Bench | None) -> None:
        self.setVisible(bool(bench and bench.slight))
        self.more.setVisible(bool(bench and bench.setup.denoise.strength < _STRONGEST))

    def _strengthen(self) -> None:
        strength = math.floor(setup(self._state).denoise.strength + 1.5)
        tune(self._state, "denoise", strength=min(strength, _STRONGEST))
