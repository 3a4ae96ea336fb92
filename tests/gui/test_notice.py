import numpy as np

from tfgui.errors import Refusal
from tfgui.gui.shell.crash_reporter import log_path


def test_problems_show_one_at_a_time_and_go_when_the_user_moves_on(tones, tmp_path):
    notice = tones.window.notice
    for number in range(5):
        (tmp_path / f"{number}.sgy").write_bytes(b"")
    tones.drop(*tmp_path.glob("?.sgy"))
    assert notice.isVisible() and notice.more.text() == "4 more…" and notice.height() < 80
    tones.hover("map", 105, 22)
    assert notice.isVisible()
    tones.press("X")
    assert notice.isHidden()


def test_a_failed_save_is_shown_until_a_save_works(tones, tmp_path):
    notice = tones.window.notice
    tones.state.without_undo(project_path=tmp_path / "gone" / "day.tfproj")
    tones.press("Ctrl+S")
    tones.press("X")
    assert notice.isVisible() and "folder does not exist" in notice.text.text()
    (tmp_path / "gone").mkdir()
    tones.press("Ctrl+S")
    tones.push(notice.dismiss)
    assert notice.isHidden()


def test_a_refusal_is_told_and_any_other_value_error_is_logged_as_a_bug(user):
    def refuse(_):
        raise Refusal("Choose a lower frequency.")

    user.app.jobs.submit("test", "", refuse)
    user.wait()
    assert not log_path().exists()
    user.app.jobs.crashed.disconnect()
    user.app.jobs.crashed.connect(user.window.crashes.report)
    user.app.jobs.submit("test", "", lambda _: np.zeros(2) + np.zeros(3))
    user.wait()
    assert user.problems == ["Choose a lower frequency."]
    assert "could not be broadcast" in log_path().read_text() and user.window.crashes.dialog
