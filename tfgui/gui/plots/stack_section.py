"""The layer stack along a section, and the section flattened on all of its layers."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.gui.core.coords import Place, SectionCoords
from tfgui.gui.core.render_context import RenderContext
from tfgui.interpret.lines import Line
from tfgui.project.layer_surfaces import stack_at_hand
from tfgui.project.view_surfaces import stack_recipe_of
from tfgui.survey import Survey

if TYPE_CHECKING:
    from tfgui.interpret.layers import LayerStack

SURE = 0.5  # the confidence below which a layer is drawn grey
_PINCHED = 0.15  # of its usual thickness, below which a layer is missing and not merely thin
_WIDE = 13  # traces: a narrower area of doubt, such as a channel, is not greyed on a map
_FAR = 1e3  # s or km: beyond any record


def broad_confidence(confidence: Floats, stride: int = 1) -> Floats:
    """Fill the narrow lows in a map of confidence, which holds every `stride`th line.

    A channel lowers it because its traces differ, while the layer is sure on both of its banks.
    """
    from scipy.ndimage import grey_closing  # kept off the start-up path

    return np.asarray(grey_closing(confidence, _WIDE // stride | 1, mode="nearest"))


class StackSection(NamedTuple):
    """The times and confidence, (levels, traces), of a stack along one line."""

    stack: "LayerStack"
    times: Floats
    confidence: Floats

    @property
    def nbytes(self) -> int:
        return self.times.nbytes + self.confidence.nbytes


def stack_along(context: RenderContext, line: Line) -> StackSection | None:
    """Cut the stack along a line, as far as it has been solved. `surface_on_section` waits for it."""
    stack = stack_at_hand(stack_recipe_of(context.project), context.survey, context.cache)
    if stack is None or len(stack) < 2:
        return None

    def cut() -> StackSection:
        times, confidence = stack.along(line.rows, line.columns)
        return StackSection(stack, np.where(line.numbers(context.survey) < 0, np.nan, times), confidence)

    return context.cache.get(("stack along", stack, line.key), cut)


@dataclass(frozen=True, eq=False, kw_only=True)
class FlattenedCoords(SectionCoords):
    """The coordinates of a section in which every layer lies flat, at its mean time in the survey."""

    levels: Floats  # (levels, traces) in s, rising, and carried on far above and below the record
    datums: Floats  # (levels,) where each is drawn

    @classmethod
    def on(cls, survey: Survey, line: Line, section: StackSection) -> "FlattenedCoords":
        datums = np.asarray(section.stack.level_times, float)
        lifts = section.times - datums[:, None]
        for lift in lifts.T:  # a level that has left the data keeps its distance from the last that has not
            known = np.isfinite(lift)
            lift[:] = np.interp(datums, datums[known], lift[known]) if known.any() else 0
        levels = np.maximum.accumulate(datums[:, None] + lifts)
        return cls(
            survey,
            line,
            levels=np.vstack([levels[0] - _FAR, levels, levels[-1] + _FAR]),
            datums=np.r_[datums[0] - _FAR, datums, datums[-1] + _FAR],
        )

    def y(self, times: Floats | float, index: Ints | int | slice = slice(None)) -> Floats:
        # One interpolation serves all traces, once each has been moved to a range of times of its own.
        offsets = 4 * _FAR * np.arange(self.levels.shape[1])
        known, drawn = (self.levels + offsets).T.ravel(), np.tile(self.datums, len(offsets))
        return np.asarray(np.interp(times + offsets[index], known, drawn) * self.survey.domain.z_scale)

    def place(self, x: float, y: float) -> Place:
        at = super().place(x, y)
        time = np.interp(y / self.survey.domain.z_scale, self.datums, self.levels[:, self.line.index(x)])
        return Place(at.inline, at.crossline, float(time))

    def point(self, place: Place) -> tuple[float | None, float | None]:
        x, _ = super().point(place)
        return x, None if x is None or place.time is None else float(self.y(place.time, self.line.index(x)))

    def sample_lifts(self) -> Floats:
        """Return the samples (samples, traces) by which the picture is moved up; NaN in a pinch-out."""
        times, dt = self.survey.times, self.survey.dt
        sources = np.column_stack([np.interp(times, self.datums, trace) for trace in self.levels.T])
        missing = np.gradient(sources, axis=0) < _PINCHED * dt
        return np.where(missing, np.nan, (sources - times[:, None]) / dt)

    def flattened(self, values: Floats) -> Floats:
        """Spread a value of each level, (levels, traces), over the samples of the picture."""
        nearest = np.interp(self.survey.times, self.datums[1:-1], np.arange(len(values))).round()
        return values[nearest.astype(int)]
