import json

import pytest

from tests.wells.earth import write_cube, write_well
from tfgui.cli import main

TIE = "tie flat.sgy --logs A-1.las --checkshots A-1-checkshots.txt"


@pytest.fixture(autouse=True)
def well(folder):
    write_well(folder)
    write_cube(folder / "flat.sgy")


def test_the_tie_is_printed_in_ms(tfgui):
    found = json.loads(tfgui(f"{TIE} --between 400,1200 --json").out)
    assert found["ties"] and found["correlation"] > 0.95 > found["chance"]
    assert (found["shift_ms"], found["between_ms"]) == (pytest.approx(12, abs=0.6), [400, 1200])
    assert tfgui(f"{TIE} --shift -20 --phase 0").out.startswith("A-1 does not tie")


def test_a_question_lists_the_flags_that_answer_it(tfgui, folder, capsys):
    (folder / "A-1-checkshots.txt").write_text("Depth(m) TWT(ms)\n525 400\n1525 1190\n")
    assert main(TIE.split()) == 2
    assert "Measured depth: --read checkshots_depth_kind=md" in capsys.readouterr().err
    assert "by measured depth" in tfgui(f"{TIE} --read checkshots_depth_kind=md").out


def test_columns_units_and_the_datum_can_be_given(tfgui, folder):
    rows = (line.split(",") for line in (folder / "A-1-checkshots.txt").read_text().splitlines()[1:])
    (folder / "odd.txt").write_text("a b c\n" + "".join(f"{t} 7 {float(md) / 0.3048}\n" for md, t in rows))
    read = "--read checkshots_columns=time,skip,md --read checkshots_units=ms,,ft --read checkshots_datum=0"
    command = f"tie flat.sgy --logs A-1.las --checkshots odd.txt {read} --between 400,1200 --json"
    found = json.loads(tfgui(f"{command} --datum 10 --replacement-velocity 2000").out)
    assert found["shift_ms"] == pytest.approx(12 - 10, abs=0.6)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--head 0,0", "km outside"),
        ("--between 5", "two numbers"),
        ("-o tie.txt", ".png"),
        ("--read x", "KEY="),
    ],
)
def test_bad_flags_are_refused(capsys, flags, message):
    assert main(f"{TIE} {flags}".split()) == 2
    assert message in capsys.readouterr().err


def test_the_figure_is_saved(tfgui, folder, qapp):
    from PySide6.QtGui import QImage

    tfgui(f"{TIE} --tops A-1-tops.txt -o tie.png")
    image = QImage(str(folder / "tie.png"))
    row = {image.pixelColor(x, image.height() // 2).name() for x in range(image.width())}
    assert len(row) > 50
