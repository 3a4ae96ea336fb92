import numpy as np
import pytest

from tests.interpret.beds.channels import channel


@pytest.fixture(scope="session")
def sand(tmp_path_factory):
    """A generated channel, with the path of its top's file as `horizon`."""
    folder = tmp_path_factory.mktemp("sand")
    made = channel(folder, 3, shape=(40, 50))
    rows, columns = np.indices(made.top.shape).reshape(2, -1)
    made.horizon = folder / "Top.txt"
    table = np.column_stack([100 + rows, 300 + columns, 1000 * made.top.ravel()])
    np.savetxt(made.horizon, table, "%d %d %.3f", header="Inline Crossline Time (ms)")
    return made


@pytest.fixture
def geologist(user, sand):
    """On the blend of that channel's top."""
    user.drop(sand.survey.path, sand.horizon)
    user.state.without_undo(rgb=(20.0, 35.0, 50.0))
    user.wait()
    return user
