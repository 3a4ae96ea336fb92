"""The tie view's controls, and what dragging in it does."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from tfgui import wells
from tfgui.gui.core.actions import Action
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, button, choice, configured, enabled_when, label, number, row
from tfgui.gui.core.figure_spec import PlotSpec
from tfgui.gui.core.state import State
from tfgui.gui.features.wells import tie_editing
from tfgui.gui.features.wells.tie_plot import INTERVAL, TieCoords, tie_figure, tieable, tied_well
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.guides import Guide
from tfgui.gui.plots.pane import FigureMaker
from tfgui.gui.plots.plot import DragMode
from tfgui.gui.plots.plot_pane import PlotPane
from tfgui.project.model import find
from tfgui.project.well_item import TieChoice, WellEntry
from tfgui.wells.tie_interval import SHORTEST
from tfgui.wells.well_tie import WAVELETS

_MOST = 0.4  # s of shift
_TURN = 90  # degrees for a drag across a panel
# What the mouse does, by its name in the list, and how to use it.
_MODES = {
    "Shift": "Drag up or down to shift, and sideways to turn the phase. The blue lines set the interval.",
    "Stretch": "Drag an event up or down to anchor it there. Double-click an anchor to remove it.",
    "Pick tops": "Click to add a top, or on one to remove it. Drag a top to move it.",
}


def no_tie(state: State) -> str:
    if state.domain.is_depth:
        return "A tie needs seismic in time"
    return "" if state.project.wells and tieable(state.project) else "Import a well with a sonic log first"


def show_tie(app: App, entry: WellEntry | None = None) -> None:
    if entry := entry or find(tieable(app.state.project), app.state.selected):
        app.state.without_undo(well=entry.id)
    app.raised.emit("tie")


TIE = Action(
    "Tie well", show_tie, "Match a well's synthetic to the seismic", icon="sine-wave", disabled_reason=no_tie
)


def _chosen(state: State) -> TieChoice:
    return entry.tie if (entry := tied_well(state.project)) else _AUTOMATIC


_AUTOMATIC = TieChoice()


class TiePane(PlotPane):
    name = "tie"
    title = "Tie"
    figure = staticmethod(tie_figure)
    room = "wide"
    hint = "Scroll to zoom. The list above says what the mouse does"
    disabled_reason = staticmethod(no_tie)

    def __init__(self, app: App) -> None:
        self._stretching: wells.Tie | None = None  # the tie from before an anchor was taken hold of
        super().__init__(app)
        self._mode = "Shift"
        self._edit: tie_editing.Move | None = None
        state = self.state
        self.tie: wells.Tie | None = None  # the one on screen
        self._drag: tuple[Gesture, wells.Tie, str] | None = None  # where it began, and what it moves
        self._step = object()  # the same throughout one drag, which is one step to undo

        def found(name: str) -> Callable[[State], float]:
            return lambda s: (
                held if (held := getattr(_chosen(s), name)) is not None else getattr(self.tie, name, 0)
            )

        which = Binding(state, lambda s: s.view.well, lambda well: state.without_undo(well=well))
        kind = Binding(
            state, lambda s: _chosen(s).wavelet, lambda kind: self._set(wavelet=kind, frequency=None)
        )
        peak = Binding(state, found("frequency"), lambda hertz: self._set(frequency=hertz))
        shift = Binding(state, found("shift"), lambda shift: self._move(shift=shift))
        phase = Binding(state, found("phase"), lambda phase: self._move(phase=phase))
        self.well = choice(
            which, lambda s: {each.id: each.name for each in tieable(s.project)}, "The well", 5
        )
        self.wavelet = choice(
            kind,
            {each: each.capitalize() for each in WAVELETS},
            "Statistical has the seismic's spectrum; extracted is fitted, so its chance is higher too",
        )
        self.frequency = number(peak, (2, 200, 1), "The wavelet's peak frequency", "Hz", 0)
        self.shift = number(shift, (-_MOST, _MOST, 0.001), "Shift: or drag the traces up and down", "time", 1)
        self.phase = number(phase, (-180, 180, 5), "Phase: or drag the traces sideways", "°", 0)
        self.shift.setPrefix("Shift ")
        self.phase.setPrefix("Phase ")
        self.again = button("auto-fix", "Find wavelet, shift and phase again", self._find, "Find")
        self.zero = button("angle-acute", "Find the best shift at zero phase", self._zero, "Zero phase")
        hint = "Find the stretch and squeeze that match best, as far as they beat chance"
        self.stretch = button("arrow-expand-vertical", hint, self._find_stretch, "Find stretch")
        self.apply = button("check", "Give the well these times, in every view", self._apply, "Apply")
        self.unstretch = button(
            "backup-restore", "Take back the stretches that were applied", self._unstretch
        )
        modes = {name: f"Mouse: {name.lower()}" for name in _MODES}
        self.mode = choice(
            Binding(state, lambda _: self._mode, self._set_mode), modes, "What the mouse does", 12
        )
        most = Binding(
            state, lambda s: 100 * _chosen(s).max_stretch, lambda to: self._set(max_stretch=to / 100)
        )
        self.bound = number(most, (0, 50, 1), "The most that a stretch may change the velocity", "%", 0)
        self.bound.setPrefix("Velocity ± ")
        state.watch(
            lambda s: bool((entry := tied_well(s.project)) and entry.stretches), self.unstretch.setVisible
        )
        enabled_when(
            state, self.frequency, lambda s: "" if _chosen(s).wavelet == "ricker" else "Only for a Ricker"
        )
        for control in (self.well, self.wavelet, self.frequency, self.shift, self.phase, self.bound):
            self.bar.addWidget(control)
        self.bar.addStretch()

        self.verdict = configured(label(role="heading"), wordWrap=True, indent=6)
        self.notes = configured(label(role="hint"), indent=6)
        said, layout = QHBoxLayout(), self.layout()
        said.addWidget(self.verdict, 1)
        said.addWidget(row(self.mode, self.again, self.zero, self.stretch, self.apply, self.unstretch))
        assert isinstance(layout, QVBoxLayout)
        layout.insertLayout(0, said)
        layout.insertWidget(1, self.notes)
        self.updater.shown.connect(self._shown)
        self.canvas.gestured.connect(self._dragged)

    def depends(self, state: State) -> object:
        view = state.view
        entry, look = (
            tied_well(state.project),
            (
                view.clip,
                view.gamma,
                view.spectral_colours,
                view.mix,
                view.shared_scale,
                view.ranges,
                view.saturation,
            ),
        )
        return entry, view.settings, view.cleaning, look, entry and view.zoom.get(f"tie.{entry.id}")

    def figure_maker(self) -> FigureMaker:
        return partial(tie_figure, dragged=self._stretching)

    def drag_mode(self, state: State) -> DragMode:
        return "zoom" if state.tool == "zoom" else "tool"

    def _shown(self) -> None:
        coords = self.canvas.spec and self.canvas.spec.pictures[0].coords
        self.tie = tie = coords.tie if isinstance(coords, TieCoords) else None
        self.verdict.setText(tie.verdict if tie else "")
        self._say_notes()
        for control in (self.shift, self.phase, self.zero, self.apply):
            control.setEnabled(tie is not None)
        if self.updater.active and (entry := tied_well(self.state.project)):
            self.state.without_undo(well=entry.id)  # so that a capture knows its well
        self.state.notify()

    def _say_notes(self) -> None:
        said = list(self.tie.notes) if self.tie else []
        if self.tie and len(self.tie.stretch) > 1:
            said.append(f"The stretch changes the velocity by up to {100 * self.tie.velocity_change:.0f} %.")
        self.notes.setText(" ".join([*said, _MODES[self._mode]]) if self.tie else "")

    def _set_mode(self, mode: str) -> None:
        self._mode = mode
        self._say_notes()

    def _set(self, step: object = None, **fields: Any) -> None:
        if (entry := tied_well(self.state.project)) and (chosen := entry.tie.but(**fields)) != entry.tie:
            self.state.with_undo(f"Tie {entry.name}", entry.but(tie=chosen), merge=step)

    def _move(self, shift: float | None = None, phase: float | None = None, step: object = None) -> None:
        """The other of the two stays as it is on screen."""
        if self.tie:
            held = _chosen(self.state)
            if self.tie.stretch:  # all its anchors move together
                later = 0 if shift is None else shift - self.tie.shift
                anchors = tuple((own, to + later) for own, to in self.tie.anchors)
                turned = held.phase if phase is None else round(self.tie.moved(phase=phase).phase, 1)
                if all(abs(to - own) <= _MOST for own, to in anchors):
                    self._set(
                        step,
                        anchors=anchors if later else held.anchors or anchors,
                        stretch=False,
                        phase=turned,
                    )
                return
            tie = self.tie.moved(held.shift, held.phase).moved(shift, phase)
            self._set(step, shift=round(min(max(tie.shift, -_MOST), _MOST), 4), phase=round(tie.phase, 1))

    def _find(self) -> None:
        """If there is no tie to be had in the chosen interval, that is found again too."""
        interval = {} if self.tie else {"between": None}
        self._set(frequency=None, shift=None, phase=None, stretch=False, anchors=(), **interval)

    def _find_stretch(self) -> None:
        self._set(shift=None, phase=None, stretch=True, anchors=())

    def _unstretch(self) -> None:
        if entry := tied_well(self.state.project):
            back = entry.unstretched()
            self.state.with_undo(
                f"Unstretch {entry.name}", back.but(tie=back.tie.but(shift=None, phase=None))
            )

    def _zero(self) -> None:
        self._set(shift=None, phase=0)

    def _apply(self) -> None:
        state, entry, tie = self.state, tied_well(self.state.project), self.tie
        if entry and tie and tie.stretch:
            if entry.tie.anchors or entry.tie.stretch:  # or else a first click has applied it
                done = entry.tie.but(
                    shift=0, phase=tie.phase, stretch=False, anchors=(), least_chance=tie.chance
                )
                anchors = entry.tie.anchors or tie.anchors
                state.with_undo(f"Stretch {entry.name}", entry.stretched(anchors).but(tie=done))
        elif entry and entry.well and tie:
            # The tie on screen lags behind the project, so a second click would apply its shift again.
            shift = tie.shift if entry.tie.shift is None else entry.tie.shift
            phase = tie.phase if entry.tie.phase is None else entry.tie.phase
            moved = entry.shifted(shift) if shift else entry
            if (moved := moved.but(tie=entry.tie.but(shift=0, phase=phase, stretch=False))) != entry:
                state.with_undo(f"Shift {entry.name}", moved)

    def _dragged(self, gesture: Gesture) -> None:
        coords = gesture.picture.coords
        if not isinstance(coords, TieCoords):
            return
        if self._edit or (coords.timed and (self._mode != "Shift" or coords.part == "drift")):
            self._edit_with(coords.tie, gesture)
            return
        if gesture.phase in ("start", "click"):
            self._drag, self._step = (gesture, coords.tie, ""), object()
        if coords.part == "shift":
            self._move(shift=gesture.x / 1000, step=self._step)
        elif self._drag and gesture.phase in ("drag", "end"):
            start, tie, moves = self._drag
            plot = next(each for each in self.canvas.plots if each.picture.cell == start.picture.cell)
            across, down = gesture.x - start.x, gesture.y - start.y
            if not moves:  # one at a time, by the way that the drag sets out
                width, height = plot.box.viewPixelSize()
                moves = "shift" if coords.timed and abs(down / height) > abs(across / width) else "phase"
                self._drag = start, tie, moves
            if moves == "shift":
                self._move(shift=tie.shift + down / 1000, step=self._step)
            else:
                turn = _TURN * across / (start.picture.x.high - start.picture.x.low)
                self._move(phase=tie.phase + turn, step=self._step)

    def _edit_with(self, tie: wells.Tie, gesture: Gesture) -> None:
        tops = self._mode == "Pick tops"
        if gesture.phase == "start":
            start = tie_editing.start_top_drag if tops else tie_editing.start_anchor_drag
            self._edit, self._stretching = start(self.app, tie, gesture), None if tops else tie
        elif gesture.phase == "click" and tops:
            tie_editing.click_for_top(self.app, tie, gesture)
        elif gesture.phase == "double" and not tops:
            tie_editing.remove_anchor(self.app, tie, gesture)
        elif self._edit and gesture.phase in ("drag", "end"):
            self._edit(gesture)
        if gesture.phase == "end":
            self._edit = self._stretching = None
            self.updater.refresh()

    def guides_on(self, picture: PlotSpec) -> list[Guide]:
        coords = picture.coords
        if not isinstance(coords, TieCoords) or not coords.timed:
            return []
        between = _chosen(self.state).between or coords.tie.between

        def moved(end: int, y: float) -> None:
            top, base = coords.tie.times[[0, -1]]
            room = max(SHORTEST, 12 * coords.tie.series.dt) + 0.01
            low, high = (between[0] + room, base) if end else (top, between[1] - room)
            time = round(float(min(max(y / 1000, low), high)), 3)
            self._set(self._step, between=(between[0], time) if end else (time, between[1]))

        def released() -> None:
            self._step = object()

        return [
            Guide(
                f"end {end}", False, time * 1000, INTERVAL, 1.5, moved=partial(moved, end), released=released
            )
            for end, time in enumerate(between)
        ]
