"""The settings of the random-noise, ground-roll, high-pass and f-k filters."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QFormLayout, QToolButton, QWidget

from tfgui.filters.recipes import Denoise, GroundRoll
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, button, choice, enabled_when, label, row, slider
from tfgui.gui.core.state import State
from tfgui.gui.features.filtering import filter_controls
from tfgui.gui.features.filtering.filter_mouse import try_change
from tfgui.gui.features.filtering.filter_overlays import with_estimates
from tfgui.gui.features.filtering.filter_state import FILTERS, change_filter, setup
from tfgui.gui.features.filtering.mask_editor import MaskEditor
from tfgui.project.filter_settings import FilterName

# Any other setting of these filters is folded away.
_COMMON: dict[FilterName, tuple[str, ...]] = {
    "denoise": ("strength", "method", "alpha"),
    "ground_roll": ("vmax", "vmin", "fmax"),
    "high_pass": ("corner",),
    "fk": ("velocity",),
}
_ESTIMATED = tuple(name for name, field in GroundRoll.model_fields.items() if field.default is None)


def _is_used(name: FilterName, field: str, state: State) -> bool:
    chosen = setup(state)
    return chosen.chosen == name and (name != "denoise" or field in chosen.denoise.used)


def _denoisers(state: State) -> dict[str, str]:
    labels = filter_controls.labels_of(Denoise, "method")
    return {name: text for name, text in labels.items() if name != "3d" or state.is_volume}


def _all_automatic(state: State) -> bool:
    return all(getattr(setup(state).ground_roll, field) is None for field in _ESTIMATED)


class RecipeFields:
    def __init__(self, app: App, editor: MaskEditor, common: QFormLayout, rare: QFormLayout) -> None:
        self._app, self._state, self._editor = app, app.state, editor
        self.boxes: dict[tuple[FilterName, str], Any] = {}
        self.automatic: dict[str, QToolButton] = {}
        for name, first in _COMMON.items():
            for field in dict.fromkeys([*first, *FILTERS[name].model_fields]):
                if field != "kind":
                    self._add(common if field in first else rare, name, field)
        hint = "Estimate the whole cone from each gather again"
        estimate = partial(change_filter, self._state, "ground_roll", **dict.fromkeys(_ESTIMATED))
        self.estimate = button("auto-fix", hint, estimate, "Back to automatic")
        enabled_when(
            self._state, self.estimate, lambda s: "The cone is automatic already" * _all_automatic(s)
        )
        self.finding = label(role="hint")
        self._state.watch(self._finding, self.finding.setText)
        for widget in (self.estimate, self.finding):
            filter_controls.add_row(
                common, self._state, "", widget, lambda s: setup(s).chosen == "ground_roll"
            )

    def _value(self, name: FilterName, field: str, state: State) -> Any:
        """Return what a field shows. An estimate not yet made is the lowest value, which reads "Auto"."""
        value = getattr(with_estimates(getattr(setup(state), name), self._editor.preview), field)
        return filter_controls.limits_of(FILTERS[name], field)[0] if value is None else value

    def _put(self, name: FilterName, field: str, value: Any) -> None:
        try_change(self._app, change_filter, self._state, name, (name, field), **{field: value})

    def _add(self, rows: QFormLayout, name: FilterName, field: str) -> None:
        model = FILTERS[name]
        binding = Binding(self._state, partial(self._value, name, field), partial(self._put, name, field))
        if model is Denoise and field == "method":
            widget: QWidget = choice(binding, _denoisers, filter_controls.hint_of(model, field))
        else:
            widget = filter_controls.control(model, field, binding)
        self.boxes[name, field] = widget
        if model is Denoise and field == "strength":
            low, high, step = filter_controls.limits_of(model, field)
            self.strength = slider(binding, (low, high, step / 2), filter_controls.hint_of(model, field))
            widget.setFixedWidth(widget.fontMetrics().horizontalAdvance("0.00") + 30)
            widget = row(self.strength, widget)
        elif model is GroundRoll and field in _ESTIMATED:
            widget = row(widget, self._automatic_switch(field))
        filter_controls.add_row(
            rows, self._state, filter_controls.title_of(model, field), widget, partial(_is_used, name, field)
        )

    def _automatic_switch(self, field: str) -> QToolButton:
        state = self._state

        def is_on(state: State) -> bool:
            return getattr(setup(state).ground_roll, field) is None

        def unknown(state: State) -> bool:
            return getattr(with_estimates(setup(state).ground_roll, self._editor.preview), field) is None

        def toggle() -> None:
            shown = getattr(with_estimates(setup(state).ground_roll, self._editor.preview), field)
            self._put("ground_roll", field, shown if is_on(state) else None)
            switch.setChecked(is_on(state))

        switch = self.automatic[field] = button(
            "auto-fix", "On: estimated from each gather. Off: this value on every gather", toggle
        )
        switch.setCheckable(True)
        state.watch(is_on, switch.setChecked)
        state.watch(unknown, lambda yes: self.boxes["ground_roll", field].setSpecialValueText("Auto" * yes))
        return switch

    def _finding(self, state: State) -> str:
        preview = self._editor.preview
        if preview is None or preview.cone is None:
            return "The cone is estimated from each gather."
        if preview.cone.fmax == 0:
            if setup(state).ground_roll.fmax == 0:
                return "With the corner at 0, nothing is removed."
            return (
                "No ground roll was found here, so nothing is removed. If you see some, drag the edges to it."
            )
        if _all_automatic(state):
            return "Estimated from this gather, and anew from each other. Drag the yellow lines to change it."
        return "What you have set holds for every gather. Drag the yellow lines to change it."
