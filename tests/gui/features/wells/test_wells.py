import numpy as np
import pytest
from PySide6.QtCore import Qt

from tests.wells.earth import layered_well, write_well
from tfgui.gui.features.browser import selection
from tfgui.survey import write_segy


def labelled(user, pane):
    return {curve.label: curve for curve in user.picture(pane).curves if curve.label}


def settings(user):
    (action,) = (each for each in selection.actions_for(user.state, print) if each.text == "Well settings…")
    action.run(user.app)
    user.wait()
    return user.dialog()


def test_dropped_files_become_a_well_on_the_map_and_the_section(surveyor, well_files):
    user, (logs, *others) = surveyor, well_files
    assert user.window.docks.all["tie"].isHidden() and not user.window.commands["Tie well"].isEnabled()
    user.drop(*others)
    assert not labelled(user, "map") and user.window.docks.all["tie"].isHidden()
    user.drop(logs)
    assert user.row("A-1") and not user.window.docks.all["tie"].isHidden() and not user.problems

    truth = layered_well()[0]
    east = (truth.md_at(0.8) + 25 - 350) * np.sin(np.radians(4))
    dot = labelled(user, "map")["A-1"]
    assert (dot.x[0], dot.y[0]) == pytest.approx((210 + east / 25, 110), abs=0.05)
    on_section = labelled(user, "section")
    assert user.state.view.inline == 110 and "A-1 · DT" in on_section
    assert on_section["Top <b>sand"].y[0] == pytest.approx(1000 * truth.time_at(800), abs=0.5)

    user.state.without_undo(inline=113)
    user.wait()
    assert "A-1, 75 m off · DT" in labelled(user, "section")
    user.state.without_undo(inline=118)
    user.wait()
    assert not labelled(user, "section")
    user.press("Ctrl+Z")
    assert not labelled(user, "map") and len(user.state.project.wells[0].files) == 3


def test_a_question_shows_the_file_and_waits_for_an_answer(surveyor, well_files, tmp_path):
    user = surveyor
    (shots := tmp_path / "B-2.txt").write_text("MD(m) Time(ms)\n850 500\n1700 1000\n")
    user.drop(shots, well_files[0])
    user.push(user.dialog().skip_button)
    assert [each.name for each in user.state.project.wells] == ["A-1"]
    user.drop(shots)
    dialog = user.dialog()
    assert "850 500" in dialog.preview.toPlainText() and not dialog.open_button.isEnabled()
    user.choose(dialog.answers, "Metres and one-way")
    user.push(dialog.open_button)
    assert user.state.project.wells[1].well.time_at(1700) == pytest.approx(2)


def test_settings_set_the_start_and_the_place_as_one_step(surveyor, well_files, qtbot):
    user = surveyor
    user.drop(well_files[0])
    dialog = settings(user)
    assert "estimated" in dialog.notes.toPlainText() and "EKB.M" in dialog.preview.toPlainText()
    for name, text in {"start": 300, "inline": 104}.items():
        user.type(dialog.numbers[name], text)
    qtbot.waitUntil(lambda: "both" in dialog.reason.text())
    assert not dialog.open_button.isEnabled()
    user.type(dialog.numbers["crossline"], 220)
    user.choose(dialog.curves["log"], "RHOB")
    qtbot.waitUntil(dialog.open_button.isEnabled)
    user.push(dialog.open_button)
    assert user.state.project.wells[0].well.time_at(225) == pytest.approx(0.3)
    assert (user.state.view.inline, user.state.view.crossline) == (104, 220)
    assert "A-1 · RHOB" in labelled(user, "section")
    user.press("Ctrl+Z")
    assert labelled(user, "map")["A-1"].x[0] == pytest.approx(210)


def test_one_action_cuts_a_section_through_the_ticked_wells(surveyor, tmp_path):
    user = surveyor
    heads = {"A-1": (1650, 2050), "A-2": (1050, 2400), "A-3": (1300, 2100), "A-4": (1700, 2450)}
    user.drop(*(write_well(tmp_path, name, head)[0] for name, head in heads.items()))
    user.row("A-4").setCheckState(0, Qt.CheckState.Unchecked)
    user.command("Section through wells")
    curves = labelled(user, "section")
    assert sorted(curves, key=lambda name: curves[name].x[0]) == ["A-2 · DT", "A-3 · DT", "A-1 · DT"]


def test_a_crowd_of_wells_does_not_bury_a_line(user, tmp_path):
    x = 1000 + 25 * np.arange(40)
    traces = np.random.default_rng(0).normal(size=(40, 400)).astype(np.float32)
    write_segy(tmp_path / "line.sgy", traces, 0.004, x=x, y=np.full(40, 2000))
    picks = ("Sand,500,500", "Base,900,900")
    rows = (f"B-{n},{pick},{1100 + 90 * n},{2000 + 50 * n}\n" for n in range(8) for pick in picks)
    (tops := tmp_path / "tops.csv").write_text("Well,Top,MD (m),TWT (ms),X,Y\n" + "".join(rows))
    user.drop(tmp_path / "line.sgy", tops, write_well(tmp_path, head=(1000, 2600))[0])
    wells = user.state.project.wells
    assert len(wells) == 9 and [each.name for each in wells if each.visible] == [
        "A-1",
        "B-0",
        "B-1",
        "B-2",
        "B-3",
    ]
    hole, curves = labelled(user, "section")["A-1, 600 m off · DT"], user.picture("section").curves
    assert min(np.nanmin(each.x) for each in curves if each.fill) >= hole.x[0]  # its log is not cut off


@pytest.mark.parametrize("seed", range(2))
def test_the_files_of_several_wells_can_be_dropped_in_any_order(surveyor, tmp_path, seed):
    heads = {"A-1": (1250, 2250), "A-11": (1100, 2400)}
    files = [file for name, head in heads.items() for file in write_well(tmp_path, name, head)]
    for drop in np.array_split(np.random.default_rng(seed).permutation(files), 4):
        surveyor.drop(*drop)
    wells, truth = surveyor.state.project.wells, layered_well()[0]
    assert {each.name: each.well.head for each in wells} == heads and not surveyor.problems
    for entry in wells:
        assert len(entry.files) == 4 and len(entry.well.tops) == 2
        assert entry.well.time_at(825) == pytest.approx(truth.time_at(800), abs=1e-4)
