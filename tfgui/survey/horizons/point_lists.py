"""Point lists with a row a pick: plain columns, CSV, OpendTect, Charisma and OpenWorks."""

import math
import re
import unicodedata
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from tfgui import limits
from tfgui.arrays import Floats, Ints
from tfgui.errors import InputError
from tfgui.progress import Progress
from tfgui.survey.horizons.horizon import Assumptions
from tfgui.survey.horizons.remarks import Remarks
from tfgui.survey.segy_options import counted
from tfgui.text.dialects import COMMENTS, MAX_LINE, Dialect, Row, is_comment, likely_dialects
from tfgui.text.text_file import Text, quoted

_OPENING = 100  # lines
_UNSEEN = re.compile(r"\x1b\[[\d;]*m|\x00+$")
_CHARISMA = re.compile(r"\s*INLINE\W*\d+\W+XLINE\W*\d", re.I)
_CHARISMA_WORDS = re.compile(r"(?:INLINE|XLINE)[ \t]*(?::|-(?= ))?", re.I)
_NUMBERED_HEADING = re.compile(r"#\s*(\d{1,3}):\s*(.+)")
_SEPARATORS = {"space": "spaces", "tab": "tabs", ",": "commas", ";": "semicolons", "|": "bars"}
_SUMMARY = re.compile(r"\W*(?:total|sum|mean|average)\b", re.I)
_POSITION_HEADING = re.compile(r"line|^(il|xl|x|y|cdp|cmp)\b|east|north|trace|utm", re.I)


@dataclass
class Table:
    """The numbers of a point list, and which horizon each row belongs to."""

    values: Floats  # (rows, columns)
    labels: list[str]  # a heading a column, or none at all
    names: list[str]
    owners: Ints  # a row's place in `names`
    remarks: Remarks
    titles: dict[int, str] = field(default_factory=dict)  # text that interrupts the rows, by the next row
    fixed: bool = False  # the layout sets the columns, so their numbers would mean nothing to the user


class Rows:
    """Collects rows into arrays a block at a time, so that no Python list grows with the file."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.count = 0
        self._names: dict[str, int] = {}
        self._blocks: list[tuple[Floats, Ints]] = []
        self._pending: list[tuple[list[float], int]] = []

    def add(self, name: str, numbers: list[float]) -> None:
        self._pending.append((numbers, self._owner(name)))
        self.count += 1
        if len(self._pending) >= 500:
            self._flush()

    def extend(self, names: list[str], values: Floats) -> None:
        """Add many rows, with a name each or one for all."""
        self._flush()
        known = {name: self._owner(name) for name in dict.fromkeys(names)}
        owners = np.array([known[name] for name in names], np.int16)
        self._blocks.append((values, np.broadcast_to(owners, len(values))))
        self.count += len(values)

    def table(self, labels: list[str], remarks: Remarks) -> Table:
        self._flush()
        if not self.count:
            raise InputError(f"{self.file} holds no picks. Export the horizon again.")
        values, owners = (np.concatenate(part) for part in zip(*self._blocks, strict=True))
        return Table(values, labels, list(self._names), owners, remarks)

    def _owner(self, name: str) -> int:
        if not (name.isascii() and name.isprintable()):  # names that look the same are one horizon
            name = unicodedata.normalize("NFC", _UNSEEN.sub("", name))
        if name not in self._names and len(self._names) >= limits.HORIZONS:
            raise InputError(
                f"{self.file} names more than {limits.HORIZONS} horizons. "
                "Remove its column of text, or export fewer horizons to a file."
            )
        return self._names.setdefault(name, len(self._names))

    def _flush(self) -> None:
        if self._pending:
            numbers, owners = zip(*self._pending, strict=True)
            self._blocks.append((np.array(numbers), np.array(owners, np.int16)))
            self._pending = []


class BadRows:
    """Stops at a damaged row, or counts them if the user has chosen to go on."""

    def __init__(self, notes: Assumptions) -> None:
        self._notes = notes
        self._count = self._first = 0

    def add(self, number: int, line: str) -> None:
        if not self._notes.options.skip_bad_rows:
            raise InputError(
                f"Line {number} of {self._notes.file}, {quoted(line)}, is not like the other rows. "
                "Correct it, or choose to skip damaged rows."
            )
        self._count += 1
        self._first = self._first or number

    def report(self) -> None:
        if self._count:
            self._notes.say(f"Skipped {counted(self._count, 'damaged row')}, from line {self._first}.")


def read_table(text: Text, notes: Assumptions, progress: Progress) -> Table:
    charisma = any(_CHARISMA.match(line) for line in text.head[:200])
    head = [_without_charisma_words(line) for line in text.head] if charisma else text.head
    dialects = likely_dialects(head, notes.options.separator, notes.options.decimal)
    if not dialects:
        start = next((line for line in text.head if line.strip() and not is_comment(line)), None)
        raise InputError(
            f"{notes.file} holds no rows of numbers{f' (it starts {quoted(start)})' if start else ''}. "
            "Export the horizon as inline, crossline, Z or X, Y, Z, or as a text grid such as ZMAP+."
        )
    errors = []
    for dialect in dialects:  # 1,502 can be read two ways, until a later row settles it
        try:
            return _Reader(dialect, charisma, notes).read(text, progress)
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _without_charisma_words(text: str) -> str:
    text = text.replace("INLINE :", " ").replace("XLINE :", " ")  # the usual spelling, ten times as fast
    return _CHARISMA_WORDS.sub(" ", text) if "LINE" in text.upper() else text


class _Reader:
    def __init__(self, dialect: Dialect, charisma: bool, notes: Assumptions) -> None:
        self.dialect, self.charisma, self.notes = dialect, charisma, notes
        self.rows, self.bad, self.remarks = Rows(notes.file), BadRows(notes), Remarks()
        self.width = dialect.shape.count("n")
        self.labels = ["Inline", "Crossline", "X", "Y", "Z"] if charisma and self.width == 5 else []
        self.named = "t" in dialect.shape
        self.numbered: dict[int, str] = {}
        self.titles: dict[int, str] = {}
        self.passed: list[int] = []
        self.headings = 0

    def read(self, text: Text, progress: Progress) -> Table:
        for first, block in text.blocks(progress):
            if self.charisma:
                block = _without_charisma_words(block)
            if first == 1:  # headings would keep the whole block from being read quickly
                *opening, block = block.split("\n", _OPENING)
                self._read_lines(opening, first)
                first += len(opening)
            if not self._read_quickly(block):
                self._read_lines(block.split("\n"), first)
        if not self.labels and len(self.numbered) >= self.width:
            self.labels = list(self.numbered.values())[: self.width]
        table = self.rows.table(self.labels, self.remarks)
        table.titles = self.titles
        self._report(table, text)
        return table

    def _read_quickly(self, block: str) -> bool:
        """Parse a block of nothing but regular rows in C."""
        dialect = self.dialect
        if not block.strip() or any(mark in block for mark in (*COMMENTS, "'")):
            return False
        if dialect.decimal == ",":
            if "." in block or dialect.separator == "," or "t" in dialect.shape:
                return False
            block = block.replace(",", ".")
        kinds = [(f"c{place}", "f8" if kind == "n" else "O") for place, kind in enumerate(dialect.shape)]
        try:
            cells = np.loadtxt(
                block.split("\n"), kinds, delimiter=dialect.delimiter, quotechar='"', comments=None, ndmin=1
            )
        except ValueError:
            return False
        names = [self.remarks.name or ""]
        if self.named:
            names = [name.strip() for name in cells[f"c{dialect.shape.index('t')}"]]
            if any(map(_SUMMARY.fullmatch, set(names))):
                return False
        self.rows.extend(names, np.column_stack([cells[key] for key, kind in kinds if kind == "f8"]))
        return True

    def _read_lines(self, lines: list[str], first: int) -> None:
        for number, line in enumerate(lines, first):
            self._read_line(number, line)

    def _read_line(self, number: int, line: str) -> None:
        if not line.strip(' \t,;|"\x0c\x00'):
            return
        if len(line) > MAX_LINE:
            if not is_comment(line):
                self.bad.add(number, line)
        elif is_comment(line):
            self._read_text(line.strip(), comment=True)
        elif (row := self.dialect.row(line)) and self._is_pick(row):
            self.rows.add(row[0] if self.named else self.remarks.name or "", row[1])
        elif self._is_damaged(line):
            self.bad.add(number, line)
        elif not self._read_text(line.strip(), comment=False):
            self.passed.append(number)

    def _is_pick(self, row: Row) -> bool:
        enough = sum(not math.isnan(value) for value in row[1]) >= min(2, self.width - 1)
        return enough and not _SUMMARY.fullmatch(row[0])

    def _is_damaged(self, line: str) -> bool:
        """Whether a line that is not a row was meant to be one, unlike a title or a count."""
        if _SUMMARY.match(line):
            return False
        shape = Dialect("space", ".").shape_of(re.sub("[,;|]", " ", line))
        numbers = shape.count("n")
        if self.rows.count and (shape.startswith("n") or numbers >= max(2, shape.count("t") + 1)):
            return True
        cells, most = self.dialect.shape_of(line), max(2, self.width - 1)
        if (self.dialect.delimiter or "\t" in line) and len(cells) == len(self.dialect.shape):
            return cells.count("n") >= most
        if re.search(r"[^\W\d]{3}", line):  # a word, as in "2 May 2024"
            return numbers >= max(self.width, shape.count("t"))
        return len(shape) >= self.width and numbers >= most

    def _read_text(self, line: str, comment: bool) -> bool:
        """Take what a heading or a comment has to tell. False for other text."""
        self.remarks.read(line.strip('"') if line.startswith('"#') else line)
        if numbered := _NUMBERED_HEADING.match(line):
            self.numbered[int(numbered[1])] = numbered[2].strip('" \t')
            return True
        if not self.rows.count and self._read_headings(line.lstrip("#!%/ \t") if comment else line):
            return True
        if line.upper() in ("EOD", "EOB", "END", "EOF"):
            return True
        if len(self.titles) < limits.HORIZONS:
            title = line.strip('#!%/ \t,;"-=')
            is_name = title and not _POSITION_HEADING.search(title)
            self.titles[self.rows.count] = title if is_name else self.titles.get(self.rows.count, "")
        return False

    def _read_headings(self, line: str) -> bool:
        shape = self.dialect.shape
        spaced = Dialect("space", ".").fields(re.sub(r"\s+(?=[(\[])", "_", line))
        for cells in (self.dialect.fields(line), spaced, re.split(r"\s*[,;\t]\s*|\s{2,}", line)):
            while len(cells) > len(shape) and not cells[-1]:
                cells.pop()
            if not any(_POSITION_HEADING.search(cell) for cell in cells) or self.charisma:
                continue
            self.headings = self.headings or len(cells)
            if len(cells) == len(shape):
                self.labels = [cell for cell, kind in zip(cells, shape, strict=True) if kind == "n"]
                if self.named:  # the text may be the name of a 2D line, or a remark
                    heading = cells[shape.index("t")]
                    self.named = not re.search("line|survey|comment|remark|note|date", heading, re.I)
                return True
            if len(cells) == self.width:
                self.labels = cells
                return True
        return False

    def _report(self, table: Table, text: Text) -> None:
        dialect = self.dialect
        kind = "Charisma interpretation lines" if self.charisma else "A table"
        size = counted(self.rows.count, "row")
        mark = ", with decimal commas" if dialect.decimal == "," else ""
        self.notes.say(
            f"{kind} of {size}, separated by {_SEPARATORS[dialect.separator]}{mark}.",
            separator=dialect.separator,
            decimal=dialect.decimal,
        )
        if self.passed:
            shown = ", ".join(map(str, islice(self.passed, 5))) + ("…" if len(self.passed) > 5 else "")
            self.notes.say(f"Passed over as text: line{'s' if len(self.passed) > 1 else ''} {shown}.")
        self.bad.report()
        # 210,640,1502,5 is a row with a decimal comma as much as a row with a fourth column.
        whole = dialect.separator == "," and not any("." in line for line in text.head[-50:])
        if whole and self.width > 3 and not table.labels and self.notes.options.separator is None:
            if 3 <= self.headings < self.width:
                raise InputError(
                    f"{self.notes.file} has {self.headings} headings but {self.width} columns, so its commas "
                    "seem to mark decimals too. Save it with another separator or with decimal points."
                )
            self.notes.say("Every comma separates columns; none is a decimal comma.", doubt=True)
