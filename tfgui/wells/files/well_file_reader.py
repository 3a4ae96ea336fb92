"""Telling a well file by its content, and reading it alone."""

import re
from pathlib import Path
from unicodedata import normalize

from tfgui.errors import InputError
from tfgui.progress import Progress, silent
from tfgui.text.questions import Question
from tfgui.text.text_file import Text
from tfgui.wells.files.las import is_las, las_parts
from tfgui.wells.files.rms import is_rms, rms_parts
from tfgui.wells.files.well_columns import find_kind, find_roles, table_parts
from tfgui.wells.files.well_part import Part, WellSource
from tfgui.wells.files.well_tables import read_table
from tfgui.wells.well_options import FileOptions, Kind

MAX_MB = 200
_UNSEEN = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f]")  # a terminal's colours, and padding
_BRACKETS = {ord(plain) + 0xFEE0: plain for plain in "()[]"}  # of East Asian keyboards


def _plain(line: str) -> str:
    line = _UNSEEN.sub("", line)
    return line if line.isascii() else normalize("NFC", line).translate(_BRACKETS)


def well_file_kind(path: str | Path) -> Kind | None:
    """What a file holds, by its first lines; None if it is not clearly a well's."""
    try:
        text = Text(Path(path))
        head = list(map(_plain, text.head))
        if is_las(head):
            return "logs"
        if is_rms(head):
            return "deviation"
        table = read_table(text.path.name, list(enumerate(head, 1)))
        try:
            roles = find_roles(WellSource.of(text, FileOptions()), table)
        except Question as question:  # about its decimal mark, which is asked again on reading
            roles = find_roles(WellSource.of(text, FileOptions(**question.answers[0].options)), table)
        return find_kind(table, roles)
    except InputError:
        return None


def first_lines(path: Path, options: FileOptions) -> str:
    """For a preview; empty if the file cannot be read as text."""
    try:
        return WellSource.of(Text(path, options.encoding), options).preview
    except InputError:
        return ""


def read_parts(
    path: str | Path, options: FileOptions | None = None, progress: Progress = silent
) -> list[Part]:
    """All that a file says, by well and kind. Units that it leaves open are settled by `build_well`."""
    options = options or FileOptions()
    text = Text(Path(path), options.encoding)
    if text.size > MAX_MB * 2**20:
        raise InputError(f"{text.path.name} is over the {MAX_MB} MB of a well file. Export fewer curves.")
    source = WellSource.of(text, options)
    lines = [(number, _plain(line)) for number, line in text.lines(progress)]
    head = [line for _, line in lines[: len(text.head)]]
    if is_las(head):
        parts = las_parts(source, lines)
    elif is_rms(head):
        parts = rms_parts(source, lines)
    else:
        parts = table_parts(source, read_table(source.name, lines))
    if text.guessed_code_page:
        source.say("it is not UTF-8, and is read as Western European text.")
    return parts
