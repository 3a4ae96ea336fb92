import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tfgui import optimise_window, slices, tfr
from tfgui.errors import Cancelled
from tfgui.synthetic.examples import EXAMPLES
from tfgui.synthetic.wavelets import add_noise
from tfgui.transforms import concentration, renyi_entropy, search_window, window_width
from tfgui.transforms.search import FLOOR

CHIRPS, BEDS = EXAMPLES["liu-chirps"], EXAMPLES["liu-thin-beds"]


def score(trace, method="tpst", **window):
    return concentration(tfr(trace, CHIRPS.dt, method, freqs=CHIRPS.freqs, **window).values)


@given(st.integers(1, 500), st.floats(1e-30, 1e30))
def test_equal_cells_have_the_entropy_and_concentration_of_their_number(cells, size):
    values = np.zeros(1000, np.complex64)
    values[:cells] = size * np.exp(1j * np.arange(cells))
    assert renyi_entropy(values) == pytest.approx(np.log2(cells), abs=1e-5)
    assert concentration(values) == pytest.approx(cells**-0.5)


def test_entropy_is_of_order_three():
    assert renyi_entropy(np.array([3.0, 1.0])) == pytest.approx(-0.5 * np.log2(28 / 64))


def test_an_empty_picture_has_no_entropy():
    assert np.isnan(renyi_entropy(np.zeros((3, 4))))


def test_set_is_three_bits_sharper_than_fsst_on_the_rickers():
    example = EXAMPLES["li-rickers"]
    fsst, extracted = (
        renyi_entropy(tfr(example.traces(), example.dt, method, freqs=example.freqs, **example.window).values)
        for method in ("fsst", "set")
    )
    assert fsst - extracted >= 3


def other_chirps(seed):
    random, times = np.random.default_rng(seed), np.arange(500) * CHIRPS.dt
    starts, rates = random.uniform([8, 20, 35], [13, 27, 45]), random.uniform(-8, 8, 3)
    return np.cos(2 * np.pi * (starts[:, None] + rates[:, None] * times / 2) * times).sum(axis=0)


@pytest.mark.parametrize("snr_db", [None, 5])
@pytest.mark.parametrize("trace", [CHIRPS.traces()[0], *map(other_chirps, range(3))])
def test_the_searched_window_beats_the_published_one_and_the_s_transform(trace, snr_db):
    trace = add_noise(trace, snr_db)
    k, p, m = optimise_window(trace, CHIRPS.dt, freqs=CHIRPS.freqs)
    assert score(trace, k=k, p=p, m=m) >= score(trace, **CHIRPS.window) > score(trace, "st")


def test_the_searched_mst_window_is_as_good_as_the_best_of_a_slow_scan():
    trace = CHIRPS.traces()[0]
    best = max(score(trace, "mst", k=k, m=m) for k in (0.05, 0.1, 0.2, 0.3, 0.6) for m in (0, 2, 4, 8))
    found = search_window(trace, CHIRPS.dt, "mst", freqs=CHIRPS.freqs)
    assert set(found.window) == {"k", "m"} and not found.at_floor
    assert score(trace, "mst", **found.window) > 0.995 * best


def test_on_wavelets_the_search_stops_at_the_floor_and_says_so():
    found = search_window(BEDS.traces(), BEDS.dt)
    freqs = np.array([55.0, 80, 120])
    cycles = window_width(freqs, "tpst", **found.window) * freqs
    assert found.at_floor
    assert FLOOR <= cycles.min() < 1.3 * FLOOR


def test_tpst_resolves_the_pair_that_the_s_transform_merges():
    def dip(method, **window):
        amplitude = slices(BEDS.traces()[0], BEDS.dt, [50], method, **window)[0]
        return amplitude[450] / amplitude[425:476].max()

    assert dip("st") > 0.99
    assert dip("tpst", **BEDS.window) < 0.8


def test_dead_traces_and_the_scale_of_a_section_do_not_change_its_window():
    trace = CHIRPS.traces()[0]
    section = np.stack([0 * trace, 1e20 * trace, np.full_like(trace, np.nan)])
    assert optimise_window(section, CHIRPS.dt) == pytest.approx(optimise_window(trace, CHIRPS.dt), abs=0.02)


def test_window_width_is_the_law_of_the_method():
    assert window_width([10, 40], "tpst", k=0.5, p=0.5, m=2) == pytest.approx(
        1 / (0.5 * np.sqrt([10, 40]) + 2)
    )
    assert window_width([10, 40], "cwt", cycles=2) == pytest.approx([0.2, 0.05])


def test_a_search_can_be_cancelled():
    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        search_window(CHIRPS.traces(), CHIRPS.dt, progress=cancel)


@pytest.mark.parametrize(
    ("trace", "options", "message"),
    [
        (np.zeros(500), {}, "no signal"),
        (np.ones(500), {}, "too short|no signal"),
        (np.array([1.0, -1, 0.5]), {}, "too short"),
        (CHIRPS.traces(), {"method": "sst"}, "no window to search"),
        (CHIRPS.traces(), {"freqs": [300]}, "Nyquist"),
    ],
)
def test_a_search_that_cannot_work_is_explained(trace, options, message):
    with pytest.raises(ValueError, match=message):
        search_window(trace, CHIRPS.dt, **options)
