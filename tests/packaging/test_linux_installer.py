"""The archive and its scripts, around a stand-in for the app that records how it was called."""

import os
import shutil
import subprocess
import sys
import tarfile

import pytest
from installers import pack_for_linux

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the scripts are for Linux")


@pytest.fixture
def home(tmp_path):
    return tmp_path / "Åse's $home & co"


@pytest.fixture
def run(home):
    def run(*command):
        variables = {"HOME": str(home), "PATH": os.defpath}
        return subprocess.run(command, env=variables, capture_output=True, text=True)

    return run


@pytest.fixture
def unpacked(tmp_path):
    app = tmp_path / "built"
    resources = app / "_internal" / "tfgui" / "resources"
    resources.mkdir(parents=True)
    (resources / "icon.png").touch()
    (resources / "NOTICES.txt").write_text("notices")
    (app / "tfgui").write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    (app / "tfgui").chmod(0o700)
    pack_for_linux(app, tmp_path / "app.tar.gz")
    (tmp_path / "my downloads").mkdir()
    subprocess.run(["tar", "-xf", tmp_path / "app.tar.gz", "-C", tmp_path / "my downloads"], check=True)
    return tmp_path / "my downloads" / "tfgui"


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"needs {program}")


def test_anyone_can_run_what_is_in_the_archive(unpacked, tmp_path):
    with tarfile.open(tmp_path / "app.tar.gz") as archive:
        modes = {member.name: member.mode for member in archive}
    assert modes["tfgui/tfgui"] == modes["tfgui/install.sh"] == 0o755
    assert modes["tfgui/NOTICES.txt"] == 0o644


def test_the_command_works_after_the_download_is_deleted(unpacked, home, run):
    assert run(unpacked / "install.sh").returncode == 0
    shutil.rmtree(unpacked)
    assert run(home / ".local/bin/tfgui", "a b.sgy").stdout == "a b.sgy\n"


@needs("desktop-file-validate")
@needs("update-mime-database")
def test_the_desktop_learns_which_files_tfgui_opens(unpacked, home, run):
    run(unpacked / "install.sh")
    data = home / ".local/share"
    checked = run("desktop-file-validate", data / "applications/tfgui.desktop")
    assert (checked.returncode, checked.stdout) == (0, "")
    globs, openers = (data / "mime/globs").read_text(), (data / "applications/mimeinfo.cache").read_text()
    for kind, ending in (("x-segy", "sgy"), ("x-segy", "segy"), ("x-tfgui-project", "tfproj")):
        assert f"application/{kind}:*.{ending}" in globs
        assert f"application/{kind}=tfgui.desktop" in openers


@needs("gio")
def test_the_desktop_entry_passes_a_file_to_the_app(unpacked, home, run, tmp_path):
    run(unpacked / "install.sh")
    survey = tmp_path / "north sea.sgy"
    assert (
        run("gio", "launch", home / ".local/share/applications/tfgui.desktop", survey).stdout == f"{survey}\n"
    )


def test_installing_again_replaces_the_old_version_whole(unpacked, home, run):
    run(unpacked / "install.sh")
    app = home / ".local/share/tfgui"
    (app / "_internal/old.so").touch()
    assert run(unpacked / "install.sh").returncode == 0
    assert not (app / "_internal/old.so").exists()
    assert run(app / "install.sh").returncode == 0
    assert (app / "tfgui").exists()


def test_what_is_not_ours_is_left_alone(unpacked, home, run):
    command, notes = home / ".local/bin/tfgui", home / ".local/share/tfgui/notes.txt"
    for path in (command, notes):
        path.parent.mkdir(parents=True)
        path.write_text("mine")
    assert "is in the way" in run(unpacked / "install.sh").stderr
    assert run(unpacked / "uninstall.sh").returncode == 2
    assert notes.read_text() == "mine"
    shutil.rmtree(notes.parent)
    assert "left as it is" in run(unpacked / "install.sh").stdout
    assert run(unpacked / "uninstall.sh").returncode == 0
    assert command.read_text() == "mine"


def test_uninstalling_leaves_nothing_of_the_app(unpacked, home, run):
    run(unpacked / "install.sh")
    assert run(home / ".local/share/tfgui/uninstall.sh").returncode == 0
    assert list(home.rglob("*tfgui*")) == []
