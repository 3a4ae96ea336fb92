"""Python environments that hold tfgui, what it declares and nothing else."""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD, DIST = ROOT / "build", ROOT / "dist"
VARIABLES = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def install(requirement: str, environment: Path) -> Path:
    """Make the environment unless it exists, install into it, and return the folder of its commands."""
    commands = environment / ("Scripts" if sys.platform == "win32" else "bin")
    if not commands.exists():
        venv.create(environment, with_pip=True)
    quietly = ["--quiet", "--no-compile", "--disable-pip-version-check"]
    subprocess.run([commands / "pip", "install", *quietly, requirement], env=VARIABLES, check=True)
    return commands
