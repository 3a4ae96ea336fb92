"""The picture of a time slice or a horizon."""

import math
from collections.abc import Callable

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.gui.sheets.colouring import coloured, title_of
from tfgui.gui.sheets.frames import MapFrame
from tfgui.gui.sheets.overlays import map_overlays
from tfgui.gui.sheets.scene import Preview, Scene, no_preview
from tfgui.gui.sheets.sheet import Axis, Compass, Picture, Sheet
from tfgui.interpret import lines
from tfgui.interpret.attributes import ATTRIBUTES, attribute
from tfgui.interpret.maps import MapSpectra, amplitude_map, require_volume, time_slice
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.transforms.grids import LOWEST


def map_sheet(scene: Scene, progress: Progress = silent, preview: Preview = no_preview) -> Sheet:
    shows = scene.view.map_shows

    def sheet(channels: Floats) -> Sheet:
        picture = map_picture(scene, shows, channels)
        return Sheet(picture.title, (picture,), scene.footnote(shows))

    return sheet(map_values(scene, shows, progress, lambda so_far: preview(lambda: sheet(so_far()))))


def surface(scene: Scene) -> Floats:
    """The times (ilines, xlines) at which the map is taken."""
    require_volume(scene.survey)
    if (horizon := scene.horizon) is None:
        return time_slice(scene.survey, scene.view.time)
    if horizon.grid is None:
        raise Refusal(f"The file of {horizon.name} was not found. Choose another surface.")
    times = horizon.grid.on(scene.survey)
    if np.isnan(times).all():
        raise Refusal(f"{horizon.name} has no picks yet. Pick it on a section, then track it.")
    return times + scene.view.shift


def _surface_key(scene: Scene) -> tuple[object, ...]:
    horizon = scene.horizon
    return (scene.survey, horizon.grid, scene.view.shift) if horizon else (scene.survey, scene.view.time)


def _spectra(scene: Scene, lowest: float) -> MapSpectra:
    """Kept, and perhaps not yet filled. Very low frequencies need longer windows, so they are made apart."""
    analysis = scene.view.analysis
    fmin = None if lowest >= LOWEST else 2.0 ** math.floor(math.log2(lowest))
    return scene.cache.get(
        ("spectra", _surface_key(scene), analysis, fmin),
        lambda: MapSpectra(scene.survey, surface(scene), analysis, scene.cache.budget // 3, fmin=fmin),
    )


def map_values(
    scene: Scene,
    shows: str,
    progress: Progress,
    offer: Callable[[Callable[[], Floats]], None] = lambda so_far: None,
) -> Floats:
    """(channels, ilines, xlines) in the units shown. `offer` is given a way to what is there so far."""
    survey, view = scene.survey, scene.view
    if shows == "time":
        return (surface(scene) * survey.domain.z_scale).astype(np.float32)[None]
    if shows == "amplitude":
        key = ("amplitude", _surface_key(scene))
        return scene.cache.get(key, lambda: amplitude_map(survey, surface(scene), progress))[None]
    freqs, band = scene.slices(shows)
    scans = shows in ATTRIBUTES and shows != "shadow"
    spectra, waiting = _spectra(scene, LOWEST if scans else min(freqs)), part(progress, 0, 0)
    if shows in ATTRIBUTES:
        reference, rows = scene.reference(freqs, band, waiting), np.array(freqs)

        def reduce(amplitude: Floats, times: Floats) -> Floats:
            return attribute(shows, amplitude, rows, reference, times=times, balance=view.balance)[None]

        def look_up() -> Floats:
            return spectra.measure(freqs, band, reduce, lambda _: progress(spectra.filled))
    else:
        weights = scene.balance(freqs, band, waiting)[:, None, None] if view.balance else None

        def look_up() -> Floats:
            amplitude = spectra.amplitude(freqs, band)
            return amplitude if weights is None else amplitude * weights

    def filling(fraction: float) -> None:
        progress(fraction)
        if fraction < 1:
            offer(look_up)

    spectra.fill(filling)
    return look_up()


def map_title(scene: Scene) -> str:
    view, horizon = scene.view, scene.horizon
    if horizon is None:
        return f"{scene.survey.domain.z_label} slice {scene.z_text(view.time)}"
    return f"{horizon.name} {scene.z_text(view.shift, '+')}" if view.shift else horizon.name


def map_picture(scene: Scene, shows: str, channels: Floats, level: float | None = None) -> Picture:
    survey = scene.survey
    top = coloured(scene, shows, channels, level=level)
    flip_x, flip_y, compass = orientation(survey)
    along_y, along_x = lines.spacing(survey)
    return Picture(
        f"{map_title(scene)}  ·  {title_of(scene, shows)}",
        Axis.over("map.crossline", "Crossline", survey.xlines.astype(float), reverse=flip_x, whole=True),
        Axis.over("map.inline", "Inline", survey.ilines.astype(float), reverse=flip_y, whole=True),
        MapFrame(survey, surface(scene)),
        (top.layer,),
        map_overlays(scene),
        top.legend,
        top.values,
        aspect=along_x / along_y,
        compass=compass,
    )


def orientation(survey: Survey) -> tuple[bool, bool, Compass | None]:
    """Which axes to reverse so that the map is not mirrored and north points more up than down."""
    geometry = survey.geometry
    if geometry is None:
        return False, False, None
    x, y = geometry.to_xy(survey.ilines[:1], survey.xlines[:1])
    ilines, xlines = geometry.to_lines(x + np.array([0, 1, 0]), y + np.array([0, 0, 1]))
    (east_x, north_x), (east_y, north_y) = xlines[1:] - xlines[0], ilines[1:] - ilines[0]
    flip_y = bool(north_y < 0)
    mirrored = bool(east_x * north_y - east_y * north_x < 0)
    compass = Compass((float(north_x), float(north_y)), geometry.spacing[1], geometry.unit)
    return mirrored != flip_y, flip_y, compass
