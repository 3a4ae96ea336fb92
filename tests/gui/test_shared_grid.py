"""Volumes on one grid."""

from tests.surveys import tone_cube


def test_they_share_picks_and_the_view_and_one_key_flips_between_them(tones, tmp_path):
    tones.press("H")
    tones.click("section", 103, 345)
    tones.press("T")
    tones.press("P")
    tones.click("map", 105, 22)
    tones.press("X")
    view = tones.state.view
    tones.drop(tone_cube(tmp_path / "monitor.sgy", dead=[(30, 103)]))
    assert tones.state.view.but(survey=view.survey) == view
    assert tones.spec("map").title.startswith("Horizon 1")
    assert "Point 1" in [curve.label for curve in tones.picture("map").curves]
    assert tones.picture("map").read(103, 30) is None
    tones.press("X")
    tones.press("W")
    assert (tones.state.entry.name, tones.state.view.inline) == ("tones", view.inline + 2)
    assert tones.picture("map").read(103, 30)[0] > 2.9

    tones.click_row("tones")
    tones.command("Delete selected")
    assert not tones.asked and tones.state.entry.name == "monitor"
    assert len(tones.state.project.here(tones.state.project.drawn)) == 2


def test_the_same_line_numbers_in_another_place_are_another_grid(tones, tmp_path):
    tones.press("P")
    tones.click("map", 105, 22)
    tones.drop(tone_cube(tmp_path / "elsewhere.sgy", turned=40))
    assert not tones.state.project.here(tones.state.project.picks)
    assert not tones.window.commands["Next volume"].isEnabled()
