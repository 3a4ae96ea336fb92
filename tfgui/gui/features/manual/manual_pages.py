"""The Markdown pages of the manual: reading them, their sections, and searching them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from tfgui.errors import InputError
from tfgui.folders import resource

# The order of the contents. A page that is in neither list comes between them.
_FIRST = (
    "tutorial",
    "import",
    "atlas",
    "leads",
    "horizons",
    "picking",
    "methods",
    "well-files",
    "wells",
    "depth",
    "3d",
)
_LAST = ("install", "limits", "scripting", "cluster", "validation", "papers", "performance", "architecture")
_HEADING = re.compile(r"(#{1,6}) +(.*)")
_LINK = re.compile(r"!?\[([^\]]*)\]\([^)]*\)")
_EXCERPT = 110  # letters


@dataclass(frozen=True)
class Section:
    page: str
    level: int  # of its heading, from 1
    heading: str
    anchor: str
    text: str  # without markup


@dataclass(frozen=True)
class ManualPage:
    name: str  # of its file, such as "wells.md"
    markdown: str
    sections: tuple[Section, ...]

    @property
    def title(self) -> str:
        return self.sections[0].heading if self.sections else self.name

    @property
    def pictures(self) -> list[str]:
        return re.findall(r"!\[[^\]]*\]\(([^)\s]+)", self.markdown)


def manual_folder() -> Path:
    """Return where the pages are: among the resources once installed, and in `docs` in a checkout."""
    installed = resource("manual")
    return installed if installed.is_dir() else installed.parents[1] / "docs"


def read_manual(folder: Path) -> dict[str, ManualPage]:
    """Read every page, by its file's name, in the order of the contents."""
    order = {name: n - len(_FIRST) for n, name in enumerate(_FIRST)} | {
        name: n for n, name in enumerate(_LAST, 1)
    }
    paths = sorted(folder.glob("*.md"), key=lambda path: (order.get(path.stem, 0), path.name))
    if not paths:
        raise InputError(f"The manual is not in {folder}. Install tfgui again.")
    texts = {path.name: path.read_text("utf-8") for path in paths}
    return {name: ManualPage(name, text, tuple(_sections(name, text))) for name, text in texts.items()}


def anchors(headings: Iterable[str]) -> Iterator[str]:
    """Name headings as links do on GitHub, where the second "Limits" is "limits-1"."""
    seen: Counter[str] = Counter()
    for heading in headings:
        name = re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")
        yield f"{name}-{seen[name]}" if seen[name] else name
        seen[name] += 1


def _plain(markdown: str) -> str:
    words = re.sub(r"[*`]|-{3,}", "", _LINK.sub(r"\1", markdown))
    return " ".join(words.replace("|", " ").split())


def _sections(page: str, markdown: str) -> Iterator[Section]:
    found: list[tuple[int, str, list[str]]] = []
    in_code = False
    for line in markdown.splitlines():
        if line.startswith("```"):
            in_code = not in_code
        elif not in_code and (heading := _HEADING.fullmatch(line)):
            found.append((len(heading[1]), _plain(heading[2]), []))
        elif found:
            found[-1][2].append(line)
    for (level, title, lines), anchor in zip(found, anchors(each[1] for each in found), strict=True):
        yield Section(page, level, title, anchor, _plain(" ".join(lines)))


def search(pages: Iterable[ManualPage], query: str) -> list[tuple[Section, str]]:
    """Find the sections that hold every word, each with an excerpt. Those headed by the words come first."""
    words = query.lower().split()
    hits = []
    for page in pages if words else ():
        for section in page.sections:
            heading, text = section.heading.lower(), section.text.lower()
            if all(word in heading or word in text for word in words):
                at = text.find(phrase) if (phrase := " ".join(words)) in text else text.find(words[0])
                start = section.text.rfind(" ", 0, max(at - _EXCERPT // 3, 0)) + 1
                excerpt = "…" * bool(start) + section.text[start : start + _EXCERPT]
                rank = -sum(word in heading for word in words), phrase not in text
                hits.append((rank, section, excerpt + "…" * (start + _EXCERPT < len(text))))
    return [(section, excerpt) for _, section, excerpt in sorted(hits, key=lambda hit: hit[0])]
