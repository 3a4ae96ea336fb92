"""Choosing a preset, and saving one's own."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, button, choice, enabled_when
from tfgui.gui.core.dialogs import ask_text
from tfgui.gui.core.state import State
from tfgui.gui.features.filtering.filter_state import choose_filter
from tfgui.project.presets import PRESETS, Preset


def all_presets(state: State) -> tuple[Preset, ...]:
    return (*PRESETS, *state.preferences.presets)


def apply_preset(app: App, preset: Preset) -> None:
    state = app.state
    if state.survey:
        state.without_undo(view=preset.applied(state.view, 0.5 / state.survey.dt))
        if preset.pane == "filter":
            choose_filter(state, "ground_roll")
        if preset.pane:
            app.raised.emit(preset.pane)
        if preset.hint:
            app.tell(f"{preset.hint}.")


def _in_use(state: State) -> int | None:
    """Find the index of the preset that the view still matches; the user's own come first."""
    nyquist = 0.5 / state.survey.dt if state.survey else 0
    matching = [n for n, preset in enumerate(all_presets(state)) if preset.is_applied(state.view, nyquist)]
    return matching[-1] if matching else None


def _not_own(state: State) -> str:
    return "" if (_in_use(state) or 0) >= len(PRESETS) else "Choose one of your own presets to delete it"


class PresetBar(QWidget):
    def __init__(self, app: App) -> None:
        super().__init__()
        self._app, state = app, app.state
        binding = Binding(state, _in_use, lambda index: apply_preset(app, all_presets(state)[index]))
        hint = "Sets method, window and display for a job"
        self.chooser = choice(
            binding, lambda s: {n: preset.name for n, preset in enumerate(all_presets(s))}, hint
        )
        self.chooser.setPlaceholderText("Choose a preset…")
        self.chooser.setCurrentIndex(-1)
        self.save = button("star-plus-outline", "Save these settings as a preset", self._ask_name)
        self.delete = button("star-minus-outline", "Delete this preset", self._delete)
        enabled_when(state, self.delete, _not_own)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for widget in (self.chooser, self.save, self.delete):
            layout.addWidget(widget, widget is self.chooser)

    def _ask_name(self) -> None:
        ask_text(self._app.window, "Save preset", "Name:", self._save)

    def _save(self, name: str) -> None:
        state = self._app.state
        others = (preset for preset in state.preferences.presets if preset.name != name)
        state.without_undo(preferences=state.preferences.but(presets=(*others, Preset.of(name, state.view))))

    def _delete(self) -> None:
        state = self._app.state
        chosen = all_presets(state)[_in_use(state) or 0]
        state.without_undo(
            preferences=state.preferences.but(
                presets=tuple(preset for preset in state.preferences.presets if preset is not chosen)
            )
        )
