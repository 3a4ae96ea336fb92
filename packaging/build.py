"""Build the self-contained app in dist/tfgui, and this platform's installer beside it.

Needs only Python and pip: the build makes its own environment in build/, so that nothing else that is
installed, such as a GPL peer of the benchmarks, can get into the app.
"""

import argparse
import subprocess
import sys
from pathlib import Path

from environments import BUILD, DIST, ROOT, VARIABLES, install
from installers import INSTALLERS


def megabytes(path: Path) -> str:
    files = [file for file in (path, *path.rglob("*")) if file.is_file() and not file.is_symlink()]
    return f"{sum(file.stat().st_size for file in files) / 1e6:.0f} MB"


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    commands = install(f"{ROOT}[package]", BUILD / "environment")
    options = ["--clean", "--noconfirm", "--log-level=WARN", f"--workpath={BUILD}", f"--distpath={DIST}"]
    recipe = ROOT / "packaging" / "tfgui.spec"
    if subprocess.run([commands / "pyinstaller", *options, recipe], cwd=BUILD, env=VARIABLES).returncode:
        sys.exit("The app was not built; the cause is above.")
    version = subprocess.check_output([commands / "tfgui", "--version"], env=VARIABLES, text=True).split()[-1]
    installer = INSTALLERS[sys.platform](DIST, version)
    for result in (DIST / "tfgui", installer):
        print(f"{result}: {megabytes(result)}")


if __name__ == "__main__":
    main()
