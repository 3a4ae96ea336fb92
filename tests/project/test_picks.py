import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tfgui
from tests.surveys import tone_cube
from tfgui.project.model import Shape
from tfgui.project.shapes import measure
from tfgui.project.shapes_csv import read_picks, write_picks

BOX = ((10, 100, 0.5), (10, 112, 0.5), (30, 112, 0.5125), (30, 100, None))


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    return tfgui.open_survey(tone_cube(tmp_path_factory.mktemp("picks") / "tones.sgy", turned=90))


def pick(shape="polygon", on="map", points=BOX, name="Channel", **more):
    return Shape(id="", name=name, survey="s", shape=shape, on=on, points=points, **more)


def round_trip(picks, survey):
    path = survey.path.with_name("picks.csv")
    write_picks(path, picks, survey)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [each.but(id="") for each in read_picks(path, survey, "s")], list(csv.DictReader(file))


def test_sizes_are_in_the_surveys_units(survey):
    assert dict(measure(pick(), survey))["Area"] == "0.150 km²"  # 300 m by 500 m
    assert dict(measure(pick("polyline"), survey))["Length"] == "1.10 km"
    triangle = ((10, 100, 0.2), (10, 108, 0.2), (10, 108, 0.3))
    assert dict(measure(pick(on="section", points=triangle), survey))["Area"] == "10,000 m·ms"


def test_an_export_has_coordinates_and_reads_back_equal(survey):
    picks = [pick(), pick("point", "trace", BOX[2:3], frequency=31.5, amplitude=2.25e-7), pick("polyline")]
    picks.append(pick("polyline", fault=True))
    read, rows = round_trip(picks, survey)
    assert read == picks
    assert (rows[2]["X"], rows[2]["Y"], rows[2]["Time (ms)"]) == ("499500.00", "6000300.00", "512.5")


@given(st.text(st.sampled_from("=+-@'\" ,;\t\r\n1aÅ地")))
def test_any_name_stays_text_in_a_spreadsheet_and_reads_back(survey, name):
    read, rows = round_trip([pick(name=name, note=name)], survey)
    assert (read[0].name, read[0].note) == (name, name)
    assert not rows[0]["Name"].lstrip().startswith(tuple("=+-@"))


def test_a_file_saved_again_by_a_european_spreadsheet_reads_the_same(survey, tmp_path):
    text = "My picks\r\nSHAPE;Pick;Name;On;Inline;Crossline;Time (ms)\r\n"
    text += "\r\npoint;1;Ål, B.;map;12,5;104;512,5\r\n"
    (tmp_path / "a.csv").write_text(text, encoding="utf-16", newline="")
    (read,) = read_picks(tmp_path / "a.csv", survey, "s")
    assert (read.name, read.points) == ("Ål, B.", ((12.5, 104, 0.5125),))


def test_excels_plain_csv_is_read_as_western_text(survey, tmp_path):
    picks = [pick(name="Åre – Süd", note="30° “high”")]
    write_picks(path := tmp_path / "a.csv", picks, survey)
    path.write_bytes(path.read_bytes().decode("utf-8-sig").encode("cp1252"))
    with pytest.warns(UserWarning, match="Western European"):
        assert [each.but(id="") for each in read_picks(path, survey, "s")] == picks


def test_sorted_rows_are_not_taken_for_more_picks(survey, tmp_path):
    write_picks(path := tmp_path / "a.csv", [pick(), pick("polyline")], survey)
    header, *rows = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join([header, *sorted(rows, key=lambda row: row.split(b",")[4])]))
    with pytest.raises(tfgui.InputError, match="Undo any sorting"):
        read_picks(path, survey, "s")


def test_a_damaged_row_is_named(survey, tmp_path):
    write_picks(tmp_path / "a.csv", [pick("point", points=BOX[:1])], survey)
    (tmp_path / "a.csv").write_bytes((tmp_path / "a.csv").read_bytes().replace(b"100.0", b"ten"))
    with pytest.raises(tfgui.InputError, match="line 2"):
        read_picks(tmp_path / "a.csv", survey, "s")
