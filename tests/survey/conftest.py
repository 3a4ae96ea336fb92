import pytest


@pytest.fixture
def sgy(tmp_path):
    """Where a test writes its file. The name has spaces and letters from three alphabets."""
    return tmp_path / "Snøhvit съёмка 地震 1.sgy"
