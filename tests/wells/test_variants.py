"""Well files as people, Windows and spreadsheets save them."""

import re

import numpy as np
import pytest

import tfgui
from tfgui.errors import InputError
from tfgui.wells import Question, well_file_kind

pytestmark = pytest.mark.filterwarnings("ignore::tfgui.ResultWarning")

FILES = {
    "tops": "Top,MD (ft)\nSeabed,430.5\nTop Sand 2,2846\nRødby Fm.,3080.25\n",
    "checkshots": "MD (m),TVDSS (m),TWT (ms)\n"
    "525.5,-500.5,550.5\n1025.5,-1000.5,1020.25\n2025.5,-2000.5,1750\n",
    "deviation": "MD (m),Inc (deg),Azi (deg)\n0,0,0\n1000.5,0,90\n1942.978,90,90\n",
    "head": "Well,X,Y,KB (ft)\nØst-2,606554.5,6080126.25,100\n",
}


def is_right(kind, well):
    found, expected = {
        "tops": lambda: (well.tops, {"Seabed": 131.216, "Top Sand 2": 867.461, "Rødby Fm.": 938.860}),
        "checkshots": lambda: ((well.kb, *well.time_at([525.5, 2025.5])), (25, 0.5505, 1.75)),
        "deviation": lambda: (well.position_at(1942.978), (600, 0, 1600.5)),  # a quarter circle
        "head": lambda: ((*well.head, well.kb), (606554.5, 6080126.25, 30.48)),
    }[kind]()
    return found == pytest.approx(expected, abs=0.001)


def rows(change):
    return lambda text: "".join(",".join(change(line.split(","))) + "\n" for line in text.splitlines())


def units_in_cells(text):
    head, *body = (line.split(",") for line in text.splitlines())
    units = ["".join(re.findall(r"( )\((\w+)\)", each)[0]) if "(" in each else "" for each in head]
    body = [map("".join, zip(row, units, strict=True)) for row in body]
    return "\n".join(map(",".join, [[each.split(" (")[0] for each in head], *body]))


SAVED = {
    "as it is": str,
    "old Mac": lambda text: text.replace("\n", "\r"),
    "space after commas": lambda text: text.replace(",", ", "),
    "tabs": lambda text: text.replace(",", "\t"),
    "decimal commas": lambda text: re.sub(r"(?<=\d)\.", ",", text.replace(",", ";")),
    "quoted": rows(lambda cells: [f'"{cell}"' for cell in cells]),
    "reversed": rows(reversed),
    "padded": lambda text: text.replace("\n", ",,\n").replace(",", "\0,", 1),
    "title and footer": lambda text: f'Export of 2020-01-02,,\n\n{text},,\n"Checked by\nAB, 3 May",,\n',
    "units in cells": units_in_cells,
    "wide brackets": lambda text: text.replace("(", "\uff08").replace(")", "\uff09"),
    "negatives in brackets": lambda text: re.sub(r"-(\d+\.\d)", r"(\1)", text),
    "trailing minus": lambda text: re.sub(r"-(\d+\.\d)", r"\1-", text),
    "line break in a cell": lambda text: text.replace("Top Sand 2", '"Top\nSand 2"'),
    "terminal colours": lambda text: "\x1b[32m" + text.replace("\n", "\x1b[0m\n", 1),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_table_reads_the_same_however_it_is_saved(write, kind):
    for way, save in SAVED.items():
        path = write("file.csv", save(FILES[kind]))
        well = tfgui.read_well(**{kind: path})
        assert well_file_kind(path) == kind and is_right(kind, well), way
        like_a_top = (kind, way) == ("tops", "title and footer")  # a name without a depth
        assert any("left out" in each for each in well.doubts) == like_a_top, way


@pytest.mark.parametrize("missing", ["", "n/a", "#DIV/0!", "about 430"])
def test_a_first_or_last_top_without_a_depth_is_named(write, missing):
    text = f"Top,MD (m)\nSeabed,{missing}\nA,846\nB,900\nC,990\nD,{missing}\nE,{missing}\n"
    with pytest.warns(tfgui.ResultWarning, match="lines 2, 6, 7"):
        assert list(tfgui.read_well(tops=write("tops.csv", text)).tops) == ["A", "B", "C"]


def test_one_odd_cell_does_not_change_the_separator(write):
    tops = tfgui.read_well(tops=write("tops.csv", "Top,MD (m)\nSand&nbsp;,325\nBase,345\n")).tops
    assert list(tops.values()) == [325, 345]
    text = 'MD (m),TWT (ms)\n525,550.5\n725,740.5\n925,930.5\n"1,025","1,020.25"\n'
    assert tfgui.read_well(checkshots=write("shots.csv", text)).time_at(1025) == pytest.approx(1.02025)


def test_two_units_in_a_column_are_refused(write):
    with pytest.raises(InputError, match="line 3: “900 ft” is in a column of m"):
        tfgui.read_well(tops=write("tops.csv", "Top,MD\nA,846 m\nB,900 ft\n"))


@pytest.mark.parametrize(
    "text",
    [
        "30;0\n553.6;0.544\n1025.42;1.0\n2030;1.8\n",
        "30;0\n553,6;0,544\n1.025,42;1\n2.030;1,8\n",
        "30\t0\n553.6\t0.544\n1,025.42\t1\n2,030\t1.8\n",
        '"# Column 1 MD (m)"\n"# Column 2 TWT (s)"\n"  30   0",\n"  1025.42   1.0",\n"  2030   1.8",\n',
    ],
)
def test_checkshots_without_headings_are_known_by_their_values(write, text):
    path = write("A-1.txt", text)
    assert well_file_kind(path) == "checkshots"
    assert tfgui.read_well(checkshots=path).time_at(1025.42) == pytest.approx(1)


def test_times_before_depths_are_not_read_the_other_way_round(write):
    depths = np.arange(0, 2501, 250)
    times = 4000 * np.log(1 + depths / 3200)  # for a velocity of 1600 + 0.5 z
    path = write("A-1.txt", "".join(f"{t:.2f} {z}\n" for t, z in zip(times, depths, strict=True)))
    with pytest.raises(Question, match="which column holds the depths") as asked:
        tfgui.read_well(checkshots=path)
    (answer,) = (each for each in asked.value.answers if each.label == "Checkshots: time, TVDSS")
    well = tfgui.read_well(checkshots=path, **asked.value.keywords(answer), checkshots_time_kind="twt")
    assert well.time_at(depths) == pytest.approx(times / 1000, abs=1e-4)
