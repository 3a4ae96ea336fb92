import re
import shutil
from pathlib import Path

import pytest

from tfgui.cli import main
from tfgui.project.sources import open_data
from tfgui.project.store import load_project, save_project

SAMPLE = Path(__file__).parents[1] / "samples" / "study-2"


@pytest.fixture
def study(tmp_path):
    path = shutil.copytree(SAMPLE, tmp_path / "study") / "study.tfproj"
    project = open_data(load_project(path)).project
    save_project(path, project.but(**project.holding(project.wells[0].shifted(0.008))))
    return path


def add_to_last_column(path, amount):
    last = re.compile(r"(?m)^(\d.*[ ,])([\d.]+)$")
    path.write_text(last.sub(lambda row: f"{row[1]}{float(row[2]) + amount:g}", path.read_text()))


def test_files_that_are_only_written_again_pass_in_silence(study):
    for name in ("base.txt", "A-1-checkshots.txt"):
        add_to_last_column(study.with_name(name), 0)
    assert open_data(load_project(study)).notes == []


def test_a_moved_horizon_is_announced_until_the_project_is_saved(study):
    add_to_last_column(study.with_name("base.txt"), 20)
    data = open_data(load_project(study))
    (said,) = data.notes
    assert "has changed: its values lie 20 ms deeper on average" in said
    save_project(study, data.project)
    assert open_data(load_project(study)).notes == []


def test_the_report_command_announces_a_moved_horizon_too(study, qapp, capsys):
    project = open_data(load_project(study)).project
    save_project(study, project.but(captures=project.captures[:1], bodies=(), wells=()))
    add_to_last_column(study.with_name("base.txt"), 20)
    assert main(["report", str(study), "-o", str(study.with_suffix(".pdf"))]) == 0
    assert "20 ms deeper" in capsys.readouterr().err


def test_moved_checkshots_are_announced_with_the_shift_that_they_outdate(study):
    add_to_last_column(study.with_name("A-1-checkshots.txt"), 30)
    (said,) = open_data(load_project(study)).notes
    assert said.startswith("The files of A-1 have changed") and "ms was found with the old ones" in said


def test_a_change_is_still_noticed_after_a_save_without_the_file(study):
    away = study.with_name("base.txt").rename(study.with_name("away.txt"))
    save_project(study, open_data(load_project(study)).project)
    add_to_last_column(away.rename(study.with_name("base.txt")), -4)
    assert "4 ms shallower" in open_data(load_project(study)).notes[0]
