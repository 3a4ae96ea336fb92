"""The filter's settings, and applying it to the file."""

from PySide6.QtWidgets import QCheckBox, QFormLayout, QPushButton, QWidget

from tfgui.gui.core import navigation
from tfgui.gui.core.actions import no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import (
    Binding,
    button,
    choice,
    configured,
    enabled_when,
    form,
    label,
    number,
    row,
    tip,
    to_view,
)
from tfgui.gui.core.sidebar import Sidebar
from tfgui.gui.core.state import State
from tfgui.gui.features.filtering import filter_controls, filter_files
from tfgui.gui.features.filtering.filter_pane import FilterPane
from tfgui.gui.features.filtering.filter_state import (
    FILTERS,
    change_setup,
    choose_filter,
    masks,
    recipe,
    setup,
)
from tfgui.gui.features.filtering.mask_fields import MaskFields
from tfgui.gui.features.filtering.recipe_fields import RecipeFields
from tfgui.gui.features.views.section_pane import STYLES
from tfgui.project.filter_settings import FilterName
from tfgui.project.view import SEISMIC_COLOURS
from tfgui.transforms.methods import METHODS

_BOOSTS = {1: "Same scale", 3: "3 times", 10: "10 times", 30: "30 times"}


def _one_line(state: State) -> bool:
    return state.survey is None or len(state.survey.ilines) == 1


def _scopes(state: State) -> dict[bool, str]:
    if state.survey is None or _one_line(state):
        return {True: "The whole file"}
    line = state.survey.line_label
    return {
        True: f"All {len(state.survey.ilines):,} {line.lower()}s",
        False: f"{line} {state.view.inline} only",
    }


class FilterSidebar(Sidebar):
    def __init__(self, app: App) -> None:
        super().__init__()
        pane = app.panes["filter"]
        assert isinstance(pane, FilterPane)
        self._app, self._state, self._editor = app, app.state, pane.editor
        self._whole = True
        self.add(top := QWidget())
        common = form(top)
        self._add_chooser(common)
        self._add_spacing(common)
        rare = self.group("More settings", folded=True)
        self.recipes = RecipeFields(app, self._editor, common, rare)
        self.masks = MaskFields(app, self._editor, common, rare)
        self._add_transform(rare)
        self._add_display(self.group("Display", folded=True))
        self._add_apply(self.group("Apply"))
        content = self.widget()
        assert content
        enabled_when(self._state, content, no_survey)

    def _add_chooser(self, rows: QFormLayout) -> None:
        state = self._state
        binding = Binding(state, lambda s: setup(s).chosen, self._choose)
        labels = {name: each.label for name, each in FILTERS.items()}
        self.chooser = choice(binding, labels, "The filter. Each keeps its settings while you try another")
        rows.addRow(self.chooser)
        filter_controls.add_row(
            rows, state, "", summary := label(role="hint"), lambda _: not self._editor.active
        )
        state.watch(lambda s: f"{FILTERS[setup(s).chosen].summary}.", summary.setText)

    def _choose(self, name: FilterName) -> None:
        choose_filter(self._state, name)
        self._app.raised.emit("filter")

    def _add_spacing(self, rows: QFormLayout) -> None:
        state = self._state

        def wanted(state: State) -> bool:
            preview = self._editor.preview
            if preview is None or preview.own_offsets or state.is_volume:
                return False
            useful = self._editor.active or setup(state).shows == "fk"
            return recipe(state).needs_offsets or (useful and preview.context.survey.kind == "gathers")

        binding = Binding(
            state, lambda s: setup(s).spacing or 0, lambda metres: change_setup(state, spacing=metres or None)
        )
        hint = "The distance between receivers. The source is placed where energy arrives first"
        self.spacing = filter_controls.narrow(
            number(binding, (0, 10_000, 1), hint, "m", lowest_means="Not given"), 9
        )
        ask = label("This file has no usable offsets. Enter the distance between its receivers.", "warning")
        filter_controls.add_row(
            rows, state, "", ask, lambda s: recipe(s).needs_offsets and wanted(s) and not setup(s).spacing
        )
        filter_controls.add_row(rows, state, "Spacing", self.spacing, wanted)

    def _add_transform(self, rows: QFormLayout) -> None:
        hint = "The transform of the Before and After pictures, in which masks act. It is that of every view"
        self.method = choice(
            to_view(self._state, "method"), {name: name.upper() for name in METHODS}, hint, 5
        )
        window = button(
            "tune", "Set its window in the Transform panel", lambda: self._app.raised.emit("transform")
        )
        rows.addRow("Transform", row(self.method, window))

    def _add_display(self, rows: QFormLayout) -> None:
        state = self._state
        binding = Binding(state, lambda s: setup(s).boost, lambda boost: change_setup(state, boost=boost))
        hint = "Show the removed part stronger than the other two, to look for reflections in it"
        self.boost = choice(binding, _BOOSTS, hint)
        rows.addRow("Removed", self.boost)
        colours = {name: name for name in SEISMIC_COLOURS}
        rows.addRow("Colours", choice(to_view(state, "seismic_colours"), colours, "Of all three parts"))
        rows.addRow(
            "Style", choice(to_view(state, "style"), STYLES, "Variable density, wiggle traces, or both")
        )
        hint = "The share of the input that fits the colour scale. Lower it to see weak events"
        rows.addRow("Clip", number(to_view(state, "clip"), (50, 100, 1), hint, "%", 1))
        top = number(
            to_view(state, "fmax"), navigation.top_limits, "The top of the frequency axes", "frequency", 1
        )
        rows.addRow("Up to", filter_controls.narrow(top))

    def _add_apply(self, rows: QFormLayout) -> None:
        state = self._state
        binding = Binding(state, lambda s: self._whole or _one_line(s), self._set_scope)
        self.scope = choice(binding, _scopes, "What is filtered and written")
        filter_controls.add_row(rows, state, "", self.scope, lambda s: not _one_line(s))
        hint = "As a second file, whose name ends in _removed. The two add up to the input"
        self.with_removed = configured(QCheckBox("Write the removed part too"), toolTip=tip(hint))
        hint = "Write a new SEG-Y with the same headers, and open it. The input stays as it is"
        self.apply = configured(QPushButton("Apply to a new SEG-Y…"), toolTip=tip(hint))
        self.apply.clicked.connect(
            lambda: filter_files.apply(self._app, self._whole, self.with_removed.isChecked())
        )
        enabled_when(state, self.apply, self._disabled_reason)
        rows.addRow(self.with_removed)
        rows.addRow(self.apply)

    def _set_scope(self, whole: bool) -> None:
        self._whole = whole
        self._state.notify()

    def _disabled_reason(self, state: State) -> str:
        if self._editor.active and not masks(state):
            return "Draw or load a mask first"
        preview = self._editor.preview
        current = preview and (preview.recipe, preview.setup.spacing) == (recipe(state), setup(state).spacing)
        return preview.problem if preview and current else no_survey(state)
