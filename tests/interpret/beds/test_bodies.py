import numpy as np
import pytest
import shapely
from scipy import ndimage

import tfgui
from tests.interpret.beds.channels import BIN, channel
from tfgui.errors import Refusal
from tfgui.interpret.beds.body_growth import Colours, grow
from tfgui.interpret.beds.body_measures import bin_area, outlines
from tfgui.interpret.beds.body_shaping import reshaped
from tfgui.survey.array_survey import ArraySurvey
from tfgui.survey.geometry import Geometry

FREQS = [20, 35, 50]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return channel(tmp_path_factory.mktemp("channel"), 3)


def axis(made, column):
    return 100 + made.thickness[:, column].argmax(), 300 + column


def overlap(one, other):
    return (one & other).sum() / (one | other).sum()


@pytest.mark.parametrize(("seed", "kind"), [(1, {}), (2, {"band": 30, "sign": 1}), (5, {"snr": 8})])
def test_one_click_anywhere_along_a_channel_takes_it(tmp_path, seed, kind):
    made = channel(tmp_path, seed, **kind)
    for column in (3, 40, 70):
        body = tfgui.grow_body(made.survey, made.top, [axis(made, column)], freqs=FREQS)
        assert overlap(body.mask, made.thickness > 0) > 0.85


def test_area_volume_and_spectrum_are_the_channels(made):
    body = tfgui.grow_body(made.survey, made.top, [axis(made, 40)], freqs=FREQS)
    assert body.area == pytest.approx(body.mask.sum() * BIN**2)
    volume = body.volume(tfgui.thickness(made.survey, made.top), 2400)
    assert volume.low < made.thickness.sum() * 1200 * BIN**2 < volume.high < 1.3 * volume.low
    freqs, amplitude = body.spectrum([20, 35, 50])
    mapped = tfgui.map_values(made.survey, made.top, freqs=freqs, band=5)
    assert amplitude == pytest.approx(mapped[:, body.mask].mean(axis=1), rel=0.1)


def test_a_polygon_confines_it(made):
    box = [(90, 319.5), (90, 349.5), (200, 349.5), (200, 319.5)]
    body = tfgui.grow_body(made.survey, made.top, [axis(made, 40)], freqs=FREQS, within=box)
    assert np.flatnonzero(body.mask.any(axis=0)).tolist() == list(range(20, 50))
    with pytest.raises(Refusal, match="outside the polygon"):
        tfgui.grow_body(made.survey, made.top, [axis(made, 5)], freqs=FREQS, within=box)


def test_clicks_add_and_exclude_and_tolerance_only_adds():
    picture = np.random.default_rng(0).uniform(0.15, 0.25, (3, 90, 120)).astype(np.float32)
    red, blue, apart = np.zeros((3, 90, 120), bool)
    red[40:50], blue[10:40, 50:62], apart[70:82, 20:40] = True, True, True
    picture[:, red | apart], picture[:, blue] = [[1], [0.6], [0.3]], [[0.3], [0.6], [1]]
    colours, click = Colours.of(picture), (45, 10)
    assert overlap(grow(colours, [click]), red | blue) > 0.8
    assert overlap(grow(colours, [click, (75, 30)]), red | blue | apart) > 0.8
    without = grow(colours, [click], [(20, 55)])
    assert without[red].mean() > 0.97
    assert without[blue].mean() < 0.1
    masks = np.array([grow(colours, [click], tolerance=each) for each in np.linspace(0.1, 1, 10)])
    assert (masks[1:] >= masks[:-1]).all()
    assert masks[1][blue].mean() < 0.1
    plain = grow(colours, [(60, 80)])
    assert plain[56:-2, 46:-2].all()
    assert not plain[:50].any()


def test_outlines_enclose_the_traces_and_keep_holes():
    mask = np.zeros((12, 14), bool)
    mask[:7, :8], mask[2:5, 3:5], mask[9:, 10:] = True, False, True
    ilines, xlines = 10 + np.arange(12), 100 + 2 * np.arange(14)
    pieces = [shapely.Polygon(rings[0], rings[1:]) for rings in outlines(mask, ilines, xlines)]
    inside = shapely.contains_xy(shapely.MultiPolygon(pieces), ilines[:, None], xlines)
    assert len(pieces) == 2
    assert (inside == mask).all()


def test_a_bin_has_its_true_area_in_feet_and_on_a_slant():
    geometry = Geometry((0, 0), (30, 100), (50, 0), "ft")
    survey = ArraySurvey(np.ones((3, 3, 9)), 0.004, xlines=[2, 4, 6], geometry=geometry)
    assert bin_area(survey) == pytest.approx(100 * 100 * 0.3048**2)


@pytest.mark.parametrize(
    ("given", "why"),
    [
        ({"seeds": []}, "at least 1"),
        ({"seeds": [(1, 2, 3)]}, "inline, crossline"),
        ({"seeds": [(99, 320)]}, "Inline 99 is outside"),
        ({"tolerance": 50}, "from 0 to 1"),
        ({"exclude": "here"}, "inline, crossline"),
    ],
)
def test_bad_requests_name_their_cause(made, given, why):
    with pytest.raises(Refusal, match=why):
        tfgui.grow_body(made.survey, made.top, **{"seeds": [(120, 320)], "freqs": FREQS} | given)


def test_three_clicks_get_one_of_parihakas_channels_and_not_its_neighbours(data):
    """The points are model-labelled, from the blend."""
    survey = tfgui.open_survey(data / "volumes/parihaka-260x270.sgy")
    surface = tfgui.read_horizon(data / "horizons/parihaka-upper-autopick.txt", survey).times + 0.05
    clicks = [(2314, 4692), (2306, 4822), (2268, 4940)]
    mask = tfgui.grow_body(survey, surface, clicks, freqs=[30, 45, 60]).mask
    along = [(172, 50), (180, 75), (186, 90), (176, 108), (163, 140), (156, 170), (140, 180), (120, 195)]
    others = [(73, 100), (120, 60), (230, 195), (140, 60), (215, 110), (180, 220), (20, 100)]
    assert all(mask[node] for node in along)
    assert not any(mask[node] for node in others)
    assert mask.mean() < 0.1


def test_a_click_in_a_dim_spot_of_a_bright_fill_takes_it_without_holes():
    rows, columns = np.ogrid[:200, :200]
    fill = np.hypot(rows - 100, (columns - 100) / 0.6) < 45
    dim = (np.hypot(rows - 90, columns - 100) < 4) | (np.hypot(rows - 120, columns - 95) < 7)
    amplitude = np.where(fill & ~dim, 1, 0.25) * np.random.default_rng(0).uniform(0.85, 1.15, (3, 200, 200))
    mask = grow(Colours.of(amplitude.astype(np.float32)), [(90, 100)])
    assert mask[fill].mean() > 0.99 and mask.sum() < 1.25 * fill.sum()


def test_a_pull_across_a_neck_cuts_off_what_lies_beyond_and_smoothing_keeps_the_area():
    mask, anywhere = np.zeros((60, 90), bool), np.ones((60, 90), bool)
    mask[20:40, 5:40] = mask[28:32, 40:55] = mask[20:40, 55:85] = True
    cut = reshaped(mask, [(30, 20)], 0, [((28, 48), (34, 48), False)], anywhere)
    assert cut[:, :40].sum() == 20 * 35 and not cut[:, 48:].any()
    pulled = reshaped(mask, [(30, 20)], 0, [((20, 20), (10, 20), True)], anywhere)
    assert pulled[10:20, 20].all() and not pulled[9].any() and (pulled >= mask).all()
    ragged = (
        mask ^ (np.random.default_rng(0).random(mask.shape) < 0.3) & ndimage.binary_dilation(mask) & ~mask
    )
    smooth = reshaped(ragged, [(30, 20)], 2, [], anywhere)
    assert smooth.sum() == pytest.approx(ragged.sum(), rel=0.01)
    assert np.diff(smooth, axis=1).sum() < 0.7 * np.diff(ragged, axis=1).sum()
