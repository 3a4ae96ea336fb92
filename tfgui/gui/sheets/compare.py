"""Two to six panels of one trace, section or map: by method, or by frequency on one colour scale."""

from collections.abc import Sequence
from dataclasses import replace

from tfgui import transforms
from tfgui.gui.sheets.colouring import spectral_bar, title_of
from tfgui.gui.sheets.map import map_picture, map_title, map_values
from tfgui.gui.sheets.scene import Preview, Scene, no_preview
from tfgui.gui.sheets.section import section_picture, section_values
from tfgui.gui.sheets.sheet import Picture, Sheet
from tfgui.gui.sheets.trace import (
    TRACE_GAMMA,
    current_trace,
    time_frequency_picture,
    trace_amplitude,
    trace_level,
    trace_title,
    wiggle_picture,
)
from tfgui.interpret.blend import clip_level
from tfgui.progress import Progress, part, silent

_CAPTIONS = 40  # pixels that a row of panels loses to titles and axes


def compare_sheet(scene: Scene, progress: Progress = silent, preview: Preview = no_preview) -> Sheet:
    compare = scene.view.compare
    if compare.subject == "trace":
        return _traces(scene, progress)
    if compare.by == "frequency":
        return frequency_sheet(scene, compare.subject, compare.freqs, progress)
    shows = compare.shows
    scenes = [scene.but(method=method) for method in compare.methods]
    pictures = _panels(
        scenes, [method.upper() for method in compare.methods], compare.subject, shows, progress
    )
    title = f"{_subject_title(scene, compare.subject)}  ·  {title_of(scene, shows)}"
    return _arranged(scene, title, pictures, _footnote(scenes, shows), one_legend=shows == "blend")


def frequency_sheet(scene: Scene, subject: str, freqs: Sequence[float], progress: Progress = silent) -> Sheet:
    """One panel a frequency of the "section" or the "map", on one colour scale."""
    scenes = [scene.but(frequency=frequency) for frequency in freqs]
    pictures = _panels(scenes, [scene.hertz(f) for f in freqs], subject, "frequency", progress, shared=True)
    return _arranged(
        scene, _subject_title(scene, subject), pictures, scene.footnote("frequency"), one_legend=True
    )


def _subject_title(scene: Scene, subject: str) -> str:
    return map_title(scene) if subject == "map" else scene.line.title


def _panels(
    scenes: list[Scene], titles: list[str], subject: str, shows: str, progress: Progress, shared: bool = False
) -> list[Picture]:
    values, picture = (map_values, map_picture) if subject == "map" else (section_values, section_picture)
    count = len(scenes)
    channels = [
        values(each, shows, part(progress, n / count, (n + 1) / count)) for n, each in enumerate(scenes)
    ]
    level = max(clip_level(each, scenes[0].view.clip) for each in channels) if shared else None
    return [
        replace(picture(each, shows, channel, level), title=title)
        for each, channel, title in zip(scenes, channels, titles, strict=True)
    ]


def _arranged(scene: Scene, title: str, pictures: list[Picture], footnote: str, one_legend: bool) -> Sheet:
    """In the rows and columns that give the largest panels, with axes only on the outside."""
    count, first = len(pictures), pictures[0]
    shape = (
        (first.x.high - first.x.low) * first.aspect / (first.y.high - first.y.low) if first.aspect else 1.2
    )
    width, height = scene.pixels
    across = max(
        range(1, count + 1), key=lambda n: min(width / n / shape, height / -(-count // n) - _CAPTIONS)
    )
    placed = [
        replace(
            picture,
            cell=divmod(index, across),
            x=picture.x if index + across >= count else replace(picture.x, ticks=False, label=""),
            y=replace(picture.y, ticks=index % across == 0),
            legend=picture.legend if index == across - 1 or not one_legend else None,
        )
        for index, picture in enumerate(pictures)
    ]
    return Sheet(title, tuple(placed), footnote)


def _traces(scene: Scene, progress: Progress) -> Sheet:
    scenes = [scene.but(method=method) for method in scene.view.compare.methods]
    pictures = [wiggle_picture(scene, current_trace(scene))]
    for column, each in enumerate(scenes, 1):
        amplitude = trace_amplitude(each)
        title = f"{each.view.method.upper()}  ·  {transforms.renyi_entropy(amplitude):.1f} bits"
        picture = time_frequency_picture(each, amplitude, trace_level(each, amplitude))
        # Squeezed rows hold less each than linear ones, so every panel is on its own scale.
        legend = replace(spectral_bar(scene, 1, "Relative amplitude"), gamma=TRACE_GAMMA * scene.view.gamma)
        pictures.append(
            replace(
                picture,
                title=title,
                y=scene.time_axis(ticks=False),
                cell=(0, column),
                legend=legend if column == len(scenes) else None,
            )
        )
        progress(column / len(scenes))
    title = f"{trace_title(scene)}  ·  Rényi entropy: fewer bits are sharper"
    return Sheet(title, tuple(pictures), _footnote(scenes, None), (0.35, *[1] * len(scenes)))


def _footnote(scenes: list[Scene], shows: str | None) -> str:
    return f"{scenes[0].name}  ·  " + ";  ".join(each.parameters(shows) for each in scenes)
