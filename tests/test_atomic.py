import errno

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
