"""The examples of version 1.0's manual still run. `manual/` holds them as they were released."""

import shutil

import pytest

from tests.manual import RELEASED_PAGES, examples, run


@pytest.mark.parametrize("page", RELEASED_PAGES, ids=lambda page: page.name)
def test_the_released_examples_run(page, demo, tmp_path, monkeypatch, qapp):
    for path in demo:
        shutil.copy(path, tmp_path)
    monkeypatch.chdir(tmp_path)
    chosen = list(examples(page))
    run(chosen)
    outputs = [words[words.index("-o") + 1] for words in chosen if isinstance(words, list) and "-o" in words]
    assert chosen and [name for name in outputs if not (tmp_path / name).exists()] == []
