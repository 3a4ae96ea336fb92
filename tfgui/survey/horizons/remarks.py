"""What comments and headings say about the numbers: our own exports' remarks, and other programs'."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, replace

from tfgui.errors import InputError
from tfgui.survey.horizons.horizon import ZUnit

VERSION = 1
LINE_AXES = "X is the crossline number and Y the inline number"

_OURS = re.compile(r"\W*tfgui export, version (\d{1,9})")
_NAME = re.compile(r"\W*(?:horizon[ _]?name|horizon|name)_*\s*(?:->|:|=)\s*(\S.*)", re.I)
_UNIT = re.compile(r"\W*(?:(?:export_)?z[ _]?units?|unit in (?:depth|time))_*\s*(?:->|:|=)\s*(\w+)", re.I)
_NULL = re.compile(
    r"\W*(?:null|undefined|no[ _]?data)(?:[ _]value)?_*\s*(?:->|:|=)\s*(-?\d+\.?\d*)\s*$", re.I
)
_UNITS: dict[ZUnit, str] = {
    "ms": "ms|msecs?|milliseconds?",
    "s": "s|secs?|seconds?",
    "m": "m|meters?|metres?",
    "ft": "ft|feet|foot",
}
_DEPTH = r"depths?|tvd(?:ss|msl|sd|kb)?|sstvd|subsea"
_TIME = r"twtt?|two way(?: time)?|time"
# A line that holds nothing else, as OpenWorks writes, or that gives the domain.
_AXIS_LINE = re.compile(rf"(?:(?:\w+ )?(?:domain|type|attribute|z) )?({_DEPTH}|{_TIME})(?: domain)?", re.I)
_OTHER_MEANINGS = re.compile(
    r"(water|source|cable) depth|(depth|time) migrat|(date|and|export\w*|creat\w*) time|time \d\d? \d\d", re.I
)


@dataclass
class Remarks:
    name: str | None = None
    z_unit: ZUnit | None = None
    null: float | None = None
    ours: bool = False  # one value a trace, in the survey's own unit: nothing is to be guessed
    line_axes: bool = False
    # Words for time or depth: in the heading of Z, on lines that give the domain, and in any other text.
    axis_words: tuple[str, str, str] = ("", "", "")

    def for_column(self, heading: str) -> "Remarks":
        """Return a copy that also holds what the heading of the Z column says."""
        words = _axis_words(heading) or self.axis_words[0], *self.axis_words[1:]
        return replace(self, z_unit=self.z_unit or unit_in(heading), axis_words=words)

    def other_domain(self, in_depth: bool, name: str, file: str) -> str | None:
        """Return the word by which a horizon says that it is not in the survey's domain, if it does.

        The plainest source that speaks of either domain decides. Loose text that names both says nothing.
        """
        heading, stated, loose = self.axis_words
        for words in (heading, stated, _axis_words(name), loose, _axis_words(file)):
            if words:
                ours, other = (_DEPTH, _TIME) if in_depth else (_TIME, _DEPTH)
                found = re.search(other, words, re.I)
                return found[0] if found and (words == stated or not re.search(ours, words, re.I)) else None
        return None

    def read(self, line: str) -> None:
        if (words := _axis_words(line)) and sum(map(len, self.axis_words)) < 1000:
            heading, stated, loose = self.axis_words
            if _AXIS_LINE.fullmatch(_plain_words(line)):
                self.axis_words = heading, f"{stated} {words}", loose
            else:
                self.axis_words = heading, stated, f"{loose} {words}"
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


def _plain_words(text: str) -> str:
    """Split text at signs and where small letters turn into capitals, as in Top_SandDepth."""
    return " ".join(re.findall("[A-Za-z]+|[0-9]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", text)))


def _axis_words(text: str) -> str:
    """Return those words of a text that name time or depth as a vertical axis."""
    return " ".join(
        re.findall(rf"\b(?:{_DEPTH}|{_TIME})\b", _OTHER_MEANINGS.sub("", _plain_words(text)), re.I)
    )


def heading_fits(heading: str, in_depth: bool) -> bool:
    """Tell whether a column with this heading may be in the survey's domain."""
    remarks = Remarks().for_column(heading)
    if remarks.z_unit:
        return (remarks.z_unit in ("m", "ft")) == in_depth
    return not remarks.other_domain(in_depth, "", "")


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
