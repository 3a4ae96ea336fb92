"""Reading and writing the `.tfproj` file."""

import hashlib
import json
from pathlib import Path
from typing import Any

from tfgui.atomic import write_text
from tfgui.project.captures import packed
from tfgui.project.file_changes import fingerprinted
from tfgui.project.model import Project
from tfgui.versioned import read_versioned

SUFFIX = ".tfproj"


def data_files(project: Project) -> list[Path]:
    """List the project's input files, which no export may overwrite."""
    surveys = [entry.path for entry in project.surveys if entry.path]
    return surveys + [path for item in project.drawn for path in item.files]


def save_project(path: Path, project: Project) -> None:
    slim = packed(project).mapped(lambda item: fingerprinted(item).for_saving())
    fields = slim.model_dump(mode="json", context=path.absolute().parent)
    write_text(path, json.dumps(fields, indent=1, ensure_ascii=False) + "\n", data_files(project))


def _name_followed_horizons(fields: dict[str, Any]) -> None:
    """Name the horizon that version 1's masks followed: their own survey's first."""
    for survey, setup in fields.get("filtering", {}).get("setups", {}).items():
        own = (each["id"] for each in fields.get("horizons", ()) if each["survey"] == survey)
        setup["horizon"] = setup.get("horizon") or next(own, None)


_MIGRATIONS = {1: _name_followed_horizons}


def load_project(path: Path) -> Project:
    """Read a project file of any version. `sources.open_data` opens the data that it refers to."""
    return read_versioned(path, Project, "project", path.absolute().parent, _MIGRATIONS)


def stamp(path: Path) -> str:
    """Hash a file's content, to notice a change whatever the clocks say. Empty if there is no file."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""
