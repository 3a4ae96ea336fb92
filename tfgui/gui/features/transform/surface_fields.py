"""The controls of the map's interval and of what is drawn over it, and the Clean switch."""

from functools import partial

from PySide6.QtWidgets import QFormLayout, QWidget

from tfgui.gui.core import navigation
from tfgui.gui.core.controls import (
    Binding,
    Limits,
    choice,
    enabled_when,
    number,
    row,
    slider,
    switch,
    to_view,
)
from tfgui.gui.core.state import State
from tfgui.project.view_surfaces import attribute_of, base_of, follows_layers, is_slice


def _reach(state: State) -> Limits:
    survey = state.survey
    return (0, survey.n_samples * survey.dt, survey.dt) if survey else (0, 1, 1)


def _bases(state: State) -> dict[str | None, str]:
    others = (
        each
        for each in state.horizons
        if each.id != state.view.surface.horizon and not is_slice(state.project)
    )
    return dict([(None, "None"), *((each.id, each.name) for each in others)])


def _share(state: State, field: str, hint: str) -> QWidget:
    return slider(to_view(state, field), (0, 1, 0.05), hint)


class SurfaceFields:
    def __init__(self, state: State, rows: QFormLayout) -> None:
        hint = "Darken the map where neighbouring traces differ: faults, and the banks of channels"
        self.edges = _share(state, "edges", hint)
        rows.addRow("Edges", self.edges)
        why = "Edges are not drawn on a thickness, where dark would read as thin"
        enabled_when(state, self.edges, lambda s: why * (not attribute_of(s.project).takes_edges))
        self.relief = _share(state, "relief", "Light the surface from the north-west, to show its shape")
        rows.addRow("Relief", self.relief)

        self.contours = switch(to_view(state, "contours"), "Contours", "Draw the surface's time over the map")
        self.dim = switch(
            to_view(state, "dim"), "Grey if unsure", "Where it may be on another layer (Shift+U)"
        )
        rows.addRow(row(self.contours, self.dim))
        state.watch(lambda s: follows_layers(s.project), self.dim.setVisible)
        for widget in (self.relief, self.contours):
            enabled_when(state, widget, lambda s: "A slice is flat" * is_slice(s.project))

        hint = "Average the map over an interval that reaches this far {} the surface"
        self.above = number(to_view(state, "above"), _reach, hint.format("above"), "time")
        self.below = number(to_view(state, "below"), _reach, hint.format("below"), "time")
        rows.addRow("Above", self.above)
        rows.addRow("Below", self.below)

        binding = Binding(
            state, lambda s: (base := base_of(s.project)) and base.id, partial(navigation.choose_base, state)
        )
        self.base = choice(binding, _bases, "A second horizon, for slices and intervals between the two")
        rows.addRow("Base", self.base)
        state.watch(lambda s: len(_bases(s)) > 1, partial(rows.setRowVisible, self.base))
        binding = Binding(
            state,
            lambda s: s.view.surface.fraction is None,
            lambda on: state.without_undo(fraction=None if on else 0.5),
        )
        self.whole = switch(
            binding, "All between", "Average over all that lies between the two, not one slice"
        )
        rows.addRow(self.whole)
        state.watch(lambda s: base_of(s.project) is not None, partial(rows.setRowVisible, self.whole))
