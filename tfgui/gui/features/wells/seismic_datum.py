"""The project's seismic datum and replacement velocity, and reading its wells again when they change."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from tfgui.errors import Refusal
from tfgui.gui.core.actions import Action, no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import label
from tfgui.gui.core.dialogs import present
from tfgui.gui.core.import_dialog import add_rows, automatic_edit
from tfgui.gui.core.jobs import Task
from tfgui.gui.features.wells.column_dialog import typed_number
from tfgui.project.item import GridItem
from tfgui.project.well_import import reference_of
from tfgui.project.well_item import WellEntry
from tfgui.wells import Reference

_ROWS = {
    "datum": ("Seismic datum (m)", "The height above sea level at which the survey's time is zero"),
    "replacement_velocity": (
        "Replacement velocity (m/s)",
        "The velocity used in processing from the datum to the ground",
    ),
}
_RANGES = {"datum": (-500, 9000), "replacement_velocity": (300, 9000)}
_Button = QDialogButtonBox.StandardButton


class DatumDialog(QDialog):
    changed = Signal()

    def __init__(self, app: App) -> None:
        super().__init__(app.window)
        self.setWindowTitle("Seismic datum")
        self.edits = {name: automatic_edit(r"-?\d*[.,]?\d*", self.changed) for name in _ROWS}
        for (name, edit), empty in zip(self.edits.items(), ("Not set: sea level", "Not set"), strict=True):
            edit.setPlaceholderText(empty)
            edit.setText("" if (value := getattr(app.state.project, name)) is None else f"{value:g}")
        fields, self.reason = QWidget(), label(role="warning")
        add_rows(fields, _ROWS, self.edits)
        hint = (
            "A land survey counts its times from a datum above sea level, which its text header or "
            "processing "
            "report gives. The times of all wells are moved to it. Depths stay below sea level."
        )
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.open_button = buttons.button(_Button.Ok)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (label(hint, "hint"), fields, self.reason, buttons):
            layout.addWidget(widget)
        self.setMinimumWidth(440)
        self.changed.connect(self._check)

    def values(self) -> dict[str, float | None]:
        return {name: typed_number(edit) for name, edit in self.edits.items()}

    def _check(self) -> None:
        wrong = [
            f"{_ROWS[name][0]} must be from {low:,} to {high:,}."
            for (name, value), (low, high) in zip(self.values().items(), _RANGES.values(), strict=True)
            if value is not None and not low <= value <= high
        ]
        self.reason.setText(" ".join(wrong))
        self.open_button.setEnabled(not wrong)


def ask_datum(app: App) -> None:
    dialog = DatumDialog(app)
    dialog.accepted.connect(lambda: app.state.without_undo(None, **dialog.values()))
    present(dialog)


DATUM = Action(
    "Seismic datum…",
    ask_datum,
    "The height of time zero and the replacement velocity, which land wells need",
    disabled_reason=no_survey,
)


def _read_again(
    stale: list[WellEntry], reference: Reference, task: Task
) -> tuple[list[WellEntry], list[str]]:
    wells: list[WellEntry] = []
    problems = []
    for entry in stale:
        task(len(wells) / len(stale))
        wells.append(entry.but(reference=reference))
        try:
            wells[-1] = wells[-1].read()
        except Refusal as error:
            problems.append(
                f"{entry.name} keeps its old datum and place. {getattr(error, 'question', error)}"
            )
    return wells, problems


def follow_datum(app: App) -> None:
    """Read again any well that was read with another datum or coordinate system than the project has now."""
    state = app.state

    def done(stale: list[WellEntry], result: tuple[list[WellEntry], list[str]]) -> None:
        read = {was.id: (was, now) for was, now in zip(stale, result[0], strict=True)}

        def updated(item: GridItem) -> GridItem:
            was, now = read.get(item.id, (None, None))
            if not (was and now and isinstance(item, WellEntry) and item.well is was.well):
                return item  # changed meanwhile, and so read once more
            return item.but(reference=now.reference, well=now.well)

        state.without_undo(lambda project: project.mapped(updated))
        if result[1]:
            app.complain(result[1][0])

    def check(_: object) -> None:
        reference = reference_of(state.project)
        wells = state.project.wells
        if stale := [each for each in wells if each.well and each.sources and each.reference != reference]:
            app.jobs.submit(
                "well datum", "Moving wells", partial(_read_again, stale, reference), partial(done, stale)
            )

    state.watch(
        lambda s: (s.project.epsg, s.project.datum, s.project.replacement_velocity, s.project.wells), check
    )
