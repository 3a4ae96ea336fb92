"""The notices that the licences of everything in the app ask for, and the refusal of GPL code."""

import json
import platform
import re
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

LICENCES = Path(__file__).parent / "licences"
PEERS = {"bruges", "fcwt", "rasterio", "ssqueezepy", "stockwell", "wellpathpy", "xtgeo"}
NEVER = {*PEERS, "openvds"}
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_PLAIN_GPL = re.compile(r"(?<![a-z])A?GPL|(?<!Lesser )(?<!Library )General Public", re.IGNORECASE)


def terms(package: metadata.Distribution) -> str:
    """The name of a package's licence, from whichever of three fields has it."""
    fields = package.metadata
    classifiers = [
        line.split(" :: ")[-1] for line in fields.get_all("Classifier", []) if line.startswith("License ::")
    ]
    expression, free_text = (fields.get_all(name, [""])[0] for name in ("License-Expression", "License"))
    return (expression or " OR ".join(classifiers) or free_text).partition("\n")[0]


def is_gpl(licence: str) -> bool:
    """Whether there is a part for which the GPL, without an exception, is the only choice."""
    return any(
        all(_PLAIN_GPL.search(choice) and " WITH " not in choice for choice in part.split(" OR "))
        for part in licence.split(" AND ")
    )


def owners(files: Iterable[str]) -> list[metadata.Distribution]:
    """The installed packages that these files come from, but for tfgui and PyInstaller."""
    bundled = set(map(Path, files))
    found = {
        package.name.lower(): package
        for package in metadata.distributions()
        if any(Path(str(file.locate())) in bundled for file in package.files or ())
    }
    return [found[name] for name in sorted(found) if not name.startswith(("tfgui", "pyinstaller"))]


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip()


def _section(title: str, text: str) -> str:
    return f"{'=' * 80}\n{title}\n{'=' * 80}\n\n{text}\n"


def package_notice(package: metadata.Distribution) -> str:
    licence = terms(package)
    if package.name.lower() in NEVER or is_gpl(licence):
        raise SystemExit(f"{package.name} ({licence}) must not be in the app. Remove what imports it.")
    texts = [
        f"--- {'/'.join(file.parts[1:])}\n\n{_read(Path(str(file.locate())))}"
        for file in package.files or ()
        if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.search(str(file))
    ]
    if not texts and "LGPL-3.0" not in licence:
        raise SystemExit(f"{package.name} brings no licence text. Add its notice in packaging/notices.py.")
    text = "\n\n".join(texts) or "Used under the GNU LGPL, version 3, which is given in full below."
    return _section(f"{package.name} {package.version} ({licence})", text)


def _python_notice() -> str:
    places = Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)
    licence = next(path for place in places if (path := place / "LICENSE.txt").exists())
    return _section(f"Python {platform.python_version()}", _read(licence))


def _colour_notice() -> str:
    data = Path(str(metadata.distribution("cmap").locate_file("cmap/data")))
    records = [json.loads(_read(path)) for path in sorted(data.glob("*/record.json"))]
    lines = [
        f"{record['namespace']} ({record.get('license')}): {', '.join(record.get('authors', []))} "
        f"{record.get('source', '')}"
        for record in records
    ]
    return _section("Colour maps, as cmap credits them; the licences are under cmap", "\n".join(lines))


def _debian_package(library: Path) -> str:
    # dpkg knows a file either under /lib or under /usr/lib.
    pattern = f"*/{library.parent.name}/{library.name}"
    found = subprocess.run(["dpkg-query", "--search", pattern], capture_output=True, text=True)
    if found.returncode:
        raise SystemExit(f"{library} is from no Debian package, so its licence is not known.")
    return found.stdout.partition(":")[0]


def _system_notices(libraries: list[str]) -> Iterator[str]:
    if sys.platform == "linux":
        for name in sorted({_debian_package(Path(library).resolve()) for library in libraries}):
            yield _section(name, _read(Path("/usr/share/doc", name, "copyright")))
    elif libraries:
        names = "\n".join(sorted(Path(library).name for library in libraries))
        yield _section("Libraries that come with Python; see its notice and Apache-2.0", names)


def notices(files: Iterable[str], system_libraries: list[str]) -> str:
    """Gather the notices for an app made of `files`, or stop the build if one may not be shipped."""
    introduction = LICENCES / "introduction.txt"
    return "\n".join(
        [
            _read(introduction) + "\n",
            _python_notice(),
            *map(package_notice, owners(files)),
            _colour_notice(),
            *_system_notices(system_libraries),
            *(_section(path.stem, _read(path)) for path in sorted(set(LICENCES.iterdir()) - {introduction})),
        ]
    )
