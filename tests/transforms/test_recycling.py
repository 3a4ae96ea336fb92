import numpy as np
import pytest

import tfgui

DT, FREQS = 0.002, np.arange(1.0, 101)


@pytest.mark.parametrize("method", ["cwt", "sst", "tsst"])
def test_a_large_picture_neither_spoils_a_held_one_nor_shows_a_freed_one(method):
    traces = np.random.default_rng(0).normal(size=(24, 1000))
    alone = tfgui.tfr(traces[5], DT, method, freqs=FREQS).values
    held = tfgui.tfr(traces, DT, method, freqs=FREQS).values[5]
    tfgui.tfr(-7 * traces, DT, method, freqs=FREQS)
    traces[6] = 0
    again = tfgui.tfr(traces, DT, method, freqs=FREQS).values
    np.testing.assert_array_equal(held, alone)
    np.testing.assert_array_equal(again[5], alone)
    assert not again[6].any()
