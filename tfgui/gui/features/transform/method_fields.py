"""The choice of method with its own fields, all made from the table of methods."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFormLayout, QWidget

from tfgui import transforms
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, button, choice, label, number, row
from tfgui.gui.core.figure_spec import FigureSpec
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.features.transform.spectrum_plots import width_figure
from tfgui.gui.plots.canvas import Canvas
from tfgui.gui.plots.plot_updater import PlotUpdater
from tfgui.gui.plots.trace_plot import current_trace, trace_freqs
from tfgui.interpret.analysis import DECOMPOSITIONS
from tfgui.transforms.methods import Field

_BY_PURPOSE = {
    "sst": "Channels (SST)",
    "level": "One level alone (Level)",
    "tsst": "Thin beds (TSST)",
    "cwt": "Noisy data (CWT)",
}
_FOLD = ""  # the entry that shows or hides the other methods
_SEARCHED_AS = {"mst": "mst", "tpst": "tpst", "stpst": "tpst"}
_SAMPLE_TRACES = 12


def _has(field: Field, state: State) -> bool:
    return field in DECOMPOSITIONS[state.view.method].fields


def _searchable(state: State) -> bool:
    return state.view.method in _SEARCHED_AS


class MethodFields:
    def __init__(self, app: App, rows: QFormLayout) -> None:
        self._app, self._rows = app, rows
        state = app.state
        self._unfolded = False
        binding = Binding(state, lambda s: s.view.method, self._choose)
        self.chooser = choice(binding, self._offered, "The time-frequency transform")
        rows.addRow(self.chooser)
        rows.addRow(summary := label(role="hint"))
        state.watch(lambda s: DECOMPOSITIONS[s.view.method].summary, summary.setText)
        fullest_first = sorted(
            DECOMPOSITIONS.values(), key=lambda method: -len(method.fields)
        )  # keeps k, p, m in order
        fields = dict.fromkeys(field for method in fullest_first for field in method.fields)
        self.fields = {field.name: self._add_field(field) for field in fields}

        self.on_trace = button(
            "auto-fix", "Fit the window to the current trace", partial(self._optimise, False), "Trace"
        )
        hint = "Fit the window to a sample of the section's traces"
        self.on_section = button("auto-fix", hint, partial(self._optimise, True), "Section")
        rows.addRow("Optimise", buttons := row(self.on_trace, self.on_section))
        self.plot = Canvas()
        self.plot.setFixedHeight(130)
        rows.addRow(self.plot)
        updater = PlotUpdater(
            app, self.plot, "width", "", lambda s: (s.view.analysis, s.view.fmax), self._prepare
        )
        state.watch(_searchable, updater.set_active)
        self._show_when(_searchable, buttons, self.plot)

    def _offered(self, state: State) -> dict[str, str]:
        """List the methods with a purpose, and of the others only the one in use until they are unfolded."""
        others = {
            name: method.label
            for name, method in DECOMPOSITIONS.items()
            if name not in _BY_PURPOSE and (self._unfolded or name == state.view.method)
        }
        return _BY_PURPOSE | others | {_FOLD: "Fewer methods" if self._unfolded else "More methods…"}

    def _choose(self, name: str) -> None:
        if name != _FOLD:
            self._app.state.without_undo(method=name)
            return
        self._unfolded = not self._unfolded
        self._app.state.notify()
        if self._unfolded and self._app.interactive:
            QTimer.singleShot(0, self.chooser, self.chooser.showPopup)

    def _show_when(self, wanted: Callable[[State], bool], *widgets: QWidget) -> None:
        for widget in widgets:
            self._app.state.watch(wanted, partial(self._rows.setRowVisible, widget))

    def _add_field(self, field: Field) -> QWidget:
        state = self._app.state
        binding = Binding(
            state,
            lambda s: s.view.window.get(field.name, field.default),
            lambda value: state.without_undo(window=state.view.window | {field.name: value}),
        )
        limits = (field.minimum, field.maximum, field.step)
        if field.kind == "count":
            box = number(binding, limits, field.hint, decimals=0, lowest_means="Auto")
        else:
            box = number(binding, limits, field.hint, "time" if field.kind == "time" else "", 3)
        self._rows.addRow(field.label, box)
        self._rows.addRow(hint := label(field.hint, "hint"))
        self._show_when(partial(_has, field), box, hint)
        return box

    def _prepare(self) -> Callable[[Task], FigureSpec]:
        context = self._app.context()
        return lambda _: width_figure(context)

    def _optimise(self, on_section: bool) -> None:
        context = self._app.context()

        def search(task: Task) -> Any:
            if on_section:
                traces = np.nan_to_num(context.traces(task))
                traces = traces[traces.any(axis=1)]
                traces = traces[:: max(1, len(traces) // _SAMPLE_TRACES)]
            else:
                traces = current_trace(context)
            method, freqs = _SEARCHED_AS[context.view.method], trace_freqs(context)[3::4]
            return transforms.search_window(traces, context.survey.dt, method, freqs=freqs, progress=task)

        self._app.jobs.submit("optimise", "Fitting the window", search, self._adopt)

    def _adopt(self, found: Any) -> None:
        state = self._app.state
        state.without_undo(
            window=state.view.window | {name: round(value, 3) for name, value in found.window.items()}
        )
        floor = " It is as short as allowed: wavelets favour ever shorter windows." if found.at_floor else ""
        self._app.tell(f"The window is fitted.{floor}")
