"""Wells as a project keeps them: their files, and what the user says about them."""

import os
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Self

import numpy as np
from pydantic import Field

from tfgui.arrays import Floats
from tfgui.errors import InputError, Refusal
from tfgui.progress import Progress, silent
from tfgui.project.item import DataPath, GridItem
from tfgui.project.stored_well import StoredWell, thinned
from tfgui.project.view import Colour, PaneName, View
from tfgui.survey import Survey
from tfgui.versioned import Stored
from tfgui.wells import (
    FileOptions,
    Log,
    Part,
    Reference,
    Well,
    WellOptions,
    build_well,
    read_parts,
    usual_log,
)
from tfgui.wells.tie_stretch import MAX_STRETCH, MOST_ANCHORS, Anchors, stretched
from tfgui.wells.well_names import pick
from tfgui.wells.well_tie import MAX_SHIFT, WaveletKind


@lru_cache(8)
def _read(path: Path, options: FileOptions, stamp: tuple[int, int]) -> list[Part]:
    """Read a well file once: many wells share one of tops, and a new KB need not read the logs again."""
    return read_parts(path, options)


def _later(anchors: Anchors, by: float) -> Anchors:
    return tuple((own + by, moved + by) for own, moved in anchors)


def _with_tops(well: Well, picked: dict[str, float | None]) -> Well:
    if not picked:
        return well
    tops = ((name, md) for name, md in (well.tops | picked).items() if md is not None)
    return replace(well, tops=dict(sorted(tops, key=lambda top: top[1])))


class WellFile(Stored):
    path: DataPath
    options: FileOptions = FileOptions()
    well: str | None = None  # which of its wells, if it holds several

    def parts(self) -> list[Part]:
        try:
            found = self.path.stat()
        except OSError as error:
            raise InputError(f"Cannot read {self.path}: {error.strerror}.") from error
        parts = _read(self.path, self.options, (found.st_mtime_ns, found.st_size))
        return pick(parts, self.well) if self.well else parts


class TieChoice(Stored):
    """The user's settings for a well's tie. Those that are None are found by the tie itself."""

    wavelet: WaveletKind = "ricker"
    frequency: float | None = Field(default=None, gt=0)
    between: tuple[float, float] | None = None
    shift: float | None = Field(default=None, ge=-0.4, le=0.4)
    phase: float | None = Field(default=None, ge=-180, le=180)
    max_shift: float = Field(default=MAX_SHIFT, ge=0, le=0.4)
    stretch: bool = False  # whether anchors are sought, while there are none
    anchors: Anchors = Field(default=(), max_length=MOST_ANCHORS)  # the user's own; they overrule `shift`
    max_stretch: float = Field(default=MAX_STRETCH, ge=0, le=0.5)
    least_chance: float = Field(default=0.0, ge=0, le=1)  # that of a stretch which has been applied


class WellEntry(GridItem):
    """A well, saved as references to its files. `well` is None until they have been read."""

    from_files = ("sources", "options", "reference", "well")

    colour: Colour = "#ffffff"  # which no blend has much of
    sources: tuple[WellFile, ...] = ()
    options: WellOptions = WellOptions()
    reference: Reference = Reference()  # the project's, when the well was last read
    log: str | None = None  # drawn beside it on sections: None is the usual one, and "" is none
    tie: TieChoice = TieChoice()
    # Stretches that ties have applied, in turn. Their times leave out `options.shift`, which comes last.
    stretches: tuple[Anchors, ...] = ()
    picked_tops: dict[str, float | None] = Field(default_factory=dict)  # MD in m; None removes a file's top
    well: StoredWell | None = None

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(source.path for source in self.sources)

    @property
    def has_work(self) -> bool:
        tied = self.tie != TieChoice() or bool(self.stretches or self.picked_tops)
        return not self.generated and (not self.files or tied or self.options != WellOptions())

    @property
    def unread(self) -> bool:
        return self.well is None

    @property
    def shown_log(self) -> Log | None:
        if self.well is None or self.log == "":
            return None
        return self.well.logs.get(self.log or "") or usual_log(self.well)

    def read(self, progress: Progress = silent) -> Self:
        """Return a copy with its files read anew. A file that leaves something open raises a `Question`."""
        parts = []
        for index, source in enumerate(self.sources):
            progress(index / len(self.sources))
            parts += source.parts()
        if not self.sources:
            return self
        return self.with_well(build_well(self.name, parts, self.options, self.reference))

    def with_well(self, well: Well) -> Self:
        """Return a copy that holds this well from its files, with the user's stretches and tops applied."""
        for anchors in self.stretches:
            well = stretched(well, _later(anchors, self.options.shift))
        return self.but(well=_with_tops(well, self.picked_tops))

    def with_top(self, name: str, md: float | None) -> Self:
        """Return a copy with a top added or moved to this measured depth (m), or removed if that is None."""
        well = self.well and _with_tops(self.well, {name: md})
        return self.but(picked_tops=self.picked_tops | {name: md}, well=well)

    def stretched(self, anchors: Anchors) -> Self:
        """With its times moved onto these anchors, in every view."""
        stretches = (*self.stretches, _later(anchors, -self.options.shift))
        return self.but(stretches=stretches, well=self.well and stretched(self.well, anchors))

    def unstretched(self) -> Self:
        """With every applied stretch taken back."""
        well = self.well
        for anchors in reversed(self.stretches):
            well = well and stretched(well, _later(tuple((b, a) for a, b in anchors), self.options.shift))
        return self.but(stretches=(), well=well, tie=self.tie.but(least_chance=0))

    def shifted(self, by: float) -> Self:
        options = self.options.but(shift=min(max(round(self.options.shift + by, 6), -1), 1))
        return self.but(
            options=options, well=self.well and self.well.shifted(options.shift - self.options.shift)
        )

    def loaded(self, survey: Survey, progress: Progress) -> Self:
        try:
            return self.read(progress)
        except InputError:
            raise
        except Refusal as error:  # such as a chosen curve that its file no longer has
            raise InputError(f"{self.name}: {error}") from error

    def file_contents(self) -> dict[str, Floats]:
        if (well := self.well) is None or not self.sources:
            return {}
        times, place = well.time_depth, np.r_[well.head or (), well.kb, well.path.points.ravel()]
        return {
            **({"times": times.times, "timed depths": times.depths} if times else {}),
            "positions": place,
            "tops": np.array(list(well.tops.values())),
            "logs": np.concatenate([[], *(np.r_[log.md, log.values] for log in well.logs.values())]),
        }

    def advice_on_change(self) -> str:
        if self.stretches:
            return "Its stretch was found with the old ones; tie it again."
        if shift := self.options.shift:
            return f"Its shift of {1000 * shift:+g} ms was found with the old ones; tie it again."
        return "Check its tie."

    def located(self, path: Path) -> Self:
        """The other files that were beside the one found are looked for beside it again."""
        lost = [file for file in self.files if not os.path.exists(file)] or self.files  # noqa: PTH110
        was = next((file for file in self.files if file.name == path.name), lost[0])
        moved = {file: path.with_name(file.name) for file in lost if file.parent == was.parent} | {was: path}
        return self.but(sources=[each.but(path=moved.get(each.path, each.path)) for each in self.sources])

    def for_saving(self) -> Self:
        return self.but(well=None) if self.sources else self

    def captured(self, view: View, pane: PaneName) -> Self | None:
        if (well := self.well) is None:
            return None
        if pane == "tie":
            log = self.shown_log
            well = replace(well, logs={log.name: log} if log else {})
            return self.but(sources=(), well=well) if self.id == view.well else None
        if not self.visible or pane in ("trace", "filter"):
            return None
        if pane == "crossplot":
            wanted = str(view.pane_settings.get(pane, {}).get("log", "")).casefold()
            logs = {name: log for name, log in well.logs.items() if name.casefold() == wanted}
            return self.but(sources=(), well=replace(well, logs=logs, velocity=None, density=None))
        kept = thinned(well, None if pane in ("map", "3d", "volume") else self.shown_log)
        if view.volume.shown or view.map_shows.startswith("depth"):  # its numbers must not change
            kept = replace(kept, path=well.path, time_depth=well.time_depth)
        return self.but(sources=(), well=kept)
