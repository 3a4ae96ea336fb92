"""The measures of the selected body that take a moment: its rock volume and its mean spectrum."""

import numpy as np
from PySide6.QtWidgets import QVBoxLayout, QWidget

from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, button, configured, label
from tfgui.gui.core.coords import SpectrumCoords
from tfgui.gui.core.figure_spec import Axis, Curve, FigureSpec, PlotSpec
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.core.state import State
from tfgui.gui.features.beds import bed_fields
from tfgui.gui.features.depth.depth_actions import no_area, set_volume, show_volume
from tfgui.progress import Progress
from tfgui.project.bodies import as_body, is_on_map, rock_in, spectrum_beside
from tfgui.project.body_item import BodyEntry
from tfgui.project.model import find
from tfgui.project.opening_view import within
from tfgui.project.volume_words import volume_numbers

_FREQUENCIES = 48


def chosen_body(state: State) -> BodyEntry | None:
    return find(state.project.here(state.project.bodies), state.selected) if state.survey else None


def show_body(app: App, body: BodyEntry) -> None:
    """Put the map on the surface where the body was outlined."""
    state = app.state
    if state.survey and state.is_volume:
        place = dict(zip(("inline", "crossline"), body.seeds[0], strict=True)) if body.seeds else {}
        view = state.view.but(surface=body.view.surface.but(inputs=None), **place)
        state.without_undo(view=within(view, state.survey))
        app.raised.emit("map")


def _velocity(state: State) -> float | None:
    return body.view.bed.velocity if (body := chosen_body(state)) else None


def body_spectrum_figure(context: RenderContext, body: BodyEntry, progress: Progress) -> FigureSpec:
    """Its mean spectrum beside that of the rest of its map."""
    survey, domain = context.survey, context.survey.domain
    freqs = (
        np.linspace(1, _FREQUENCIES, _FREQUENCIES) * min(context.view.fmax, 0.45 / survey.dt) / _FREQUENCIES
    )
    rest, own = (
        spectrum_beside(body, context.project, survey, context.cache, freqs, progress),
        as_body(body, survey).spectrum(freqs)[1],
    )
    peak = np.nan_to_num([own, rest]).max() or 1
    curves = tuple(
        Curve(np.r_[freqs[0], freqs, freqs[-1]], np.r_[0, amplitude / peak, 0], colour, width=1, fill=0.2)
        for amplitude, colour in ((rest, None), (own, body.colour))
    )
    title = f"{body.name} (coloured) and the rest"
    axes = (
        Axis("", f"{domain.f_label} ({domain.f_unit})", 0, context.view.fmax),
        Axis("", "", 0, 1.08, ticks=False),
    )
    return FigureSpec(title, (PlotSpec(title, *axes, SpectrumCoords(), curves=curves),))


class RockPanel(QWidget):
    """The volume of the selected body's fitted bed in large print, and the way to other volumes."""

    def __init__(self, app: App) -> None:
        super().__init__()
        self._app, state = app, app.state
        self.kind, self.volume, self.spread = (configured(label(), wordWrap=True) for _ in range(3))
        self.volume.setStyleSheet(f"font-size: {1.5 * self.font().pointSizeF():.0f}pt; font-weight: 600;")
        self.doubts = label(role="hint")
        hint = "The gross rock volume inside this outline, down to a horizon, a contact or the fitted base"
        self.between = button("cube-outline", hint, self._measure_between, "Top to base…")
        self.velocity = bed_fields.velocity_box(Binding(state, _velocity, self._set_velocity))
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 0, 4, 4)
        column.setSpacing(3)
        for widget in (self.kind, self.volume, self.spread, self.doubts, self.velocity, self.between):
            column.addWidget(widget)
        state.watch(lambda s: not s.domain.is_depth, self.velocity.setVisible)
        state.watch(lambda s: not no_area(s), self.between.setVisible)
        state.watch(
            lambda s: (
                (body := chosen_body(s)) and (body, s.horizons, list(s.opened.values()), s.view.depth.feet)
            ),
            self._measure,
        )

    def _set_velocity(self, velocity: float | None) -> None:
        state = self._app.state
        if (body := chosen_body(state)) and is_on_map(body, state.project):
            bed_fields.set_bed(state, velocity=velocity, drilled=None)
        elif body:
            state.with_undo(
                "Change the bed", body.but(view=body.view.but(bed=body.view.bed.but(velocity=velocity)))
            )

    def _measure_between(self) -> None:
        state = self._app.state
        if body := chosen_body(state):
            show_body(self._app, body)
            base = state.view.volume.base
            set_volume(state, within="item", item=body.id, base="bed" if base == "none" else base)
            show_volume(self._app)

    def _measure(self, _: object) -> None:
        app, body = self._app, chosen_body(self._app.state)
        self._say(("", "", "", ""))
        if body is None:
            app.jobs.drop("rock")
            return
        context = app.context()

        def work(task: Task) -> tuple[str, ...]:
            rock = rock_in(body, context.project, context.opened, context.cache, task)
            if rock.volume is None:
                return "", "", "", " ".join(rock.doubts)
            mean = rock.volume.best / as_body(body, context.opened[body.survey]).area
            units = context.view.depth
            (best, low, high), unit = volume_numbers(rock.volume[:3], units.feet)
            spread = f"P90 {low}, P10 {high}; {mean * units.scale:.1f} {units.unit} thick on average"
            return rock.kind, f"{best} {unit}", spread, " ".join(rock.doubts)

        app.jobs.submit("rock", f"Measuring {body.name}", work, self._say, policy="live")

    def _say(self, texts: tuple[str, ...]) -> None:
        for widget, text in zip((self.kind, self.volume, self.spread, self.doubts), texts, strict=True):
            configured(widget, text=text, visible=bool(text))
