import numpy as np
import pytest
from PIL import Image

from tfgui.cli import main
from tfgui.gui.features.view3d.space import Settings3D
from tfgui.gui.plots.feature import figure_of


@pytest.fixture
def in_3d(interpreter):
    interpreter.press("D")
    return interpreter


def test_a_click_moves_the_cursor_and_a_drag_turns_the_view(in_3d):
    user, survey = in_3d, in_3d.state.survey
    wanted = int(survey.ilines[60]), int(survey.xlines[200])
    user.click("3d", *user.picture("3d").coords.on_surface(*wanted))
    assert (user.state.view.inline, user.state.view.crossline) == pytest.approx(wanted, abs=2)
    assert user.state.view.cursor == pytest.approx(user.state.horizon.grid.on(survey)[60, 200], abs=0.004)

    assert user.dock("3d").sections.isChecked()

    before, sharp = Settings3D.of(user.state.view), user.picture("3d").layers[0].image.width()
    reach = user.picture("3d").x.high / 10
    user.drag("3d", (0, 0), (reach, -reach))
    after = Settings3D.of(user.state.view)
    assert after.azimuth > before.azimuth_on(survey) + 5 and after.elevation > before.elevation + 5
    assert user.picture("3d").layers[0].image.width() > 0.7 * sharp
    user.command("Capture")
    assert Settings3D.of(user.state.project.captures[0].view) == after


def test_from_straight_above_it_shows_the_colours_of_the_map(interpreter):
    settings = {"azimuth": 77.0, "elevation": 90.0, "exaggeration": 0.01, "sections": False, "sides": False}
    context, flat = interpreter.app.context().but(pane_settings={"3d": settings}), interpreter.picture("map")
    picture, survey = figure_of("3d", context).pictures[0], context.survey
    image, errors = picture.layers[0].image, []
    for row, column in np.random.default_rng(0).integers(5, 150, (60, 2)):
        x, y = picture.coords.on_surface(survey.ilines[row], survey.xlines[column])
        across, up = (
            (at - axis.low) / (axis.high - axis.low) for at, axis in ((x, picture.x), (y, picture.y))
        )
        seen = image.pixelColor(int(across * image.width()), int(up * image.height())).getRgb()
        errors.append(np.abs(np.subtract(seen, flat.layers[0].image.pixelColor(column, row).getRgb())).max())
    assert np.median(errors) <= 3 and max(errors) < 30


def test_wells_pass_through_the_surface_at_their_tops(user):
    user.command("Open demo survey")
    user.press("D")
    picture = user.picture("3d")
    assert {"DEMO-1", "DEMO-2", "DEMO-3", "Inline", "Crossline", "Time (ms)"} <= {
        c.label for c in picture.curves
    }
    assert picture.compass and picture.legend == user.picture("map").legend
    model = picture.coords.model
    tops = [model.space.place(line.points[0]) for line in model.lines if line.style.label == "Channel top"]
    assert len(tops) >= 2
    for inline, crossline, time in tops:
        assert model.map.pictures[0].coords.place(crossline, inline).time == pytest.approx(time, abs=0.006)


def test_in_depth_the_surface_lies_at_its_depths_and_a_click_finds_its_time(in_3d):
    user, survey = in_3d, in_3d.state.survey
    assert not user.dock("3d").in_depth.isEnabled()
    user.state.without_undo(depth=user.state.view.depth.but(velocity=1800, gradient=0.6))
    user.push(user.dock("3d").in_depth)
    picture, times = user.picture("3d"), user.state.horizon.grid.on(survey)
    model = picture.coords.model
    space, heights = model.space, model.meshes[0].points[..., 2]
    drawn = 500 * (space.top + space.bottom) - heights / space.exaggeration
    assert drawn == pytest.approx(1800 / 0.6 * np.expm1(0.6 * times / 2), abs=0.1)
    assert "Depth (m)" in {curve.label for curve in picture.curves}
    at = picture.coords.on_surface(survey.ilines[20], survey.xlines[30])
    assert picture.coords.place(*at).time == pytest.approx(times[20, 30], abs=0.004)


def test_the_command_turns_its_figure_and_refuses_what_does_not_fit(demo, tmp_path, capsys):
    words = ["map", str(demo[0]), "--horizon", str(demo[1]), "--show", "amplitude"]
    shapes = []
    for elevation in ("15", "70"):
        out = tmp_path / f"{elevation}.png"
        assert (
            main([*words, "--view", "3d", "--azimuth", "200", "--elevation", elevation, "-o", str(out)]) == 0
        )
        shapes.append(np.divide(*Image.open(out).size))
    assert shapes[0] > 1.3 * shapes[1]
    for flags, cause in (
        (["--azimuth", "10", "-o", "a.png"], "Add --view 3d"),
        (["--view", "3d", "-o", "a.npz"], "Write .png"),
        (["--view", "3d", "--elevation", "120", "-o", "a.png"], "-90 to 90"),
    ):
        assert main([*words, *flags]) == 2 and cause in capsys.readouterr().err
