"""A body has one rock volume, and a capture draws what the screen did, whatever is done afterwards."""

import numpy as np
import pytest
import shapefile

from tests.gui.features.beds.test_outlining import axis
from tests.interpret.beds.channels import BIN, T0
from tfgui.gis.gis_features import feature_sets
from tfgui.gis.shapefile_export import write_shapefiles
from tfgui.gui.features.beds.bed_fields import set_bed
from tfgui.gui.features.beds.body_panel import RockPanel
from tfgui.gui.features.beds.outline_tool import Outliner
from tfgui.gui.features.report.report_builder import ReportBuilder
from tfgui.gui.plots.map_plot import map_figure
from tfgui.interpret.cache import Cache
from tfgui.progress import silent
from tfgui.project.bodies import volume_text
from tfgui.project.fault_item import FaultEntry
from tfgui.project.model import Shape
from tfgui.project.store import save_project
from tfgui.survey import write_segy

pytestmark = pytest.mark.filterwarnings("ignore::tfgui.notes.ResultWarning")


@pytest.fixture
def second(sand, tmp_path):
    """Another volume on the grid, in which the channel is mirrored."""
    rows, columns = np.indices(sand.top.shape)
    lines = {"ilines": 100 + rows, "xlines": 300 + columns, "x": 5e5 + BIN * columns, "y": 6e6 + BIN * rows}
    write_segy(tmp_path / "far.sgy", sand.cube[::-1].reshape(rows.size, -1), 0.004, t0=T0, **lines)
    return tmp_path / "far.sgy"


def outline(user, sand, column=10, velocity=2500.0):
    Outliner.of(user.app).start_another()
    Outliner.of(user.app).click(tuple(map(int, axis(sand, column)))[::-1], False)
    user.wait()
    give(user, velocity)


def give(user, velocity):
    set_bed(user.state, velocity=velocity)
    user.wait()


def follow(user, sand):
    clicks = [(100 + r, 300 + c, float(sand.top[r, c])) for r in range(2, 40, 6) for c in range(2, 50, 9)]
    user.state.without_undo(horizon=None, follow=True, through=tuple(clicks))
    user.wait()


def add_fault(user, crossline=325.5, **more):
    points = ((99, crossline, None), (141, crossline, None))
    fault = Shape(
        name="F", survey=user.state.view.survey, shape="polyline", on="map", points=points, fault=True
    )
    user.state.with_undo("Fault", fault.but(**more))
    user.wait()


def delete(user, item):
    user.state.without_undo(selected=item.id)
    user.command("Delete selected")


def reopen(user, path):
    save_project(path, user.state.project)
    user.state.history.saved = user.state.project
    user.drop(path)


def report(user):
    """Its rows of bodies, and each capture's context, from a cache of its own."""
    builder = ReportBuilder(user.state.project, user.state.opened, Cache())
    contexts = [builder.context(each) for each in builder.project.captures]
    return builder._bodies(contexts, silent), contexts


def volumes(user, folder):
    """Of each body that is shown, once the browser, the report and the shapefile have agreed on it."""
    if not user.state.project.captures:
        user.press("C")
    context, rows, found = user.app.context(), report(user)[0], []
    if not (bodies := [body for body in context.project.bodies if body.visible]):
        return found
    sets = feature_sets(context.project, context.survey, opened=context.opened)
    (path,) = write_shapefiles(
        folder / "a.shp", [s for s in sets if s.name == "bodies"], context.survey, None
    )
    with shapefile.Reader(str(path)) as file:
        records = [record.as_dict() for record in file.records()]
    for body, row, record in zip(bodies, rows, records, strict=False):
        user.state.without_undo(selected=body.id)
        user.wait()
        shown, volume = user.window.findChild(RockPanel).volume.text(), row.rock.volume
        assert row.entry.id == body.id and record["SEISMIC"] == row.source
        assert row.source in user.dock("survey").facts.page.toPlainText()
        assert record["VOLUME_M3"] == (pytest.approx(volume.best, rel=1e-6) if volume else None)
        assert shown == (volume_text(volume).partition(" (")[0] if volume else "")
        found.append(volume and volume.best)
    return found


def test_a_body_keeps_its_volume_on_a_second_survey_and_without_its_horizon(
    geologist, sand, second, tmp_path
):
    user = geologist
    outline(user, sand)
    (first,) = volumes(user, tmp_path)
    assert first == pytest.approx(sand.thickness.sum() * 1250 * BIN**2, rel=0.25)
    user.drop(second)
    assert user.state.entry.name == "far" and volumes(user, tmp_path) == [first]
    delete(user, user.state.horizons[0])
    assert volumes(user, tmp_path) == [first]
    reopen(user, tmp_path / "a.tfproj")
    assert volumes(user, tmp_path) == [pytest.approx(first)]


def test_a_velocity_reaches_the_bodies_of_its_own_level_alone(geologist, sand, tmp_path):
    user = geologist
    follow(user, sand)
    outline(user, sand, velocity=None)
    user.state.without_undo(shift=0.12)
    give(user, 3000.0)
    assert volumes(user, tmp_path) == [None]
    user.state.without_undo(shift=0.0)
    give(user, 2000.0)
    (slow,) = volumes(user, tmp_path)
    assert slow, report(user)[0][0].rock
    add_fault(user)
    assert volumes(user, tmp_path) == [slow]
    user.press("K")
    give(user, 4000.0)
    assert user.state.horizon and volumes(user, tmp_path) == [pytest.approx(2 * slow)]


def test_a_body_stays_where_it_was_when_its_horizons_file_moves(user, sand, tmp_path):
    table = np.loadtxt(sand.horizon)
    np.savetxt(tmp_path / "Top.txt", table, "%d %d %.3f", header="Inline Crossline Time (ms)")
    user.drop(sand.survey.path, tmp_path / "Top.txt")
    outline(user, sand)
    before = volumes(user, tmp_path)
    np.savetxt(
        tmp_path / "Top.txt", np.add(table, [0, 0, 20]), "%d %d %.3f", header="Inline Crossline Time (ms)"
    )
    reopen(user, tmp_path / "a.tfproj")
    assert "Top has changed: its values lie 20 ms deeper" in user.problems[-1]
    assert volumes(user, tmp_path) == pytest.approx(before, rel=1e-3)


def test_a_report_has_a_row_for_a_body_that_has_changed_since_its_slide(geologist, sand):
    user = geologist
    outline(user, sand)
    user.press("C")
    assert len(report(user)[0]) == 1
    area = report(user)[0][0].body.area
    Outliner.of(user.app).set("Tolerance", tolerance=0.1)
    user.wait()
    now, then = report(user)[0]
    assert then.entry.name == "Body 1, as on slide 2" and then.body.area == area > now.body.area


def test_a_capture_made_after_its_horizon_was_deleted_is_drawn(geologist):
    delete(geologist, geologist.state.horizons[0])
    geologist.press("C")
    (context,) = report(geologist)[1]
    assert map_figure(context).title == geologist.spec("map").title


@pytest.mark.parametrize("seed", [1, 2])
def test_random_work_changes_no_capture_and_gives_each_body_one_number(
    geologist, sand, second, tmp_path, seed
):
    user, rng, screens = geologist, np.random.default_rng(seed), []
    state = user.state
    user.drop(second)

    def one_of(items):
        return items[rng.integers(len(items))] if items else None

    def capture():
        state.without_undo(pane="map")
        user.press("C")
        screens.append(user.picture("map").values.channels)

    def repick():
        if horizon := one_of(state.horizons):
            state.with_undo("Pick", horizon.with_times(state.survey, horizon.grid.times + 0.004))

    def add_sticks():
        at = 310.0 + rng.integers(25)
        sticks = tuple(((inline, at, T0), (inline, at + 5, T0 + 0.3)) for inline in (100, 139))
        state.with_undo("Fault", FaultEntry(name="S", survey=state.view.survey, sticks=sticks))

    def guide():
        if horizon := one_of(state.horizons):
            state.with_undo("Guide", horizon.but(guides_layers=True))

    def hide():
        if item := one_of(state.project.drawn):
            state.with_undo("Hide", item.but(visible=not item.visible))

    steps = [
        lambda: outline(user, sand, int(rng.integers(5, 45)), float(rng.integers(20, 40) * 100)),
        lambda: add_fault(user, 310.5 + rng.integers(30), visible=bool(rng.integers(2))),
        lambda: follow(user, sand),
        lambda: state.without_undo(horizon=(each := one_of(state.horizons)) and each.id),
        lambda: state.without_undo(shift=0.004 * rng.integers(-2, 3), below=0.008 * rng.integers(2)),
        lambda: state.activate(one_of(state.project.surveys)),
        lambda: (item := one_of(state.project.drawn)) and delete(user, item),
        lambda: user.window.commands["Keep as horizon"].trigger(),
        lambda: give(user, float(rng.integers(20, 40) * 100)),
        lambda: reopen(user, tmp_path / "a.tfproj"),
        add_sticks,
        guide,
        repick,
        hide,
    ]
    outline(user, sand)
    known = {}
    for count, index in enumerate(rng.permutation(len(steps))):
        steps[index]()
        user.wait()
        if count % 2 == 0:
            capture()
        if count % 4 == 3:
            bodies = [body for body in state.project.bodies if body.visible]
            for body, volume in zip(bodies, volumes(user, tmp_path), strict=True):
                thickness = volume and volume / body.view.bed.velocity
                assert thickness == pytest.approx(known.setdefault(body.id, thickness))
    reopen(user, tmp_path / "b.tfproj")
    assert any(known.values())
    for screen, context in zip(screens, report(user)[1], strict=True):
        drawn = map_figure(context).pictures[0].values.channels
        np.testing.assert_allclose(drawn, screen, atol=2e-3 * np.nanmax(screen))
