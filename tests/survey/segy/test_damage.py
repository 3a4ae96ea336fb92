"""A damaged file gives a result or an InputError, and nothing else."""

import itertools
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.survey.segy_files import IL, SAMPLES, TRACES, XL
from tfgui import InputError
from tfgui.survey import open_survey, write_segy

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

STRIDE = 240 + 4 * SAMPLES
BINARY = [3217, 3221, 3225, 3229, 3255, 3269, 3273, 3297, 3501, 3505, 3507, 3521, 3525, 3529]
FIELDS = [5, 9, 13, 17, 21, 29, 37, 71, 73, 81, 89, 109, 115, 117, 181, 185, 189, 193, 215]
EXTREMES = [
    b"\0\0",
    b"\0\0\0\0",
    b"\xff\xff\xff\xff",
    b"\x7f\xff\xff\xff",
    b"\x80\0\0\0",
    b"\0\1",
    b"\0\2",
    b"\2\0",
]
junk = st.sampled_from(EXTREMES) | st.binary(min_size=1, max_size=8)
some_traces = st.sampled_from(
    [range(1), range(48), range(0, 48, 2), range(20, 48), range(47, 48), range(9, 10)]
)
places = st.one_of(
    st.sampled_from(BINARY).map(lambda byte: [byte - 1]),
    st.builds(lambda byte, ns: [3599 + byte + n * STRIDE for n in ns], st.sampled_from(FIELDS), some_traces),
    st.lists(st.integers(0, 3600 + 47 * STRIDE), max_size=20),
)
overrides = st.fixed_dictionaries(
    {},
    optional={
        "kind": st.sampled_from(["3d", "2d", "gathers"]),
        "format": st.sampled_from([1, 3, 6, 7, 8]),
        "iline_byte": st.integers(1, 237),
        "x_byte": st.integers(1, 237),
        "dt": st.sampled_from([1e-9, 0.002, 10]),
    },
)
NAMES = itertools.count()


@pytest.fixture(scope="module", params=["volume", "line", "shots"])
def original(request, tmp_path_factory):
    headers = {
        "volume": {"ilines": IL, "xlines": XL, "x": 25.0 * XL, "y": 25.0 * IL},
        "line": {},
        "shots": {"records": IL, "offsets": 25 * (XL - 203)},
    }
    path = tmp_path_factory.mktemp("damage") / "original.sgy"
    write_segy(path, TRACES, 0.004, t0=0.1, **headers[request.param])
    return path


@settings(max_examples=200)
@given(
    edits=st.lists(st.tuples(places, junk), max_size=5),
    cut=st.none() | st.tuples(st.integers(0, 27_000), st.integers(1, 27_000)),
    options=st.just({}) | overrides,
)
def test_a_damaged_file_opens_or_is_refused(original, edits, cut, options):
    content = bytearray(original.read_bytes())
    for positions, value in edits:
        for position in positions:
            content[position : position + len(value)] = value
    if cut:
        del content[cut[0] : sum(cut)]
    path = original.with_stem(str(next(NAMES)))
    path.write_bytes(content)
    survey = None
    with suppress(InputError):
        survey = open_survey(path, **options)
    if survey:
        assert survey.dt > 0
        assert survey.grid.shape == (len(survey.ilines), len(survey.xlines))
        assert (np.diff(survey.ilines) > 0).all()
        assert np.isfinite(survey.traces()).all()
        numbers = survey.grid[0, :20]
        assert survey.read(numbers, blank=np.nan).shape == (len(numbers), len(survey.times))
        assert survey.facts()
        for values in (survey.offsets(numbers), survey.xy(numbers)):
            assert values is None or np.isfinite(np.asarray(values)[..., numbers >= 0]).all()
