"""What comments and headings say about the numbers: our own exports' remarks, and other programs'."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass

from tfgui.errors import InputError
from tfgui.survey.horizons.horizon import ZUnit

VERSION = 1
LINE_AXES = "X is the crossline number and Y the inline number"

_OURS = re.compile(r"\W*tfgui export, version (\d{1,9})")
_NAME = re.compile(r"\W*(?:horizon[ _]?name|horizon|name)_*\s*(?:->|:|=)\s*(\S.*)", re.I)
_UNIT = re.compile(r"\W*(?:export_)?z[ _]?units?_*\s*(?:->|:|=)\s*(\w+)", re.I)
_NULL = re.compile(
    r"\W*(?:null|undefined|no[ _]?data)(?:[ _]value)?_*\s*(?:->|:|=)\s*(-?\d+\.?\d*)\s*$", re.I
)
_UNITS: dict[ZUnit, str] = {
    "ms": "ms|msecs?|milliseconds?",
    "s": "s|secs?|seconds?",
    "m": "m|meters?|metres?",
    "ft": "ft|feet|foot",
}


@dataclass
class Remarks:
    name: str | None = None
    z_unit: ZUnit | None = None
    null: float | None = None
    ours: bool = False  # one value a trace, in the survey's own unit: nothing is to be guessed
    line_axes: bool = False

    def read(self, line: str) -> None:
        if ours := _OURS.match(line):
            if int(ours[1]) > VERSION:
                raise InputError("This horizon was exported by a newer tfgui. Update tfgui to read it.")
            self.ours = True
        elif name := _NAME.match(line):
            self.name = _unquoted(name[1].rstrip(" \t,;"))
        elif unit := _UNIT.match(line):
            self.z_unit = unit_in(unit[1])
        elif null := _NULL.match(line):
            self.null = float(null[1])
        elif LINE_AXES in line:
            self.line_axes = True


def unit_in(label: str) -> ZUnit | None:
    """The unit that a heading such as 'TWT (ms)' names."""
    words = re.findall("[a-z]+", label.lower())
    return next((unit for unit, names in _UNITS.items() if words and re.fullmatch(names, words[-1])), None)


def export_remarks(name: str, unit: str) -> list[str]:
    """Comment lines for an export. They are ASCII, and no name can break a line or start a formula."""
    escaped = re.sub("[=,;@]", lambda sign: f"\\u{ord(sign[0]):04x}", json.dumps(name))
    unit = re.sub(r"[^A-Za-z0-9/ ]", "", unit)
    return [f"tfgui export, version {VERSION}", f"Name: {escaped}", *([f"Z unit: {unit}"] if unit else [])]


def _unquoted(name: str) -> str:
    if name.startswith('"'):
        with suppress(ValueError):
            return str(json.loads(name)).encode(errors="replace").decode()
    return name.strip("\"'")
