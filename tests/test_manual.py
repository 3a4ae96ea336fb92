"""The manual's examples run, and its links lead somewhere."""

import re
import shutil
from pathlib import Path

import pytest

from tests.manual import RELEASED_PAGES, examples, run
from tfgui.synthetic.demo import write_study

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RELEASED = [example for page in RELEASED_PAGES for example in examples(page)]


def to_run(page):
    """The examples that `tests/released` does not run, and those whose names or files they may use."""
    new = [example for example in examples(page) if example not in RELEASED]

    def is_used(old):
        if isinstance(old, str):
            return any(isinstance(example, str) for example in new)
        return any(old[at + 1] in str(new) for at, word in enumerate(old) if word in ("-o", "--removed"))

    return [example for example in examples(page) if example in new or is_used(example)]


@pytest.mark.parametrize("page", [page for page in PAGES if to_run(page)], ids=lambda page: page.name)
def test_the_examples_run(page, demo, tmp_path, monkeypatch, qapp):
    for path in demo:
        shutil.copy(path, tmp_path)
    if "demo-wells" in page.read_text("utf-8"):
        write_study(tmp_path)
    monkeypatch.chdir(tmp_path)
    run(to_run(page))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_exist(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_headings_find_them(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", page.read_text("utf-8")):
        headings = re.findall(r"^#+ (.*)", (page.parent / (name or page.name)).read_text("utf-8"), re.M)
        assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\(docs/([\w-]+\.md)\)", PAGES[0].read_text("utf-8")))
    assert listed == {page.name for page in PAGES[1:]}
