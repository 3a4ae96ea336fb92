"""A real scheduler and two worker processes, on the loopback address only."""

import json
import os
import socket
import struct
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest

from tests.batch.surveys import patch, volume
from tests.channel_cubes import channel_cube, write_cube
from tfgui import open_survey
from tfgui.batch import cluster, decompose, filter_survey, partial_outputs, source_identity
from tfgui.batch.scanning import atlas_of
from tfgui.cli import main
from tfgui.filters.recipes import Denoise
from tfgui.interpret.atlas import atlas_making

distributed = pytest.importorskip("distributed")

ROOT = Path(__file__).parents[2]
HOST = "127.0.0.1"
PATIENCE = 120  # s
QUIET = ["--host", HOST, "--no-dashboard", "--dashboard-address", f"{HOST}:0"]


class Loopback:
    """Every process ends by itself if it is left behind."""

    def __init__(self, folder, stack):
        self.folder, self.stack, self.workers = folder, stack, []
        file = folder / "scheduler.json"
        self.scheduler = self.start(
            "scheduler", "--port", "0", "--scheduler-file", file, "--idle-timeout", "300s"
        )
        deadline = time.monotonic() + PATIENCE
        while not (file.exists() and file.read_text().endswith("}")):
            assert time.monotonic() < deadline and self.scheduler.poll() is None, (
                "the scheduler did not start"
            )
            time.sleep(0.05)
        self.address = json.loads(file.read_text())["address"]

    def start(self, role, *words, without=None):
        environment = os.environ | {
            "TFGUI_HOME": str(self.folder),
            "DASK_TEMPORARY_DIRECTORY": str(self.folder),
        }
        log = self.stack.enter_context((self.folder / f"{role}.log").open("ab"))
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *words, *QUIET]
        if without:
            hide = f"import runpy, sys; sys.modules[{without!r}] = None"
            command[1:3] = ["-c", f"{hide}; runpy.run_module({command[2]!r}, run_name='__main__')"]
        process = subprocess.Popen(command, cwd=ROOT, env=environment, stdout=log, stderr=log)
        self.stack.callback(process.wait, PATIENCE)
        self.stack.callback(process.kill)
        return process

    def staff(self, count):
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) < count:
            words = ["--no-nanny", "--nthreads", "1", "--death-timeout", "30"]
            self.workers.append(self.start("worker", self.address, *words))
        with self.client() as client:
            client.wait_for_workers(count, PATIENCE)

    def client(self):
        return distributed.Client(self.address, timeout=PATIENCE, set_as_default=False)


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with ExitStack() as stack:
        yield Loopback(tmp_path_factory.mktemp("cluster"), stack)


@pytest.fixture
def pair(shared):
    shared.staff(2)
    return shared


@pytest.fixture
def long_survey(tmp_path):
    return volume(tmp_path / "long.sgy", (20, 28))


def contents(paths):
    return [path.read_bytes() for path in paths]


def test_both_workers_take_part_and_give_the_local_bytes(pair, long_survey, out, tmp_path):
    asked = {"freqs": [20, 40], "attributes": ["shadow"], "balance": True}
    remote = decompose(long_survey, out, scheduler=pair.address, **asked)
    assert contents(remote) == contents(decompose(long_survey, tmp_path / "local", **asked))
    with pair.client() as client:
        counts = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert len(counts) == 2 and min(counts.values()) > 0


def test_the_filter_command_gives_the_local_bytes(pair, survey, out):
    words = ["filter", survey.path, "--denoise", "-o", out / "a.sgy", "--removed", out / "b.sgy"]
    assert main([*map(str, words), "--scheduler", pair.address]) == 0
    local = filter_survey(survey, Denoise(method="3d"), out / "c.sgy", removed=out / "d.sgy")
    assert contents([out / "a.sgy", out / "b.sgy"]) == contents(local)


def test_workers_scan_the_tiles_of_an_atlas_as_this_computer_does(pair, tmp_path, monkeypatch):
    monkeypatch.setattr(atlas_making, "_TILE", 40)
    survey = open_survey(write_cube(tmp_path / "river.sgy", channel_cube()[0]))
    there = atlas_of(survey, scheduler=pair.address)
    here = atlas_of(survey, stack_key="not from the cache")
    assert there.finds and repr(there.finds) == repr(here.finds)
    assert np.array_equal(there.pictures, here.pictures)


def test_another_version_on_the_cluster_is_refused(pair, survey, out, monkeypatch):
    monkeypatch.setattr(cluster, "__version__", "0.1")
    with pytest.raises(ValueError, match="Install the same"):
        decompose(survey, out, [20], scheduler=pair.address)
    assert not list(out.iterdir())


def test_a_workers_refusal_reaches_the_user_as_it_is(pair, survey, out, monkeypatch):
    monkeypatch.setattr(source_identity, "fingerprint", lambda path: "of another file")
    with pytest.raises(ValueError, match="A worker does not see"):
        decompose(survey, out, [20], scheduler=pair.address)
    assert not list(out.iterdir())


def test_the_client_stays_open_while_a_result_is_fetched(pair, survey, monkeypatch):
    """Fetching from a closed client never ends, and would hang the next export."""
    runner = cluster.Cluster(pair.address, survey, source_identity.WatchedSource(survey), None)
    fetching = threading.Event()

    def slow_outcome(remote):
        fetching.set()
        time.sleep(0.3)
        return runner._client.status

    monkeypatch.setattr(runner, "_outcome", slow_outcome)
    status = runner.submit(None)
    assert fetching.wait(PATIENCE)
    runner.close()
    assert status.result(PATIENCE) == "running"


@pytest.mark.parametrize("trailers", [1, -1])
def test_a_source_with_a_trailer_gives_the_local_bytes(pair, survey, out, tmp_path, trailers):
    path = tmp_path / "trailer.sgy"
    path.write_bytes(survey.path.read_bytes() + b"((SEG: EndText))".ljust(3200))
    patch(path, 3500, b"\2\0")
    patch(path, 3512, struct.pack(">Q", survey.n_traces))
    patch(path, 3528, struct.pack(">i", trailers))
    remote = decompose(open_survey(path), out, [20], scheduler=pair.address)
    assert contents(remote) == contents(decompose(open_survey(path), tmp_path / "local", [20]))


def test_a_worker_without_tfgui_is_named_before_any_work(pair, survey, out):
    bare = pair.start("worker", pair.address, "--no-nanny", "--death-timeout", "30", without="tfgui")
    try:
        with pair.client() as client:
            client.wait_for_workers(3, PATIENCE)
        with pytest.raises(ValueError, match=rf"worker at tcp://{HOST}.* cannot run tfgui"):
            decompose(survey, out, [20], scheduler=pair.address)
    finally:
        bare.kill()
        bare.wait(PATIENCE)
    assert not list(out.iterdir())


def test_a_worker_killed_midway_changes_no_byte(pair, long_survey, out, tmp_path):
    victim, killed_at = pair.workers[0], []

    def kill_one(fraction):
        if fraction > 0.2 and not killed_at:
            killed_at.append(fraction)
            victim.kill()
            victim.wait(PATIENCE)

    remote = decompose(long_survey, out, [20, 40], scheduler=pair.address, progress=kill_one)
    assert killed_at[0] < 0.5
    assert contents(remote) == contents(decompose(long_survey, tmp_path / "local", [20, 40]))


def test_work_done_before_the_scheduler_died_is_kept(shared, long_survey, out, tmp_path, monkeypatch):
    def kill_scheduler(fraction):
        if any(partial_outputs.read_journal(path)[0] for path in out.glob("*.journal")):
            shared.scheduler.kill()
            shared.scheduler.wait(PATIENCE)
        else:
            time.sleep(fraction)

    shared.staff(1)
    monkeypatch.setattr(partial_outputs, "SAVE_EVERY", 0)
    with pytest.raises(ValueError, match="was lost"):
        decompose(long_survey, out, [20], scheduler=shared.address, progress=kill_scheduler)
    assert not list(out.glob("*.sgy"))
    fractions = []
    resumed = decompose(long_survey, out, [20], progress=fractions.append)
    assert fractions[0] > 0
    assert contents(resumed) == contents(decompose(long_survey, tmp_path / "local", [20]))


def test_a_scheduler_without_workers_is_not_waited_on_for_ever(survey, out, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "WORKER_TIMEOUT", 0)
    with ExitStack() as stack, pytest.raises(ValueError, match="has no workers"):
        decompose(survey, out, [20], scheduler=Loopback(tmp_path, stack).address)


def test_a_closed_port_gives_one_clear_message(survey, out):
    script = "from tfgui import batch, cli; batch.cluster.CONNECT_TIMEOUT = 0.3; exit(cli.main())"
    with socket.socket() as closed:
        closed.bind((HOST, 0))  # ours, and not listening
        address = f"tcp://{HOST}:{closed.getsockname()[1]}"
        words = ["decompose", survey.path, "--freqs", "20", "-o", out, "--scheduler", address]
        done = subprocess.run(
            [sys.executable, "-c", script, *words], cwd=ROOT, capture_output=True, text=True, timeout=PATIENCE
        )
    assert done.returncode == 2
    (message,) = done.stderr.splitlines()
    assert f"No Dask scheduler answers at {address}" in message
    assert not list(out.iterdir())
