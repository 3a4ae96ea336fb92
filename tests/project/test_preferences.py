import shutil
from pathlib import Path

from tfgui.folders import settings_folder
from tfgui.project.preferences import Preferences, load_preferences, save_preferences


def test_preferences_read_back_with_the_newest_file_first():
    saved = Preferences(theme="light").with_recent(Path("a")).with_recent(Path("b")).with_recent(Path("a"))
    save_preferences(saved)
    assert load_preferences() == (saved, "")
    assert saved.recent == (Path("a"), Path("b"))


def test_version_1_preferences_open_whole():
    settings_folder().mkdir()
    shutil.copy(
        Path(__file__).parents[1] / "samples" / "preferences-1.json", settings_folder() / "preferences.json"
    )
    preferences, problem = load_preferences()
    assert (problem, preferences.theme, preferences.cache_mb) == ("", "light", 300)
    assert (preferences.presets[0].look.window, preferences.presets[0].rgb) == ({"sigma": 0.02}, (10, 20, 35))


def test_unreadable_preferences_are_set_aside_and_not_lost():
    settings_folder().mkdir()
    (settings_folder() / "preferences.json").write_text('{"version": 7}')
    preferences, problem = load_preferences()
    save_preferences(preferences)
    assert "newer tfgui" in problem
    assert (settings_folder() / "preferences.1.json").read_text() == '{"version": 7}'
