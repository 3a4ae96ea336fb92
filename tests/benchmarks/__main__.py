"""Remake the manual's benchmarks: `python -m tests.benchmarks [NAME...]`, on a quiet machine."""

import subprocess
import sys
from pathlib import Path

from docs.remake._tables import replace_table

NAMES = (
    "peers",
    "blend",
    "reading",
    "files",
    "start",
    "window",
    "scrub",
    "memory",
    "scale",
    "layers",
    "edges",
)

for name in sys.argv[1:] or NAMES:
    if name not in NAMES:
        sys.exit(f"There is no benchmark {name}. Choose from {', '.join(NAMES)}.")
    command = [sys.executable, "-X", "utf8", "-m", f"tests.benchmarks.{name}"]
    done = subprocess.run(
        command, cwd=Path(__file__).parents[2], stdout=subprocess.PIPE, encoding="utf-8", check=True
    )
    print(done.stdout, flush=True)
    replace_table("validation.md" if name == "layers" else "performance.md", name, done.stdout)
