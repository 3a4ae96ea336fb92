"""The input, the result and the removed part on the map's surface, where stripes and lost faults show."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.core.figure_spec import PlotSpec
from tfgui.gui.features.filtering.filter_preview import FilterPreview, batch_arguments, cleaned_volume
from tfgui.gui.features.filtering.filter_sections import energy, removed_title
from tfgui.gui.plots.map_plot import map_picture
from tfgui.gui.plots.north_up import north_up
from tfgui.interpret.attributes import ATTRIBUTES
from tfgui.interpret.surface_sampling import amplitude_map
from tfgui.interpret.surfaces import Surface
from tfgui.notes import gathered
from tfgui.progress import Progress
from tfgui.survey import ArraySurvey
from tfgui.threads import run_blocks


class MapParts(NamedTuple):
    """The amplitude maps (ilines, xlines) before and after a filter. Unlike blends, they add up."""

    surface: Surface
    given: Floats
    result: Floats | None = None


def input_map(preview: FilterPreview, progress: Progress) -> MapParts:
    context = preview.context
    surface = context.surface(progress)
    if surface.span:
        surface = replace(surface, title=f"Middle of {surface.title}", key=(surface.key, "middle"), span=None)
    key = (context.survey, ("amplitude", surface.key))
    return MapParts(
        surface, context.cache.get(key, lambda: amplitude_map(context.survey, surface.times, progress))
    )


def filtered_map(preview: FilterPreview, parts: MapParts, progress: Progress) -> MapParts:
    """Add to `parts` the map that the same surface would show of the filtered file."""
    surface = parts.surface

    def compute() -> Floats:
        volume = cleaned_volume(preview)
        found = (
            amplitude_map(volume, surface.times, progress)
            if volume
            else _by_inlines(preview, surface, progress)
        )
        return np.where(np.isnan(parts.given), np.nan, np.nan_to_num(found))

    return parts._replace(
        result=preview.context.cache.get(("filtered map", preview.work, surface.key), compute)
    )


def _by_inlines(preview: FilterPreview, surface: Surface, progress: Progress) -> Floats:
    from tfgui.batch.filtered_rows import filter_row

    survey, cache, arguments = preview.context.survey, preview.context.cache, batch_arguments(preview.context)
    times, columns = surface.times, np.arange(len(survey.xlines))
    fits = 4 * survey.grid.size * survey.n_samples < cache.budget // 4  # then moving the map filters nothing

    def on_row(row: int) -> Floats:
        def traces() -> Floats:
            with gathered():  # the line in view gives the notes
                return filter_row(survey, preview.recipe, row, columns, **arguments)

        def values() -> Floats:
            line = cache.get(("filtered inline", preview.work, row), traces) if fits else traces()
            return amplitude_map(ArraySurvey(line, survey.dt, t0=survey.t0), times[row][None])[0]

        if np.isinf(found[row]).any():
            found[row] = values() if np.isfinite(times[row]).any() else np.nan
        return found[row]

    # Kept while unfinished, since a step to another line cancels this job.
    key = ("filtered rows", preview.work, surface.key)
    found = cache.get(key, lambda: np.full(times.shape, np.inf, np.float32))
    return np.array(run_blocks(on_row, range(len(times)), progress))


def map_pictures(preview: FilterPreview, parts: MapParts) -> list[PlotSpec]:
    """Draw the three maps on the input's colour scale. Without a result, the last two are empty."""
    context = preview.context.but(edges=0.0, relief=0.0, dim=False, contours=False, north_up=False)
    surface, given, result = parts

    def picture(title: str, values: Floats, boost: float = 1) -> PlotSpec:
        drawn = map_picture(context, ATTRIBUTES["amplitude"], surface, boost * values[None], [given[None]])
        assert drawn.values
        return replace(
            drawn, title=title, values=replace(drawn.values, channels=drawn.values.channels / boost)
        )

    first = picture(f"Input  ·  {surface.title}", given)
    if result is None:
        others = [replace(first, title=name, layers=(), values=None) for name in ("Result", "Removed")]
    else:
        removed, boost = given - result, preview.setup.boost
        title = removed_title(energy(removed), energy(given), boost)
        others = [picture("Result", result), picture(title, removed, boost)]
    first, *others = (north_up(each) if preview.context.view.north_up else each for each in (first, *others))
    return [first, *(replace(each, curves=(), compass=None) for each in others)]
