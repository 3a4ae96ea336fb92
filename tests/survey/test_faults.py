import random

import numpy as np
import pytest

import tfgui
from tests.damage import damaged
from tests.surveys import tone_cube
from tfgui.survey import write_segy
from tfgui.survey.faults import Fault, write_faults
from tfgui.survey.stick_files import is_stick_file

STICKS = [
    np.array([[12, 102.5, 0.1], [12, 104, 0.35], [12.5, 107, 0.8]]),
    np.array([[20, 103, 0.2], [20, 108, 0.7]]),
]
FAULTS = [Fault("2013 Main", STICKS), Fault("Ø2", [STICKS[0] + [8, 2, 0]])]
LAYOUTS = ("charisma", "openworks", "rms")


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    return tfgui.open_survey(tone_cube(tmp_path_factory.mktemp("faults") / "tones.sgy", turned=30))


def square(path, x, y, size):
    """An 11 by 11 survey whose inline is 1 + (Y - y) / size, and crossline 1 + (X - x) / size."""
    ilines, xlines = np.mgrid[1:12, 1:12].reshape(2, -1)
    place = {"x": x + size * (xlines - 1.0), "y": y + size * (ilines - 1.0)}
    write_segy(path, np.ones((121, 400), np.float32), 0.008, ilines=ilines, xlines=xlines, **place)
    return tfgui.open_survey(path)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_export_reads_back_and_is_no_horizon(survey, tmp_path, layout):
    write_faults(path := tmp_path / "out.txt", FAULTS, survey, layout)
    read = tfgui.read_faults(path, survey)
    assert [fault.name for fault in read] == (["out"] if layout == "rms" else ["2013_Main", "Ø2"])
    for found, stick in zip((s for f in read for s in f.sticks), [*STICKS, *FAULTS[1].sticks], strict=True):
        np.testing.assert_allclose(found, stick, atol=1e-3)
    assert is_stick_file(path)
    with pytest.raises(tfgui.InputError, match="fault sticks"):
        tfgui.read_horizon(path, survey)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_sticks_lie_on_a_2d_line(tmp_path, layout):
    x = 450_000 + 25.0 * np.arange(40)
    write_segy(tmp_path / "line.sgy", np.ones((40, 250), np.float32), 0.004, x=x, y=x + 5e6)
    line = tfgui.open_survey(tmp_path / "line.sgy")
    stick = np.array([[line.ilines[0], line.xlines[5] + 0.25, 0.1], [line.ilines[0], line.xlines[9], 0.6]])
    write_faults(tmp_path / "out.txt", [Fault("F", [stick])], line, layout)
    np.testing.assert_allclose(tfgui.read_faults(tmp_path / "out.txt", line)[0].sticks[0], stick, atol=1e-3)


@pytest.mark.parametrize(
    ("name", "corner", "counts", "first"),
    [
        ("charisma-with-lines.txt", (756000, 3786000), [4], (756992.174, 3788167.994, 1792.357)),
        ("charisma-no-lines.txt", (1011000, 9483000), [5], (1011700.736, 9483470.139, 2007.767)),
        ("landmark-volve.dat", (434000, 6478000), [1, 9, 3], (435539.323, 6479337.382, 2602.036)),
        ("rms-drogon-time.pol", (461000, 5932000), [32], (464761.816, 5932851.480, 1579.659)),
    ],
)
def test_real_files(data, tmp_path, name, corner, counts, first):
    faults = tfgui.read_faults(data / "faults" / name, square(tmp_path / "a.sgy", *corner, 500))
    assert [len(fault.sticks) for fault in faults] == counts and is_stick_file(data / "faults" / name)
    expected = 1 + (first[1] - corner[1]) / 500, 1 + (first[0] - corner[0]) / 500, first[2] / 1000
    assert faults[0].sticks[0][0] == pytest.approx(expected, abs=1e-4)


def test_real_depths_and_polygons_are_doubted_and_no_horizon_or_well_is_a_fault(data, tmp_path):
    survey = square(tmp_path / "a.sgy", 459000, 5930000, 700)
    for name, doubt in (("rms-drogon-depth.pol", "says depth"), ("zmap-reek-fault-polygons.dat", "polygons")):
        with pytest.warns(tfgui.ResultWarning, match=doubt):
            tfgui.read_faults(data / "faults" / name, survey)
    outlines = tfgui.read_horizon(data / "faults" / "zmap-reek-fault-polygons.dat", survey)
    assert any("fault polygons" in doubt for doubt in outlines.doubts)
    others = [path for folder in ("horizons", "wells", "hard-wells") for path in (data / folder).rglob("*.*")]
    assert [path.name for path in others if is_stick_file(path)] == []


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_fault_is_kept_if_it_crosses_the_survey_between_its_sticks(survey, tmp_path, layout):
    sticks = [np.array([[inline, 104, 0.1], [inline, 106, 0.6]]) for inline in (-20, 70)]
    write_faults(path := tmp_path / "out.txt", [Fault("F", sticks)], survey, layout)
    np.testing.assert_allclose(tfgui.read_faults(path, survey)[0].sticks, sticks, atol=1e-3)
    write_faults(path, [Fault("F", [np.add(each, [0, 40, 0]) for each in sticks])], survey, layout)
    with pytest.raises(tfgui.InputError, match="lie outside"):
        tfgui.read_faults(path, survey)


def headed(survey, headings, row):
    lines = [
        row.format(*survey.geometry.to_xy(point[0], point[1]), point[2], number)
        for number, stick in enumerate(STICKS)
        for point in stick
    ]
    return "\n".join(["Picked in 2019", headings, *lines])


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("Stick,Note,Fault name,TWT (s),Northing,Easting", "{3},checked,Main 2,{2},{1:.3f},{0:.3f}"),
        ("# Xline X Y Z Fault Stick_no", '7 {0:.3f} {1:.3f} {2} "Main 2" {3}'),
        ("Fault;Fault stick;UTM X;UTM Y;Time;\n;;m;m;s;", "Main 2;S{3};{0:.3f};{1:.3f};{2};"),
    ],
)
@pytest.mark.filterwarnings("error::tfgui.ResultWarning")
def test_a_table_of_sticks_is_read_by_its_headings_and_is_no_horizon(survey, tmp_path, headings, row):
    (path := tmp_path / "a.csv").write_text(headed(survey, headings, row))
    (fault,) = tfgui.read_faults(path, survey)
    assert fault.name == "Main 2" and [len(each) for each in fault.sticks] == [3, 2]
    np.testing.assert_allclose(np.vstack(fault.sticks), np.vstack(STICKS), atol=1e-3)
    with pytest.raises(tfgui.InputError, match="fault sticks"):
        tfgui.read_horizon(path, survey)


def test_a_table_in_depth_or_with_a_hole_is_refused(survey, tmp_path):
    (path := tmp_path / "a.csv").write_text(headed(survey, "X,Y,TVDSS,Stick", "{0},{1},{2},{3}"))
    with pytest.raises(tfgui.InputError, match="in depth"):
        tfgui.read_faults(path, survey)
    path.write_text(headed(survey, "X,Y,Z,Stick", "{0},{1},{2},{3}").replace("0.35,", "#N/A,"))
    with pytest.raises(tfgui.InputError, match="Line 4 of a"):
        tfgui.read_faults(path, survey)


def test_what_does_not_fit_the_survey_is_named(survey, tmp_path):
    write_faults(path := tmp_path / "out.txt", FAULTS, survey, "openworks")
    with pytest.raises(tfgui.InputError, match="lie outside"):
        tfgui.read_faults(path, square(tmp_path / "a.sgy", 1e5, 1e6, 25))
    path.write_text(path.read_text("utf-8").replace("TIME ", "DEPTH"), "utf-8")
    with pytest.raises(tfgui.InputError, match="in depth"):
        tfgui.read_faults(path, survey)
    path.write_text("INLINE- 12 102 1 2 100 F 1\nINLINE- 12 104 3 4 300 F 1\n")
    with pytest.warns(tfgui.ResultWarning, match="line numbers are used"):
        assert tfgui.read_faults(path, survey)[0].sticks[0].tolist() == [[12, 102, 0.1], [12, 104, 0.3]]


@pytest.mark.filterwarnings("ignore::tfgui.ResultWarning")
@pytest.mark.parametrize("layout", [*LAYOUTS, "table"])
def test_any_damage_gives_finite_sticks_or_a_refusal(survey, tmp_path, layout):
    (path := tmp_path / "out.txt").write_text(headed(survey, "X,Y,Z,Stick", "{0},{1},{2},{3}"))
    if layout != "table":
        write_faults(path, FAULTS, survey, layout)
    whole, chance, read = path.read_text("utf-8"), random.Random(1), 0
    for _ in range(120):
        path.write_text(damaged(whole, chance), "utf-8")
        is_stick_file(path)
        try:
            faults = tfgui.read_faults(path, survey)
        except tfgui.InputError as error:
            assert "out.txt" in str(error)
        else:
            read += 1
            assert faults and all(np.isfinite(stick).all() for fault in faults for stick in fault.sticks)
    assert 0 < read < 120
