import shutil
from pathlib import Path

from tfgui.folders import settings_folder
from tfgui.project.preferences import Preferences, load_preferences, save_preferences


def test_preferences_read_back_with_the_newest_file_first():
    saved = Preferences(theme="light").with_recent(Path("a")).with_recent(Path("b")).with_recent(Path("a"))
    save_preferences(saved)
    assert load_preferences() == (saved, "")
    assert saved.recent == (Path("a"), Path("b"))


def sample(version):
    settings_folder().mkdir()
    kept = Path(__file__).parents[1] / "samples" / f"preferences-{version}.json"
    shutil.copy(kept, settings_folder() / "preferences.json")
    preferences, problem = load_preferences()
    assert (problem, preferences.theme, preferences.cache_mb) == ("", "light", 300)
    return preferences


def test_version_1_preferences_open_whole():
    (preset,) = sample(1).presets
    assert (preset.look.window, preset.rgb) == ({"sigma": 0.02}, (10, 20, 35))


def test_version_2_preferences_open_whole():
    (preset,) = sample(2).presets
    assert (preset.look.edges, preset.look.relief) == (0.5, 0.2)


def test_unreadable_preferences_are_set_aside_and_not_lost():
    settings_folder().mkdir()
    (settings_folder() / "preferences.json").write_text('{"version": 7}')
    preferences, problem = load_preferences()
    save_preferences(preferences)
    assert "newer tfgui" in problem
    assert (settings_folder() / "preferences.1.json").read_text() == '{"version": 7}'


def test_version_3_preferences_open_whole():
    preferences = sample(3)
    assert (preferences.export_folder, preferences.slide_template) == (Path("exports"), Path("company.potx"))
