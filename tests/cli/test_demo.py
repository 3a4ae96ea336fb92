import shutil
from pathlib import Path

import pytest

import tfgui.synthetic.demo as generator

NAMES = ["demo-horizon.txt", "demo.sgy", "demo.tfproj"]
STUDY = ["demo-reservoir.txt", "demo-wells"]


@pytest.fixture(autouse=True)
def made_once(demo, monkeypatch):
    monkeypatch.setattr(generator, "write_demo", lambda to, _: [Path(shutil.copy(path, to)) for path in demo])


def test_a_second_run_keeps_what_was_edited_and_restores_what_is_missing(tfgui, folder):
    tfgui("demo -o talk")
    for name in ("demo.tfproj", "demo-horizon.txt"):
        (folder / "talk" / name).write_text("edited")
    (folder / "talk" / "demo.sgy").unlink()
    notes = tfgui("demo -o talk").err.splitlines()
    assert len(notes) == 2 and all("is kept" in note for note in notes)
    assert sorted(path.name for path in (folder / "talk").iterdir()) == sorted([*NAMES, *STUDY])
    assert {(folder / "talk" / name).read_text() for name in NAMES[::2]} == {"edited"}


def test_a_survey_of_the_same_name_is_kept_and_gets_no_project(tfgui, folder):
    own = Path(shutil.copy("cube.sgy", "demo.sgy"))
    assert "demo.tfproj is not written" in tfgui("demo -o .").err
    assert own.read_bytes() == Path("cube.sgy").read_bytes()
    assert not Path("demo.tfproj").exists()
