"""Remake the manual's tables: `python -m tests.benchmarks [NAME...]`, on a quiet machine.

A table lies between `<!-- NAME -->` and `<!-- end -->` in one of the pages, and is what the module NAME of
this folder prints; `NAME-PART` passes it that argument. Without names, all of performance.md is remade.
"""

import re
import subprocess
import sys
import time
from pathlib import Path

from docs.remake._tables import DOCS, replace_table

HERE = Path(__file__).parent
PAGES = {
    name: page
    for page in ("performance.md", "validation.md")
    for name in re.findall(r"<!-- ([\w-]+) -->", (DOCS / page).read_text("utf-8"))
    if (HERE / f"{name.split('-')[0]}.py").exists()
}

names = sys.argv[1:] or [name for name, page in PAGES.items() if page == "performance.md"]
if unknown := [name for name in names if name not in PAGES]:
    sys.exit(f"There is no benchmark {unknown[0]}. Choose from {', '.join(PAGES)}.")
failed = []
for name in names:
    module, *parts = name.split("-")
    command, start = [sys.executable, "-X", "utf8", "-m", f"tests.benchmarks.{module}", *parts], time.time()
    done = subprocess.run(command, cwd=HERE.parents[1], stdout=subprocess.PIPE, encoding="utf-8")
    print(f"{done.stdout}\n{name} took {time.time() - start:.0f} s.\n", flush=True)
    if done.returncode:
        failed.append(name)
    else:
        replace_table(PAGES[name], name, done.stdout)
if failed:
    sys.exit(f"These failed, and their tables are as they were: {', '.join(failed)}.")
