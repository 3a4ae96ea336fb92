"""Two to six panels of one trace, section or map: by method, frequency, level or volume."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tfgui import transforms
from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.gui.sheets.colouring import spectral_bar, title_of
from tfgui.gui.sheets.map import map_picture, map_values
from tfgui.gui.sheets.scene import Preview, Scene, no_preview
from tfgui.gui.sheets.section import section_picture, section_values, surface_on_section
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
from tfgui.interpret.attributes import ATTRIBUTES, Attribute, Scale, Spectral
from tfgui.interpret.surface_sampling import require_volume
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, part, silent
from tfgui.project.model import Project
from tfgui.project.view_surfaces import attribute_of, top_of

_CAPTIONS = 40  # pixels that a row of panels loses to titles and axes


def compare_sheet(scene: Scene, progress: Progress = silent, preview: Preview = no_preview) -> Sheet:
    compare = scene.view.compare
    if compare.subject == "trace":
        return (_traces if compare.by in ("method", "frequency") else _traces_of_volumes)(scene, progress)
    if compare.by == "frequency":
        return frequency_sheet(scene, compare.subject, compare.freqs, progress)
    attribute = ATTRIBUTES[compare.shows]
    if compare.by != "method":
        return _volumes(scene, attribute, progress)
    scenes = [scene.but(method=method) for method in compare.methods]
    panels = _Panels(scenes, compare.subject, attribute, progress)
    pictures = [panels.picture(n, method.upper()) for n, method in enumerate(compare.methods)]
    title, is_blend = f"{panels.title}  ·  {title_of(scene, attribute)}", attribute.scale.palette == "blend"
    return _arranged(scene, title, pictures, _footnote(scenes, attribute), one_legend=is_blend)


def frequency_sheet(scene: Scene, subject: str, freqs: Sequence[float], progress: Progress = silent) -> Sheet:
    """One panel a frequency of the "section" or the "map", on one colour scale."""
    attribute = ATTRIBUTES["frequency"]
    panels = _Panels([scene.but(frequency=each) for each in freqs], subject, attribute, progress)
    pictures = [panels.picture(n, scene.hertz(each), panels.values) for n, each in enumerate(freqs)]
    return _arranged(scene, panels.title, pictures, scene.footnote(attribute), one_legend=True)


def level_sheet(scene: Scene, field: str, levels: dict[float, str], progress: Progress = silent) -> Sheet:
    """The map with its `field` ("time", "shift" or "fraction") at each level, on one colour scale."""
    attribute = attribute_of(scene.project)
    scenes = [scene.but(**{field: level}) for level in levels]
    panels = _Panels(scenes, "map", attribute, progress, own_surfaces=True)
    pictures = [panels.picture(n, title, panels.values) for n, title in enumerate(levels.values())]
    title = title_of(scene, attribute.over(panels.surfaces[0]))
    if field != "time":
        title = f"{top_of(scene.project, scene.survey, scene.cache).title}  ·  {title}"
    return _arranged(scene, title, pictures, scene.footnote(attribute), one_legend=True)


def compared_volumes(project: Project) -> list[str]:
    """The ids of those that were chosen, or else of the first six on the grid."""
    mates = [entry.id for entry in project.surveys_on_grid]
    chosen = [each for each in project.view.compare.volumes if each in mates]
    return chosen if len(chosen) > 1 else mates[:6]


def _volume_scenes(scene: Scene) -> list[Scene]:
    scenes = [scene.on(each) for each in compared_volumes(scene.project) if each in scene.opened]
    if len(scenes) < 2:
        raise Refusal("Open a second volume on this grid to compare with, such as a filtered copy.")
    return scenes


def _traces_of_volumes(scene: Scene, progress: Progress) -> Sheet:
    scenes = _volume_scenes(scene)
    amplitudes = [trace_amplitude(each) for each in scenes]
    level = max(map(trace_level, scenes, amplitudes))
    pictures = [
        replace(time_frequency_picture(each, amplitude, level), title=each.name)
        for each, amplitude in zip(scenes, amplitudes, strict=True)
    ]
    footnote = f"One scale for all  ·  {scene.parameters()}"
    return _arranged(scene, trace_title(scene), pictures, footnote, one_legend=True)


def _volumes(scene: Scene, attribute: Attribute, progress: Progress) -> Sheet:
    """On one scale. As differences, the first volume is followed by each of the others less it."""
    compare, scenes = scene.view.compare, _volume_scenes(scene)
    panels = _Panels(scenes, compare.subject, attribute, progress, lead=scene)
    count = len(scenes) if compare.by == "volume" else 1
    pictures = [panels.picture(n, scenes[n].name, panels.values) for n in range(count)]
    pictures += [panels.difference(n) for n in range(count, len(scenes))]
    title = f"{panels.title}  ·  {title_of(scene, attribute)}"
    footnote = "One scale for all" + (f"  ·  {scene.parameters(attribute)}" * isinstance(attribute, Spectral))
    if count == 1 and attribute.scale.palette == "blend":
        footnote += "  ·  a difference shows how much each channel changed, up or down"
    return _arranged(scene, title, pictures, footnote, len({_kind(each) for each in pictures}) == 1)


def _kind(picture: Picture) -> object:
    return getattr(picture.legend, "low", None)


class _Panels:
    """One attribute in each of some scenes, on the surface of `lead` unless each has its own."""

    def __init__(
        self,
        scenes: list[Scene],
        subject: str,
        attribute: Attribute,
        progress: Progress,
        lead: Scene | None = None,
        own_surfaces: bool = False,
    ) -> None:
        self._scenes, self._attribute, self._is_map = scenes, attribute, subject == "map"
        lead, waiting = lead or scenes[0], part(progress, 0, 0)
        self._waiting = waiting
        shares = [part(progress, n / len(scenes), (n + 1) / len(scenes)) for n in range(len(scenes))]
        self.surfaces: list[Surface] = []
        if self._is_map:
            require_volume(lead.survey)
            self.surfaces = [(each if own_surfaces else lead).surface(waiting) for each in scenes]
            self.title = self.surfaces[0].title
            jobs = zip(scenes, self.surfaces, shares, strict=True)
            self.values = [map_values(each, attribute, surface, share) for each, surface, share in jobs]
        else:
            self._drawn, self.title = surface_on_section(lead, waiting), lead.line.title
            self.values = [
                section_values(each, attribute, share) for each, share in zip(scenes, shares, strict=True)
            ]

    def picture(self, index: int, title: str, among: Sequence[Floats] = ()) -> Picture:
        return replace(self._picture(index, self._attribute, self.values[index], among), title=title)

    def _picture(self, index: int, attribute: Attribute, values: Floats, among: Sequence[Floats]) -> Picture:
        if self._is_map:
            return map_picture(
                self._scenes[index], attribute, self.surfaces[index], values, among, self._waiting
            )
        return section_picture(self._scenes[index], attribute, self._drawn, values, among)

    def difference(self, index: int) -> Picture:
        """Less the first, on the scale of the volumes themselves, so that a small change looks small."""
        first, other = self._scenes[0], self._scenes[index]
        if not self._is_map and not _same_times(first, other):
            raise Refusal(
                f"{other.name} and {first.name} are sampled at different times, so their sections cannot be "
                "subtracted. Compare their maps, or put them side by side."
            )
        attribute = self._attribute.over(self.surfaces[0]) if self._is_map else self._attribute
        change, among = self.values[index] - self.values[0], self.values
        if attribute.scale.palette == "blend":
            change = np.abs(change)
        else:
            if attribute.scale.limits == "range":
                among = [values - np.nanmedian(values) for values in among]
            attribute = replace(attribute, scale=Scale("seismic", "symmetric"), of_interval=None)
        return replace(self._picture(index, attribute, change, among), title=f"{other.name} − {first.name}")


def _same_times(first: Scene, other: Scene) -> bool:
    a, b = first.survey.times, other.survey.times
    return len(a) == len(b) and np.allclose(a, b)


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


def _footnote(scenes: list[Scene], attribute: Attribute | None) -> str:
    return f"{scenes[0].name}  ·  " + ";  ".join(each.parameters(attribute) for each in scenes)
