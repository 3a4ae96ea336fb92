"""Putting a fresh table between its two markers in a page of the manual."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[1]


def replace_table(page: str, name: str, table: str) -> None:
    path, start, end = DOCS / page, f"<!-- {name} -->", "<!-- end -->"
    new = f"{start}\n\n{table.strip()}\n\n{end}"
    text, found = re.subn(
        f"{start}.*?{end}", lambda _: new, path.read_text("utf-8"), count=1, flags=re.DOTALL
    )
    if not found:
        raise ValueError(f"{page} has no {start}")
    path.write_text(text, "utf-8", newline="\n")
