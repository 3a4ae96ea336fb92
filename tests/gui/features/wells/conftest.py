import pytest

from tests.wells.earth import write_cube, write_well


@pytest.fixture
def surveyor(user, tmp_path):
    """With a cube whose reflections are 12 ms later than the well's, and a map at 800 ms."""
    user.drop(write_cube(tmp_path / "cube.sgy"))
    user.state.without_undo(follow=False, time=0.8, map_shows="amplitude")
    user.wait()
    return user


@pytest.fixture
def well_files(tmp_path):
    """Logs, checkshots, tops and deviation."""
    return write_well(tmp_path)
