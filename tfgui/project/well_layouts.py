"""What the user said of a well table's columns, remembered between runs for like files."""

from contextlib import suppress
from pathlib import Path

from tfgui.atomic import write_error, write_text
from tfgui.errors import InputError
from tfgui.folders import settings_folder
from tfgui.versioned import Stored, read_versioned
from tfgui.wells import FileOptions
from tfgui.wells.files.table_preview import likeness


class Layout(Stored):
    version: int = 1
    file: str  # the one that it was chosen for
    first_line: int  # at which that file's rows were found to start
    options: FileOptions


def _folder() -> Path:
    return settings_folder() / "well-layouts"


def read_layout(path: Path) -> Layout:
    return read_versioned(path, Layout, "well layout")


def recall_layout(path: Path) -> FileOptions | None:
    """Return the options that were chosen for a table like this one, if any were."""
    if not _folder().is_dir() or (found := likeness(path)) is None:
        return None
    with suppress(InputError):
        layout = read_layout(_folder() / f"{found[0]}.json")
        if layout.options.first_row is None or layout.first_line == found[1]:
            return layout.options
    return None


def remember_layout(path: Path, options: FileOptions) -> None:
    """Keep these options for like tables, but for those that are one well's. Automatic ones forget."""
    if (found := likeness(path)) is None:
        return
    options = options.but(name=None, sheet=None, datum=None, declination=None, head_from=None)
    stored = _folder() / f"{found[0]}.json"
    try:
        if options == FileOptions():
            stored.unlink(missing_ok=True)
            return
        _folder().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_error(stored, error) from error
    layout = Layout(file=path.name.encode(errors="replace").decode(), first_line=found[1], options=options)
    write_text(stored, layout.model_dump_json(indent=2, exclude_none=True) + "\n")
