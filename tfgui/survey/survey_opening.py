"""Choosing the reader of a file by its content."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from tfgui.errors import InputError
from tfgui.progress import Progress, silent
from tfgui.survey.bricked.bricked_survey import BrickedSurvey
from tfgui.survey.segy.layout_detection import looks_like_segy
from tfgui.survey.segy.segy_survey import SegySurvey
from tfgui.survey.segy_options import checked_options
from tfgui.survey.survey import Survey

_EXPORT = "Export the data as SEG-Y"
_SGZ = "a seismic-zfp (SGZ) file", "Convert it to SEG-Y with `seismic-zfp sgz2sgy`"
_MDIO = "an MDIO or Zarr store", "Convert it to SEG-Y with `mdio segy export`"
_BY_START = {
    b"VCS\0": ("a ZGY file in Petrel's old compression", "Realize it again in Petrel, or export it as SEG-Y"),
    b"dGB": ("an OpendTect CBVS file", _EXPORT),
    b"\x55\x3a": ("a SEG-2 file", _EXPORT),
    b"\x3a\x55": ("a SEG-2 file", _EXPORT),
    b"\x89HDF": ("an HDF5 or NetCDF file", _EXPORT),
    b"\x93NUMPY": ("a NumPy array", "Write it as SEG-Y with `tfgui.survey.write_segy`"),
}
_BY_SUFFIX = {
    ".sgz": _SGZ,
    **dict.fromkeys((".segd", ".sgd"), ("a SEG-D file", _EXPORT)),
    **dict.fromkeys((".3dv", ".3dh", ".bri", ".cmp"), ("a Landmark seismic file", _EXPORT)),
    ".rsf": ("a Madagascar RSF file", "Convert it to SEG-Y with `sfsegywrite`"),
}
_PACKED = {b"\x1f\x8b": "gzip", b"PK\x03\x04": "zip", b"7z\xbc\xaf": "7-Zip", b"BZh": "bzip2"}
_SEISMIC = {".sgy", ".segy", ".su", ".zgy", ".vds"}
_ZARR_MARKS = ("zarr.json", ".zgroup", ".zarray", ".zmetadata")


def _identify(path: Path, start: bytes) -> tuple[str, str] | None:
    if path.is_dir():
        if (path / "VolumeDataLayout").is_file():
            return "a VDS stored as a folder", "Copy it to a single .vds file with `VDSCopy`"
        return _MDIO if any((path / mark).is_file() for mark in _ZARR_MARKS) else None
    if path.name in _ZARR_MARKS:
        return _MDIO
    for mark, packer in _PACKED.items():
        if start.startswith(mark) and _SEISMIC & {suffix.lower() for suffix in path.suffixes}:
            return f"a {packer} archive", "Unpack it, and open the file inside"
    if b"\0" in start:  # text may begin with the same letters
        for mark, found in _BY_START.items():
            if start.startswith(mark):
                return found
    return _BY_SUFFIX.get(path.suffix.lower())


def foreign_message(path: Path, start: bytes) -> str | None:
    """Why this file or folder, which starts with these bytes, is not read; None if it is not known."""
    found = _identify(path, start)
    return found and f"{path.name} is {found[0]}, which tfgui does not read. {found[1]}."


_BRICKED = {"ZGY": b"VBS\0", "VDS": b"HueDataStore"}  # how each starts


def _start(path: Path) -> bytes:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(64)
    return b""


def bricked_format(path: Path) -> str | None:
    start = _start(path)
    return next((label for label, mark in _BRICKED.items() if start.startswith(mark)), None)


def open_survey(path: str | Path, *, progress: Progress = silent, **overrides: Any) -> Survey:
    """Open a SEG-Y, Seismic Unix, ZGY or VDS file, whose samples are read only when asked for.

    Parameters
    ----------
    path : str or Path
        The file. Its format is told from its content. One that cannot be read raises `InputError`.
    progress : callable, optional
        Called with the fraction done.
    **overrides
        For where detection is wrong. `iline_byte`, `xline_byte`, `x_byte` and `y_byte` count from 1 in the
        trace header, and `delay_byte` is 109, 105, or 0 for none. `dt` is in s (km in depth). `format` is
        a SEG-Y sample format code, `endian` "big" or "little", `domain` "time", "m" or "ft", `kind` "3d",
        "2d" or "gathers", and `xy_format` "integer", "ieee" or "ibm".

    Returns
    -------
    Survey
        `.ilines` and `.xlines` are line numbers, and `.grid` (ilines, xlines) has each trace's number in the
        file, or -1. `.read(numbers)` gives float32 (..., samples) at `.times`, in s (km in depth) and `.dt`
        apart. Whatever had to be guessed or repaired is in `.warnings`.

    Examples
    --------
    >>> import pathlib, tempfile, numpy as np, tfgui
    >>> from tfgui.survey import write_segy
    >>> path = pathlib.Path(tempfile.mkdtemp()) / "cube.sgy"
    >>> ilines, xlines = np.mgrid[101:105, 1:6].reshape(2, -1)
    >>> write_segy(path, np.ones((20, 100), "f4"), 0.004, ilines=ilines, xlines=xlines)
    >>> survey = tfgui.open_survey(path)
    >>> survey.ilines.tolist(), survey.dt, survey.read(survey.grid[0]).shape
    ([101, 102, 103, 104], 0.004, (5, 100))
    """
    path, options = Path(path), checked_options(overrides)
    if label := bricked_format(path):
        return BrickedSurvey(path, label, options)
    try:
        return SegySurvey(path, options, progress)
    except InputError:
        if problem := _other_format(path):
            raise InputError(problem) from None
        raise


def _other_format(path: Path) -> str | None:
    with suppress(OSError):
        if not path.exists():
            return None
        if message := foreign_message(path, _start(path)):
            return message
        if (label := path.suffix[1:].upper()) in _BRICKED:
            return f"{path.name} is not a {label} file, or is damaged at its start. Export or copy it again."
    return None


def looks_like_survey(path: str | Path) -> bool:
    """Whether `open_survey` is the one to read this, or to say why it cannot."""
    return bool(bricked_format(Path(path)) or looks_like_segy(path) or _other_format(Path(path)))
