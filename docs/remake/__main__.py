"""Remake the manual's pictures and tables: `python -m docs.remake [NAME...]`."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

NAMES = sorted(
    path.stem for path in Path(__file__).parent.glob("[!_]*.py") if "def main(" in path.read_text("utf-8")
)

for name in sys.argv[1:] or NAMES:
    if name not in NAMES:
        sys.exit(f"There is no {name}. Choose from {', '.join(NAMES)}.")
    print(name, flush=True)
    # Each in a process and a home of its own, so that no picture shows another's state or the user's.
    with tempfile.TemporaryDirectory() as home:
        environment = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "TFGUI_HOME": home}
        command = [sys.executable, "-c", f"from docs.remake.{name} import main; main()"]
        subprocess.run(command, cwd=Path(__file__).parents[2], env=environment, check=True)
