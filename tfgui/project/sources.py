"""Opening the data that a project refers to."""

import uuid
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from tfgui.errors import InputError
from tfgui.folders import cache_folder
from tfgui.interpret.spectrum import Spectrum, survey_spectrum
from tfgui.progress import Progress, part, silent
from tfgui.project.captures import unpacked
from tfgui.project.file_changes import describe_change
from tfgui.project.item import GridItem
from tfgui.project.model import Fingerprint, Project, SurveyEntry
from tfgui.project.opening_view import within
from tfgui.survey import Survey, open_survey, write_segy
from tfgui.survey.segy_options import counted
from tfgui.synthetic import demo
from tfgui.synthetic.examples import EXAMPLES

DEMO = "demo"


@dataclass(frozen=True, eq=False)
class Opened:
    survey: Survey
    spectrum: Spectrum
    fingerprint: Fingerprint | None = None


@dataclass
class Data:
    project: Project  # with the times of the horizons that are kept in files
    opened: dict[str, Opened] = field(default_factory=dict)
    problems: dict[str, InputError] = field(default_factory=dict)  # by the id of what could not be read
    changes: dict[str, str] = field(default_factory=dict)  # by survey id, since the project was saved
    notes: list[str] = field(default_factory=list)  # of items whose files have changed, or of unknown kind


def open_entry(entry: SurveyEntry, progress: Progress = silent) -> Opened:
    path = entry.path or _generated(entry, progress)
    survey = open_survey(path, progress=progress, **entry.options.model_dump())
    survey.same_grid(survey)  # it reads headers the first time, which the window must not wait for
    return Opened(survey, survey_spectrum(survey), _fingerprint(survey) if entry.path else None)


def _fingerprint(survey: Survey) -> Fingerprint:
    first, last = survey.times[[0, -1]] * survey.domain.z_scale
    extent = (
        f"{survey.line_label.lower()} {survey.ilines[0]} to {survey.ilines[-1]}, "
        f"{survey.trace_label.lower()} {survey.xlines[0]} to {survey.xlines[-1]}, "
        f"{first:g} to {last:g} {survey.domain.z_unit}, {counted(survey.n_traces, 'trace')}"
    )
    traces = survey.read(np.linspace(0, survey.n_traces - 1, 9).astype(np.int64))
    return Fingerprint(extent=extent, samples=zlib.crc32(traces.astype("<f4").tobytes()))


def what_changed(project: Project, entry: SurveyEntry, opened: Opened) -> str:
    """Say how a survey's file differs from when it was last opened, or return "" if it does not."""
    was, now = entry.fingerprint, opened.fingerprint
    if now is None or was == now:
        return ""
    outside = sum(item.outside(opened.survey) for item in project.on(entry.id, project.drawn))
    if was is None and not outside:
        return ""
    if was and was.extent != now.extent:
        how = f"it had {was.extent}, and now has {now.extent}"
    else:
        how = "its samples differ" if was else f"it now has {now.extent}"
    kept = f", including {outside:,} outside it" if outside else ""
    return (
        f"The data of {entry.name} has changed: {how}. All picks are kept{kept}; check that they still fit."
    )


def regrouped(project: Project, opened: Mapping[str, Opened]) -> Project:
    """Record each open survey's grid and fingerprint. A missing survey keeps those that it had."""
    surveys = []
    grids: dict[str, Survey | None] = {}
    for entry in project.surveys:
        if found := opened.get(entry.id):
            survey = None if entry.example in EXAMPLES else found.survey  # examples only look alike
            shared = (key for key, other in grids.items() if survey and other and other.same_grid(survey))
            key = next(shared, uuid.uuid4().hex[:8] if entry.grid_id in grids else entry.grid_id)
            grids.setdefault(key, survey)
            entry = entry.but(on_grid=key, fingerprint=found.fingerprint)
        surveys.append(entry)
    return project.but(surveys=tuple(surveys))


def survey_for(project: Project, opened: Mapping[str, Opened], item: GridItem) -> Survey | None:
    """Return an open survey on the item's grid, if there is one."""
    return next(
        (opened[each.id].survey for each in project.surveys_on_grid_of(item.survey) if each.id in opened),
        None,
    )


def open_data(project: Project, progress: Progress = silent) -> Data:
    """Open every survey and item file that can be read. The others stay in the project, with their picks."""
    data = Data(project)
    count = len(project.surveys)
    for index, entry in enumerate(project.surveys):
        try:
            data.opened[entry.id] = open_entry(entry, part(progress, index / count, (index + 1) / count))
        except InputError as error:
            data.problems[entry.id] = error
        else:
            if change := what_changed(project, entry, data.opened[entry.id]):
                data.changes[entry.id] = change
    project = regrouped(project, data.opened)

    def loaded(item: GridItem) -> GridItem:
        if (survey := survey_for(project, data.opened, item)) is None:
            return item
        try:
            read = item.loaded(survey, part(progress, 1, 1))
        except InputError as error:
            data.problems[item.id] = error
            return item
        if change := describe_change(item, read, survey.domain):
            data.notes.append(change)
        return read.but(fingerprint={}) if read.fingerprint else read

    if unknown := [name for each in (project, *project.captures) for name in each.unknown_items]:
        data.notes.append(
            f"This version of tfgui cannot show the project's {', '.join(dict.fromkeys(unknown))}. "
            "They are kept, and saved with it."
        )
    current = data.opened.get(project.view.survey or "")
    view = within(project.view, current.survey) if current else project.view
    data.project = unpacked(project.mapped(loaded).but(view=view))
    return data


def demo_files(progress: Progress = silent) -> tuple[Path, Path]:
    """Return the files of the demo survey and its horizon, generating them on first use."""
    folder = cache_folder() / f"demo-{demo.VERSION}"
    files = folder / "demo.sgy", folder / "demo-horizon.txt"
    return files if all(path.exists() for path in files) else demo.write_demo(folder, progress)


def _generated(entry: SurveyEntry, progress: Progress) -> Path:
    if entry.example == DEMO:
        return demo_files(progress)[0]
    if entry.example not in EXAMPLES:
        raise InputError(f"This version of tfgui has no example called {entry.example!r}.")
    example = EXAMPLES[entry.example]
    traces = example.traces(entry.snr_db)
    folder = cache_folder() / "examples"
    folder.mkdir(parents=True, exist_ok=True)
    # Named by content: an open survey may still be reading the file of another noise level.
    path = folder / f"{example.key}-{zlib.crc32(traces.tobytes()):08x}.sgy"
    if not path.exists():
        text = f"{example.title}\n{example.paper}\nGenerated by tfgui"
        write_segy(path, traces, example.dt, text=text)
    return path
