"""The compare view."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QLineEdit, QMenu, QToolButton

from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, choice, configured, tip
from tfgui.gui.core.state import State
from tfgui.gui.features.compare.compare_plot import compare_figure, compared_volumes
from tfgui.gui.features.views.section_pane import line_controls
from tfgui.gui.features.views.trace_pane import TRACE_IGNORES
from tfgui.gui.plots.plot_pane import PlotPane
from tfgui.interpret.analysis import DECOMPOSITIONS
from tfgui.interpret.attributes import ON_SECTIONS, Spectral

FEWEST, MOST = 2, 6
_BY = {"method": "By method", "frequency": "By frequency"}
_BY_VOLUME = {"volume": "By volume", "difference": "Difference"}


def _subjects(state: State) -> dict[str, str]:
    return {"trace": "Trace", "section": "Section"} | ({"map": "Map"} if state.is_volume else {})


def _ways(state: State) -> dict[str, str]:
    offer = len(state.project.surveys_on_grid) > 1 or state.view.compare.by in _BY_VOLUME
    return _BY | _BY_VOLUME if offer else _BY


def _by(state: State) -> str:
    compare = state.view.compare
    return "method" if compare.subject == "trace" and compare.by == "frequency" else compare.by


def _attributes(state: State) -> dict[str, str]:
    """List what the panels can show. Compared by method, that is only what is read from slices."""
    return {
        name: each.title(state.domain)
        for name, each in ON_SECTIONS.items()
        if isinstance(each, Spectral) or _by(state) != "method" or name == state.view.compare.shows
    }


class ComparePane(PlotPane):
    name = "compare"
    title = "Compare"
    figure = staticmethod(compare_figure)
    room = "wide"
    made_to_fit = True

    def __init__(self, app: App) -> None:
        super().__init__(app)
        state = self.state
        self.subject = choice(self._binding("subject"), _subjects, "What each panel shows", 6)
        self.by = choice(Binding(state, _by, self._compare_by), _ways, "What differs from panel to panel", 10)
        labels = {name: method.label for name, method in DECOMPOSITIONS.items()}
        self.methods = self._ticks("methods", lambda _: labels, lambda s: s.view.compare.methods)
        self.volumes = self._ticks(
            "volumes",
            lambda s: {e.id: e.name for e in s.project.surveys_on_grid},
            lambda s: compared_volumes(s.project),
        )
        self.shows = choice(self._binding("shows"), _attributes, "What each panel is coloured by", 11)
        self.freqs = configured(
            QLineEdit(), toolTip=tip("Two to six frequencies, separated by commas"), maximumWidth=190
        )
        self.freqs.editingFinished.connect(self._set_freqs)
        state.watch(lambda s: (s.view.compare.freqs, s.domain), lambda _: self._show_freqs())
        self.number, slider = line_controls(state)
        for widget in (
            self.subject,
            self.by,
            self.methods,
            self.volumes,
            self.shows,
            self.freqs,
            self.number,
            slider,
        ):
            self.bar.addWidget(widget, widget is slider)
        self.bar.addStretch()
        state.watch(lambda s: _by(s) == "method", self.methods.setVisible)
        state.watch(lambda s: _by(s) == "frequency", self.freqs.setVisible)
        state.watch(lambda s: _by(s) in _BY_VOLUME, self.volumes.setVisible)
        state.watch(
            lambda s: _by(s) != "frequency" and s.view.compare.subject != "trace", self.shows.setVisible
        )
        for widget in (self.number, slider):
            state.watch(lambda s: s.view.compare.subject == "section", widget.setVisible)

    def ignores(self, state: State) -> set[str]:
        if state.view.compare.subject == "trace":
            return {"cursor", *TRACE_IGNORES} | ({"method"} if _by(state) == "method" else set())
        return {"cursor"} | ({"zoom"} if state.view.style == "density" else set())

    def depends(self, state: State) -> object:
        return super().depends(state), [
            (e.name, state.opened.get(e.id)) for e in state.project.surveys_on_grid
        ]

    def _compare_by(self, by: str) -> None:
        """Set what the panels differ by. A trace cannot by frequency or difference, so take a section."""
        subject = self.state.view.compare.subject
        self._change(
            by=by, subject="section" if subject == "trace" and by in ("frequency", "difference") else subject
        )

    def _binding(self, field: str) -> Binding:
        return Binding(
            self.state, lambda s: getattr(s.view.compare, field), lambda value: self._change(**{field: value})
        )

    def _change(self, **fields: object) -> None:
        self.state.without_undo(compare=self.state.view.compare.but(**fields))

    def _ticks(
        self, field: str, options: Callable[[State], dict[str, str]], ticked: Callable[[State], Sequence[str]]
    ) -> QToolButton:
        """Make a menu in which two to six of `options` are ticked."""
        chooser = configured(
            QToolButton(), text=f"{field.title()}  ", toolTip=tip(f"Tick two to six {field}")
        )
        chooser.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        chooser.setMenu(menu := QMenu(chooser))

        def fill(items: dict[str, str]) -> None:
            menu.clear()
            for key, text in items.items():
                action = menu.addAction(text.replace("&", "&&"), partial(toggle, key))
                action.setCheckable(True)
                action.setData(key)
            show(ticked(self.state))

        def show(chosen: Sequence[str]) -> None:
            for action in menu.actions():
                action.setChecked(action.data() in chosen)

        def toggle(key: str) -> None:
            before = ticked(self.state)
            chosen = tuple(other for other in before if other != key) if key in before else (*before, key)
            if FEWEST <= len(chosen) <= MOST:
                self._change(**{field: chosen})
            else:
                show(before)
                self.app.tell(f"The compare view takes {FEWEST} to {MOST} {field}.")

        self.state.watch(options, fill)
        self.state.watch(ticked, show)
        return chooser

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
