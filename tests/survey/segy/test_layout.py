import numpy as np
import pytest
import segyio

from tests.survey.segy_files import CUBE, SAMPLES, TRACES, ibm_word, make, make_cube, seismic, warned
from tfgui import InputError
from tfgui.survey import looks_like_segy, open_survey
from tfgui.text.questions import Question

REV2 = {3501: ("B", 2)}


def test_an_ordinary_file_opens_with_no_questions(sgy):
    survey = open_survey(make_cube(sgy))
    assert (survey.kind, survey.dt, survey.t0) == ("3d", 0.004, 0)
    assert survey.warnings == []
    assert not survey.doubtful
    np.testing.assert_array_equal(survey.read(survey.grid), CUBE)


@pytest.mark.parametrize("order", "><")
@pytest.mark.parametrize("code", [1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 12, 15, 16])
def test_every_sample_format_gives_the_same_cube_in_either_byte_order(sgy, code, order):
    traces = np.clip(TRACES, -128, 127) if code == 8 else TRACES
    traces = np.abs(traces) % (256 if code == 16 else 65536) if code >= 10 else traces
    survey = open_survey(make_cube(sgy, traces=traces, code=code, order=order))
    assert survey.warnings == []
    assert survey.traces().dtype == np.float32
    np.testing.assert_array_equal(survey.traces(), traces)
    np.testing.assert_array_equal(
        survey.windows([5, 2, 40], [3, 9, 1], 1)[:, 0], traces[[5, 2, 40], [3, 9, 1]]
    )


def test_ibm_floats_of_every_size_agree_with_segyio(sgy):
    traces = seismic(20) * 10.0 ** np.linspace(-30, 30, 20)[:, None]
    with segyio.open(make(sgy.with_name("ibm.sgy"), traces, code=1), ignore_geometry=True) as peer:
        np.testing.assert_array_equal(open_survey(sgy.with_name("ibm.sgy")).traces(), peer.trace.raw[:])


@pytest.mark.parametrize("order", "><")
@pytest.mark.parametrize("white", [False, True])
@pytest.mark.parametrize(("true", "label"), [(5, 1), (1, 5)])
def test_mislabelled_floats_are_read_rightly_and_questioned(sgy, true, label, white, order):
    traces = np.random.default_rng(1).normal(size=TRACES.shape) if white else seismic(len(TRACES))
    survey = open_survey(make_cube(sgy, traces=traces, code=true, binary={3225: label}, order=order))
    assert survey.doubtful
    assert warned(survey, "IBM", "IEEE")
    np.testing.assert_allclose(survey.traces(), traces, rtol=2e-6)
    assert not np.allclose(open_survey(sgy, format=label).traces(), traces, rtol=0.1)


@pytest.mark.parametrize("shifts", [(0, 1), (0, 0, 0, 1), (2,)])
def test_unnormalised_ibm_floats_stay_ibm(sgy, shifts):
    words = [[ibm_word(v, shifts[i % len(shifts)]) for i, v in enumerate(t.tolist())] for t in TRACES]
    raw = [np.array(trace, ">u4").tobytes() for trace in words]
    survey = open_survey(make(sgy, raw, {115: SAMPLES, 21: range(1, 49)}, code=1, binary={3221: SAMPLES}))
    assert warned(survey, "Compare")
    np.testing.assert_array_equal(survey.traces(), TRACES)


@pytest.mark.parametrize(
    "values",
    [
        np.random.default_rng(0).uniform(2.3, 7.9, TRACES.shape),
        np.random.default_rng(0).uniform(1500, 2000, TRACES.shape),
        np.cos(2 * np.pi * 0.12 * np.arange(TRACES.size)).reshape(TRACES.shape),
        np.sign(TRACES),
        np.zeros(TRACES.shape),
    ],
    ids=["narrow", "velocities", "tone", "two levels", "empty"],
)
@pytest.mark.parametrize("code", [1, 5])
def test_floats_that_are_not_seismic_keep_their_true_label(sgy, values, code):
    survey = open_survey(make_cube(sgy, traces=values, code=code))
    assert not survey.doubtful
    np.testing.assert_allclose(survey.traces(), values, rtol=2e-6)


@pytest.mark.parametrize("order", "><")
@pytest.mark.parametrize("label", [0, 4, 99])
def test_an_unknown_format_is_asked_for(sgy, label, order):
    make_cube(sgy, binary={3225: label}, order=order)
    with pytest.raises(Question, match=f"sample format {label},.*--format"):
        open_survey(sgy)
    np.testing.assert_array_equal(open_survey(sgy, format=5).traces(), TRACES)


def test_a_wrong_override_is_refused_with_the_way_out(sgy):
    make_cube(sgy)
    with pytest.raises(Question, match="big-endian"):
        open_survey(sgy, endian="little")
    with pytest.raises(Question, match="does not fit"):
        open_survey(sgy, format=7)
    assert open_survey(sgy, format=3).doubtful  # the size fits by chance


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ({"iline_byte": 240}, "iline_byte=240"),
        ({"dt": 0}, "dt=0"),
        ({"dt": np.nan}, "dt="),
        ({"ilb": 1}, "no SEG-Y"),
    ],
)
def test_a_bad_override_is_named_in_one_line(sgy, override, message):
    with pytest.raises(ValueError, match=message) as caught:
        open_survey(make_cube(sgy), **override)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("binary", "own"),
    [(0, SAMPLES), (SAMPLES, 462), (462, SAMPLES), (2 * SAMPLES, SAMPLES), (20, SAMPLES), (0, 0)],
)
def test_the_sample_count_is_the_one_that_fits_the_file(sgy, binary, own):
    survey = open_survey(make_cube(sgy, {115: own}, binary={3221: binary}))
    assert warned(survey, "sample count")
    np.testing.assert_array_equal(survey.traces(), TRACES)


@pytest.mark.parametrize("revision", [{}, REV2])
@pytest.mark.parametrize("junk", [77, 2_000_000_000])
def test_junk_in_the_extended_sample_count_does_not_block_opening(sgy, revision, junk):
    survey = open_survey(make_cube(sgy, binary={**revision, 3269: ("I", junk)}))
    np.testing.assert_array_equal(survey.traces(), TRACES)


def test_revision_2_counts_samples_beyond_16_bits(sgy):
    traces = seismic(2, 70_000)
    make(sgy, traces, {21: [1, 2]}, binary={**REV2, 3269: ("I", 70_000)})
    np.testing.assert_array_equal(open_survey(sgy).traces(), traces)


@pytest.mark.parametrize("order", "><")
def test_extra_trace_headers_and_trailers_of_revision_2_are_skipped(sgy, order):
    binary = {**REV2, 3297: ("I", 16909060), 3507: ("i", 2), 3529: ("i", 1)}
    make_cube(sgy, binary=binary, extra=2, order=order)
    sgy.write_bytes(sgy.read_bytes() + b"((Trailer))".ljust(3200))
    survey = open_survey(sgy)
    assert survey.warnings == []
    np.testing.assert_array_equal(survey.traces(), TRACES)


@pytest.mark.parametrize(
    "lengths",
    [
        [60, 50, 70] * 4,
        [60, 61] * 6,
        [60] * 30 + [80] * 10,
        [60] * 20 + [50, 70] + [60] * 20,
        [60] * 20 + [40],
    ],
)
def test_varying_trace_lengths_are_refused(sgy, lengths):
    make(sgy, [seismic(1, length)[0] for length in lengths], {21: range(1, 50)})
    with pytest.raises(InputError, match="vary in length"):
        open_survey(sgy)


@pytest.mark.parametrize("encoding", ["ascii", "cp037"])
@pytest.mark.parametrize(
    ("stated", "present"), [(2, 2), (-1, 2), (12345, 0), (-7, 0), (1, 0), (0, 2), (999, 2)]
)
def test_extended_text_headers_are_skipped_whatever_their_count_says(sgy, stated, present, encoding):
    texts = ["((Location Data)) somewhere", "((SEG: EndText))"][:present]
    after = "".join(text.ljust(3200) for text in texts).encode(encoding)
    survey = open_survey(make_cube(sgy, binary={3505: stated}, after_head=after))
    assert warned(survey, "extended text") == (stated not in (-1, present))
    np.testing.assert_array_equal(survey.traces(), TRACES)


@pytest.mark.parametrize("encoding", ["ascii", "cp037"])
def test_the_text_header_is_readable_in_either_encoding(sgy, encoding):
    text = ("C 1 Client: Nordic\0Oil".ljust(80) + "C 2 <b>Area</b> 7/4").ljust(3200).encode(encoding)
    assert open_survey(make_cube(sgy, text=text)).text_header == "C 1 Client: Nordic Oil\nC 2 <b>Area</b> 7/4"


@pytest.mark.parametrize("lost", [1, 100, 4 * SAMPLES, 4 * SAMPLES + 200])
def test_a_truncated_file_gives_its_complete_traces(sgy, lost):
    sgy.write_bytes(make_cube(sgy).read_bytes()[:-lost])
    survey = open_survey(sgy)
    assert warned(survey, "truncated", "47 complete traces")
    assert survey.grid[-1, -1] == -1
    np.testing.assert_array_equal(survey.traces(), TRACES[:-1])


def test_a_piece_lost_from_the_middle_is_refused(sgy):
    content = make_cube(sgy).read_bytes()
    sgy.write_bytes(content[:15_000] + content[15_130:])
    with pytest.raises(InputError, match=r"damaged.*from trace 25 on"):
        open_survey(sgy)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"hello",
        b"210 640 1.5025\n" * 1000,
        ("210\t640\t1.5\n" * 1000).encode("utf-16"),
        ("2\t" * 5000).encode("utf-16-le"),
        np.random.default_rng(0).bytes(20_000),
        bytes(20_000),
    ],
    ids=["empty", "short", "horizon", "utf-16", "utf-16 without a mark", "noise", "zeros"],
)
def test_other_files_are_not_taken_for_segy(sgy, content):
    sgy.write_bytes(content)
    assert not looks_like_segy(sgy)
    with pytest.raises(InputError, match="not a SEG-Y"):
        open_survey(sgy)


def test_segy_is_recognised_whatever_its_name(tmp_path):
    assert looks_like_segy(make_cube(tmp_path / "horizon.txt"))
    assert looks_like_segy(make_cube(tmp_path / "blank", text=bytes(3200)))


def test_a_missing_file_a_folder_and_bare_headers_are_named(sgy):
    with pytest.raises(InputError, match="does not exist"):
        open_survey(sgy)
    with pytest.raises(InputError, match="folder"):
        open_survey(sgy.parent)
    sgy.write_bytes(make_cube(sgy).read_bytes()[:3600])
    with pytest.raises(InputError, match="no traces"):
        open_survey(sgy)


def test_an_absurd_sample_count_is_refused(sgy):
    make_cube(sgy, {115: 65535}, binary={**REV2, 3221: 65535, 3269: ("I", 2_000_000_000)})
    with pytest.raises(InputError, match="2,000,000,000 samples"):
        open_survey(sgy)


def test_more_traces_than_the_limit_are_refused_before_they_are_indexed(sgy, monkeypatch):
    monkeypatch.setattr("tfgui.survey.segy.layout_detection.MAX_TRACES", 47)
    with pytest.raises(InputError, match="48 traces, and the limit is 47"):
        open_survey(make_cube(sgy), progress=pytest.fail)
