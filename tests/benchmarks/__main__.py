"""Remake the manual's benchmarks: `python -m tests.benchmarks [NAME...]`, on a quiet machine."""

import subprocess
import sys
from pathlib import Path

from docs.remake._tables import DOCS, replace_table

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
    "fan",
)

for name in sys.argv[1:] or NAMES:
    if name not in NAMES:
        sys.exit(f"There is no benchmark {name}. Choose from {', '.join(NAMES)}.")
    command = [sys.executable, "-X", "utf8", "-m", f"tests.benchmarks.{name}"]
    done = subprocess.run(
        command, cwd=Path(__file__).parents[2], stdout=subprocess.PIPE, encoding="utf-8", check=True
    )
    print(done.stdout, flush=True)
    is_speed = f"<!-- {name} -->" in (DOCS / "performance.md").read_text("utf-8")
    replace_table("performance.md" if is_speed else "validation.md", name, done.stdout)
