import gc

import pytest
from PySide6.QtCore import Qt

from tests.gui.driver import Driver
from tests.surveys import tone_cube
from tfgui.gui.shell.main_window import MainWindow
from tfgui.project.preferences import Preferences


@pytest.fixture(autouse=True)
def collect_on_the_gui_thread():
    """As the app does: a collection on a worker thread would destroy Qt objects there."""
    gc.disable()
    gc.freeze()  # so that a collection walks only what this test made
    yield
    gc.collect()
    gc.unfreeze()
    gc.enable()


@pytest.fixture
def new_window(qtbot):
    """Makes windows, each with its driver, and closes them afterwards. They scan no volume unless asked."""
    windows = []

    def make(preferences=None, atlas=False):
        windows.append(window := MainWindow((preferences or Preferences()).but(atlas_view=atlas)))
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(1500, 950)
        return Driver(window)

    yield make
    for window in windows:
        window.close_anyway()
        window.deleteLater()
    qtbot.wait(1)


@pytest.fixture
def user(new_window):
    """At an empty window."""
    return new_window()


@pytest.fixture
def interpreter(user, demo):
    """With the demo survey and its horizon open."""
    user.drop(*demo)
    return user


@pytest.fixture
def tones(user, tmp_path):
    """On a time slice of a cube of known tones, at 20, 30 and 40 Hz and with a hole at (12, 101)."""
    user.drop(tone_cube(tmp_path / "tones.sgy", holes=[(12, 101)]))
    user.state.without_undo(rgb=(20.0, 30.0, 40.0), window={"cycles": 2.0}, fmax=60.0, follow=False)
    user.wait()
    return user
