"""An export that an earlier version left unfinished. Its key held the file's times, so it has no sample."""

import hashlib
import json

import pytest

from tests.batch.surveys import SAMPLES, header_byte, patch
from tfgui import open_survey
from tfgui.batch import decompose
from tfgui.batch.source_identity import WatchedSource

BLOCKS, DONE = 18, 12
PARAMETERS = b"('sst', {'cycles': 1.0}, False, [_Group(freqs=(20.0, 40.0), band=15.0, attributes=())])"


class ReleasedOptions:
    def __repr__(self):
        names = "iline_byte xline_byte x_byte y_byte dt format endian domain kind"
        return f"SegyOptions({names.replace(' ', '=None, ')}=None)"


@pytest.fixture
def straight(survey, tmp_path):
    return decompose(survey, tmp_path / "straight", [20, 40])


@pytest.fixture(params=["1.0", "1.1"])
def parts(survey, straight, out, request):
    """Twelve blocks, under a text header that is no longer today's."""
    paths = [out / path.name for path in straight]
    size = 3600 + DONE * 7 * (240 + 4 * SAMPLES)
    contents = [b"older text" + path.read_bytes()[10:size] for path in straight]
    status = survey.path.stat()
    source = survey.path, status.st_size, status.st_mtime_ns, status.st_ctime_ns, ReleasedOptions()
    rest = paths, [content[:3600] for content in contents], BLOCKS
    facts = repr((source, *rest))
    if request.param == "1.1":
        identity = survey.path, status.st_mtime_ns, status.st_ctime_ns, WatchedSource(survey).content
        options = repr(ReleasedOptions()).replace(")", ", xy_format=None, delay_byte=None)")
        facts = f"({identity!r}, {options}, {repr(rest)[1:]}"
    key = hashlib.sha256(facts.encode() + PARAMETERS).hexdigest()[:12]
    entry = {"version": 1, "blocks": DONE, "sizes": [size, size]}
    (out / f"{paths[0].name}.{key}.journal").write_text("\n" + json.dumps(entry))
    parts = [out / f"{path.name}.{key}.part" for path in paths]
    for part, content in zip(parts, contents, strict=True):
        part.write_bytes(content)
    return parts


@pytest.mark.parametrize("since", ["nothing", "results were corrected", "the source changed"])
def test_it_goes_on_unless_that_would_mix_results(survey, straight, parts, out, since):
    if since == "results were corrected":
        patch(parts[1], header_byte(DONE * 7 - 1, 400), b"else")
    if since == "the source changed":
        patch(survey.path, 3700, survey.path.read_bytes()[3700:3701])
    fractions = []
    written = decompose(open_survey(survey.path), out, [20, 40], progress=fractions.append)
    assert (next(filter(None, fractions)) == pytest.approx(0.99 * DONE / BLOCKS)) == (since == "nothing")
    assert [path.read_bytes() for path in written] == [path.read_bytes() for path in straight]
    assert sorted(out.iterdir()) == written
