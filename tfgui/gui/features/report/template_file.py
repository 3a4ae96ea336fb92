"""Reading a company's .pptx or .potx, and refusing one that is damaged with a message that says how."""

import io
import posixpath
import zipfile
import zlib
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

from tfgui.errors import InputError

_LARGEST = 500 * 2**20  # bytes, unpacked
_TYPES = "[Content_Types].xml"
_OFFICE = b"application/vnd.openxmlformats-officedocument."
_PRESENTATION = _OFFICE + b"presentationml.presentation.main+xml"
_ALIKE = (
    _OFFICE + b"presentationml.template.main+xml",
    _OFFICE + b"presentationml.slideshow.main+xml",
)
_SAVE_AGAIN = "Open it in PowerPoint, and save it as .pptx or .potx."
_ASK_AGAIN = "Get another copy of it."
# What the list of content types holds in other kinds of Office file.
_OTHERS = {
    b"wordprocessingml.document.main": "It is a Word document.",
    b"wordprocessingml.template.main": "It is a Word template.",
    b"spreadsheetml.sheet.main": "It is an Excel workbook.",
    b"macroEnabled.main": f"It holds macros. {_SAVE_AGAIN}",
    b"themeManager": f"It is an Office theme, without slides. {_SAVE_AGAIN}",
}


def unusable(path: Path, cause: str) -> InputError:
    return InputError(f"{path.name} cannot serve as the template. {cause}")


def as_presentation(path: Path) -> io.BytesIO:
    """Check a template, and return it as a presentation, which is all that python-pptx will open."""
    parts = _unpacked(path)
    if b"opendocument" in parts.get("mimetype", b""):
        raise unusable(path, "It is an OpenDocument file. Save it as .pptx or .potx.")
    if _TYPES not in parts:
        is_deck = any(name.startswith("ppt/") for name in parts)
        lacks = f"It is damaged: its list of contents is missing. {_ASK_AGAIN}"
        raise unusable(path, lacks if is_deck else "It is a zip archive, not a PowerPoint file.")
    for name in parts:
        if name.endswith((".xml", ".rels")):
            _check_xml(path, name, parts)
    for kind in _ALIKE:
        parts[_TYPES] = parts[_TYPES].replace(kind, _PRESENTATION)
    if _PRESENTATION not in parts[_TYPES]:
        causes = (cause for clue, cause in _OTHERS.items() if clue in parts[_TYPES])
        raise unusable(path, next(causes, "It holds no presentation."))
    if b"purl.oclc.org/ooxml" in parts.get("_rels/.rels", b""):
        raise unusable(path, f"It is in the Strict Open XML format. {_SAVE_AGAIN}")
    # LibreOffice misnames this link, and python-pptx would then write a second part of the same name.
    parts["_rels/.rels"] = parts.get("_rels/.rels", b"").replace(
        b"officedocument/2006/relationships/metadata/", b"package/2006/relationships/metadata/"
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file


def _unpacked(path: Path) -> dict[str, bytes]:
    if not path.is_file():
        raise unusable(
            path, "It is a folder." if path.is_dir() else f"There is no such file in {path.parent}."
        )
    with path.open("rb") as file:
        start = file.read(4)
    if not start:
        raise unusable(path, f"The file is empty. {_ASK_AGAIN}")
    if start == b"\xd0\xcf\x11\xe0":
        raise unusable(path, f"It has a password, or is in the format of PowerPoint 2003. {_SAVE_AGAIN}")
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        cut = f"It is cut short, as by a download that stopped. {_ASK_AGAIN}"
        raise unusable(path, cut if start.startswith(b"PK") else "It is not a PowerPoint file.") from None
    parts = {}
    with archive:
        if (size := sum(each.file_size for each in archive.infolist())) > _LARGEST:
            raise unusable(
                path, f"It holds {size >> 20:,} MB, and the limit is {_LARGEST >> 20} MB. Delete its slides."
            )
        for name in archive.namelist():
            try:
                parts[name] = archive.read(name)
            except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
                raise unusable(path, f"It is damaged: {name} cannot be unpacked. {_ASK_AGAIN}") from None
    return parts


def _check_xml(path: Path, name: str, parts: dict[str, bytes]) -> None:
    """Refuse a part that is not XML, or that names a part which is missing. Slides are dropped anyway."""
    try:
        root = ElementTree.fromstring(parts[name])
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise unusable(path, f"It is damaged: {name} is not valid XML ({error}). {_ASK_AGAIN}") from None
    if not name.endswith(".rels") or name.startswith(("ppt/slides/", "ppt/notesSlides/")):
        return
    folder, known = posixpath.dirname(posixpath.dirname(name)), {each.lower() for each in parts}
    for link in root:
        target = link.get("Target", "")
        wanted = posixpath.normpath(posixpath.join("/", folder, target))[1:]
        needed = wanted.startswith("ppt/") and not wanted.startswith("ppt/slides/") and "NULL" not in wanted
        if (
            needed
            and link.get("TargetMode") != "External"
            and not {wanted.lower(), unquote(wanted).lower()} & known
        ):
            raise unusable(path, f"It is damaged: {wanted} is missing from it. {_ASK_AGAIN}")
