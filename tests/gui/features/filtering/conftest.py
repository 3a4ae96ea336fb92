import numpy as np
import pytest

from tests.gui.features.filtering.bench import DT, OFFSETS, TIMES, Processor, chirp, tone
from tfgui.survey.segy.segy_writer import write_segy
from tfgui.synthetic.noisy_sections import folded_section, with_noise
from tfgui.synthetic.shots import land_shot


@pytest.fixture
def processor(user):
    return Processor(user)


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("filtering")


@pytest.fixture(scope="session")
def shots():
    """Two shots on one uneven split spread; the second has faster ground roll."""
    speeds = ((420, 800), (600, 1100))
    return [land_shot(OFFSETS, dt=DT, velocities=pair, seed=n) for n, pair in enumerate(speeds)]


@pytest.fixture(scope="session")
def shots_file(folder, shots):
    traces, records = np.concatenate([shot.gather for shot in shots]), np.repeat([7, 8], len(OFFSETS))
    write_segy(folder / "shots.sgy", traces, DT, offsets=np.tile(OFFSETS, 2), records=records)
    return folder / "shots.sgy"


@pytest.fixture(scope="session")
def clean():
    return folded_section(traces=60, samples=250, dt=DT)


@pytest.fixture(scope="session")
def noisy_file(folder, clean):
    write_segy(folder / "noisy.sgy", with_noise(clean, DT, 0), DT)
    return folder / "noisy.sgy"


@pytest.fixture(scope="session")
def tones_file(folder):
    """Three inlines of 12 traces, each a 15 Hz tone and a chirp from 40 to 60 Hz."""
    ilines, xlines = np.divmod(np.arange(36), 12)
    traces = np.broadcast_to(tone() + chirp(), (36, len(TIMES)))
    write_segy(folder / "tones.sgy", traces, DT, ilines=ilines + 1, xlines=xlines + 1)
    return folder / "tones.sgy"


@pytest.fixture
def masker(processor, tones_file):
    processor.open(tones_file, "Masks")
    processor.state.without_undo(window={"cycles": 2.0}, fmax=80.0)
    processor.wait()
    return processor
