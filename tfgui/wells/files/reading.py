"""Telling a well file by its content, and reading it alone."""

from pathlib import Path
from unicodedata import normalize

from tfgui.errors import InputError
from tfgui.progress import Progress, silent
from tfgui.survey.horizons.text import Text
from tfgui.wells.files.columns import find_kind, find_roles, table_parts
from tfgui.wells.files.las import is_las, las_parts
from tfgui.wells.files.part import Part, Source
from tfgui.wells.files.rms import is_rms, rms_parts
from tfgui.wells.files.table import read_table
from tfgui.wells.options import FileOptions, Kind

MAX_MB = 200


def well_file_kind(path: str | Path) -> Kind | None:
    """What a file holds, by its first lines; None if it is not clearly a well's."""
    try:
        text = Text(Path(path))
        if is_las(text.head):
            return "logs"
        if is_rms(text.head):
            return "deviation"
        table = read_table(text.path.name, list(enumerate(text.head, 1)))
        decimal = "," if table.separator == ";" else "."  # a doubt about it is raised on reading
        return find_kind(table, find_roles(Source.of(text, FileOptions(decimal=decimal)), table))
    except InputError:
        return None


def first_lines(path: Path, options: FileOptions) -> str:
    """For a preview; empty if the file cannot be read as text."""
    try:
        return Source.of(Text(path, options.encoding), options).preview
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
    source = Source.of(text, options)
    lines = [(number, normalize("NFC", line)) for number, line in text.lines(progress)]
    if is_las(text.head):
        parts = las_parts(source, lines)
    elif is_rms(text.head):
        parts = rms_parts(source, lines)
    else:
        parts = table_parts(source, read_table(source.name, lines))
    if text.guessed_code_page:
        source.say("it is not UTF-8, and is read as Western European text.")
    return parts
