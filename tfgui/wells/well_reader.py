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
from tfgui.wells.well_names import check_names, name_of, pick
from tfgui.wells.well_options import FileOptions, Kind, Reference, WellOptions, checked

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
    r"""Read one well from its files. Columns and units are worked out from the files themselves.

    What is worth checking gives a `ResultWarning`. A file that can be read in several ways raises a
    `ValueError` that lists them, with the option that chooses each.

    Parameters
    ----------
    logs : str or Path, optional
        A LAS file, an RMS well or a table.
    deviation, checkshots, tops : str or Path, optional
        Tables or spreadsheets of the well's path, of its times against depth, and of its tops.
    head : (x, y), str or Path, optional
        The wellhead in the survey's coordinates, or a table of wellheads.
    kb : float, optional
        The height of the kelly bushing above sea level, in m.
    name : str, optional
        Which well to take from files that hold several.
    **options
        `sonic` and `density` name curves. `lines` is the wellhead's inline and crossline, `lonlat` its
        longitude and latitude in degrees, and `xy_unit` "m" or "ft". `start` is the two-way time at the top
        of the sonic, and `shift` is added to all times, both in s. `epsg` converts longitude, latitude and
        true north. `datum` is the height of the seismic's time zero in m above sea level, and
        `replacement_velocity` the velocity below it in m/s. An option for one file follows its keyword, as
        in `checkshots_time_kind="owt"`, or `tops_columns=("top", "md")` with `tops_units=("", "ft")`;
        `FileOptions` lists them.

    Returns
    -------
    Well
        With `.logs`, and `.tops` as measured depths in m. At a measured depth, `.depth_at` gives m below sea
        level and `.time_at` two-way s. `.assumed` says how each file was read, and `.doubts` what to check.

    Examples
    --------
    >>> import pathlib, tempfile, tfgui
    >>> path = pathlib.Path(tempfile.mkdtemp()) / "checkshots.txt"
    >>> _ = path.write_text("MD(m) TWT(ms)\n525 500\n1025 1000\n2025 1800\n")
    >>> well = tfgui.read_well(checkshots=path, head=(605000, 6075000), kb=25, name="A-1")
    >>> float(well.depth_at(1525)), round(float(well.time_at(1525)), 3)
    (1500.0, 1.4)
    """
    place = None if isinstance(head, str | Path) else head
    files = zip(
        get_args(Kind), (logs, deviation, checkshots, tops, None if place is not None else head), strict=True
    )
    paths = {kind: Path(str(file)) for kind, file in files if file is not None}
    if not paths and place is None and not options.get("lonlat"):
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
    reference = checked(
        Reference, {key: options.pop(key) for key in Reference.model_fields if key in options}
    )
    if loose := options.keys() & FileOptions.model_fields.keys():
        key = loose.pop()
        raise Refusal(f"Say which file {key} is for: {' or '.join(f'{kind}_{key}' for kind in paths)}.")
    settings = checked(WellOptions, options | {"head": None if place is None else tuple(place), "kb": kb})
    try:
        read = {kind: _read(path, choices[kind]) for kind, path in paths.items()}
        single = [own[0] for own in read.values() if len(set(map(name_of, own))) == 1]
        hints = [*map(name_of, single), *(alias for part in single for alias in part.aliases)]
        # What comes along in another file, such as tops in LAS 3.0, gives way to a file of that kind.
        parts = [
            part
            for kind, own in read.items()
            for part in pick(own, choices[kind].name or name, hints)
            if part.kind == kind
            or part.kind not in paths
            or (paths[part.kind] != paths[kind] and all(other.kind != kind for other in own))
        ]
        names = [part.well for part in parts if part.well] + hints
        if name and (shared := [part for part in parts if part.kind in ("tops", "head")]):
            check_names(shared, shared[0].notes, name)
        well = build_well(name or next(iter(names), "Well"), parts, settings, reference)
    except Question as question:
        question.prefix = next(f"{kind}_" for kind, path in paths.items() if path == question.path)
        raise
    for doubt in well.doubts:
        note(doubt)
    return well


def _read(path: Path, options: FileOptions) -> list[Part]:
    parts = read_parts(path, options)
    needs = {"checkshots": {"time"}, "deviation": {"inclination", "x"}}.get(options.kind or "", set())
    placed = options.kind == "head" and any(p.head or p.lonlat for p in parts)
    # A LAS 3.0 file is often thought of as logs, whatever it holds.
    las = options.kind == "logs" and path.suffix.lower() == ".las"
    if not (placed or las or any(p.kind == options.kind or needs & p.columns.keys() for p in parts)):
        raise InputError(f"{path.name} holds {parts[0].kind}, not {options.kind}.")
    return parts
