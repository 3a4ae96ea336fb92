"""The demo survey as a project, set up to show its channel."""

from pathlib import Path

from tfgui.project.grid import Grid
from tfgui.project.model import Capture, HorizonEntry, HorizonFile, Project, SurveyEntry
from tfgui.project.sources import Opened, open_entry
from tfgui.project.start import first_view
from tfgui.project.store import save_project
from tfgui.project.view import View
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


def write_demo_project(folder: Path) -> Path:
    """`demo.tfproj`, with three captures, beside the demo's files in `folder`. One that is there is kept."""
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
            view=view.but(inline=demo.GAS_INLINE, section_shows="shadow"),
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
    save_project(path, Project(surveys=(entry,), view=view, horizons=(horizon,), captures=captures))
    return path
