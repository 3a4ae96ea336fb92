"""`tfgui scan` writes a sheet, a deck or a table."""

import csv

import numpy as np
import pytest
from PIL import Image

from tests.channel_cubes import bright_line, channel_cube, write_cube
from tfgui.cli import main


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def test_the_table_the_sheet_and_the_deck_show_the_channel(tfgui, folder, qapp):
    from pptx import Presentation

    survey, (planted,) = channel_cube()
    write_cube(folder / "river.sgy", survey)
    tfgui("scan river.sgy -o finds.csv")
    first, *others = rows = rows_of(folder / "finds.csv")
    assert (first["Kind"], first["Form"]) == ("find", "Channel-like") and abs(
        int(first["Level (ms)"]) - 200
    ) < 12
    assert planted.mask[int(first["Inline"]) - 1, int(first["Crossline"]) - 1]
    assert all(row["Kind"] == "lead" for row in others)
    tfgui("scan river.sgy -o sheet.png")
    with Image.open(folder / "sheet.png") as sheet:
        assert (np.ptp(np.asarray(sheet.convert("RGB")), axis=2) > 30).mean() > 0.2
    tfgui("scan river.sgy -o deck.pptx")
    titles = [slide.shapes.title.text for slide in Presentation(folder / "deck.pptx").slides]
    assert len(titles) == 2 + len(rows) and titles[2].startswith(
        f"Find 1: channel-like, near {first['Level (ms)']}"
    )
    assert "Nothing stands out" in tfgui("scan river.sgy --between 300,400 -o none.csv").err
    assert rows_of(folder / "none.csv") == []


def test_a_line_has_its_leads_with_their_evidence(tfgui, folder):
    bright_line(folder / "line.sgy")
    tfgui("scan line.sgy -o leads.csv")
    first = rows_of(folder / "leads.csv")[0]
    assert first["Kind"] == "lead" and abs(int(first["Time (ms)"]) - 400) < 25 and "×" in first["Brightness"]
    assert "gas" not in (folder / "leads.csv").read_text("utf-8").lower()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("-o a.txt", ".csv"),
        ("-o nowhere/a.csv", "does not exist"),
        ("-o a.csv --between 5", "a top and a base"),
        ("-o a.csv --between 9000,9500", "runs from"),
        ("-o a.csv --polygon 1,2,3,4", "three corners"),
        ("-o a.csv --polygon=-9,-9,-9,-5,-5,-5", "No trace"),
    ],
)
def test_bad_flags_name_their_cause(folder, capsys, words, cause):
    assert main(["scan", "cube.sgy", *words.split()]) == 2
    assert cause in capsys.readouterr().err and not list(folder.glob("a.*"))
