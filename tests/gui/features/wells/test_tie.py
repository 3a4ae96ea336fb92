import pytest

from tfgui.gui.shell.headless import save_report
from tfgui.progress import silent
from tfgui.project.store import save_project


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


def test_a_double_click_applies_the_shift_once(tying):
    user, pane = tying, tying.dock("tie")
    shift = pane.tie.shift
    pane.apply.click()
    pane.apply.click()
    user.wait()
    assert user.state.project.wells[0].options.shift == pytest.approx(shift, abs=1e-6) and shift > 0.01
    user.press("Ctrl+Z")
    assert user.state.project.wells[0].options.shift == 0
