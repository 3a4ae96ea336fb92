"""`tfgui map` gives what `map_values` gives, in the units of the window."""

import numpy as np
import pytest
from PIL import Image

import tfgui as package
from tests.surveys import tone_cube
from tfgui.cli import main
from tfgui.interpret.attributes import ATTRIBUTES, ON_SECTIONS
from tfgui.interpret.layers import follow_layers


@pytest.fixture
def survey(folder):
    survey = package.open_survey(tone_cube(folder / "tones.sgy"))
    for name, time in {"upper": 400, "lower": 600}.items():
        picks = (f"{il} {xl} {time + xl - 100}\n" for il in survey.ilines for xl in survey.xlines)
        (folder / f"{name}.txt").write_text("".join(picks))
    return survey


@pytest.mark.parametrize(
    "name", [name for name in ATTRIBUTES if not name.startswith(("confidence", "depth"))]
)
def test_every_attribute_is_that_of_a_script(tfgui, survey, name):
    tfgui(
        f"map tones.sgy --horizon upper.txt --base lower.txt --fraction 0.3 --shift 4 --show {name} -o a.npz"
    )
    top, base = (package.read_horizon(f"{each}.txt", survey) for each in ("upper", "lower"))
    expected = package.map_values(survey, top, name, base=base, fraction=0.3, shift=0.004)
    scale = 1000 if ATTRIBUTES[name].unit == "z" else 1
    assert np.load("a.npz")["values"] == pytest.approx(expected * scale, rel=1e-3, abs=1e-3, nan_ok=True)


@pytest.mark.parametrize("ending", ["txt", "zmap"])
def test_a_map_of_times_reads_back_as_a_horizon(tfgui, survey, ending):
    tfgui(f"map tones.sgy --horizon upper.txt --base lower.txt --fraction 0.5 --show time -o middle.{ending}")
    expected = np.broadcast_to(0.5 + (survey.xlines - 100) / 1000, survey.grid.shape)
    assert package.read_horizon(f"middle.{ending}", survey).times == pytest.approx(expected, abs=1e-5)


def test_a_blend_as_text_is_a_file_for_each_colour(tfgui, survey):
    printed = tfgui("map tones.sgy --time 500 --freqs 20,30,40 -o a.txt").out
    assert printed.split() == ["a_R_20.txt", "a_G_30.txt", "a_B_40.txt"]


def test_the_layer_through_a_point_is_that_of_a_script(tfgui, demo):
    survey = package.open_survey(demo[0])
    inline, crossline = survey.ilines[20], survey.xlines[30]
    tfgui(f"map --through {inline},{crossline},900 --show time -o a.npz", demo[0])
    layer = follow_layers(survey, [(inline, crossline, 0.9)])
    assert np.load("a.npz")["values"][0] == pytest.approx(1000 * layer.times, abs=0.01)


def test_an_arbitrary_line_takes_the_traces_along_its_corners(tfgui, survey):
    tfgui("map tones.sgy --path 10,100,10,115,32,115 --show amplitude -o a.npz")
    found = np.load("a.npz")
    assert found["positions"][-1] == pytest.approx(15 * 25 + 11 * 50, abs=0.1)
    assert found["values"][0, :, 0] == pytest.approx(found["ilines"] / 10)
    assert found["xlines"][:16].tolist() == list(range(100, 116))


@pytest.mark.usefixtures("qapp")
@pytest.mark.parametrize(
    "flags",
    [
        *(
            f"--through 20,104,500 --base lower.txt --fraction 0.5 --show {name}"
            for name in ATTRIBUTES
            if name not in ON_SECTIONS and not name.startswith(("thickness", "depth"))
        ),
        "--horizon upper.txt --above 8 --below 32 --show amplitude --contours --relief",
        "--horizon upper.txt --path 10,100,32,115 --flatten --show peak-frequency",
    ],
)
def test_a_figure_is_in_colour(tfgui, survey, flags):
    tfgui(f"map tones.sgy {flags} -o a.png")
    assert coloured("a.png") > 0.05


@pytest.mark.usefixtures("qapp")
def test_thickness_is_in_colour_on_a_bed(folder, demo):
    assert main(["map", str(demo[0]), "--horizon", str(demo[1]), "--show", "thickness", "-o", "bed.png"]) == 0
    assert coloured("bed.png") > 0.05


def coloured(path):
    return np.mean(np.ptp(np.asarray(Image.open(path).convert("RGB"), int), axis=2) > 40)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--time 500 --show sourness", "Choose from time"),
        ("--horizon upper.txt --fraction 0.5", "--fraction needs a second horizon"),
        ("--horizon upper.txt --base lower.txt --fraction 50", "--fraction runs from 0"),
        ("--through 20,104", "is not an inline, a crossline and a time"),
        ("--path 10,100,1e9,100", "far outside tones"),
        ("--inline 10 --show isochron", "shows on maps alone"),
        ("--inline 10 --above 8", "--above needs a surface"),
        ("--time 500 --contours", "changes a figure"),
        ("", "Say where"),
    ],
)
def test_mistakes_are_named_and_nothing_is_written(survey, folder, capsys, flags, message):
    assert main(["map", "tones.sgy", *flags.split(), "-o", "a.npz"]) == 2
    assert message in capsys.readouterr().err
    assert not (folder / "a.npz").exists()


def test_no_input_is_overwritten(survey, folder, capsys):
    before = (folder / "lower.txt").read_text()
    assert (
        main(
            [
                "map",
                "tones.sgy",
                "--horizon",
                "upper.txt",
                "--base",
                "lower.txt",
                "--show",
                "time",
                "-o",
                "lower.txt",
            ]
        )
        == 2
    )
    assert (folder / "lower.txt").read_text() == before
