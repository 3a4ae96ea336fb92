"""The two sides of a fault, set together at each throw that could match them."""

from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.gui.core.coords import Coords
from tfgui.gui.core.figure_spec import Axis, Curve, FigureSpec, PlotSpec
from tfgui.gui.core.render_context import Preview, RenderContext, no_preview
from tfgui.gui.features.layers.layer_overlays import LAYER
from tfgui.gui.plots.colouring import seismic_bar, through
from tfgui.gui.plots.overlays import DOT
from tfgui.interpret.lines import node
from tfgui.interpret.section_slices import read_traces
from tfgui.progress import Progress, silent
from tfgui.project.found_faults import doubtful_matches
from tfgui.project.layer_surfaces import layer_of, stack_for
from tfgui.project.surface_recipe import Seed
from tfgui.project.view_surfaces import follows_layers, recipe_of
from tfgui.survey import Survey

NAME = "match"  # of the pane
_PERIODS = 6  # above and below the layer in each candidate's picture
_FINE = 4  # rows of a picture to each sample
_CHOICE = "#ffea00"


@dataclass(frozen=True, eq=False)
class MatchCoords(Coords):
    """The clicks that a picture of a match offers, and the (x, y) at which it draws each."""

    choices: dict[Seed, tuple[float, float]]
    through: tuple[Seed, ...]  # the clicks of the layer that they are for
    count: int  # of the matches that are in doubt


def chosen_index(context: RenderContext) -> int:
    index = context.view.pane_settings.get(NAME, {}).get("index")
    return index if isinstance(index, int) else 0


def _windows(survey: Survey, traces: Floats, times: Floats) -> Floats:
    """Resample (traces, samples) at `times` by cubic splines, as (times, traces); NaN beyond the record."""
    from scipy.interpolate import CubicSpline  # kept off the start-up path

    return np.asarray(
        CubicSpline(survey.times, np.nan_to_num(traces).T, extrapolate=False)(times), np.float32
    )


def match_figure(
    context: RenderContext, progress: Progress = silent, preview: Preview = no_preview
) -> FigureSpec:
    """Draw the section across a doubtful match, and beside it the two sides joined at each candidate."""
    if not follows_layers(context.project):
        raise Refusal("Choose Follow layers, and click a reflector.")
    survey, recipe, domain = context.survey, recipe_of(context.project).top(), context.survey.domain
    if not (doubts := doubtful_matches(recipe, survey, context.cache, progress)):
        raise Refusal("No match across a fault is in doubt for this layer.")
    doubt, scale = doubts[chosen_index(context) % len(doubts)], domain.z_scale
    period = stack_for(recipe.but(through=()), survey, context.cache).period
    traces = read_traces(survey, survey.grid[doubt.rows, doubt.columns])
    near, far = (
        int(np.hypot(doubt.rows - row, doubt.columns - column).argmin())
        for row, column in (node(survey, *end[:2]) for end in (doubt.near, doubt.far))
    )
    bar = seismic_bar(traces, context.view.seismic_colours, context.view.clip)
    level, layer = doubt.near[2], layer_of(recipe, survey, context.cache).times[doubt.rows, doubt.columns]
    throws = [each.throw for each in doubt.candidates]
    reach, fine = _PERIODS * period, survey.dt / _FINE
    recorded = level + np.arange(min(-reach, min(throws) - period), max(reach, max(throws) + period), fine)
    joined = level + np.arange(-reach, reach, fine)

    def picture(
        title: str, values: Floats, curves: list[Curve], choices: dict[Seed, tuple[float, float]], column: int
    ) -> PlotSpec:
        x = Axis("", "", -0.5, values.shape[1] - 0.5, ticks=False)
        name, times = ("", joined) if column else (f"{domain.z_label} ({domain.z_unit})", recorded)
        y = Axis.over("", name, times * scale, reverse=True, ticks=column < 2)
        coords = MatchCoords(choices, recipe.through, len(doubts))
        return PlotSpec(title, x, y, coords, (through(bar, values).layer,), tuple(curves), cell=(0, column))

    def dot(x: float, time: float, colour: str, label: str = "") -> Curve:
        return Curve(np.array([x]), np.array([time * scale]), colour, 0, dots=DOT, label=label)

    named = dict(zip(ascii_uppercase, doubt.candidates, strict=False))
    marks = [dot(far, each.seed[2], _CHOICE, letter) for letter, each in named.items()]
    drawn = [
        Curve(np.arange(len(traces), dtype=float), layer * scale, LAYER),
        dot(near, level, LAYER),
        *marks,
    ]
    places = {each.seed: (float(far), each.seed[2] * scale) for each in doubt.candidates}
    pictures = [picture("As recorded", _windows(survey, traces, recorded), drawn, places, 0)]
    for column, (letter, each) in enumerate(named.items(), 1):
        # The traces between the two ends hold the fault's own blur, and are left out.
        sides = (
            _windows(survey, traces[: near + 1], joined),
            _windows(survey, traces[far:], joined + each.throw),
        )
        seam = Curve(np.full(2, near + 0.5), joined[[0, -1]] * scale, "#000000", 1, dashed=True)
        now = " (now)" * (abs(each.seed[2] - doubt.far[2]) < period / 4)
        title = f"{letter}{now}: {each.throw * scale:+.0f} {domain.z_unit}, r {each.match:.2f}"
        marked, place = [seam, dot(near + 0.5, level, _CHOICE)], (near + 0.5, level * scale)
        pictures.append(picture(title, np.hstack(sides), marked, {each.seed: place}, column))
    where = f"{survey.trace_label} {doubt.far[1]}"
    where = f"{survey.line_label} {doubt.far[0]}, {where.lower()}" if survey.kind == "3d" else where
    return FigureSpec(
        f"{where}: the layer beyond the fault, over {doubt.share:.0%} of the survey",
        tuple(pictures),
        f"{context.name}  ·  r: the correlation of the two sides",
        columns=(1.4, *[1.0] * len(named)),
    )
