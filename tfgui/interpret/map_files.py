"""The values of a map as text or ZMAP+ grids, a file for each channel."""

from collections.abc import Sequence
from pathlib import Path

from tfgui.arrays import Floats
from tfgui.atomic import refuse_overwriting
from tfgui.errors import Refusal
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.survey.horizons import write_points, write_zmap


def channel_files(path: Path, count: int, freqs: Sequence[float]) -> list[Path]:
    """`path` for one channel; for several, names that end in their colours and frequencies."""
    if count == 1:
        return [path]
    colours = ("_R", "_G", "_B") if count == 3 else [""] * count
    return [path.with_stem(f"{path.stem}{colour}_{f:g}") for colour, f in zip(colours, freqs, strict=True)]


def write_grids(
    files: Sequence[Path],
    channels: Floats,
    survey: Survey,
    name: str,
    unit: str,
    inputs: Sequence[Path],
    progress: Progress = silent,
) -> None:
    """`channels` is (files, ilines, xlines) in the units shown."""
    if len(set(files)) < len(files):
        raise Refusal("Two of the frequencies are the same, and so would their files be. Give each once.")
    for file in files:
        refuse_overwriting(file, inputs)
    for index, (file, values) in enumerate(zip(files, channels, strict=True)):
        writer = write_zmap if file.suffix.lower() == ".zmap" else write_points
        share = part(progress, index / len(files), (index + 1) / len(files))
        writer(file, survey, values, name, unit=unit, progress=share)
