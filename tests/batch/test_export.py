"""Faults: each leaves a clear message and no partial file under a final name."""

import errno
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

from tests.batch.surveys import SAMPLES, header_byte, patch
from tfgui import InputError, open_survey
from tfgui.batch import blocks, decompose, filter_survey, partial_outputs, source_identity
from tfgui.errors import Cancelled
from tfgui.filters.recipes import HighPass

ROOT = Path(__file__).parents[2]
FREQS, BLOCKS = [20, 40], 18

# Dies without cleaning up, as a killed process does, once some blocks are in the journal.
KILLED = f"""
import os, pathlib, sys, time
from tfgui import open_survey
from tfgui.batch import decompose
from tfgui.batch import decomposition
from tfgui.batch import partial_outputs
from tfgui.batch import runners

decomposition.BLOCK_SAMPLES, partial_outputs.SAVE_EVERY, runners.CORES = {7 * SAMPLES}, 0, 1
out = pathlib.Path(sys.argv[2])

def die_midway(fraction):
    if any(partial_outputs.read_journal(path)[0] for path in out.glob("*.journal")):
        os._exit(9)
    time.sleep(fraction**2 * 20)  # however slow the disk, the journal is written before the end

decompose(open_survey(sys.argv[1]), out, {FREQS}, progress=die_midway)
"""


def contents(paths):
    return [path.read_bytes() for path in paths]


@pytest.fixture
def runs(monkeypatch):
    """The blocks that are computed from now on."""
    seen, run = [], blocks.BlockWork.run
    monkeypatch.setattr(blocks.BlockWork, "run", lambda *args: seen.append(args[2]) or run(*args))
    return seen


@pytest.fixture
def killed(survey, out):
    """The number of blocks that a killed export left in `out`."""
    assert (
        subprocess.run([sys.executable, "-c", KILLED, survey.path, out], cwd=ROOT, timeout=300).returncode
        == 9
    )
    assert not list(out.glob("*.sgy"))
    (journal,) = out.glob("*.journal")
    done = partial_outputs.read_journal(journal)[0]
    assert 0 < done < BLOCKS
    return done


@pytest.fixture
def abandoned(survey, out):
    """As `killed`, without the cost of a process: every block is done, and nothing is tidied."""

    def abandon(self, progress):
        self._save(BLOCKS, [])

    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setattr(partial_outputs.PartialOutputs, "finish", abandon)
        decompose(survey, out, FREQS)


def midway(action):
    """A progress callback that does `action` once, with part of the work done."""
    pending = [action]
    return lambda fraction: pending.pop()() if pending and fraction > 0 else None


def test_a_killed_export_resumes_and_gives_the_same_bytes(survey, out, tmp_path, killed, runs):
    resumed = decompose(survey, out, FREQS)
    assert len(runs) == BLOCKS - killed
    assert contents(resumed) == contents(decompose(survey, tmp_path / "straight", FREQS))
    assert sorted(out.iterdir()) == resumed


@pytest.mark.parametrize("change", ["nothing", "parameters", "source", "part"])
def test_an_unfinished_export_starts_again_if_anything_changed(
    survey, out, tmp_path, abandoned, runs, change
):
    window = {"cycles": 1.5} if change == "parameters" else {}
    if change == "source":
        patch(survey.path, header_byte(0, 241), bytes(400))
        survey = open_survey(survey.path)
    if change == "part":
        os.truncate(next(out.glob("*.part")), 4000)
    again = decompose(survey, out, FREQS, "sst", window)
    assert len(runs) == (0 if change == "nothing" else BLOCKS)
    assert contents(again) == contents(decompose(survey, tmp_path / "straight", FREQS, "sst", window))
    assert sorted(out.iterdir()) == again


@pytest.mark.parametrize(
    ("version", "notes"), [(1, []), (2, [("No ground roll was found.", "Shot", [3, 4])])]
)
def test_the_sample_journals_are_read_up_to_their_torn_lines(version, notes):
    sample = ROOT / "tests" / "samples" / f"export-v{version}.journal"
    assert partial_outputs.read_journal(sample) == (12, [90960, 90960], notes)


def test_progress_rises_to_one_on_the_callers_thread(survey, out):
    seen = []
    decompose(
        survey, out, FREQS, progress=lambda fraction: seen.append((fraction, threading.current_thread()))
    )
    fractions, threads = zip(*seen, strict=True)
    assert list(fractions) == sorted(fractions)
    assert any(0.1 < fraction < 0.9 for fraction in fractions)
    assert fractions[-1] == 1
    assert set(threads) == {threading.current_thread()}


@pytest.mark.parametrize("when", [0.01, 1.0])
def test_a_cancel_leaves_the_older_result_and_nothing_else(survey, out, monkeypatch, when):
    def cancel(fraction):
        if fraction >= when:
            raise Cancelled

    monkeypatch.setattr(partial_outputs, "SAVE_EVERY", 0)
    (out / "a.sgy").write_text("older")
    with pytest.raises(Cancelled):
        filter_survey(survey, HighPass(), out / "a.sgy", removed=out / "b.sgy", progress=cancel)
    assert [(path.name, path.read_text()) for path in out.iterdir()] == [("a.sgy", "older")]


def test_too_little_room_for_all_outputs_is_refused_before_any_work(survey, out, monkeypatch, runs):
    usage = shutil.disk_usage(out)._replace(free=int(1.5 * survey.path.stat().st_size))
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
    with pytest.raises(InputError, match=r"too full.*needs 0\.2 MB"):
        decompose(survey, out, FREQS)
    assert not runs
    assert not list(out.iterdir())
    assert decompose(survey, out, FREQS[:1])


@pytest.mark.skipif(sys.platform == "win32", reason="limits on file size are POSIX")
def test_a_write_refused_midway_leaves_nothing(survey, out):
    import resource

    decompose(survey, out.parent / "warm", FREQS)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)

    def limit(fraction):
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, limits[1]))

    try:
        with pytest.raises(InputError, match="larger than this disk allows"):
            decompose(survey, out, FREQS, progress=limit)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert not list(out.iterdir())


def test_a_disk_that_fills_as_the_files_are_flushed_leaves_nothing(survey, out, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="the disk is full"):
        decompose(survey, out, FREQS)
    assert not list(out.iterdir())


def test_a_read_only_folder_is_named_as_the_cause(survey, out, monkeypatch):
    def refuse(*arguments):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))

    out.chmod(0o555)
    if os.access(out, os.W_OK):  # as it is for root, and on Windows
        monkeypatch.setattr(os, "open", refuse)
    try:
        with pytest.raises(InputError, match="read-only"):
            decompose(survey, out, FREQS)
    finally:
        out.chmod(0o755)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not let an open source change")
@pytest.mark.parametrize(
    ("harm", "cause"), [(lambda path: os.truncate(path, 9000), "shortened"), (os.remove, "removed")]
)
def test_a_source_lost_midway_is_named_as_the_cause(survey, out, harm, cause):
    with pytest.raises(InputError, match=cause):
        decompose(survey, out, FREQS, progress=midway(lambda: harm(survey.path)))
    assert not list(out.iterdir())


@pytest.mark.parametrize(("freqs", "window"), [(FREQS, {}), (FREQS, {"cycles": 2}), ([10, 40], {})])
def test_a_second_export_to_a_name_is_refused_and_harms_nothing(survey, out, tmp_path, freqs, window):
    refused = []

    def rival():
        with pytest.raises(InputError, match=r"Hz\.sgy: another export") as caught:
            decompose(survey, out, freqs, "sst", window)
        refused.append(caught)

    written = decompose(survey, out, FREQS, progress=midway(rival))
    assert refused and sorted(out.iterdir()) == written
    assert contents(written) == contents(decompose(survey, tmp_path / "alone", FREQS))


def test_the_lock_of_another_process_holds_until_it_is_killed(survey, out):
    script = "import sys, pathlib, tfgui.batch.file_locks as l\n"
    script += "with l.locked_outputs([pathlib.Path(sys.argv[1])]): input('.')"
    command = [sys.executable, "-c", script, out / "a.sgy"]
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as rival:
        try:
            assert rival.stdout.read(1) == b"."
            with pytest.raises(InputError, match="another export"):
                filter_survey(survey, HighPass(), out / "a.sgy")
        finally:
            rival.kill()
    assert filter_survey(survey, HighPass(), out / "a.sgy") == list(out.iterdir())


def forge(path, how="in place"):
    """Other samples under the same size and time."""
    status, content = path.stat(), bytearray(path.read_bytes())
    content[-400:] = bytes(400)
    if how == "in place":
        patch(path, 0, content)
    else:
        path.with_suffix(".new").write_bytes(content)
        path.with_suffix(".new").replace(path)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


@pytest.fixture(params=["times tell", "only the content tells"])
def any_system(request, monkeypatch):
    """Windows does not tell when a file last changed."""
    if request.param == "only the content tells":
        monkeypatch.setattr(source_identity, "_stamp", lambda status: ())


@pytest.mark.parametrize("how", ["in place", "by renaming"][: 1 if sys.platform == "win32" else 2])
def test_a_source_replaced_midway_with_its_size_and_time_is_refused(survey, out, any_system, how):
    with pytest.raises(InputError, match="changed while"):
        decompose(survey, out, FREQS, progress=midway(lambda: forge(survey.path, how)))
    assert not list(out.iterdir())


def test_a_source_replaced_before_the_resume_is_done_anew(survey, out, tmp_path, abandoned, runs):
    forge(survey.path)
    survey = open_survey(survey.path)
    again = decompose(survey, out, FREQS)
    assert len(runs) == BLOCKS
    assert contents(again) == contents(decompose(survey, tmp_path / "straight", FREQS))


@pytest.fixture
def older(survey, out):
    paths = [out / f"{survey.name}_sst_{freq}Hz.sgy" for freq in FREQS]
    for path in paths:
        path.write_text("older")
    return paths


@pytest.fixture
def hold(monkeypatch):
    """Opens a file as a viewer would. Windows then refuses to rename it, and elsewhere that is played."""
    held, replace = {}, Path.replace

    def guarded(path, target):
        if any(name in held and not held[name].closed for name in (path, target)):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        return replace(path, target)

    if sys.platform != "win32":
        monkeypatch.setattr(Path, "replace", guarded)
    yield lambda path: held.setdefault(path, path.open("rb"))
    for file in held.values():
        file.close()


def test_an_older_result_that_is_open_is_refused_before_the_work(survey, out, older, hold, runs):
    hold(older[1])
    with pytest.raises(InputError, match=r"40Hz\.sgy: it is open"):
        decompose(survey, out, FREQS)
    assert not runs and sorted(out.iterdir()) == older


def test_an_older_result_opened_midway_mixes_nothing_and_costs_nothing(survey, out, older, hold, runs):
    viewer = []
    with pytest.raises(InputError, match=r"40Hz\.sgy.*in use.*again"):
        decompose(survey, out, FREQS, progress=midway(lambda: viewer.append(hold(older[1]))))
    assert contents(older) == [b"older"] * 2
    viewer[0].close()
    assert decompose(survey, out, FREQS) == sorted(out.iterdir())
    assert len(runs) == BLOCKS
    assert contents(older) == contents(decompose(survey, out.parent / "straight", FREQS))


def test_a_resume_on_a_full_disk_keeps_the_earlier_work(survey, out, abandoned, runs):
    with pytest.MonkeyPatch.context() as monkeypatch, pytest.raises(InputError, match="too full"):
        usage = shutil.disk_usage(out)._replace(free=-1)
        monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
        decompose(survey, out, FREQS)
    assert decompose(survey, out, FREQS) and not runs


@pytest.mark.skipif(sys.platform == "win32", reason="SMB needs no such locks")
def test_a_worker_writes_only_within_whole_pages_that_it_has_locked(survey, out, monkeypatch):
    import fcntl

    part, locked, lockf = out / "a.part", [], fcntl.lockf
    part.touch()

    def record(file, kind, length, start):
        locked.append((kind, start, start + length, part.stat().st_size))
        lockf(file, kind, length, start)

    monkeypatch.setattr(fcntl, "lockf", record)
    task = blocks.BlockWork(lambda *_: [np.ones((2, SAMPLES))], (blocks.Destination(out / "a", part),))
    task.run(survey, blocks.Block(np.array([0, 1]), np.array([200, 70])), lambda _: None, shared=True)
    assert locked == [(fcntl.LOCK_EX, 65536, 4 * 65536, 0)]  # traces 70 to 200 are bytes 76,400 to 212,640
    assert part.stat().st_size == 212_640
