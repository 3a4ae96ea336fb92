import errno
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tfgui import InputError
from tfgui.atomic import replacing, write_text


def test_a_full_disk_keeps_the_old_file_and_leaves_nothing_else(tmp_path):
    path = tmp_path / "Ålesund picks.csv"
    path.write_text("old")
    with pytest.raises(InputError, match="disk is full"), replacing(path) as temporary:
        temporary.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_an_input_is_not_overwritten_under_another_name(tmp_path):
    source, link = tmp_path / "survey.sgy", tmp_path / "link.sgy"
    source.write_text("data")
    link.hardlink_to(source)
    with pytest.raises(InputError, match="is an input"):
        write_text(link, "new", [source])
    assert source.read_text() == "data"


def test_a_missing_folder_is_named_as_the_cause(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        write_text(tmp_path / "absent" / "a.txt", "new")


def test_what_a_killed_writer_left_goes_with_the_next_save(tmp_path):
    script = (
        "import os, pathlib, sys, tfgui.atomic as a\nwith a.replacing(pathlib.Path(sys.argv[1])): os._exit(9)"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path / "a.tfproj"], cwd=Path(__file__).parents[1])
    assert len(list(tmp_path.iterdir())) == 1
    with replacing(tmp_path / "live.txt") as live:
        write_text(tmp_path / "b.tfproj", "new")
        assert set(tmp_path.iterdir()) == {live, tmp_path / "b.tfproj"}


def test_temporary_files_of_unknown_writers_go_only_once_they_are_old(tmp_path):
    ours = [tmp_path / ".a.txt.0123abcd.part", tmp_path / ".b.txt.tfgui-00000000-7.0123abcd.part"]
    others = [tmp_path / ".film.mkv.0123abcd.part", tmp_path / "a.txt.0123456789ab.part"]
    for age, kept in ((60, ours + others), (7200, others)):
        for path in ours + others:
            path.touch()
            os.utime(path, (time.time() - age,) * 2)
        write_text(tmp_path / "a.txt", "new")
        assert set(tmp_path.glob("*.part")) == set(kept)
