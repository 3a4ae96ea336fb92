"""Where tfgui keeps its own files. `TFGUI_HOME` moves them all, for tests and portable installs."""

import os
from pathlib import Path

import platformdirs


def _folder(kind: str, usual: Path) -> Path:
    home = os.environ.get("TFGUI_HOME")
    return Path(home) / kind if home else usual


def cache_folder() -> Path:
    """Return the folder, perhaps not made yet, for what can be made again: the demo, indexes, kernels."""
    return _folder("cache", platformdirs.user_cache_path("tfgui", appauthor=False))


def trim_cache(folder: Path, budget: float) -> None:
    """Drop the least recently used files of a folder beyond `budget` bytes, but never the newest."""
    entries = sorted(((path.stat(), path) for path in folder.iterdir()), key=lambda e: -e[0].st_mtime_ns)
    total = entries[0][0].st_size
    for status, path in entries[1:]:
        total += status.st_size
        if total > budget:
            path.unlink()


def settings_folder() -> Path:
    """Return the folder, perhaps not made yet, of preferences, import choices, recovery files and log."""
    return _folder("settings", platformdirs.user_config_path("tfgui", appauthor=False))


def resource(name: str) -> Path:
    """A file of `resources/`, which sits beside the package in a checkout and inside it once installed."""
    package = Path(__file__).parent
    installed = package / "resources" / name
    return installed if installed.exists() else package.parent / "resources" / name
