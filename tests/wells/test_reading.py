import numpy as np
import pytest

import tfgui
from tests.wells.earth import layered_well, write_well
from tfgui.errors import InputError, Refusal
from tfgui.wells import FileOptions, Question, build_well, group_parts, read_parts, well_file_kind

pytestmark = pytest.mark.filterwarnings("ignore::tfgui.ResultWarning")

FOOT = 0.3048
DEPTHS = np.arange(500, 3001, 500)
TIMES = 2 * np.log(1 + 0.5 * DEPTHS / 1800) / 0.5  # for a velocity of 1800 + 0.5 z


def table(heading, *columns, between=" "):
    return "\n".join(
        [heading, *(between.join(f"{v:.7g}" for v in row) for row in zip(*columns, strict=True))]
    )


@pytest.mark.parametrize(
    ("heading", "depth", "time"),
    [
        ("MD(m) TWT(ms)", 1, 1000),
        ("MD(ft) OWT(s)", 1 / FOOT, 0.5),
        ("TVDSS(m) TWT", -1, -1000),
        ("MD OWT(ms)", 1, 500),
        ("# Depths are in feet; one-way time\nMD Time", 1 / FOOT, 500),
    ],
)
def test_checkshots_give_the_same_times_in_any_units_and_say_which(write, heading, depth, time):
    file = write("shots.txt", table(heading, DEPTHS * depth, TIMES * time))
    well = tfgui.read_well(checkshots=file, kb=0)
    np.testing.assert_allclose(well.time_at(DEPTHS), TIMES, atol=1e-5)
    said = " ".join(well.assumed)
    assert ("feet" in said, "one-way" in said, "negative" in said) == (
        depth > 1,
        time in (0.5, 500),
        time < 0,
    )


def test_times_that_may_be_one_way_or_two_way_are_asked_about(write):
    file = write("shots.txt", table("MD(m) Time(ms)", DEPTHS, DEPTHS / 1.7))
    with pytest.raises(Question, match="checkshots_time_kind='owt'") as asked:
        tfgui.read_well(checkshots=file)
    assert "MD(m) Time(ms)" in asked.value.preview
    wells = [tfgui.read_well(checkshots=file, **asked.value.keywords(a)) for a in asked.value.answers]
    assert [well.time_at(1700) for well in wells] == pytest.approx([1, 2])


def test_a_sonic_settles_that_question_and_exposes_a_wrong_heading(write, tmp_path):
    truth, logs, md = layered_well()[0], write_well(tmp_path)[0], np.arange(300, 1700, 200)
    unsaid = write("shots.txt", table("MD(m) Time(ms)", md + 25, 500 * truth.time_at(md)))
    assert tfgui.read_well(logs, checkshots=unsaid).time_at(1025) == pytest.approx(
        truth.time_at(1000), abs=5e-4
    )
    wrong = write("wrong.txt", table("MD(m) TWT(ms)", md + 25, 500 * truth.time_at(md)))
    with pytest.raises(Question, match="disagrees with the sonic"):
        tfgui.read_well(logs, checkshots=wrong)


def test_without_checkshots_the_sonic_is_summed_from_a_start(tmp_path):
    truth, logs = layered_well()[0], write_well(tmp_path)[0]
    assert any("estimated" in doubt for doubt in tfgui.read_well(logs).doubts)
    well = tfgui.read_well(logs, start=0.3)
    assert well.time_at(1525) == pytest.approx(0.3 + truth.time_at(1500) - truth.time_at(200), abs=0.001)
    assert not well.doubts


@pytest.mark.parametrize(
    "text",
    [
        "Name;MD (m)\nTop Sand 2;1.080,5\nBase;1.200\nTotal;2.280,5\n",
        '\ufeffWell tops\n\nMD [m],Marker\r\n"1,080.5",Top Sand 2\r\n1200,Base\r\n',
        "1080.5 Top Sand 2\n1200 Base\n",
        "Top Sand 2\t1080,5\nBase\t1200\n",
    ],
)
def test_tops_are_read_as_people_save_them(write, text):
    assert tfgui.read_well(tops=write("tops.txt", text)).tops == {"Top Sand 2": 1080.5, "Base": 1200}


@pytest.mark.parametrize(
    ("kind", "text", "doubt"),
    [
        ("tops", "A,#REF!\nB,900\nC,1000\n", "line 1"),
        ("deviation", "MD(m),INC,AZI\n0,0,0\n100,,5\n200,3,5\n", "line 3"),
    ],
)
def test_a_row_is_not_left_out_silently(write, kind, text, doubt):
    assert any(doubt in each for each in tfgui.read_well(**{kind: write("file.txt", text)}).doubts)


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("tops", "A;846\nB;1.080\n", "which number is 1.080"),
        ("deviation", "MD,INC\n0,0\n100,3\n", "no azimuths"),
        ("deviation", "MD,INC,AZI\n0,0,0\n100,three,5\n200,3,5\n", "line 3"),
        ("checkshots", "MD,TWT\n1000,9\n2000,18\n", "no velocity that rock has"),
        ("logs", "~V\nVERS. 2 :\n~C\nDEPT.M :\nGR. :\n~A\n1 50\n2\n", "cut short"),
        ("logs", "", "empty|no rows"),
    ],
)
def test_a_bad_file_is_told_what_is_wrong(write, kind, text, message):
    with pytest.raises(InputError, match=message):
        tfgui.read_well(**{kind: write("file.txt", text)})


def test_bad_options_are_refused(write):
    tops = write("tops.txt", "A,900\nB,1000\n")
    for options, message in [
        ({"kb": 1e6}, "kb="),
        ({"depth_unit": "ft"}, "tops_depth_unit"),
        ({"x": 1}, "no option"),
    ]:
        with pytest.raises(Refusal, match=message):
            tfgui.read_well(tops=tops, **options)


def test_every_real_file_loads_or_asks_one_question(files):
    asked = []
    for path in sorted(files.glob("*/*")):
        if path.suffix == ".sgy" or path.stat().st_size > 150_000:  # the long ones are read by other tests
            continue
        assert well_file_kind(path), path

        def read(options, path=path):
            return [build_well(*each) for each in group_parts(read_parts(path, options)).items()]

        try:
            assert read(FileOptions())
        except Question as question:
            asked.append(path.name)
            assert read(FileOptions(**question.answers[-1].options))
    assert asked == ["las30-field.las", "petrel-deviation.dev"]


def test_no_horizon_is_taken_for_a_well(data):
    assert [path.name for path in (data / "horizons").rglob("*.*") if well_file_kind(path)] == []


def test_las_values_agree_with_lasio(files):
    import lasio

    for name in ("las12-wrapped", "las20-kansas-feet", "las-south-australia", "las20-cwls"):
        path = files / f"formats/{name}.las"
        peer, well = lasio.read(path), tfgui.read_well(path)
        for log in well.logs.values():
            np.testing.assert_array_equal(log.values, peer[log.name][np.argsort(peer.index)])
        np.testing.assert_allclose(log.md, np.sort(peer.depth_m))


def test_l30_has_logs_in_feet_and_tops_in_metres_near_their_published_times(files):
    well = tfgui.read_well(files / "penobscot/L-30.las", tops=files / "penobscot/L-30-tops.txt", start=0.4105)
    assert well.kb == pytest.approx(99 * FOOT)
    times = 1000 * well.time_at([well.tops[name] for name in ("Wyandot", "U_Missisauga", "L_Baccaro")])
    assert times == pytest.approx([922.0, 1869.9, 2712.6], abs=0.3)  # a plain sum of the rows of DT
    assert times == pytest.approx([922.8, 1873.0, 2715.7], abs=3.5)  # as published
