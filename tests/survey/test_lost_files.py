"""A source that is shortened or disconnected while it is read gives an error, and the process lives."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import tfgui
from tests.survey.bricked.bricked_files import write_vds, write_zgy
from tfgui.survey import memory_map, source_file, write_segy
from tfgui.survey.source_file import Source

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows does not let an open source change")
guarded = pytest.mark.skipif(not memory_map._CAN_GUARD, reason="no file is mapped on this system")
CUBE = np.random.default_rng(0).normal(size=(70, 40, 400)).astype(np.float32)


@pytest.fixture
def volume(tmp_path):
    ilines, xlines = np.indices(CUBE.shape[:2]).reshape(2, -1) + 1
    write_segy(tmp_path / "a.sgy", CUBE.reshape(-1, 400), 0.004, ilines=ilines, xlines=xlines)
    return tmp_path / "a.sgy"


def after_the_check(monkeypatch, harm):
    """Harm the file at the worst moment: it has been checked, and its map is about to be read."""
    mapped = Source.mapped
    monkeypatch.setattr(Source, "mapped", lambda *args: (mapped(*args), harm())[0])


@pytest.mark.parametrize("plainly", [False, True])
@pytest.mark.parametrize("show", ["blend", "amplitude"])
def test_a_file_shortened_in_mid_read_is_named_as_the_cause(volume, monkeypatch, show, plainly):
    if plainly:
        monkeypatch.setattr(source_file, "map_file", lambda path, size: None)
    survey = tfgui.open_survey(volume)
    after_the_check(monkeypatch, lambda: os.truncate(volume, 100_000))
    with pytest.raises(tfgui.InputError, match=r"a\.sgy was shortened"):
        tfgui.map_values(survey, 0.8, show, freqs=[20, 30, 40])


@guarded
def test_a_disk_that_comes_back_leaves_no_zeros_as_data(volume):
    source, content = Source(volume), volume.read_bytes()
    data = source.mapped(np.array([0, 9000]), 4)
    os.truncate(volume, 0)
    assert not data[50_000:].any()
    volume.write_bytes(content)
    os.utime(volume, ns=(0, source.status.st_mtime_ns))
    with pytest.raises(tfgui.InputError, match="cut off from its disk"):
        source.gather(np.array([0, 9000]), 4)
    assert Source(volume).gather(np.array([0, 9000]), 4)[1].tobytes() == content[9000:9004]


@guarded
def test_a_file_is_mapped_once(volume):
    survey = tfgui.open_survey(volume)
    survey.read(survey.grid[:, 3])
    tfgui.map_values(survey, 0.8, "amplitude")
    assert Path("/proc/self/maps").read_text().count(str(volume)) == 1


@guarded
def test_the_guard_outlasts_other_handlers_and_leaves_other_bus_errors_fatal(volume):
    script = f"""
import faulthandler, os, pathlib, numpy as np
from tfgui.survey.memory_map import map_file
ours, other = map_file(pathlib.Path({str(volume)!r}), 99999), np.memmap({str(volume)!r}, mode="r")
ours.data
faulthandler.enable()
os.truncate({str(volume)!r}, 0)
print(ours.data.sum(), ours.lost, flush=True)
other.sum()
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=Path(__file__).parents[2], capture_output=True, timeout=100
    )
    assert (done.stdout, done.returncode) == (b"0 True\n", -signal.SIGBUS)
    assert done.stderr.count(b"Bus error") == 1


@pytest.mark.parametrize("spread", [300, 40_000, 3_000_000])
def test_plain_reads_give_the_bytes_of_the_file(volume, monkeypatch, spread):
    monkeypatch.setattr(source_file, "map_file", lambda path, size: None)
    content, random = np.fromfile(volume, np.uint8), np.random.default_rng(spread)
    for count in (1, 2, 7, 500):
        starts = random.integers(0, spread, count)
        expected = content[starts[:, None] + np.arange(90)]
        np.testing.assert_array_equal(Source(volume).gather(starts, 90), expected)


@pytest.mark.parametrize("write", [write_zgy, write_vds])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_bricked_file_shortened_in_mid_read_is_named_as_the_cause(tmp_path, monkeypatch, write, kept):
    path = write(tmp_path / "bricks", CUBE[..., :200])
    survey = tfgui.open_survey(path)
    store = survey._bricks._read.args[2]
    read, size = store.read, int(kept * path.stat().st_size)
    monkeypatch.setattr(store, "read", lambda *box: (os.truncate(path, size), read(*box))[1])
    with pytest.raises(tfgui.InputError, match="bricks was shortened"):
        survey.windows(survey.grid[66, :3], 70, 10)
