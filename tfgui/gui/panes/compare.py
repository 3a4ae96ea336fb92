"""The compare view."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit, QMenu, QToolButton

from tfgui.gui.app import App
from tfgui.gui.controls import Tie, choice, configured, enabled_when, tip
from tfgui.gui.panes.pane import Pane
from tfgui.gui.panes.section import line_controls
from tfgui.gui.panes.trace import TRACE_IGNORES
from tfgui.gui.state import State
from tfgui.project.view import SHOWS
from tfgui.transforms.methods import METHODS

FEWEST, MOST = 2, 6
_BY = {"method": "By method", "frequency": "By frequency"}
_SPECTRAL = {name: text for name, text in SHOWS.items() if name != "amplitude"}


def _subjects(state: State) -> dict[str, str]:
    return {"trace": "Trace", "section": "Section"} | ({"map": "Map"} if state.is_volume else {})


def _by_method(state: State) -> bool:
    return state.view.compare.subject == "trace" or state.view.compare.by == "method"


class ComparePane(Pane):
    name = "compare"
    title = "Compare"

    def __init__(self, app: App) -> None:
        super().__init__(app)
        state = self.state
        self.subject = choice(self._tie("subject"), _subjects, "What each panel shows", 6)
        self.by = choice(self._tie("by"), _BY, "What differs from panel to panel", 10)
        enabled_when(
            state, self.by, lambda s: "A trace shows every frequency" * (s.view.compare.subject == "trace")
        )
        self.methods = self._method_menu()
        self.shows = choice(self._tie("shows"), _SPECTRAL, "What is computed with each method", 11)
        self.freqs = configured(
            QLineEdit(), toolTip=tip("Two to six frequencies, separated by commas"), maximumWidth=190
        )
        self.freqs.editingFinished.connect(self._set_freqs)
        state.watch(lambda s: (s.view.compare.freqs, s.domain), lambda _: self._show_freqs())
        self.number, slider = line_controls(state)
        for widget in (self.subject, self.by, self.methods, self.shows, self.freqs, self.number, slider):
            self.bar.addWidget(widget, widget is slider)
        self.bar.addStretch()
        state.watch(_by_method, self.methods.setVisible)
        state.watch(_by_method, self.freqs.setHidden)
        state.watch(lambda s: _by_method(s) and s.view.compare.subject != "trace", self.shows.setVisible)
        for widget in (self.number, slider):
            state.watch(lambda s: s.view.compare.subject == "section", widget.setVisible)

    def ignores(self, state: State) -> set[str]:
        if state.view.compare.subject == "trace":
            return {"cursor", "method", *TRACE_IGNORES}
        return {"cursor"} | ({"zoom"} if state.view.style == "density" else set())

    def _tie(self, field: str) -> Tie:
        return Tie(
            self.state, lambda s: getattr(s.view.compare, field), lambda value: self._change(**{field: value})
        )

    def _change(self, **fields: object) -> None:
        self.state.change(compare=self.state.view.compare.but(**fields))

    def _method_menu(self) -> QToolButton:
        chooser = configured(QToolButton(), text="Methods  ", toolTip=tip("Tick two to six methods"))
        chooser.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        chooser.setMenu(menu := QMenu(chooser))
        for name, method in METHODS.items():
            action = menu.addAction(method.label)
            action.setCheckable(True)
            action.triggered.connect(partial(self._toggle, name, action))
            self.state.watch(partial(lambda name, s: name in s.view.compare.methods, name), action.setChecked)
        return chooser

    def _toggle(self, name: str, action: QAction, *_: object) -> None:
        methods = self.state.view.compare.methods
        chosen = tuple(other for other in methods if other != name) if name in methods else (*methods, name)
        if FEWEST <= len(chosen) <= MOST:
            self._change(methods=chosen)
        else:
            action.setChecked(name in methods)
            self.app.tell(f"The compare view takes {FEWEST} to {MOST} methods.")

    def _show_freqs(self) -> None:
        numbers = ", ".join(f"{frequency:g}" for frequency in self.state.view.compare.freqs)
        self.freqs.setText(f"{numbers} {self.state.domain.f_unit}")

    def _set_freqs(self) -> None:
        words = (
            self.freqs.text().lower().replace(self.state.domain.f_unit.lower(), "").replace(",", " ").split()
        )
        try:
            freqs = tuple(map(float, words))
        except ValueError:
            freqs = ()
        if FEWEST <= len(freqs) <= MOST and all(0 < frequency < 1e9 for frequency in freqs):
            self._change(freqs=freqs)
        else:
            self.app.complain(f"Give {FEWEST} to {MOST} frequencies above zero, such as 20, 30, 40.")
        self._show_freqs()
