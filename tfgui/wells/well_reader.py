"""A well from files that are said to be its own."""

from pathlib import Path
from typing import Any, get_args

from tfgui.errors import InputError, Refusal
from tfgui.notes import note
from tfgui.text.questions import Question
from tfgui.wells.files.well_file_reader import read_parts
from tfgui.wells.files.well_part import Part
from tfgui.wells.well import Well
from tfgui.wells.well_assembly import build_well
from tfgui.wells.well_names import name_of, pick
from tfgui.wells.well_options import FileOptions, Kind, WellOptions, checked

File = str | Path | None


def read_well(
    logs: File = None,
    deviation: File = None,
    checkshots: File = None,
    tops: File = None,
    head: File | tuple[float, float] = None,
    kb: float | None = None,
    *,
    name: str | None = None,
    **options: Any,
) -> Well:
    """Read a well. `head` is X and Y or a file of well heads, and `kb` is in metres above sea level.

    `name` picks the well from files of many. `options` are the other fields of `WellOptions`, and those of
    `FileOptions` after a file's keyword, as in `checkshots_time_kind="owt"`. A file that can be read in
    several ways raises a `Question` that lists them. How each was read is in `.assumed`; what is worth
    checking is also in `.doubts`, and gives a `ResultWarning`.
    """
    place = None if isinstance(head, str | Path) else head
    files = zip(
        get_args(Kind), (logs, deviation, checkshots, tops, None if place is not None else head), strict=True
    )
    paths = {kind: Path(str(file)) for kind, file in files if file is not None}
    if not paths and place is None:
        raise Refusal("A well needs at least one of logs, deviation, checkshots, tops and head.")
    choices = {}
    for kind in get_args(Kind):
        own = {
            key.removeprefix(f"{kind}_"): options.pop(key)
            for key in list(options)
            if key.startswith(f"{kind}_")
        }
        if own and kind not in paths:
            raise Refusal(f"{kind}_{next(iter(own))} is for a file of {kind}, and none is given.")
        choices[kind] = checked(FileOptions, own | {"kind": kind})
    if loose := options.keys() & FileOptions.model_fields.keys():
        key = loose.pop()
        raise Refusal(f"Say which file {key} is for: {' or '.join(f'{kind}_{key}' for kind in paths)}.")
    settings = checked(WellOptions, options | {"head": None if place is None else tuple(place), "kb": kb})
    try:
        read = {kind: _read(path, choices[kind]) for kind, path in paths.items()}
        hints = [name_of(own[0]) for own in read.values() if len(set(map(name_of, own))) == 1]
        # What comes along in another file, such as tops in LAS 3.0, gives way to a file of that kind.
        parts = [
            part
            for kind, own in read.items()
            for part in pick(own, name, hints)
            if part.kind == kind or part.kind not in paths or all(other.kind != kind for other in own)
        ]
        names = [part.well for part in parts if part.well] + hints
        well = build_well(name or next(iter(names), "Well"), parts, settings)
    except Question as question:
        question.prefix = next(f"{kind}_" for kind, path in paths.items() if path == question.path)
        raise
    for doubt in well.doubts:
        note(doubt)
    return well


def _read(path: Path, options: FileOptions) -> list[Part]:
    parts = read_parts(path, options)
    needs = {"checkshots": "time", "deviation": "inclination"}.get(options.kind or "")
    if not any(
        p.kind == options.kind or needs in p.columns or (options.kind == "head" and p.head) for p in parts
    ):
        raise InputError(f"{path.name} holds {parts[0].kind}, not {options.kind}.")
    return parts
