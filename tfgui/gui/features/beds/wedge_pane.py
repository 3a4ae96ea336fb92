"""The wedge view's controls. Its three thicknesses are the blend's three frequencies."""

from functools import partial

from PySide6.QtWidgets import QDoubleSpinBox

from tfgui.errors import Refusal
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, choice, number, row, switch
from tfgui.gui.core.figure_spec import PlotSpec
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.features.beds import bed_fields
from tfgui.gui.features.beds.bed_actions import no_tops
from tfgui.gui.features.beds.wedge_colours import Ruler
from tfgui.gui.features.beds.wedge_plot import CHANNEL_COLOURS, WedgeCoords, wedge_figure
from tfgui.gui.plots.guides import Guide
from tfgui.gui.plots.plot_pane import MAP_FIELDS, SECTION_FIELDS, TRACE_FIELDS, PlotPane
from tfgui.interpret.beds.wedge import tunable, tuned_frequencies
from tfgui.project.bed_settings import Drilled
from tfgui.project.bodies import topped_wells
from tfgui.transforms import default_band
from tfgui.wells.drilled_bed import logged, tops_at

_NAMES = {"rgb": ("Red", "Green", "Blue"), "cmy": ("Cyan", "Magenta", "Yellow")}


def _ruler(state: State) -> Ruler:
    return Ruler.of(state.view, state.domain)


def _well(state: State) -> str | None:
    return drilled.well if (drilled := state.view.bed.drilled) else None


def _wells(state: State) -> dict[str | None, str]:
    names = [*(well.name for well in topped_wells(state.project)), *filter(None, [_well(state)])]
    return {None: "No well", **{name: name for name in names}}


class WedgePane(PlotPane):
    name = "wedge"
    title = "Wedge"
    figure = staticmethod(wedge_figure)
    room = "on request"

    def __init__(self, app: App) -> None:
        super().__init__(app)
        state, column = self.state, self.column
        soft = Binding(
            state,
            lambda s: s.view.bed.soft is not False,
            lambda to: bed_fields.set_bed(state, soft=to, drilled=None),
        )
        self.polarity = choice(soft, {True: "Soft bed", False: "Hard bed"}, bed_fields.POLARITY, 7)
        self.velocity, self.unit = bed_fields.bed_velocity_box(state), bed_fields.unit_box(state)
        for control in (self.polarity, self.velocity, self.unit):
            self.bar.addWidget(control)
        self.bar.addStretch()
        bed_fields.show_in_time(state, self.velocity, self.unit)

        hint = "Take the bed's velocity, and the reflections at its top and base, from this well's logs"
        self.well = choice(Binding(state, _well, self._take), _wells, hint, 6)
        self.top, self.base = (
            bed_fields.top_box(
                Binding(state, bed_fields.to_bed(state, end).get, partial(self._choose_top, end)), end
            )
            for end in ("top", "base")
        )
        bed_fields.add_row(column, wells := row(self.well, self.top, self.base))
        state.watch(lambda s: not no_tops(s) and not s.domain.is_depth, wells.setVisible)

        self.thicknesses = [self._thickness_box(index) for index in range(3)]
        hint = "Stand these colours beside the map's blend, on screen and in exports"
        self.legend = switch(bed_fields.to_bed(state, "legend"), "Legend beside the map", hint)
        bed_fields.add_row(column, *self.thicknesses)
        bed_fields.add_row(column, self.legend)
        state.watch(lambda s: s.is_volume, self.legend.setVisible)

    def ignores(self, state: State) -> set[str]:
        place = {"zoom", "compare", "inline", "crossline", "frequency", "well"}
        return {*place, *MAP_FIELDS, *SECTION_FIELDS, *TRACE_FIELDS}

    def _thickness_box(self, index: int) -> QDoubleSpinBox:
        state = self.state
        binding = Binding(
            state, lambda s: _ruler(s).scale / (2 * s.view.rgb[index]), partial(self._tune, index)
        )
        hint = "The thickness that tunes in this channel. Its frequency is 1 / (2 × the two-way time)"
        box = number(binding, (0.1, 999, 1), hint, "", 1)

        def name(_: object) -> None:
            box.setPrefix(f"{_NAMES[state.view.mix][index]} ")
            box.setSuffix(f" {_ruler(state).unit}")

        state.watch(lambda s: (s.view.mix, _ruler(s), s.view.rgb), name)
        box.valueChanged.connect(name)
        return box

    def _tune(self, index: int, thickness: float, dragged: bool = False) -> None:
        state, spec, ruler = self.state, self.canvas.spec, _ruler(self.state)
        if not spec or not isinstance(coords := spec.pictures[0].coords, WedgeCoords):
            return
        time, (thinnest, thickest) = max(thickness / ruler.scale, 1e-6), tunable(coords.wedge.wavelet)
        if dragged:
            state.without_undo(held_band=state.held_band or default_band(state.view.rgb))
        elif not thinnest <= time <= thickest:
            self.app.tell(
                f"This data's band tunes beds from {ruler.text(thinnest)} to {ruler.text(thickest)} only."
            )
        frequency = round(tuned_frequencies(coords.wedge.wavelet, [time])[0], 2)
        rgb = tuple(frequency if n == index else other for n, other in enumerate(state.view.rgb))
        state.without_undo(rgb=rgb, fmax=max(state.view.fmax, frequency))

    def guides_on(self, picture: PlotSpec) -> list[Guide]:
        coords, view = picture.coords, self.state.view
        if not isinstance(coords, WedgeCoords) or not coords.coloured or picture.layers:
            return []
        return [
            Guide(
                f"channel {n}",
                True,
                min(coords.ruler.scale / (2 * view.rgb[n]), picture.x.high),
                colour,
                2.5,
                moved=partial(self._tune, n, dragged=True),
                released=lambda: self.state.without_undo(held_band=None),
            )
            for n, colour in enumerate(CHANNEL_COLOURS[view.mix])
        ]

    def _choose_top(self, end: str, name: str | None) -> None:
        bed_fields.set_bed(self.state, **{end: name})
        self._take(_well(self.state))

    def _take(self, name: str | None) -> None:
        """The bed is read from that well's logs now, and then needs them no more."""
        state, wells = self.state, topped_wells(self.state.project)
        if (well := next((each for each in wells if each.name == name), None)) is None:
            bed_fields.set_bed(state, drilled=None)
            return
        context, bed = self.app.context(), state.view.bed

        def work(task: Task) -> dict[str, object]:
            if context.survey.kind != "3d" and bed.top is None:
                raise Refusal("Choose the bed's top first.")
            top, base = tops_at(wells, context.survey, context.surface(task).times, bed.top, bed.base)
            found = logged(well, top, base)
            drilled = Drilled(
                well=well.name, top=top, base=base, time=found.time, echo=found.base / found.top
            )
            return {"drilled": drilled, "velocity": round(found.velocity), "soft": found.top < 0}

        def done(found: dict[str, object]) -> None:
            if state.survey is context.survey:
                bed_fields.set_bed(state, **found)

        def failed(error: Exception) -> None:
            bed_fields.set_bed(state, drilled=None)
            self.well.setCurrentIndex(0)
            self.app.complain(error)

        self.app.jobs.submit("interval", "", work, done, failed=failed)
