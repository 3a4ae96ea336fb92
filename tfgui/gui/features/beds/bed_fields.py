"""The controls of the bed, which the thickness map, the wedge and the calibration share."""

from typing import Any

from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QHBoxLayout, QVBoxLayout, QWidget

from tfgui.gui.core.controls import Binding, choice, number
from tfgui.gui.core.state import State
from tfgui.project.bed_settings import VELOCITIES
from tfgui.project.bodies import is_on_map

POLARITY = "A soft bed, such as a porous sand in shale, has a trough at its top; a hard one has a peak"

_USUAL = 2500.0  # m/s, where the arrows start


def set_bed(state: State, **fields: Any) -> None:
    """The bodies on this map are made of that bed, so they change with it; those on others do not."""
    project, bed = state.project, state.view.bed.but(**fields)
    rock = {name: fields[name] for name in ("soft", "stacked", "velocity") if name in fields}
    bodies = [
        body.but(view=body.view.but(bed=changed))
        for body in project.here(project.bodies)
        if is_on_map(body, project) and (changed := body.view.bed.but(**rock)) != body.view.bed
    ]
    if bodies:
        state.with_undo("Change the bed", view=state.view.but(bed=bed), **project.holding(*bodies))
    else:
        state.without_undo(bed=bed)


def to_bed(state: State, field: str) -> Binding:
    return Binding(
        state, lambda s: getattr(s.view.bed, field), lambda value: set_bed(state, **{field: value})
    )


def velocity_box(binding: Binding) -> QDoubleSpinBox:
    """Of a velocity that may be None."""

    def put(value: float) -> None:
        stepped = binding.get(binding.state) is None and value == VELOCITIES[0]
        binding.put(_USUAL if stepped else value if value >= VELOCITIES[0] else None)

    shown = Binding(binding.state, lambda s: binding.get(s) or 0, put)
    hint = "The bed's own interval velocity, which turns two-way time into metres"
    return number(shown, (0, VELOCITIES[1], VELOCITIES[0]), hint, "m/s", 0, lowest_means="Velocity?")


def bed_velocity_box(state: State) -> QDoubleSpinBox:
    binding = Binding(
        state, lambda s: s.view.bed.velocity, lambda to: set_bed(state, velocity=to, drilled=None)
    )
    return velocity_box(binding)


def unit_box(state: State) -> QComboBox:
    hint = "The unit of thickness. The Depth panel chooses between metres and feet"
    return choice(to_bed(state, "metres"), lambda s: {True: s.view.depth.unit, False: "ms"}, hint, 2)


def show_in_time(state: State, velocity: QWidget, unit: QWidget) -> None:
    """A survey in depth needs neither."""
    state.watch(lambda s: not s.domain.is_depth, velocity.setVisible)
    state.watch(lambda s: not s.domain.is_depth and s.view.bed.velocity is not None, unit.setVisible)


def top_box(binding: Binding, end: str) -> QComboBox:
    def options(state: State) -> dict[str | None, str]:
        entries = state.project.here(state.project.wells)
        names = (name for each in entries if each.well for name in each.well.tops)
        return {None: f"{end.capitalize()}: auto", **{name: name for name in names}}

    hint = (
        f"The bed's {end} in the wells. Auto takes the top nearest to the map's surface, and the next below"
    )
    return choice(binding, options, hint, 8)


def add_row(column: QVBoxLayout, *widgets: QWidget) -> None:
    """Above whatever stretches, such as a view's picture."""
    line = QHBoxLayout()
    line.setContentsMargins(4, 0, 4, 3)
    line.setSpacing(4)
    for widget in widgets:
        line.addWidget(widget)
    line.addStretch()
    column.insertLayout(next((n for n in range(column.count()) if column.stretch(n)), -1), line)
