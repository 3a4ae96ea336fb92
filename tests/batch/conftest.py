import pytest

from tests.batch.surveys import SAMPLES, volume
from tfgui.batch import decomposition


@pytest.fixture
def survey(tmp_path):
    return volume(tmp_path / "Ålesund 地震.sgy")


@pytest.fixture
def out(tmp_path):
    (tmp_path / "out [1]").mkdir()
    return tmp_path / "out [1]"


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    """So that even a small survey is cut into many, and not along its lines."""
    monkeypatch.setattr(decomposition, "BLOCK_SAMPLES", 7 * SAMPLES)
