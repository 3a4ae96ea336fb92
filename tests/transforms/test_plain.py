"""numpy's stand-ins give what the kernels give."""

import numpy as np
import pytest

from tests.transforms.engine_cases import ENGINE, misfit, noise
from tests.transforms.test_probes import DT, FREQS, SAMPLES, probed, reflections
from tfgui.transforms import PointSpectrum, bank, filterbank_kernels, interim, slices, tfr

# `set` jumps where a peak appears, `sst2` divides by a small difference, and `tsst` probes at a coarser step.
TOLERANCE = {"set": 0.05, "sst2": 0.02, "tsst": 0.02}


@pytest.fixture
def both(monkeypatch):
    def run(work):
        with monkeypatch.context() as patch:
            patch.setattr(bank, "stands_in", lambda kernel: True)
            for name in ("sweep", "probe", "look_up", "probe_retimed"):
                patch.setattr(filterbank_kernels, name, None)
            stand_in = work()
        return stand_in, work()

    return run


@pytest.mark.parametrize("method", ENGINE)
def test_pictures_slices_and_maps_agree(method, both):
    x = np.stack([1e6 * reflections(), 1e6 * noise(SAMPLES), np.zeros(SAMPLES)])
    x[1, 50] = np.nan
    probe = PointSpectrum(DT, SAMPLES, method)

    def picture(**rows):
        """Rounding decides which of two rows a peak of `set` goes to, and whether Nyquist has one."""
        values = tfr(x, DT, method, **rows).values
        return values[:, :-1].cumsum(axis=1) if method == "set" else values

    for work in (
        picture,
        lambda: picture(freqs=np.geomspace(8, 70, 40)),
        lambda: slices(x, DT, FREQS, method),
        lambda: probe.amplitude(probed(probe, x[0], np.arange(0, SAMPLES, 5), 0.3), FREQS),
    ):
        assert misfit(*both(work)) < TOLERANCE.get(method, 0.01)


def test_a_map_begun_by_numpy_is_read_by_the_kernel(both):
    probe = PointSpectrum(DT, SAMPLES, "sst")
    spectra = both(lambda: probed(probe, reflections(), np.arange(SAMPLES)))
    assert misfit(*(probe.amplitude(each, FREQS) for each in spectra)) < 1e-3


def test_numpy_stands_in_only_where_allowed_and_needed(monkeypatch):
    class Kernel:
        overloads, kept = (), False

        def is_on_disk(self):
            return self.kept

    kernel = Kernel()
    assert not interim.stands_in(kernel)
    monkeypatch.setattr(interim.allowed, "is_set", lambda: True)
    assert interim.stands_in(kernel)
    with interim.insisting():
        assert not interim.stands_in(kernel)
    kernel.kept = True
    assert not interim.stands_in(kernel)


def test_a_compiled_kernel_is_known_to_be_on_disk():
    slices(noise(SAMPLES), DT, FREQS)
    assert filterbank_kernels.sweep.is_on_disk()
