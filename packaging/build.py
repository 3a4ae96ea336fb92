"""Build the self-contained app in dist/tfgui, and this platform's installer beside it.

Needs only Python and pip: the build makes its own environment in build/, so that nothing else that is
installed, such as a GPL peer of the benchmarks, can get into the app.
"""

import argparse
import re
import subprocess
import sys
from pathlib import Path

from environments import BUILD, DIST, ROOT, VARIABLES, install
from installers import INSTALLERS


def megabytes(path: Path) -> str:
    files = [file for file in (path, *path.rglob("*")) if file.is_file() and not file.is_symlink()]
    return f"{sum(file.stat().st_size for file in files) / 1e6:.0f} MB"


def build() -> None:
    commands = install(f"{ROOT}[package]", BUILD / "environment")
    options = ["--clean", "--noconfirm", "--log-level=WARN", f"--workpath={BUILD}", f"--distpath={DIST}"]
    recipe = ROOT / "packaging" / "tfgui.spec"
    if subprocess.run([commands / "pyinstaller", *options, recipe], cwd=BUILD, env=VARIABLES).returncode:
        sys.exit("The app was not built; the cause is above.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--pack", choices=INSTALLERS, help="only make this installer, from what is in dist/tfgui"
    )
    platform = parser.parse_args().pack
    if not platform:
        build()
    source = (DIST / "tfgui" / "_internal" / "tfgui" / "__init__.py").read_text("utf-8")
    installer = INSTALLERS[platform or sys.platform](DIST, re.findall('__version__ = "(.*)"', source)[0])
    for result in (DIST / "tfgui", installer):
        print(f"{result}: {megabytes(result)}")


if __name__ == "__main__":
    main()
