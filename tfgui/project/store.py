"""The `.tfproj` file."""

import json
from pathlib import Path

from tfgui.atomic import write_text
from tfgui.project.captures import packed
from tfgui.project.model import Project
from tfgui.versioned import read_versioned

SUFFIX = ".tfproj"


def data_files(project: Project) -> list[Path]:
    """The inputs, which no export may overwrite."""
    surveys = [entry.path for entry in project.surveys if entry.path]
    return surveys + [horizon.file.path for horizon in project.horizons if horizon.file]


def save_project(path: Path, project: Project) -> None:
    project = packed(project)
    horizons = tuple(horizon.but(grid=None) if horizon.file else horizon for horizon in project.horizons)
    fields = project.but(horizons=horizons).model_dump(mode="json", context=path.absolute().parent)
    write_text(path, json.dumps(fields, indent=1, ensure_ascii=False) + "\n", data_files(project))


def load_project(path: Path) -> Project:
    """The project as saved; `sources.open_data` opens what it refers to."""
    return read_versioned(path, Project, "project", context=path.absolute().parent)
