"""A file as plain text, whatever its encoding and line endings, in blocks that are quick to parse."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from tfgui import limits
from tfgui.errors import InputError
from tfgui.progress import Progress, silent
from tfgui.text.spreadsheets import WORKBOOK_MARKS, read_sheets

BLOCK = 2**16  # characters: parsing this many holds the GIL for a millisecond or two

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = (
    (b"\x1f\x8b", "compressed. Unpack it first"),
    ((b"DSBB", b"DSRB"), "a binary Surfer grid. Save it as a Surfer 6 text grid"),
    ((b"II*\0", b"MM\0*", b"II+\0"), "a TIFF. Convert it to an Esri ASCII grid"),
    ((b"CDF\1", b"CDF\2", b"\x89HDF"), "a netCDF or HDF file. Convert it to an Esri ASCII grid"),
    (b"\0\0\0\x20\xff\xff\xfc\x1c", "a binary IRAP grid. Export it as IRAP classic ASCII"),
    (b"GOCAD ", "a GOCAD object. Export its points as X, Y, Z"),
)
# What word processors, spreadsheets and East Asian keyboards leave among numbers.
_PLAIN = {"\u2212": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "\ufeff": "", "\u200b": "", "\x1a": ""}
_PLAIN |= {chr(ord(plain) + 0xFEE0): plain for plain in "0123456789.-"}
_ODD = re.compile(f"[{''.join(_PLAIN)}]")
_UNDECODED = re.compile("[\udc80-\udcff]")
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


class Text:
    """A text file, or one sheet of a workbook, that can be gone through more than once."""

    def __init__(self, path: Path, encoding: str | None = None, sheet: str | None = None) -> None:
        self.path = path
        try:
            if path.exists() and not path.is_file():
                raise InputError(f"{path} is not a file. Choose a file.")
            self.size = path.stat().st_size
            with path.open("rb") as file:
                start = file.read(4096)
            self.sheets = read_sheets(path) if start.startswith(WORKBOOK_MARKS) else {}
        except OSError as error:
            raise self._unreadable(error) from error
        for mark, what in _NOT_TEXT:
            if start.startswith(mark):
                raise InputError(f"{path.name} is {what}.")
        if sheet is not None and sheet not in self.sheets:
            raise InputError(f"{path.name} has no sheet {sheet}; it has {', '.join(self.sheets) or 'none'}.")
        self.sheet = sheet or next(iter(self.sheets), None)
        self.encoding = "utf-8" if self.sheet else encoding or _encoding(start)
        self.guessed_code_page = False
        first = next(self.blocks(), (1, ""))[1]
        if len(_CONTROL.findall(first[:4096])) > len(first[:4096]) / 50:
            raise InputError(f"{path.name} is not text. Export it as text (ASCII).")
        if self.size > limits.HORIZON_GB * 2**30:
            raise InputError(
                f"{path.name} is {self.size / 2**30:.1f} GB, and text files are limited to "
                f"{limits.HORIZON_GB} GB. Export a smaller part."
            )
        self.head = first.split("\n")
        if not first.strip() and self.size <= BLOCK:
            raise InputError(f"{path.name} is empty. Export it again.")

    def blocks(self, progress: Progress = silent) -> Iterator[tuple[int, str]]:
        """Runs of whole lines, each with the number of its first line. A huge line is cut at a space."""
        number = 1
        try:
            with self._opened() as raw, io.TextIOWrapper(raw, self.encoding, self._errors) as file:
                while block := file.read(BLOCK):
                    block += file.readline(BLOCK)
                    for _ in range(40):
                        if not block[-1].isspace():
                            block += file.read(1)
                    yield number, self._plain(block)
                    number += block.count("\n")
                    progress(min(raw.tell() / max(self.size, 1), 1.0))
        except OSError as error:
            raise self._unreadable(error) from error
        except (UnicodeError, LookupError) as error:
            raise InputError(
                f"{self.path.name} cannot be read as “{self.encoding}” text. Choose another encoding."
            ) from error

    def lines(self, progress: Progress = silent) -> Iterator[tuple[int, str]]:
        for first, block in self.blocks(progress):
            yield from enumerate(block.removesuffix("\n").split("\n"), first)

    def verbatim(self) -> str:
        """The whole file with its own line ends and characters, for cells whose text must stay as typed."""
        try:
            with self._opened() as raw:
                whole = raw.read().decode(self.encoding, self._errors)
        except OSError as error:
            raise self._unreadable(error) from error
        return self._western(whole).removeprefix("\ufeff")

    def each_sheet(self) -> list["Text"]:
        """Every sheet of a workbook, or else this file alone."""
        return [Text(self.path, sheet=name) for name in self.sheets] or [self]

    def _opened(self) -> BinaryIO:
        return io.BytesIO(self.sheets[self.sheet].encode()) if self.sheet else self.path.open("rb")

    @property
    def _errors(self) -> str:
        return "surrogateescape" if self.encoding == "utf-8" else "replace"

    def _plain(self, block: str) -> str:
        if block.isascii():
            return block.replace("\x1a", "")  # the end-of-file mark of DOS
        return plain_digits(self._western(block))

    def _western(self, text: str) -> str:
        """Read the bytes that were not UTF-8 by the code page of western Windows."""
        if not _UNDECODED.search(text):
            return text
        self.guessed_code_page = True
        return text.translate(_WESTERN)

    def _unreadable(self, error: OSError) -> InputError:
        return InputError(
            f"Cannot read {self.path}: {error.strerror or error}. Check that it is still there."
        )


def plain_digits(text: str) -> str:
    """Replace typographic minus signs, wide digits and unusual spaces by their ASCII forms."""
    return _ODD.sub(lambda odd: _PLAIN[odd[0]], text)


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Digits in UTF-16 have a zero in every other byte.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.4 * len(start) > 8 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def first_lines(path: Path, encoding: str | None = None, count: int = 60) -> str:
    """The start of a file, to show to its user."""
    return "\n".join(line[:200].rstrip() for line in Text(path, encoding).head[:count])


def quoted(line: str) -> str:
    """A piece of a file, made short and printable for a message."""
    shown = "".join(c if c.isprintable() else "?" for c in " ".join(line[:400].split()))
    return f"“{shown[:60]}{'…' if len(shown) > 60 else ''}”"
