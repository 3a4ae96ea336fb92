import pytest

from tests.survey.horizons.surveys import volume
from tfgui.survey.horizons import read_horizon


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TFGUI_HOME", str(tmp_path_factory.mktemp("home")))
        return volume(tmp_path_factory.mktemp("survey"))


@pytest.fixture
def read(tmp_path, survey):
    """Read text or bytes as a horizon file."""

    def read(content, on=survey, reader=read_horizon, **options):
        path = tmp_path / "top.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return reader(path, on, **options)

    return read
