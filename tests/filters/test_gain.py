import numpy as np
import pytest

from tfgui.filters.gain import Gain

DT = 0.004
TIMES = DT * np.arange(1000)
TONE = np.cos(2 * np.pi * 25 * TIMES)


def test_agc_evens_out_a_decay_up_to_a_mute():
    traces = (TONE * np.exp(-TIMES) * (TIMES > 1))[None]
    gained = traces * Gain(kind="agc", window=0.2).factors(traces, DT)
    assert np.std(gained[0, 251:991].reshape(-1, 20), axis=1) == pytest.approx(1, abs=0.06)


def test_agc_is_finite_on_dead_and_blank_traces():
    factors = Gain(kind="agc").factors(np.stack([0 * TONE, np.nan * TONE, TONE * (TIMES < 1)]), DT)
    assert np.isfinite(factors).all() and not factors[:2].any()


def test_time_power_counts_from_time_zero():
    factors = Gain(kind="time", power=2).factors(TONE[None], DT, t0=1)
    assert factors[0, 250] / factors[0, 0] == pytest.approx(4)


def test_no_gain_is_one():
    assert (Gain().factors(TONE[None], DT) == 1).all()
