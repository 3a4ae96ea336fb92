import threading

import pytest
from PySide6.QtCore import QThread

from tfgui.errors import Cancelled
from tfgui.gui.core.jobs import Jobs


@pytest.fixture
def jobs(qapp):
    yield (jobs := Jobs())
    jobs.shut_down()


def endless(task):
    while True:
        task(0.5)
        threading.Event().wait(0.002)


def test_a_job_has_the_stack_that_a_compiler_needs(jobs, qtbot):
    seen = []
    jobs.submit("a", "", lambda _: QThread.currentThread().stackSize(), seen.append)
    qtbot.waitUntil(lambda: seen == [16 * 2**20])


def test_work_runs_off_the_gui_thread_and_its_result_arrives_on_it(jobs, qtbot):
    seen = []
    jobs.submit(
        "a", "", lambda _: threading.get_ident(), lambda ident: seen.extend([ident, threading.get_ident()])
    )
    qtbot.waitUntil(lambda: bool(seen))
    assert seen[0] != seen[1] == threading.get_ident()


def test_the_newest_request_wins_over_one_that_ignores_its_cancel(jobs, qtbot):
    release, results = threading.Event(), []
    jobs.submit("a", "", lambda _: release.wait() and "old", results.append)
    jobs.submit("a", "", lambda _: "skipped", results.append)
    jobs.submit("a", "", lambda _: "new", results.append)
    release.set()
    qtbot.waitUntil(lambda: not jobs.running)
    assert results == ["new"]


def test_a_live_request_ends_a_long_job_without_calling_it_cancelled(jobs, qtbot):
    results = []
    jobs.submit("a", "", endless, results.append, failed=results.append, policy="live")
    jobs.submit("a", "", lambda _: "new", results.append, policy="live")
    qtbot.waitUntil(lambda: not jobs.running)
    assert results == ["new"]


def test_a_queue_drops_nothing(jobs, qtbot):
    results = []
    for n in range(5):
        jobs.submit("a", "", lambda _, n=n: n, results.append, policy="queue")
    qtbot.waitUntil(lambda: not jobs.running)
    assert results == [0, 1, 2, 3, 4]


def test_a_waiting_user_is_shown_unfinished_results(jobs, qtbot):
    def work(task):
        while True:
            task.preview(lambda: "so far")
            task(0)
            threading.Event().wait(0.01)

    shown = []
    jobs.submit("a", "", work, partial=shown.append)
    qtbot.waitUntil(lambda: shown[:1] == ["so far"])


def test_in_a_drag_a_job_stops_at_its_draft_for_the_next_request(jobs, qtbot, monkeypatch):
    def work(task):
        task.preview(lambda: "draft", True)
        task(0)
        return "full"

    monkeypatch.setattr("tfgui.gui.core.jobs._LULL", 30)
    shown = []
    jobs.submit("a", "", endless, policy="live")
    jobs.submit("a", "", work, shown.append, partial=shown.append, policy="live")
    qtbot.waitUntil(lambda: shown == ["draft"])
    jobs.submit("a", "", lambda _: "next", shown.append, policy="live")
    qtbot.waitUntil(lambda: not jobs.running)
    assert shown == ["draft", "next"]


def test_the_cancel_button_stops_the_job_that_it_shows(user, qtbot):
    errors, status = [], user.window.status
    user.app.jobs.submit("a", "Working", endless, failed=errors.append)
    qtbot.waitUntil(status.cancel.isVisible)
    assert (status.doing.text()[:7], status.progress.value()) == ("Working", 500)
    user.push(status.cancel)
    assert [type(error) for error in errors] == [Cancelled]
    assert not status.cancel.isVisible()


def test_closing_the_window_stops_a_job_and_waits_for_it_to_clear_up(user):
    cleared = []

    def work(task):
        try:
            endless(task)
        finally:
            cleared.append(True)

    user.app.jobs.submit("a", "Working", work)
    assert user.window.close()
    assert cleared
