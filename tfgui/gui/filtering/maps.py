"""The input, the result and the removed part on the map's surface, where stripes and lost faults show."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.filtering.preview import Bench, batch_arguments, cleaned_volume
from tfgui.gui.filtering.sections import energy, removed_title
from tfgui.gui.sheets.map import map_picture
from tfgui.gui.sheets.north_up import north_up
from tfgui.gui.sheets.sheet import Picture
from tfgui.interpret.attributes import ATTRIBUTES
from tfgui.interpret.surface_sampling import amplitude_map
from tfgui.interpret.surfaces import Surface
from tfgui.notes import gathered
from tfgui.progress import Progress
from tfgui.survey import ArraySurvey
from tfgui.threads import run_blocks


class MapParts(NamedTuple):
    """Amplitudes (ilines, xlines). Unlike the colours of a blend, they add up."""

    surface: Surface
    given: Floats
    result: Floats | None = None


def input_map(bench: Bench, progress: Progress) -> MapParts:
    scene = bench.scene
    surface = scene.surface(progress)
    if surface.span:
        surface = replace(surface, title=f"Middle of {surface.title}", key=(surface.key, "middle"), span=None)
    key = (scene.survey, ("amplitude", surface.key))
    return MapParts(
        surface, scene.cache.get(key, lambda: amplitude_map(scene.survey, surface.times, progress))
    )


def filtered_map(bench: Bench, parts: MapParts, progress: Progress) -> MapParts:
    """With what the same surface would show of the file that an export writes."""
    surface = parts.surface

    def compute() -> Floats:
        volume = cleaned_volume(bench)
        found = (
            amplitude_map(volume, surface.times, progress)
            if volume
            else _by_inlines(bench, surface, progress)
        )
        return np.where(np.isnan(parts.given), np.nan, np.nan_to_num(found))

    return parts._replace(result=bench.scene.cache.get(("filtered map", bench.work, surface.key), compute))


def _by_inlines(bench: Bench, surface: Surface, progress: Progress) -> Floats:
    from tfgui.batch.filtered_rows import filter_row

    survey, cache, arguments = bench.scene.survey, bench.scene.cache, batch_arguments(bench.scene)
    times, columns = surface.times, np.arange(len(survey.xlines))
    fits = 4 * survey.grid.size * survey.n_samples < cache.budget // 4  # then moving the map filters nothing

    def on_row(row: int) -> Floats:
        def traces() -> Floats:
            with gathered():  # the line in view gives the notes
                return filter_row(survey, bench.recipe, row, columns, **arguments)

        def values() -> Floats:
            line = cache.get(("filtered inline", bench.work, row), traces) if fits else traces()
            return amplitude_map(ArraySurvey(line, survey.dt, t0=survey.t0), times[row][None])[0]

        if np.isinf(found[row]).any():
            found[row] = values() if np.isfinite(times[row]).any() else np.nan
        return found[row]

    # Kept while unfinished, since a step to another line cancels this job.
    key = ("filtered rows", bench.work, surface.key)
    found = cache.get(key, lambda: np.full(times.shape, np.inf, np.float32))
    return np.array(run_blocks(on_row, range(len(times)), progress))


def map_pictures(bench: Bench, parts: MapParts) -> list[Picture]:
    """On the colour scale of the first. Without a result, the second and third are empty."""
    scene = bench.scene.but(edges=0.0, relief=0.0, dim=False, contours=False, north_up=False)
    surface, given, result = parts

    def picture(title: str, values: Floats, boost: float = 1) -> Picture:
        drawn = map_picture(scene, ATTRIBUTES["amplitude"], surface, boost * values[None], [given[None]])
        assert drawn.values
        return replace(
            drawn, title=title, values=replace(drawn.values, channels=drawn.values.channels / boost)
        )

    first = picture(f"Input  ·  {surface.title}", given)
    if result is None:
        others = [replace(first, title=name, layers=(), values=None) for name in ("Result", "Removed")]
    else:
        removed, boost = given - result, bench.setup.boost
        title = removed_title(energy(removed), energy(given), boost)
        others = [picture("Result", result), picture(title, removed, boost)]
    first, *others = (north_up(each) if bench.scene.view.north_up else each for each in (first, *others))
    return [first, *(replace(each, curves=(), compass=None) for each in others)]
