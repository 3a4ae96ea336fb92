"""The demo survey as a project, set up to show its channel."""

from itertools import chain
from pathlib import Path

from tfgui.progress import Progress, part, silent
from tfgui.project.horizon_grid import Grid
from tfgui.project.item import GridItem
from tfgui.project.model import Capture, HorizonEntry, HorizonFile, Project, SurveyEntry
from tfgui.project.opening_view import first_view
from tfgui.project.sources import Opened, demo_files, open_entry
from tfgui.project.store import save_project
from tfgui.project.view import View
from tfgui.project.well_item import WellEntry, WellFile
from tfgui.survey.horizons import read_horizon
from tfgui.synthetic import demo


def channel_horizon(entry: SurveyEntry, opened: Opened, path: Path) -> HorizonEntry:
    grid = Grid.of(opened.survey, read_horizon(path, opened.survey).times)
    return HorizonEntry(id=f"{entry.id}-channel", name="Channel level", survey=entry.id, grid=grid)


def channel_view(opened: Opened, horizon: HorizonEntry) -> View:
    survey = opened.survey
    assert horizon.grid
    time = horizon.grid.times[demo.INLINE - survey.ilines[0], demo.CROSSLINE - survey.xlines[0]]
    return first_view(survey, opened.spectrum).but(
        survey=horizon.survey,
        horizon=horizon.id,
        window={"cycles": demo.CYCLES},
        rgb=demo.RGB,
        frequency=demo.RGB[1],
        inline=demo.INLINE,
        crossline=demo.CROSSLINE,
        cursor=round(float(time), 4),
    )


def _study(survey_id: str, opened: Opened, folder: Path, progress: Progress = silent) -> list[GridItem]:
    """Read the demo's second horizon and its wells from their files in `folder`."""
    path, wells = demo.study_files(folder)
    horizon = HorizonEntry(
        id=f"{survey_id}-reservoir",
        name="Reservoir top",
        colour="#00e5ff",
        file=HorizonFile(path=path),
        survey=survey_id,
    )
    items: list[GridItem] = [horizon]
    for name, files in wells.items():
        sources = tuple(WellFile(path=each) for each in files)
        items.append(WellEntry(id=f"{survey_id}-{name}", name=name, survey=survey_id, sources=sources))
    return [item.loaded(opened.survey, part(progress, n / 4, (n + 1) / 4)) for n, item in enumerate(items)]


def _has_study(folder: Path) -> bool:
    horizon, wells = demo.study_files(folder)
    return all(path.exists() for path in chain([horizon], *wells.values()))


def own_study(survey_id: str, opened: Opened, progress: Progress = silent) -> list[GridItem]:
    """Return the demo's second horizon and wells as items that need no files, as the cache may be cleared."""
    folder = demo_files()[0].parent
    if not _has_study(folder):
        demo.write_study(folder, part(progress, 0, 0.7))
    items = _study(survey_id, opened, folder, part(progress, 0.7, 1))
    return [
        each.but(generated=True, **({"sources": ()} if isinstance(each, WellEntry) else {"file": None}))
        for each in items
    ]


def write_demo_project(folder: Path) -> Path:
    """Write `demo.tfproj`, with three captures, beside the demo's files in `folder`, unless it is there."""
    folder = folder.absolute()
    if (path := folder / "demo.tfproj").exists():
        return path
    entry = SurveyEntry(id="demo", name="Demo survey", path=folder / "demo.sgy")
    opened, file = open_entry(entry), HorizonFile(path=folder / "demo-horizon.txt")
    horizon = channel_horizon(entry, opened, file.path).but(file=file)
    view = channel_view(opened, horizon)
    scenes = (
        Capture(
            id="channel",
            name="A meandering channel",
            caption="Colour follows thickness: magenta and yellow in the channel, blue in thin bars.",
            pane="map",
            view=view,
        ),
        Capture(
            id="gas",
            name="The shadow under the gas",
            caption="The gas sand absorbs high frequencies, which leaves a low-frequency shadow below it.",
            pane="section",
            view=view.but(inline=demo.GAS_INLINE, section_shows="shadow-zones"),
        ),
        Capture(
            id="trace",
            name="A trace through the channel",
            caption="The wavelet transform, and the same synchrosqueezed to first and second order.",
            pane="compare",
            view=view,
        ),
    )
    captures = tuple(each.but(picks=(), horizons=(horizon.but(file=None),)) for each in scenes)
    project = Project(surveys=(entry,), view=view, captures=captures).but(horizons=(horizon,))
    study = _study(entry.id, opened, folder) if _has_study(folder) else []
    save_project(path, project.but(**project.holding(*study)))
    return path
