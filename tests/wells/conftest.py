import pytest

import tfgui


@pytest.fixture(scope="session")
def files(data):
    return data / "wells"


@pytest.fixture(scope="session")
def volve(files):
    return tfgui.read_well(
        logs=files / "volve/19A-logs.csv",
        deviation=files / "volve/19A-deviation.txt",
        checkshots=files / "volve/19A-checkshot.txt",
        head=(437506, 6477887.5),
    )


@pytest.fixture
def write(tmp_path):
    def written(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written
