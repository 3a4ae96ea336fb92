import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.batch.surveys import (
    DT,
    SAMPLES,
    T0,
    TIMES,
    header_byte,
    patch,
    samples,
    section,
    shot,
    trace_headers,
    volume,
)
from tfgui import InputError, open_survey
from tfgui.batch import filter_survey, filtered_rows
from tfgui.batch.offsets import source_position
from tfgui.filters.masks import Box
from tfgui.filters.recipes import Denoise, GroundRoll, HighPass, Masking
from tfgui.interpret import row_pieces
from tfgui.survey import write_segy
from tfgui.survey.horizons import Horizon
from tfgui.synthetic.shots import land_shot, spread

FX = Denoise(method="fx")
ROLL = GroundRoll(vmin=400, vmax=900, fmax=20)
SPLIT = 10.0 * (np.arange(48) - 20)


def test_a_volume_is_filtered_by_inline_and_the_parts_add_up(survey, out):
    result, removed = filter_survey(survey, Denoise(), out / "a.sgy", removed=out / "b.sgy")
    source = samples(survey.path)
    expected = [Denoise().apply(line, DT, t0=T0) for line in source.reshape(6, 20, -1)]
    np.testing.assert_allclose(samples(result), np.concatenate(expected), atol=1e-5)
    np.testing.assert_allclose(samples(result) + samples(removed), source, atol=1e-6)
    assert samples(removed).std() > 0.05
    for path in (result, removed):
        assert np.array_equal(trace_headers(path), trace_headers(survey.path))
        assert Denoise().describe() in open_survey(path).text_header


@settings(max_examples=8)
@given(order=st.permutations(range(120)), missing=st.integers(0, 30))
def test_any_order_and_outline_gives_the_same_cube(tmp_path_factory, order, missing):
    folder, order = tmp_path_factory.mktemp("order"), np.array(order[missing:])
    cube = np.zeros((120, SAMPLES), np.float32)
    cube[order] = section(120)[order]
    recipe = Denoise(method="fx", fx_traces=60)
    (result,) = filter_survey(volume(folder / "in.sgy", order=order), recipe, folder / "out.sgy")
    expected = np.concatenate([recipe.apply(line, DT) for line in cube.reshape(6, 20, -1)])
    np.testing.assert_allclose(samples(result), expected[order], atol=1e-4)
    assert np.array_equal(trace_headers(result), trace_headers(folder / "in.sgy"))


@pytest.mark.parametrize("method", ["steered", "threshold", "fx"])
def test_a_line_filtered_in_pieces_has_no_seams(tmp_path, monkeypatch, method):
    traces, recipe = section(420), Denoise(method=method)
    write_segy(tmp_path / "line.sgy", traces, DT)
    monkeypatch.setattr(row_pieces, "PIECE_SAMPLES", 150 * SAMPLES)
    (result,) = filter_survey(open_survey(tmp_path / "line.sgy"), recipe, tmp_path / "out.sgy")
    whole = recipe.apply(traces, DT)
    assert (samples(result) - whole).std(axis=1).max() < 0.02 * (traces - whole).std()


def test_a_preview_of_a_thinned_line_is_what_the_export_writes(tmp_path, monkeypatch):
    monkeypatch.setattr(row_pieces, "PIECE_SAMPLES", 25 * SAMPLES)
    survey = volume(tmp_path / "in.sgy", (2, 60), np.r_[:60, 63:90, 91:120])
    (result,) = filter_survey(survey, FX, tmp_path / "out.sgy")
    columns = np.arange(0, 60, 3)
    numbers = survey.grid[1, columns]
    expected = np.where(numbers[:, None] >= 0, samples(result)[numbers], 0)
    assert np.array_equal(filtered_rows.filter_row(survey, FX, 1, columns), expected)


def test_a_short_gather_has_no_offsets_beyond_its_end(tmp_path):
    write_segy(
        tmp_path / "in.sgy", section(7), DT, offsets=[10, 20, 30, 40, 5, 15, 25], records=[1] * 4 + [2] * 3
    )
    np.testing.assert_equal(
        filtered_rows.row_offsets(open_survey(tmp_path / "in.sgy"), 1, None), [5, 15, 25, np.nan]
    )


def test_dead_traces_stay_dead(tmp_path, out):
    traces = section(120)
    traces[30] = 0
    path = volume(tmp_path / "dead.sgy", traces=traces).path
    patch(path, header_byte(48, 29), b"\0\2")
    for written in filter_survey(open_survey(path), Denoise(), out / "a.sgy", removed=out / "b.sgy"):
        assert np.flatnonzero(~samples(written).any(axis=1)).tolist() == [30, 48]


def test_a_duplicate_trace_is_copied_and_counted(tmp_path, out):
    survey = volume(tmp_path / "twice.sgy", order=np.r_[:120, 7])
    (result,) = filter_survey(survey, HighPass(), out / "a.sgy")
    same = (samples(result) == samples(survey.path)).all(axis=1)
    assert np.flatnonzero(same).tolist() == [120]
    assert "not filtered: 1" in open_survey(result).text_header


def test_chosen_lines_are_written_alone_in_the_order_of_the_file(tmp_path, out):
    by_crossline = np.arange(120).reshape(6, 20).T.ravel()
    survey = volume(tmp_path / "in.sgy", order=by_crossline)
    (whole,), (some,) = (
        filter_survey(survey, FX, out / "a.sgy"),
        filter_survey(survey, FX, out / "b.sgy", lines=[4, 1]),
    )
    chosen = np.isin(by_crossline // 20, [1, 4])
    assert np.array_equal(samples(some), samples(whole)[chosen])
    assert np.array_equal(trace_headers(some), trace_headers(whole)[chosen])


def test_each_shot_of_a_file_is_filtered_with_its_own_offsets(tmp_path, out):
    spreads = {7: SPLIT, 3: 30 + 10.0 * np.arange(30), 9: -SPLIT[5:]}
    shots = [shot(offsets, record) for record, offsets in spreads.items()]
    records = np.repeat(list(spreads), [len(each) for each in shots])
    offsets = np.concatenate(list(spreads.values()))
    write_segy(tmp_path / "shots.sgy", np.concatenate(shots), DT, offsets=offsets, records=records)
    (result,) = filter_survey(open_survey(tmp_path / "shots.sgy"), ROLL, out / "a.sgy", spacing=99)
    expected = [ROLL.apply(each, DT, offsets=at) for each, at in zip(shots, spreads.values(), strict=True)]
    np.testing.assert_allclose(samples(result), np.concatenate(expected), atol=1e-4)


@pytest.mark.parametrize("told", ["coordinates", "spacing"])
def test_without_offsets_the_coordinates_or_the_spacing_serve(tmp_path, out, told):
    path, traces = tmp_path / "shot.sgy", shot(SPLIT)
    write_segy(path, traces, DT, records=np.ones(48))
    with pytest.raises(ValueError, match="spacing"):
        filter_survey(open_survey(path), ROLL, out / "a.sgy")
    if told == "coordinates":
        for trace, offset in enumerate(SPLIT):
            patch(path, header_byte(trace, 73), np.array([5000, 700, 5000 + offset, 700], ">i4").tobytes())
    (result,) = filter_survey(
        open_survey(path), ROLL, out / "a.sgy", spacing=10 if told == "spacing" else None
    )
    np.testing.assert_allclose(samples(result), ROLL.apply(traces, DT, offsets=SPLIT), atol=1e-4)


@pytest.mark.parametrize("source", [-1, 12, 30.5, 48])
def test_the_source_is_found_despite_a_dead_and_a_noisy_trace(source):
    traces = shot(10.0 * (np.arange(48) - source))
    traces[5], traces[40, 0] = 0, 1000
    assert source_position(traces) == pytest.approx(source, abs=0.5)


def test_a_mask_follows_the_horizon_on_every_trace(tmp_path, out):
    survey = volume(tmp_path / "tone.sgy", traces=np.tile(np.cos(2 * np.pi * 40 * TIMES), (120, 1)))
    times = np.linspace(0.4, 0.8, 120)
    box = Box(times=(-0.04, 0.04), freqs=(10, 90), action="remove", follow="horizon")
    with pytest.raises(ValueError, match="horizon"):
        filter_survey(survey, Masking(masks=(box,)), out / "a.sgy")
    horizon = Horizon("Top", times.reshape(6, 20))
    _, removed = filter_survey(
        survey, Masking(masks=(box,)), out / "a.sgy", removed=out / "b.sgy", horizon=horizon
    )
    energy = samples(removed) ** 2
    np.testing.assert_allclose(energy @ TIMES / energy.sum(axis=1), times, atol=DT)


def test_the_input_is_never_overwritten_under_any_name(survey, out):
    before = survey.path.read_bytes()
    (out / "link.sgy").hardlink_to(survey.path)
    for name in (survey.path, out / ".." / survey.path.name, out / "link.sgy"):
        with pytest.raises(InputError, match="never overwritten"):
            filter_survey(survey, FX, name)
        with pytest.raises(InputError, match="never overwritten"):
            filter_survey(survey, FX, out / "a.sgy", removed=name)
    with pytest.raises(ValueError, match="Two results"):
        filter_survey(survey, FX, out / "a.sgy", removed=out / "a.sgy")
    assert survey.path.read_bytes() == before


def test_the_text_header_gives_the_cone_that_was_estimated_for_each_shot(tmp_path, out):
    shots = [land_shot(spread(spacing)) for spacing in (10, 25)]
    traces, offsets = (
        np.concatenate([getattr(each, part) for each in shots]) for part in ("gather", "offsets")
    )
    records = np.repeat([7, 8], len(traces) // 2)
    write_segy(tmp_path / "shots.sgy", traces, shots[0].dt, offsets=offsets, records=records)
    (result,) = filter_survey(open_survey(tmp_path / "shots.sgy"), GroundRoll(), out / "a.sgy")
    written = open_survey(result)
    assert "auto" not in written.text_header
    pattern = r"Shot \d: (\S+) to (\S+) m/s, below (\S+) Hz, apex (\S+) s"
    stated = np.array(re.findall(pattern, written.text_header), float)
    for each, cone, row in zip(shots, stated, written.grid, strict=True):
        recipe = GroundRoll(**dict(zip(("vmin", "vmax", "fmax", "apex"), cone, strict=True)))
        again = recipe.apply(each.gather, each.dt, offsets=each.offsets)
        np.testing.assert_allclose(written.read(row), again, atol=1e-3 * np.abs(again).max())
