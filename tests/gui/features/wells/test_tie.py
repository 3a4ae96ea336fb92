import pytest
from PySide6.QtWidgets import QInputDialog

from tfgui.gui.shell.headless import save_report
from tfgui.progress import silent
from tfgui.project.store import load_project, save_project


@pytest.fixture
def tying(surveyor, well_files):
    surveyor.drop(*well_files[:3])
    surveyor.command("Tie well")
    return surveyor


def panel(user, title):
    return [picture.title for picture in user.spec("tie").pictures].index(title)


def test_shift_and_phase_are_found_and_can_be_dragged(tying):
    user, pane = tying, tying.dock("tie")
    found, traces = pane.tie, panel(user, "Synthetic")
    assert pane.verdict.text() == "A-1 ties." and pane.shift.value() == pytest.approx(12, abs=0.6)
    assert (
        f"{found.correlation:.2f}" in user.picture("tie").title
        and f"{found.chance:.2f}" in user.picture("tie").title
    )

    user.drag("tie", (0, 700), (0, 740), plot=traces)
    assert pane.shift.value() == pytest.approx(52, abs=4) and pane.tie.phase == pytest.approx(
        found.phase, abs=0.1
    )
    assert "does not tie" in pane.verdict.text() and pane.tie.chance == found.chance
    user.press("Ctrl+Z")
    assert pane.tie.shift == found.shift

    user.drag("tie", (-1, 700), (1.7, 700), plot=traces)
    assert pane.phase.value() == pytest.approx(found.phase + 45, abs=3)
    assert pane.tie.correlation == pytest.approx(0.707 * found.correlation, abs=0.06)
    user.click("tie", -20, 0)
    assert pane.shift.value() == pytest.approx(-20, abs=0.3)
    user.push(pane.again)
    assert pane.tie.correlation == found.correlation

    user.drag("tie", (0, found.between[0] * 1000), (0, 600), plot=traces)
    assert pane.tie.between == pytest.approx((0.6, found.between[1]), abs=0.005)
    user.choose(pane.wavelet, "Extracted")
    assert pane.tie.wavelet == "extracted" and not pane.frequency.isEnabled()


def test_an_applied_shift_moves_the_well_and_a_capture_outlives_it(tying, well_files, tmp_path):
    user, pane = tying, tying.dock("tie")
    before = user.state.project.wells[0].well.time_at(825)
    user.push(pane.zero)
    user.push(pane.apply)
    assert user.state.project.wells[0].well.time_at(825) - before == pytest.approx(0.012, abs=0.0005)
    assert pane.shift.value() == 0 and pane.tie.correlation > 0.95
    user.press("C")
    assert user.state.project.captures[0].name.startswith("A-1 ties. Correlation")

    user.click_row("A-1")
    user.command("Delete selected")
    assert user.window.docks.all["tie"].isHidden() and user.state.pane == "section"
    save_project(tmp_path / "study.tfproj", user.state.project)
    for path in well_files:
        path.unlink()
    save_report(tmp_path / "study.tfproj", tmp_path / "report.pptx", silent)
    from pptx import Presentation

    _, slide = Presentation(str(tmp_path / "report.pptx")).slides
    assert slide.shapes.title.text.startswith("A-1 ties.")


def test_dragged_anchors_stretch_the_well_within_the_bound_and_raise_chance(tying, well_files):
    user, pane = tying, tying.dock("tie")
    plain, before = pane.tie, user.state.project.wells[0].well
    user.choose(pane.mode, "Mouse: stretch")
    user.drag("tie", (0, 500), (0, 540), plot=panel(user, "Synthetic"))
    user.drag("tie", (0, 700), (0, 850), plot=panel(user, "Synthetic"))
    (first, to_first), (second, to_second) = anchors = pane.tie.anchors
    assert to_first - first == pytest.approx(plain.shift + 0.04, abs=0.004)
    assert (second - first) / (to_second - to_first) == pytest.approx(0.85, abs=1e-3)
    assert pane.tie.chance > plain.chance and pane.tie.correlation < plain.correlation
    drawn = next(curve for curve in user.picture("tie", panel(user, "Drift")).curves if curve.dots)
    assert drawn.x == pytest.approx([1000 * (to - own) for own, to in anchors])

    chance = pane.tie.chance
    pane.apply.click()
    pane.apply.click()
    user.drop(well_files[2])  # reading its files again must keep the stretch
    after = user.state.project.wells[0].well
    assert after.time_at(before.md_at(second)) == pytest.approx(to_second, abs=1e-5)
    assert pane.tie.chance >= chance and not pane.tie.anchors
    user.push(pane.unstretch)
    assert pane.tie.correlation == pytest.approx(plain.correlation, abs=1e-3)


def test_tops_are_picked_at_the_depth_that_the_axis_and_the_read_out_give(tying, tmp_path):
    user, pane = tying, tying.dock("tie")
    well, traces = user.state.project.wells[0].well, panel(user, "Synthetic")
    marks = {
        curve.label: curve.y[0] for curve in user.picture("tie", panel(user, "MD")).curves if curve.label
    }
    assert marks["1200"] == pytest.approx(1000 * well.time_at(1200) + 12, abs=1)
    user.hover("tie", 0, marks["1200"], plot=traces)
    read = user.window.statusBar().where.text().partition(" m MD")[0].split()[-1]
    assert float(read.replace(",", "")) == pytest.approx(1200, abs=4)

    user.choose(pane.mode, "Mouse: pick")
    user.click("tie", 0, marks["1200"], plot=traces)
    user.dialog(QInputDialog).setTextValue("Marker")
    user.dialog(QInputDialog).accept()
    user.wait()
    assert user.state.project.wells[0].well.tops["Marker"] == pytest.approx(1200, abs=4)
    user.drag("tie", (0, marks["1200"]), (0, marks["1400"]), plot=traces)
    user.click("tie", 0, 1000 * well.time_at(1025) + 12, plot=traces)
    user.answer("Remove")
    save_project(tmp_path / "a.tfproj", user.state.project)
    tops = load_project(tmp_path / "a.tfproj").wells[0].read().well.tops
    assert tops == pytest.approx({"Top <b>sand": 825, "Marker": 1400}, abs=4)


def test_a_double_click_applies_the_shift_once(tying):
    user, pane = tying, tying.dock("tie")
    shift = pane.tie.shift
    pane.apply.click()
    pane.apply.click()
    user.wait()
    assert user.state.project.wells[0].options.shift == pytest.approx(shift, abs=1e-6) and shift > 0.01
    user.press("Ctrl+Z")
    assert user.state.project.wells[0].options.shift == 0
