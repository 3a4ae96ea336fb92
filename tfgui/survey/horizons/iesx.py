"""IESX (GeoFrame card image) horizons, 2D and 3D."""

import re

from tfgui.errors import InputError
from tfgui.progress import Progress
from tfgui.survey.horizons.model import Notes, counted
from tfgui.survey.horizons.remarks import Remarks, unit_in
from tfgui.survey.horizons.tables import BadRows, Rows, Table
from tfgui.survey.horizons.text import Text

PROFILE = re.compile(r"\s*(?:EOD)?\s*PROFILE\s(.{0,200}?)\sTYPE\s")

_X_END = re.compile(r"[Ee][-+]\d\d")
_STRAY_Z = re.compile(r"[-+\d.eE]*")


def read_iesx(text: Text, notes: Notes, progress: Progress) -> Table:
    rows, bad, remarks = Rows(notes.file), BadRows(notes), Remarks()
    name, is_3d, all_3d, closed = None, False, True, False
    for number, line in text.lines(progress):
        body = line.strip()
        if body.startswith("EOD"):  # OpendTect puts it in front of rows too
            body = body[3:].lstrip()
            closed = not body
        if body.startswith("PROFILE") and (profile := PROFILE.match(body)):
            name, is_3d = profile[1].strip(), "2d_ci" not in body.lower()
            all_3d &= is_3d
            unit = unit_in(body)
            if rows.count and unit != remarks.z_unit:
                raise InputError(f"The horizons of {notes.file} differ in Z unit. Export them separately.")
            remarks.z_unit = unit
        elif name is not None and not body[:1].isalpha() and body[:1] not in "#!":
            if _STRAY_Z.fullmatch(body):
                continue
            try:
                rows.add(name, _pick(body.replace(",", "."), is_3d))
            except InputError:
                raise
            except ValueError:
                bad.add(number, line)
            closed = False
    table = rows.table(["X", "Y", "Z", "Inline", "Crossline"], remarks)
    if not all_3d:
        table.values, table.labels = table.values[:, :3], table.labels[:3]
    notes.say(f"IESX {'3D' if all_3d else '2D'} picks, {counted(rows.count, 'row')}.")
    if not closed:
        notes.say("The file does not end with EOD, so it may have been cut short.", doubt=True)
    bad.report()
    return table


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
