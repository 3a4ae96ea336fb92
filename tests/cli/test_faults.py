"""`tfgui faults`, and the flags that steer the layers, on generated layers with one known fault."""

import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import tfgui as package
from tests.faulted_cubes import COLUMNS, ROWS, SHAPE, write_ambiguous, write_cube
from tfgui.cli import main
from tfgui.synthetic.folded_layers import folded_layers


def faulted(**options):
    earth = folded_layers(SHAPE, snr_db=20, **options)
    write_cube("f.sgy", earth.cube)
    return earth


def test_found_sticks_lie_on_the_fault_and_are_converted(tfgui, folder):
    earth = faulted(throw=0.04)
    printed = tfgui("faults f.sgy -o found.txt").out
    assert float(re.search(r"throw (\d+) ms", printed)[1]) == pytest.approx(40, abs=4)
    tfgui("faults f.sgy --faults found.txt --convert -o found.dat")
    survey = package.open_survey("f.sgy")
    (found,), (converted,) = (package.read_faults(name, survey) for name in ("found.txt", "found.dat"))
    inlines, crosslines, _ = (points := np.concatenate(found.sticks)).T
    assert crosslines - 1 == pytest.approx(np.interp(inlines - 1, *earth.fault.T), abs=3)
    assert np.concatenate(converted.sticks) == pytest.approx(points, abs=0.03)


@pytest.mark.parametrize(("seed", "flag"), [(4, "--faults sticks.txt"), (1, "--guide guide.txt")])
def test_sticks_or_a_guiding_horizon_carry_a_layer_over_a_large_throw(tfgui, folder, seed, flag):
    earth = faulted(throw=0.24, seed=seed)
    rows = (
        f"INLINE- {1 + row:.0f} {1 + column:.0f} {5e5 + 25 * column} {6e6 + 25 * row} {time} F {number}\n"
        for number, (row, column) in enumerate(earth.fault, 1)
        for time in (0, 600)
    )
    Path("sticks.txt").write_text("".join(rows))
    table = np.stack([1 + ROWS, 1 + COLUMNS, 1000 * earth.surface(15, 8, 0.2)], axis=-1)
    np.savetxt("guide.txt", table.reshape(-1, 3), "%d %d %.2f")

    def right(flags):
        tfgui(f"map f.sgy --through 16,9,250 --show time -o a.npz {flags}")
        return np.mean(abs(np.load("a.npz")["values"] - 1000 * earth.surface(15, 8, 0.25)) < 6)

    assert right("") < 0.8 < 0.9 < right(flag)


def test_a_doubtful_match_is_listed_with_the_clicks_that_settle_it(tfgui, folder):
    write_ambiguous("f.sgy")
    listed = re.findall(r"(--through \S+) +throw (\S+) ms", tfgui("faults f.sgy --through 16,9,250").out)
    assert sorted(float(throw) for _, throw in listed[:2]) == pytest.approx([-48, 48], abs=8)
    assert "No match" in tfgui(f"faults f.sgy --through 16,9,250 {listed[0][0]}").out


def test_a_section_is_drawn_with_the_stack(tfgui, folder, qapp):
    faulted(throw=0.04)

    def middle(flags):
        tfgui(f"map f.sgy --inline 16 --show amplitude -o a.png {flags}")
        pixels = np.asarray(Image.open("a.png").convert("RGB"), float)
        height, width, _ = pixels.shape
        return pixels[height // 3 : -height // 3, width // 4 : -width // 4]

    plain, lined, flat = map(middle, ("", "--all-layers", "--flatten-all"))
    assert flat.std(axis=1).mean() < 0.5 * plain.std(axis=1).mean()
    yellow = [((each[..., 1] > 200) & (each[..., 2] < 80)).mean() for each in (plain, lined)]
    assert yellow[0] == 0 < yellow[1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("faults cube.sgy --convert", "--faults"),
        ("faults cube.sgy -o a.png", ".dat"),
        ("faults cube.sgy --faults top.txt -o top.txt", "top.txt"),
        ("faults cube.sgy --faults top.txt", "no fault sticks"),
        ("map cube.sgy --through 14,105,440 --guide top.txt --show time -o top.txt", "top.txt"),
        ("map cube.sgy --time 440 --guide top.txt -o a.npz", "--through"),
        ("map cube.sgy --time 440 --all-layers -o a.png", "--inline"),
        ("map cube.sgy --inline 14 --flatten-all -o a.npz", ".png"),
    ],
)
def test_flags_that_cannot_be_met_are_refused(folder, capsys, line, cause):
    before = Path("top.txt").read_bytes()
    assert main(line.split()) == 2 and cause in capsys.readouterr().err
    assert Path("top.txt").read_bytes() == before
