"""Telling a well file by its content, and reading it alone."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from unicodedata import normalize

from tfgui import limits
from tfgui.errors import InputError
from tfgui.progress import Progress, silent
from tfgui.text.questions import Question, ReadingNotes
from tfgui.text.text_file import Text
from tfgui.wells.files.las import is_las, las_parts
from tfgui.wells.files.openworks import is_time_depth, time_depth_parts
from tfgui.wells.files.rms import is_rms, rms_parts
from tfgui.wells.files.table_blocks import split_blocks
from tfgui.wells.files.table_parts import table_parts
from tfgui.wells.files.tops_matrix import pick_columns
from tfgui.wells.files.well_columns import find_kind, find_roles
from tfgui.wells.files.well_part import Part, WellSource
from tfgui.wells.files.well_tables import Line, WellTable, read_table, unquoted
from tfgui.wells.well_options import FileOptions, Kind

_UNSEEN = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f]")  # a terminal's colours, and padding
_BRACKETS = {ord(plain) + 0xFEE0: plain for plain in "()[]"}  # of East Asian keyboards
_PLAIN_SHEET = re.compile(
    r"(sheet|tabelle|feuil|hoja|blad|ark|foglio|planilha|лист|table|page|data) ?\d*", re.I
)
KIND_WORDS = re.compile(
    r"(?<![a-z])(check.?shots?|cs|d2t|t2d|tdr?|time.?depth|model|dev(iation)?|directional|surveys?|(well)?path"
    r"|track|trajectory|(well.?)?(tops|picks|markers|logs?|heads?)|well.?headers?|calibrated|comp(osite)?|final|las)"
    r"(?![a-z])",
    re.I,
)


def _plain(line: str) -> str:
    line = _UNSEEN.sub("", line)
    return line if line.isascii() else normalize("NFC", line).translate(_BRACKETS)


def _format(head: list[str]) -> Kind | None:
    """Return the kind of a file that has a format of its own, and None for a table."""
    return (
        "logs"
        if is_las(head)
        else "deviation"
        if is_rms(head)
        else "checkshots"
        if is_time_depth(head)
        else None
    )


def _tables(name: str, lines: list[Line], options: FileOptions) -> list[tuple[str | None, WellTable]]:
    blocks = split_blocks(list(unquoted(lines)))
    limits.check_count(len(blocks), limits.WELLS, f"wells in {name}")
    return [(title, read_table(name, own, options.separator, options.first_row)) for title, own in blocks]


def first_table(text: Text, options: FileOptions) -> WellTable | None:
    """Return the table in the first lines of a file; None if the file has a format of its own."""
    head = list(map(_plain, text.head[: -1 if len(text.head) > 100 else None]))
    if _format(head):
        return None
    lines = split_blocks(list(unquoted(list(enumerate(head, 1)))))[0][1]
    return read_table(text.path.name, lines, options.separator, options.first_row)


def _sheet_kind(text: Text) -> Kind | None:
    if (table := first_table(text, FileOptions())) is None:
        return _format(list(map(_plain, text.head)))
    source = WellSource.of(text, FileOptions())
    try:
        roles = find_roles(source, table)
    except Question as question:  # about its decimal mark, which is asked again on reading
        source = WellSource.of(text, FileOptions(**question.answers[0].options))
        roles = find_roles(source, table)
    return "tops" if pick_columns(source, table) else find_kind(table, roles)


def _kind_or_none(text: Text) -> Kind | None:
    with suppress(InputError):
        return _sheet_kind(text)
    return None


def well_file_kind(path: str | Path) -> Kind | None:
    """Return what a file holds, by its first lines; None if it is not clearly a well's."""
    with suppress(InputError):
        return next(filter(None, map(_kind_or_none, Text(Path(path)).each_sheet())), None)
    return None


def first_lines(path: Path, options: FileOptions) -> str:
    """Return the start of a file for a preview; empty if it cannot be read as text."""
    try:
        return WellSource.of(Text(path, options.encoding, options.sheet), options).preview
    except InputError:
        return ""


def read_parts(
    path: str | Path, options: FileOptions | None = None, progress: Progress = silent
) -> list[Part]:
    """Return all that a file says, by well and kind. `build_well` settles the units that it leaves open."""
    options = options or FileOptions()
    text = Text(Path(path), options.encoding, options.sheet)
    if text.size > limits.WELL_FILE_MB * 2**20:
        raise InputError(
            f"{text.path.name} is over the {limits.WELL_FILE_MB} MB of a well file. Export fewer curves."
        )
    source = WellSource.of(text, options)
    if len(text.sheets) > 1 and not options.sheet:
        return _workbook_parts(source, text, progress)
    return _sheet_parts(source, text, progress)


def _sheet_parts(source: WellSource, text: Text, progress: Progress) -> list[Part]:
    lines = [(number, _plain(line)) for number, line in text.lines(progress)]
    if text.guessed_code_page:
        source.say("it is not UTF-8, and is read as Western European text.")
    if kind := _format([line for _, line in lines[: len(text.head)]]):
        return {"logs": las_parts, "deviation": rms_parts, "checkshots": time_depth_parts}[kind](
            source, lines
        )
    parts: list[Part] = []
    for title, table in _tables(source.name, lines, source.options):
        for part in table_parts(source, table):
            part.well = part.well or title
            # What is said above the first table of several holds for them all.
            for name in (
                ("depth_unit", "time_unit", "time_kind", "xy_unit", "north") if title and parts else ()
            ):
                setattr(part, name, getattr(part, name) or getattr(parts[0], name))
            parts.append(part)
    return parts


def _workbook_parts(source: WellSource, text: Text, progress: Progress) -> list[Part]:
    """Read each sheet. Those that are named as wells are those wells'."""
    sheets = {each: _kind_or_none(each) for each in text.each_sheet()}
    wanted = [each for each, kind in sheets.items() if kind and source.options.kind in (None, kind)]
    if source.options.columns or not wanted:
        wanted = list(sheets)
    parts: list[Part] = []
    errors = []
    for sheet in wanted:
        own = replace(source, preview=WellSource.of(sheet, source.options).preview, notes=ReadingNotes())
        try:
            found = _sheet_parts(own, sheet, progress)
        except InputError as error:
            if isinstance(error, Question) and sheets[sheet]:
                raise
            errors.append(error)
            source.say(f"its sheet {sheet.sheet} is not used. {str(error).splitlines()[0]}", True)
            continue
        name = KIND_WORDS.sub("", sheet.sheet or "").strip(" -_.")
        several = sum(kind == sheets[sheet] and not is_las(each.head) for each, kind in sheets.items()) > 1
        for part in found:
            if several or (re.search(r"\d", name) and not _PLAIN_SHEET.fullmatch(name)):
                part.well = part.well or name or sheet.sheet
            part.notes.add(own.notes)
            parts.append(replace(part, source=source))
    if not parts:
        raise errors[0]
    for sheet in (each for each, kind in sheets.items() if not kind and each not in wanted):
        source.say(f"its sheet {sheet.sheet} is not understood, and not used.", True)
    return parts
