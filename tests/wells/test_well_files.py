"""Layouts, units, curves and names of well files, and what they say twice."""

import zipfile

import numpy as np
import pytest

import tfgui
from tests.wells.well_texts import AWAY, DOWN, FOOT, HEADS, INCLINOMETRY, SHOTS, SURVEYS, TOPS, las, las3
from tfgui import limits
from tfgui.errors import Refusal
from tfgui.wells import FileOptions, Question, build_well, group_parts, read_parts, well_file_kind

pytestmark = pytest.mark.filterwarnings("ignore::tfgui.ResultWarning")


def dropped(*paths):
    """The wells of files whose kinds nobody has told."""
    parts = [part for path in paths for part in read_parts(path)]
    return {name: build_well(name, own) for name, own in group_parts(parts).items()}


@pytest.mark.parametrize("layout", SURVEYS)
def test_a_survey_ends_where_its_arc_does(write, layout):
    path = write("a.txt", SURVEYS[layout])
    for well in (tfgui.read_well(deviation=path), *dropped(path).values()):
        assert well.path.at(2000) == pytest.approx([AWAY, 0, DOWN], abs=0.05)


@pytest.mark.parametrize("layout", TOPS)
def test_a_well_gets_its_own_tops_alone(write, layout):
    path = write("a.txt", TOPS[layout])
    assert well_file_kind(path) == "tops"
    assert tfgui.read_well(tops=path, name="K-5").tops == pytest.approx({"Chalk": 950, "Sand 2": 1620})


@pytest.mark.parametrize("layout", HEADS)
def test_a_head_and_its_kb_are_found(write, layout):
    wells = dropped(write("a.txt", HEADS[layout]))
    well = wells.get("K-5") or wells["K 5"]
    assert (*well.head, well.kb) == pytest.approx((451000, 6210000, 25), abs=0.001)


@pytest.mark.parametrize("layout", SHOTS)
def test_checkshots_give_their_times(write, layout):
    (well,) = dropped(write("a.txt", SHOTS[layout])).values()
    assert well.time_at([600, 1200]) == pytest.approx([0.6, 1])


@pytest.mark.parametrize(
    ("text", "md", "values"),
    [
        (las("DEPT.F :|GR. :", "600.0,50.25|600.5,51"), 600 * FOOT, [50.25, 51]),
        (las("DEPT.M :|GR. :", "9 50|10 ****", well="NULL. **** :"), 9, [50, np.nan]),
        (las("DEPT ..1IN :|GR. :", "60000 50|60060 51"), 152.4, [50, 51]),
        (las("DEPT.CM :|GR. :", "50000 50|50060 51"), 500, [50, 51]),
        ("%'Depth   ' 'Vp   ' 'rho  ' 'GR  ' '\n1000 4.0 2.3 50\n1002.5 4.4 2.3 51\n", 1000, [50, 51]),
        (las("DEPT.M :|Z. :|SS.CPS :|GR. :", "9 5000 300 50|10 5600 280 51|11 5100 350 52"), 9, [50, 51, 52]),
    ],
)
def test_logs_keep_their_depths_and_do_not_bend_the_well(write, text, md, values):
    well = tfgui.read_well(write("a.las", text))
    np.testing.assert_array_equal(well.logs["GR"].values, values)
    assert well.logs["GR"].md[0] == pytest.approx(md) and well.position_at(md) == pytest.approx((0, 0, md))


def test_a_letter_in_its_own_column_gives_an_offset_its_sign(write):
    well = tfgui.read_well(deviation=write("a.csv", SURVEYS["letters in their own columns"]))
    assert well.path.at(1500)[:2] == pytest.approx([-65, -9])


def test_each_set_of_logs_of_las_3_is_read(write):
    sets = [
        f"~Log_Definition[{n}]/DEPT.M :/{name}. :/~Log_Data[{n}] | Log_Definition[{n}]/{n}00,1/{n}01,2"
        for n, name in ((1, "GR"), (2, "CALI"))
    ]
    logs = tfgui.read_well(write("a.las", las3(*sets))).logs
    assert {name: log.span for name, log in logs.items()} == {"GR": (100, 101), "CALI": (200, 201)}


def test_logs_against_vertical_depth_keep_it_in_a_deviated_well(write):
    logs = write("a.las", las("DEPT.M : True vertical depth|GR. :", f"1000 1|{DOWN} 2"))
    well = tfgui.read_well(logs, write("a.txt", SURVEYS["gons"]))
    assert well.logs["GR"].md == pytest.approx([1000, 2000], abs=0.01)


@pytest.mark.parametrize(
    "curves",
    [
        "DT_STONELEY.US/F :|DTCO.US/F :|RHOB_X.G/CC : Matrix density|ZDNC.G/CC : Bulk density",
        "DT.US/F : Shear slowness|MP2.US/F : Compressional slowness|RHOC.CPS :|DEN.G/CC :",
        "DT.US/F :|DTCO.US/F :|RHO.G/CC :|RHOZ.G/CC :",
    ],
)
def test_the_sonic_and_density_are_chosen_by_description_and_unit(write, curves):
    well = tfgui.read_well(write("a.las", las(f"DEPT.M :|{curves}", "9 205 100 2.7 2.3|10 205 100 2.7 2.3")))
    assert (well.velocity.values[0], well.density.values[0]) == pytest.approx((3048, 2300))


def test_x_and_y_that_step_as_feet_are_feet(write):
    rows = ((0, 0, 0), (1000, 0, 0), (2000, 30, AWAY))
    text = "MD (ft),Inc,Azi,X,Y\n" + "".join(f"{md},{inc},90,{3400000 + x},1500000\n" for md, inc, x in rows)
    well = tfgui.read_well(deviation=write("a.csv", text))
    assert well.position_at(2000 * FOOT) == pytest.approx((3400000 + AWAY, 1500000, DOWN * FOOT), abs=0.01)


START = "0,0,0,451000,6210000\n1000,0,90,451000,6210000\n"


@pytest.mark.parametrize(
    ("kind", "text", "doubt", "end"),
    [
        (
            "deviation",
            f"MD (m),Inc,Azi,X,Y\n{START}2000,30,80,{451000 + AWAY},6210000\n",
            "miss its own X",
            None,
        ),
        ("deviation", f"MD (m),Inc,Azi,X,Y\n{START}2000,30,90,6210000,451000\n", "do not fit", (AWAY, DOWN)),
        ("deviation", "MD (m),Inc,TVD\n0,0,0\n1000,0,1000\n2000,30,1954.93\n", "no azimuths", (0, DOWN)),
        ("logs", las("DEPT.M :|DEVI.DEG :", "0 0|1000 0|2000 30"), "no azimuths", (0, DOWN)),
        ("logs", las("DEPT.M :|TVD.M :", "1000 3280.84|2000 6561.68"), "in feet", (0, 2000)),
        ("logs", las("DEPT.M :|GR. :", "1000 1|2000 2", "EKB.M -5482 :"), "no well's", (0, 2000)),
        ("logs", las("DEPT.M :|GR. :", "9 1|10 2", "EKB.M 30 :|EPD.M 100 :|APD.M 5 :"), "105.00 m", None),
        ("logs", las("DEPT.M :|GR. :", "9 1|10 2", "STRT.M 9 :|STOP.M 900 :"), "cut short", None),
        (
            "deviation",
            las3("~Inclinometry_Parameter/I_AT. Magnetic :", INCLINOMETRY),
            "magnetic",
            (AWAY, DOWN),
        ),
        (
            "deviation",
            "MD (m),Inc,Azi,Foo\n0,0,0,1\n1000,0,90,2\n2000,30,90,3\n",
            "not used: Foo",
            (AWAY, DOWN),
        ),
        (
            "deviation",
            "MD,Inc,Azi\n0,0,0\n900,0,9\n2000,3,9\n0,0,0\n500,3,9\n800,5,9\n1500,9,9\n",
            "line 5",
            None,
        ),
        ("tops", "Name,MD\nA,900\nB,1000\nA,950\nB,1020\n", "start again at line 4", None),
        ("tops", "Name MD\nSeabed\nChalk 900\nSand 1500\n", "line 2", None),
    ],
)
def test_what_disagrees_or_is_not_understood_is_doubted(write, kind, text, doubt, end):
    well = tfgui.read_well(**{kind: write("a.txt", text)})
    assert any(doubt in each for each in well.doubts), well.doubts
    if end:
        assert (well.path.at(2000)[0], well.depth_at(2000)) == pytest.approx(end, abs=0.01)


def test_tops_that_miss_the_path_are_doubted(write):
    survey = write("a.txt", SURVEYS["gons"])
    for tvd, doubted in ((DOWN, False), (2000, True)):
        tops = write("tops.csv", f"Top,MD (m),TVD (m)\nA,500,500\nB,2000,{tvd}\n")
        well = tfgui.read_well(deviation=survey, tops=tops, kb=0)
        assert any("miss the path of a.txt by up to 45 m" in each for each in well.doubts) == doubted


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("MD (m),Inc,Azi,Azimuth\n0,0,0,0\n1000,0,80,90\n2000,30,80,90\n", "they differ"),
        ("MD (m),Inc,Kurs\n0,0,0\n1000,0,90\n2000,30,90\n", "Which column holds the azimuths"),
        ("MD (m),Inc,Azi\n0,0,0\n1000,0,1.570796\n2000,0.523599,1.570796\n", "degrees or radians"),
    ],
)
def test_what_cannot_be_settled_is_asked_about(write, text, question):
    path = write("a.csv", text)
    with pytest.raises(Question, match=question) as asked:
        tfgui.read_well(deviation=path)
    well = tfgui.read_well(deviation=path, **asked.value.keywords(asked.value.answers[-1]))
    assert well.path.at(2000) == pytest.approx([AWAY, 0, DOWN], abs=0.01)


def test_any_table_loads_once_its_columns_are_given(write):
    path = write("a.txt", "1|2|3\nfoo|bar|baz\n2,3|100|1000\n2,4|101|1001\n")
    given = {
        "logs_columns": ("density", "sonic", "md"),
        "logs_units": ("", "us/ft", "ft"),
        "logs_first_row": 3,
    }
    well = tfgui.read_well(path, **given)
    assert (well.bottom, well.velocity.values[0], well.density.values[1]) == pytest.approx(
        (1001 * FOOT, 3048, 2400)
    )
    with pytest.raises(Refusal, match="cannot be in deg"):
        tfgui.read_well(path, **given | {"logs_units": ("", "", "deg")})


def test_names_match_by_their_numbers_and_not_by_another_wells_ending(write):
    logs = write("a.las", las("DEPT.M :|GR. :", "9 1|1000 2", well="WELL. FEDERAL 1 :|API. 15-191-22591 :"))
    others = write("b.csv", "Well,Top,MD (m)\nSMITH FEDERAL 1,Sand,600\nJONES 2,Sand,650\n")
    own = write("c.csv", "uwi,form,depth\n15191225910000,Chalk,900\n15191225920000,Chalk,950\n")
    assert (
        dropped(logs, others, own)["FEDERAL 1"].tops == tfgui.read_well(logs, tops=own).tops == {"Chalk": 900}
    )
    with pytest.raises(Question, match="none is clearly FEDERAL 1"):
        tfgui.read_well(logs, tops=others)
    alone = write("d.csv", "Well,Top,MD (m)\nSMITH FEDERAL 1,Sand,600\n")
    assert any("names the well SMITH FEDERAL 1" in each for each in tfgui.read_well(logs, tops=alone).doubts)


def write_workbook(path, sheets):
    """An OpenDocument workbook of CSV texts by their sheets' names."""

    def cell(text):
        return f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'

    def row(line):
        return f"<table:table-row>{''.join(map(cell, line.split(',')))}</table:table-row>"

    tables = "".join(
        f'<table:table table:name="{name}">{"".join(map(row, text.splitlines()))}</table:table>'
        for name, text in sheets.items()
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<office:spreadsheet>{tables}</office:spreadsheet>")
    return path


def test_a_workbook_gives_a_well_for_each_sheet_or_each_row(tmp_path):
    sheets = {
        "K-4": SURVEYS["radians"],
        "K-5": "MD (m),Inc,Azi\n0,0,0\n2000,0,0",
        "Tops": "Well,Top,MD (m)\nK-4,Sand,900\nK-5,Sand,950",
        "Notes": "Checked 3 times",
    }
    wells = dropped(path := write_workbook(tmp_path / "wells.ods", sheets))
    assert {name: (round(w.depth_at(2000)), w.tops["Sand"]) for name, w in wells.items()} == {
        "K-4": (round(DOWN), 900),
        "K-5": (2000, 950),
    }
    assert any("sheet Notes" in each for each in wells["K-4"].doubts)
    assert tfgui.read_well(deviation=path, tops=path, name="K-5").tops == {"Sand": 950}
    assert {part.kind for part in read_parts(path, FileOptions(sheet="Tops"))} == {"tops"}


def test_too_many_wells_are_refused_by_the_limit(write, monkeypatch):
    monkeypatch.setattr(limits, "WELLS", 2)
    with pytest.raises(Refusal, match="the limit is 2"):
        read_parts(write("a.csv", TOPS["wells by tops"]))


def test_real_hard_files_give_their_published_values(data):
    def read(file, name=None):
        wells = dropped(data / "hard-wells" / file)
        return wells[name or next(iter(wells))]

    well = read("colorado_400844163_directional.csv")
    assert (*well.position_at(well.bottom)[:2], well.kb / FOOT) == pytest.approx(
        (3474770.1, 1550498.3, 4974.7), abs=0.5
    )
    assert read("borehole_survey.xlsx", "ELV-01").position_at(508) == pytest.approx(
        (-25.1, -26.7, 505.9), abs=0.06
    )
    for file, name, expected in [
        ("P-135_deviation_survey.xlsx", "P-135", (420980, 5056480, 123)),
        ("force-7_1-2S.las", None, (444904, 6421723, 44)),
        ("15_9-19_BT2_Standard_Survey_NPD.txt", "15/9-19 BT2", (437506.858, 6477887.468, 25)),
        ("npd-wellbores.csv", "1/2-1", (468106.29, 6305128.26, 22)),
        ("heads-with-units-row.csv", "51R", (14205.5, 33939, 55.7)),
    ]:
        well = read(file, name)
        assert (*well.head, well.kb) == pytest.approx(expected, abs=0.05), file
    assert read("kansas-commas.las").logs["RHOB"].values[0] == 2.2575
    assert read("tenths-of-an-inch.las").bottom == pytest.approx(2506.74, abs=0.01)
    well = read("volve-picks-equinor.dat", "NO 15/9-11")
    assert (well.tops["Utsira Fm. Top"], well.time_at(825)) == pytest.approx((825, 0.86989))
    assert read("npd-tops.csv", "Well_A").tops["TORSK FM"] == 443
    assert read("openworks-tdp.dat").time_at(4.19308) == pytest.approx(0.004)
    assert read("tops-by-uwi.csv", "42303347740000").tops["WFMPA"] == pytest.approx(6993.5 * FOOT)
