import importlib.util
import sys

import numba
import pytest

from tfgui import compiling
from tfgui.folders import cache_folder

SOURCE = "from tfgui.compiling import compiled\nN = {}\n@compiled\ndef add(x):\n    return x + N\n"


@pytest.fixture
def start(tmp_path, monkeypatch):
    """A kernel as a new process would find it."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(compiling, "KERNELS", [])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def load(number=1):
        (tmp_path / "sums.py").write_text(SOURCE.format(number))
        spec = importlib.util.spec_from_file_location("sums", tmp_path / "sums.py")
        monkeypatch.setitem(sys.modules, "sums", module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        compiling._sources.cache_clear()
        return module.add

    return load


def is_loaded(add):
    assert add(1) == 2
    return not add.stats.cache_misses


def test_a_kernel_is_compiled_once_and_again_when_its_source_changes(start, tmp_path):
    assert [is_loaded(start()) for _ in range(2)] == [False, True]
    assert start(5)(1) == 6
    assert len(list(tmp_path.rglob("*.bin"))) == 1


def test_damaged_code_is_compiled_again(start, tmp_path):
    start()(1)
    (kept,) = tmp_path.rglob("*.bin")
    kept.write_bytes(kept.read_bytes()[:2000] + bytes(50) + kept.read_bytes()[2050:])
    assert [is_loaded(start()) for _ in range(2)] == [False, True]


def test_an_install_that_cannot_be_written_uses_the_home_and_without_one_still_works(
    start, tmp_path, monkeypatch
):
    (tmp_path / "__pycache__").touch()  # a file in the way stops even root
    assert [is_loaded(start()) for _ in range(2)] == [False, True]
    assert list(cache_folder().rglob("*.bin"))
    monkeypatch.setenv("TFGUI_HOME", str(tmp_path / "__pycache__"))
    assert [is_loaded(start()) for _ in range(2)] == [False, False]


def test_shipped_code_is_used_only_by_a_processor_of_its_family(start, tmp_path, monkeypatch):
    add = start()
    add(1)
    monkeypatch.setattr(compiling, "SHIPPED", (tmp_path / "__pycache__").rename(tmp_path / "kernels"))
    monkeypatch.setattr(compiling, "families", lambda: [add._cache._processor])
    assert is_loaded(start())
    monkeypatch.setattr(compiling, "families", lambda: [("another", "")])
    assert not is_loaded(start())
