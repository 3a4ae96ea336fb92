import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests import renamed

if "PYTEST_XDIST_WORKER" in os.environ:  # idle BLAS threads would spin on the other worker's core
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
renamed.install()

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

DATA = Path(__file__).parents[2] / "shared" / "data"


def pytest_addoption(pluginmanager):
    """The only hook that comes before pytest-qt imports Qt."""
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        from tests.without_qt import WithoutQt

        plugin = WithoutQt(error)
        if os.environ.get("CI"):
            raise pytest.UsageError(f"In CI the Qt tests must run. {plugin.advice}") from error
        pluginmanager.set_blocked("pytest-qt")
        pluginmanager.register(plugin)


@pytest.fixture(autouse=True)
def own_home(tmp_path_factory, monkeypatch):
    """Keep every test away from the user's settings and caches, and from each other's."""
    monkeypatch.setenv("TFGUI_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture(autouse=True)
def stacks_solved_once(request, monkeypatch):
    """Many tests open the same demo. Those of the numerics themselves always solve its layers anew."""
    if Path(__file__).with_name("interpret") not in request.path.parents:
        from tests.solved_stacks import remember_stacks

        remember_stacks(monkeypatch)


@pytest.fixture(scope="session")
def data():
    """The folder of public seismic data beside the checkout."""
    if not DATA.is_dir():
        pytest.skip("the public data is not beside this checkout")
    return DATA


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """Paths of the demo survey and its horizon. Shared, so do not change the files."""
    from tfgui.synthetic.demo import write_demo

    return write_demo(tmp_path_factory.mktemp("demo"))


@pytest.fixture(scope="session")
def demo_study(demo, tmp_path_factory):
    """A folder with the demo survey, with its second horizon and its wells too. Shared like `demo`."""
    from tfgui.synthetic.demo import write_study

    folder = tmp_path_factory.mktemp("study")
    for path in demo:
        shutil.copy(path, folder)
    write_study(folder)
    return folder


@pytest.fixture
def demo_folder(demo_study, tmp_path, monkeypatch):
    """A copy of `demo_study`, as the working folder."""
    monkeypatch.chdir(shutil.copytree(demo_study, tmp_path, dirs_exist_ok=True))
    return tmp_path
