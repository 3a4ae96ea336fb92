"""What the app remembers between runs, whatever the project."""

from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import Field

from tfgui.atomic import write_text
from tfgui.errors import InputError
from tfgui.folders import settings_folder
from tfgui.project.presets import Preset
from tfgui.versioned import Stored, read_versioned

MAX_RECENT = 10


class Preferences(Stored):
    version: int = 3
    theme: Literal["system", "light", "dark"] = "system"
    cache_mb: int = Field(default=800, ge=50)
    recent: tuple[Path, ...] = ()
    presets: tuple[Preset, ...] = ()
    dark_figures: bool = False
    figure_size: tuple[int, int] = (2000, 0)  # pixels; a height of 0 fits the picture
    export_folder: Path | None = None  # of the last export
    slide_template: Path | None = None  # a company's .pptx or .potx
    trace_view: bool = False  # beside the section of a volume; a line always has it
    atlas_view: bool = True  # a volume opens on it
    hinted: bool = False
    layout: str = ""  # with `geometry`, as Qt encodes them
    geometry: str = ""

    def with_recent(self, path: Path) -> "Preferences":
        return self.but(recent=(path, *(other for other in self.recent if other != path))[:MAX_RECENT])


def _path() -> Path:
    return settings_folder() / "preferences.json"


def load_preferences() -> tuple[Preferences, str]:
    """Return the preferences, and what to tell the user if they were unreadable and were set aside."""
    path = _path()
    if not path.exists():
        return Preferences(), ""
    try:
        return read_versioned(path, Preferences, "preferences file"), ""
    except InputError as error:
        aside = next(p for n in range(1, 10_000) if not (p := path.with_suffix(f".{n}.json")).exists())
        with suppress(OSError):
            path.rename(aside)
        return Preferences(), f"{error} It is kept as {aside}, and the default settings are in use."


def save_preferences(preferences: Preferences) -> None:
    _path().parent.mkdir(parents=True, exist_ok=True)
    write_text(_path(), preferences.model_dump_json(indent=1))


def save_changes(before: Preferences, now: Preferences) -> None:
    """Save only what this window has changed, since another may have saved its own presets meanwhile."""
    stored, problem = load_preferences()
    stored = stored if _path().exists() and not problem else before
    changed = {name: value for name, value in now if value != getattr(before, name)}
    ours = {preset.name for preset in (*before.presets, *now.presets)}
    changed["presets"] = (*now.presets, *(each for each in stored.presets if each.name not in ours))
    save_preferences(stored.but(**changed))
