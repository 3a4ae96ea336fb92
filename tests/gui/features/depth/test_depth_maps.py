from pathlib import Path

import numpy as np
import pytest
import tifffile

import tfgui
from tfgui.cli import main
from tfgui.gui.features.depth.depth_overlays import measured
from tfgui.gui.features.report.report_builder import ReportBuilder
from tfgui.gui.plots.feature import figure_of
from tfgui.project.store import load_project, save_project
from tfgui.project.well_import import import_wells
from tfgui.synthetic import demo as made

HEIGHT, RADIUS = 60.0, 1200.0  # m, of a paraboloid on a plain at 900 m


def labels(picture):
    return [curve.label for curve in picture.curves if curve.label]


@pytest.fixture
def dome(user, demo, tmp_path):
    """On a dome whose depth in m is its time in ms, at 2000 m/s."""
    survey = tfgui.open_survey(demo[0])
    ilines, xlines = np.meshgrid(survey.ilines, survey.xlines, indexing="ij")
    x, y = survey.geometry.to_xy(ilines, xlines)
    times = 900 - HEIGHT * np.maximum(1 - ((x - x.mean()) ** 2 + (y - y.mean()) ** 2) / RADIUS**2, 0)
    np.savetxt(
        tmp_path / "dome.txt", np.column_stack([ilines.ravel(), xlines.ravel(), times.ravel()]), "%d %d %.3f"
    )
    user.drop(demo[0], tmp_path / "dome.txt")
    user.command("Depth map")
    assert "or a velocity" in user.dock("map").canvas.message
    user.type(user.dock("depth").velocity, 2000)
    return user


def test_a_typed_velocity_gives_a_map_with_contours_a_read_out_and_a_geotiff_in_feet(dome, tmp_path):
    user, panel, survey = dome, dome.dock("depth"), dome.state.survey
    user.type(panel.gradient, 0.5)
    user.choose(panel.unit, "Feet")

    def feet(time):
        return 2000 / 0.5 * np.expm1(0.5 * time / 2) / 0.3048

    expected, picture = feet(user.state.horizon.grid.on(survey)), user.picture("map")
    assert picture.values.channels[0] == pytest.approx(expected, abs=0.1)
    assert picture.legend.label.endswith("(ft)")
    numbers = [float(curve.label) for curve in picture.curves if curve.small]
    assert numbers and all(expected.min() < each < expected.max() for each in numbers)
    user.hover("section", survey.xlines[40], 1100)
    said = user.window.statusBar().where.text().split("     ")
    time, depth = (next(each for each in said if unit in each) for unit in (" ms", " ft TVDSS"))
    assert float(depth.split()[0].replace(",", "")) == pytest.approx(
        feet(float(time.split()[0]) / 1000), abs=1
    )
    user.command("Export GeoTIFF…")
    user.name_file(tmp_path / "depth.tif")
    assert np.sort(tifffile.imread(tmp_path / "depth.tif"), None) == pytest.approx(
        np.sort(expected, None), abs=0.1
    )


def test_the_volume_of_a_dome_is_the_formulas_and_says_its_kind(dome):
    user, panel = dome, dome.dock("depth")

    def p50():
        return 1e6 * float(panel.p50.text().removesuffix(" million m³"))

    user.command("Closure and volume")
    whole = np.pi * RADIUS**2 * HEIGHT / 2
    assert panel.kind.text() == "Gross rock volume" and "gross rock volume" in user.spec("volume").title
    assert {"Spill point 900 m", "Crest 840 m"} <= set(labels(user.picture("volume")))
    volume = measured(user.app.context())
    assert volume.best == pytest.approx(whole, rel=0.02)
    assert volume.range.p90 < p50() < whole  # on a level plain, any error in velocity tilts and drains it
    user.type(panel.contact, 870)
    user.choose(panel.base, "Constant")
    user.type(panel.thickness, 15)
    user.type(panel.net_to_gross, 50)
    user.type(panel.porosity, 20)
    assert panel.kind.text().startswith("Pore volume")
    assert p50() == pytest.approx(0.5 * 0.2 * whole * (30**2 - 15**2) / HEIGHT**2, rel=0.04)
    user.type(panel.contact, 800)
    assert "above the crest, at 840 m" in panel.volume_doubts.text() == user.dock("volume").canvas.message


def test_the_map_passes_through_the_wells_tops_and_a_saved_capture_keeps_its_numbers(user, tmp_path):
    user.command("Open demo survey")
    user.command("Depth map")
    panel, picture = user.dock("depth"), user.picture("map")
    assert panel.top.currentText() == "Channel top" and "left out is missed by" in panel.source.text()
    drilled = {
        each.name: each.well.depth_at(each.well.tops["Channel top"]) for each in user.state.project.wells
    }
    assert panel.wells.topLevelItemCount() == len(drilled)
    for name, depth in drilled.items():
        (dot,) = (curve for curve in picture.curves if curve.label.startswith(name))
        assert picture.read(dot.x[0], dot.y[0])[0] == pytest.approx(depth, abs=1)

    user.command("Crossplot at wells")
    dots = {curve.label: (curve.x[0], curve.y[0]) for curve in user.picture("crossplot").curves if curve.dots}
    for each in user.state.project.wells:
        base = each.well.depth_at(each.well.tops["Channel base"])
        assert dots[each.name] == pytest.approx((drilled[each.name], base - drilled[each.name]), abs=1)

    user.command("Closure and volume")
    user.choose(panel.within, "Whole map")
    user.choose(panel.base, "Reservoir top")
    title, project = user.spec("volume").title, user.state.project
    user.state.with_undo("Hide", project.horizons[1].but(visible=False))
    user.command("Capture")
    save_project(tmp_path / "a.tfproj", user.state.project)
    saved = load_project(tmp_path / "a.tfproj")
    context = ReportBuilder(saved, user.state.opened, user.app.cache).context(saved.captures[0])
    assert "P90" in title and figure_of("volume", context).title == title


def test_the_command_gives_the_depths_of_a_script_and_refuses_idle_flags(demo, tmp_path, capsys):
    made.write_study(tmp_path)
    files = [str(path) for paths in made.study_files(tmp_path)[1].values() for path in paths]
    words, out = ["map", str(demo[0]), "--horizon", str(demo[1])], str(tmp_path / "a.npz")
    assert main([*words, "--wells", *files, "--top", "channel top", "--show", "depth", "-o", out]) == 0
    assert "left out is missed by" in capsys.readouterr().err
    survey = tfgui.open_survey(demo[0])
    wells = [each.well for each in import_wells(list(map(Path, files)), "").wells]
    expected = tfgui.to_depth(survey, tfgui.read_horizon(demo[1], survey), wells, "Channel top")
    assert np.load(out)["values"][0] == pytest.approx(expected.depths, abs=0.01)
    for flags, cause in (
        (["--show", "depth"], "or else --velocity"),
        (["--show", "depth", "--wells", *files, "--top", "Brent"], "No well has a top named Brent"),
        (["--show", "depth", "--top", "Brent"], "--wells"),
        (["--wells", *files], "--show depth"),
    ):
        assert main([*words, *flags, "-o", out]) == 2 and cause in capsys.readouterr().err
