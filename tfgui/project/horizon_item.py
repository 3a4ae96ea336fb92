"""Horizons as a project keeps them: picked, or read from a file."""

from pathlib import Path
from typing import Literal, Self

from tfgui.arrays import Floats
from tfgui.progress import Progress
from tfgui.project.horizon_grid import Grid, LineNumber, Time
from tfgui.project.item import DataPath, Gridded
from tfgui.project.surface_recipe import HorizonInput, KeptLayer
from tfgui.project.view import PaneName, View
from tfgui.survey import Survey
from tfgui.survey.horizons import HorizonOptions, read_horizons
from tfgui.versioned import Stored

Snap = Literal["peak", "trough", "zero", "none"]


class HorizonFile(Stored):
    path: DataPath
    options: HorizonOptions = HorizonOptions()  # names the horizon if the file has several
    assumed: tuple[str, ...] = ()


class HorizonEntry(Gridded):
    """A horizon. While it has a `file` only that reference is saved, until the user picks on it."""

    from_files = ("file", "grid")

    file: HorizonFile | None = None
    seeds: tuple[tuple[LineNumber, LineNumber, Time], ...] = ()
    snap: Snap = "peak"
    guides_layers: bool = False  # the layer stack must honour it
    kept_from: KeptLayer | None = None

    def with_times(self, survey: Survey, times: Floats) -> Self:
        """Replace the picks on the survey's lines. Those beyond them, made on a larger survey, stay."""
        grid = self.grid.updated(survey, times) if self.grid else Grid.of(survey, times)
        return self.but(grid=grid, file=None, generated=False)

    @property
    def files(self) -> tuple[Path, ...]:
        return (self.file.path,) if self.file else ()

    @property
    def unread(self) -> bool:
        return self.grid is None

    def loaded(self, survey: Survey, progress: Progress) -> Self:
        if (file := self.file) is None:
            return self
        found = read_horizons(file.path, survey, progress=progress, **file.options.model_dump())[0]
        return self.but(file=file.but(assumed=found.assumed), grid=Grid.of(survey, found.times))

    def file_contents(self) -> dict[str, Floats]:
        return {"times": self.grid.times} if self.file and self.grid else {}

    def advice_on_change(self) -> str:
        return "Its maps and captures now use the new ones. Bodies stay where they were outlined."

    def located(self, path: Path) -> Self:
        return self.but(file=self.file and self.file.but(path=path))

    def for_saving(self) -> Self:
        return self.but(grid=None) if self.file else self

    def as_input(self) -> HorizonInput:
        return HorizonInput(id=self.id, name=self.name, grid=self.grid, kept_from=self.kept_from)

    def standalone(self) -> Self | None:
        return self.but(file=None, seeds=()) if self.grid else None

    def captured(self, view: View, pane: PaneName) -> Self | None:
        """Return the copy for a capture of `pane`, if it needs one. Masks may follow a hidden horizon."""
        return self.standalone() if pane == "filter" or (self.visible and pane != "map") else None

    def outside(self, survey: Survey) -> int:
        return self.grid.outside(survey) if self.grid and not self.file else 0
