"""What goes into the app, and what stays out."""

import importlib.util
import py_compile
import re
import subprocess
import sys
from pathlib import Path, PurePath

Entry = tuple[str, str, str]  # PyInstaller's: place in the app, source, kind

# Found by PyInstaller behind imports that tfgui never reaches.
UNUSED_MODULES = [
    *(f"PySide6.Qt{name}" for name in ("DBus", "Network", "PrintSupport", "SvgWidgets", "Test", "UiTools")),
    *(f"PIL.{name}" for name in ("_avif", "_imagingcms", "_imagingft", "_imagingtk", "_webp")),
    "scipy.io",
    *(f"lxml.{name}" for name in ("isoschematron", "objectify")),
    *(f"numba.np.ufunc.{name}" for name in ("omppool", "tbbpool")),
    *("curses", "dbm", "pygments", "readline", "setuptools", "sqlite3", "tkinter"),
]
# The extras that the app does without, and what the readers of ZGY and LAS would bring but never use.
# openvds is large, and its licence forbids changes.
LEFT_OUT = ["openvds", "dask", "distributed", "pyzgy", "xarray", "pandas", "matplotlib", "fsspec", "yaml"]
# Imported or read only when a user brings such a file, so that their absence would show late.
_NEEDED = (
    "openzgy.api",
    "zfpy",
    "lasio",
    "python_calamine",
    "tifffile",
    "contourpy",
    "proj.db",
    "tutorial.md",
    "notes.xml",
)

# Lists of what is let in, since some of Qt is only offered under the GPL. All of these are LGPL.
QT_LIBRARIES = {"Core", "DBus", "Gui", "OpenGL", "OpenGLWidgets", "Svg", "Widgets", "XcbQpa"}
QT_PLUGINS = {
    *("qcocoa", "qoffscreen", "qwindows", "qxcb"),
    *("composeplatforminputcontextplugin", "ibusplatforminputcontextplugin", "qxdgdesktopportal"),
    *("qjpeg", "qsvg", "qsvgicon"),
}
_UNUSED_FILES = re.compile(r"PySide6/(Qt/)?translations/|opengl32sw\.dll|pyqtgraph/colors/maps/")

# On Linux: the system libraries that are bundled, none of them GPL...
_BUNDLED = re.compile(r"lib(bz2|crypto|ffi|lzma|mpdec|python[\d.]+|ssl|uuid|xcb-.*|xkbcommon.*|zstd)\.so")
# ...and those that every desktop has, and that must match its drivers, fonts and services.
_FROM_DESKTOP = re.compile(
    r"ld-linux|lib(c|dl|m|pthread|rt|util|gcc_s|stdc\+\+|z|expat|EGL|GL|X11|X11-xcb|xcb"
    r"|dbus-1|fontconfig|freetype|glib-2\.0|gthread-2\.0)\.so"
)


def is_system_library(entry: Entry) -> bool:
    """Whether it comes from the machine, and not from Python or one of its packages."""
    place, source, kind = entry
    return kind == "BINARY" and "site-packages" not in Path(source).parts and "libpython" not in place


def wanted(entry: Entry) -> bool:
    place = PurePath(entry[1] if entry[2] == "SYMLINK" else entry[0])
    path = place.as_posix()
    if "PySide6/" in path and "/plugins/" in path:
        return place.stem.removeprefix("lib") in QT_PLUGINS
    if library := re.search(r"(?:^|/)(?:lib)?Qt6?(\w+)\.(?:so|dll|framework)", path):
        return library[1] in QT_LIBRARIES
    if sys.platform == "linux" and is_system_library(entry):
        return bool(_BUNDLED.match(place.name))
    return not _UNUSED_FILES.search(path)


def check_complete(places: list[str]) -> None:
    names = [PurePath(place).name for place in places]
    if missing := [each for each in _NEEDED if not any(f"{name}.".startswith(f"{each}.") for name in names)]:
        raise SystemExit(f"The app lacks {', '.join(missing)}. Build it with the `package` extra.")


def _needs(binary: str) -> list[str]:
    return re.findall(r"NEEDED +(\S+)", subprocess.check_output(["objdump", "-p", binary], text=True))


def check_linked(binaries: list[Entry]) -> None:
    """On Linux: stop if one of these could not load on a desktop that has only the usual libraries."""
    bundled = {Path(place).name for place, _, _ in binaries}
    missing = [
        f"{place} needs {library}, which is not bundled.\n"
        for place, source, _ in binaries
        for library in _needs(source)
        if library not in bundled and not _FROM_DESKTOP.match(library)
    ]
    if missing:
        advice = "In packaging/contents.py leave out the first or, unless it is GPL, let in the second."
        raise SystemExit("".join(missing) + advice)


def bytecode(package: Path, folder: Path) -> list[Entry]:
    """Compile a package that is bundled as source, which Python could not do in a read-only folder."""
    entries = []
    for source in package.rglob("*.py"):
        name = str(source.relative_to(package.parent))
        place = importlib.util.cache_from_source(name)
        checked = py_compile.PycInvalidationMode.CHECKED_HASH  # installers do not keep time stamps
        py_compile.compile(str(source), str(folder / place), name, doraise=True, invalidation_mode=checked)
        entries.append((place, str(folder / place), "DATA"))
    return entries
