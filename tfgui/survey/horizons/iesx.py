"""IESX (GeoFrame card image) horizons, 2D and 3D."""

import re

import numpy as np

from tfgui.errors import InputError
from tfgui.progress import Progress
from tfgui.survey.horizons.horizon import Assumptions
from tfgui.survey.horizons.point_lists import BadRows, Rows, Table
from tfgui.survey.horizons.remarks import Remarks, unit_in
from tfgui.survey.segy_options import counted
from tfgui.text.text_file import Text

IESX = re.compile(r"\s*(?:PROFILE\s.{0,200}?\sTYPE\s|SNAPPING PARAMETERS)")

_PROFILE = re.compile(r"PROFILE\s(.{0,200}?)\sTYPE\s")
_X_END = re.compile(r"[Ee][-+]\d\d")
_NUMBER = re.compile(r"[-+\d.,eE]{1,50}")
_WORDS_3D = {"x": 0, "y": 1, "z": 4, "inline": 10, "crossline": 7, "segment": 2, "symbol": 3, "mark": 9}
_KINDS_3D = list(zip(_WORDS_3D, ["f8"] * 5 + ["i4", "i4", "U2"], strict=True))


def read_iesx(text: Text, notes: Assumptions, progress: Progress) -> Table:
    reader = _IesxReader(notes)
    for first, block in text.blocks(progress):
        if not reader.read_quickly(block):
            for number, line in enumerate(block.split("\n"), first):
                reader.read_line(number, line)
    table = reader.rows.table(["X", "Y", "Z", "Inline", "Crossline"], reader.remarks)
    table.fixed = True
    if not reader.all_3d:
        table.values, table.labels = table.values[:, :3], table.labels[:3]
    notes.say(f"IESX {'3D' if reader.all_3d else '2D'} picks, {counted(reader.rows.count, 'row')}.")
    if not reader.closed:
        notes.say("The file does not end with EOD, so it may have been cut short.", doubt=True)
    reader.bad.report()
    return table


class _IesxReader:
    def __init__(self, notes: Assumptions) -> None:
        self.file, self.rows, self.bad, self.remarks = notes.file, Rows(notes.file), BadRows(notes), Remarks()
        self.name: str | None = None
        self.is_3d, self.all_3d, self.closed = False, True, False

    def read_quickly(self, block: str) -> bool:
        """Parse a block of nothing but 3D rows whose fields do not touch, in C."""
        lines = [line.removeprefix("EOD ") for line in block.split("\n") if not _is_stray(line)]
        if self.name is None or not self.is_3d or not lines or not all(map(str.strip, lines)):
            return False
        try:
            cells = np.loadtxt(lines, _KINDS_3D, usecols=list(_WORDS_3D.values()), comments=None, ndmin=1)
        except ValueError:
            return False
        if (cells["mark"] != "I").any():
            return False
        self.rows.extend([self.name], np.column_stack([cells[key] for key in list(_WORDS_3D)[:5]]))
        self.closed = False
        return True

    def read_line(self, number: int, line: str) -> None:
        body = line.strip()
        if body.startswith("EOD"):  # OpendTect puts it in front of rows too
            body = body[3:].lstrip()
            self.closed = not body
        if profile := _PROFILE.match(body):
            self.name, self.is_3d = profile[1].strip(), "2d_ci" not in body.lower()
            self.all_3d &= self.is_3d
            unit = unit_in(body)
            if self.rows.count and unit != self.remarks.z_unit:
                raise InputError(f"The horizons of {self.file} differ in Z unit. Export them separately.")
            self.remarks.z_unit = unit
        elif self.name is not None and body and not (_is_stray(line) or body.startswith(("SNAP", "#", "!"))):
            try:
                pick = _pick(body.replace(",", "."), self.is_3d)
            except ValueError:
                if not self.closed:  # else it is a footer
                    self.bad.add(number, line)
            else:
                self.rows.add(self.name, pick)
                self.closed = False


def _is_stray(line: str) -> bool:
    """Whether a line is blank, or repeats the Z of the pick above with its attributes, as OpendTect's do."""
    words = line.split(maxsplit=5)
    if not words or not _NUMBER.fullmatch(words[0]):
        return not words
    is_x = _X_END.search(words[0]) and len(words[0]) > 12  # of a pick that is cut short
    return len(words) == 1 or (not is_x and (len(words) < 5 or (line[0] == "\t" and " " not in line.strip())))


def _pick(body: str, is_3d: bool) -> list[float]:
    """X, Y, Z, inline and crossline of a row."""
    words = body.split()
    apart = len(words) > 5 and words[2].isdigit() and words[3].isdigit()
    if apart and not is_3d:
        return [float(words[0]), float(words[1]), float(words[4]), 0, 0]
    if apart and len(words) > 10 and words[9] == "I":
        return [float(words[place]) for place in (0, 1, 4, 10, 7)]
    # Fields touch, so go by their fixed columns, counted from the end of X.
    x_end = _X_END.search(body, 0, 16)
    card = " " * (16 - (x_end.end() if x_end else len(words[0]))) + body
    lines = [float(card[88:95]), float(card[67:72])] if is_3d else [0, 0]
    return [float(card[:16]), float(card[16:32]), float(card[38:47]), *lines]
