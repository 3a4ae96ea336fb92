"""The measures of the selected body that take a moment: its rock volume and its mean spectrum."""

import numpy as np
from PySide6.QtWidgets import QVBoxLayout, QWidget

from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, configured, label
from tfgui.gui.core.coords import SpectrumCoords
from tfgui.gui.core.figure_spec import Axis, Curve, FigureSpec, PlotSpec
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.core.state import State
from tfgui.gui.features.beds import bed_fields
from tfgui.progress import Progress
from tfgui.project.bodies import as_body, is_on_map, rock_in, spectrum_beside, volume_text
from tfgui.project.body_item import BodyEntry
from tfgui.project.model import find

_FREQUENCIES = 48


def chosen_body(state: State) -> BodyEntry | None:
    return find(state.project.here(state.project.bodies), state.selected) if state.survey else None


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
    """Under a body's facts."""

    def __init__(self, app: App) -> None:
        super().__init__()
        self._app, state = app, app.state
        self.volume, self.doubts = configured(label(), wordWrap=True), label(role="hint")
        self.velocity = bed_fields.velocity_box(Binding(state, _velocity, self._set_velocity))
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 0, 4, 4)
        column.setSpacing(3)
        for widget in (self.volume, self.doubts, self.velocity):
            column.addWidget(widget)
        state.watch(lambda s: not s.domain.is_depth, self.velocity.setVisible)
        state.watch(
            lambda s: (body := chosen_body(s)) and (body, s.horizons, list(s.opened.values())), self._measure
        )

    def _set_velocity(self, velocity: float | None) -> None:
        state = self._app.state
        if (body := chosen_body(state)) and is_on_map(body, state.project):
            bed_fields.set_bed(state, velocity=velocity, drilled=None)
        elif body:
            state.with_undo(
                "Change the bed", body.but(view=body.view.but(bed=body.view.bed.but(velocity=velocity)))
            )

    def _measure(self, _: object) -> None:
        app, body = self._app, chosen_body(self._app.state)
        self._say(("", ""))
        if body is None:
            app.jobs.drop("rock")
            return
        context = app.context()

        def work(task: Task) -> tuple[str, str]:
            rock = rock_in(body, context.project, context.opened, context.cache, task)
            if rock.volume is None:
                return "", " ".join(rock.doubts)
            mean = rock.volume.best / as_body(body, context.opened[body.survey]).area
            return f"Rock volume {volume_text(rock.volume)}, {mean:.1f} m thick on average", " ".join(
                rock.doubts
            )

        app.jobs.submit("rock", f"Measuring {body.name}", work, self._say, policy="live")

    def _say(self, texts: tuple[str, str]) -> None:
        for widget, text in zip((self.volume, self.doubts), texts, strict=True):
            configured(widget, text=text, visible=bool(text))
