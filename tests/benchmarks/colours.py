"""Colours for a target against those that the spectrum suggests, on channels planted in real volumes."""

import numpy as np
from scipy.ndimage import distance_transform_edt
from scipy.stats import mannwhitneyu

import tfgui
from tests.benchmarks.level import REAL, summary
from tests.benchmarks.timing import table
from tests.conftest import DATA
from tests.interpret.stacked_channels import planted
from tfgui.interpret.colour_scales import blend, blend_levels
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.interpret.target_colours import target_frequencies
from tfgui.survey import ArraySurvey

THICKEST, CASES = (0.006, 0.024), 4


def chosen(survey, level, mask, **how):
    """The suggested frequencies, and those for the target."""

    def slicer(freqs, band, _):
        return tfgui.map_values(survey, level, freqs=freqs, band=band, fmax=100, **how)

    spectrum = survey_spectrum(survey, level)
    return spectrum.suggest_rgb(), target_frequencies(slicer, mask, spectrum, spectrum.suggest_rgb()).freqs


def told_apart(survey, level, freqs, mask):
    """The area under the curve, if a trace is judged by which mean colour on screen it is nearer to."""
    values = tfgui.map_values(survey, level, freqs=freqs)
    pixels, distance = blend(values, blend_levels(values)), distance_transform_edt(~mask)
    inside, around = (
        pixels[each & (pixels[..., 3] > 0), :3] for each in (mask, (distance > 1) & (distance < 12))
    )
    axis = inside.mean(axis=0) - around.mean(axis=0)
    return mannwhitneyu(inside @ axis, around @ axis).statistic / len(inside) / len(around)


def case(source, cube, level, seed, thickest):
    """Choose on every second stretch of a channel, and judge on the stretches between."""
    added, mask = planted(source, cube, level, np.random.default_rng(seed), 2.0, 12, thickest)
    survey, seen = (
        ArraySurvey(cube + added, source.dt, t0=source.t0),
        (np.indices(mask.shape) // 25).sum(0) % 2 > 0,
    )
    both = chosen(survey, np.where(seen, level, np.nan), mask & seen)
    return [told_apart(survey, np.where(seen, np.nan, level), freqs, mask) for freqs in both]


if __name__ == "__main__":
    found = {thickest: [] for thickest in THICKEST}
    for name, (horizon, shift, _) in REAL.items():
        whole = tfgui.open_survey(DATA / "volumes" / f"{name}.sgy")
        level = tfgui.read_horizon(DATA / "horizons" / f"{horizon}.txt", whole).times[:120, -120:] + shift
        cube = whole.read(whole.grid[:120, -120:])
        for thickest, cases in found.items():
            cases += [case(whole, cube, level + 0.012 * seed, seed, thickest) for seed in range(CASES)]
    rows = [
        [
            f"Up to {1000 * thickest:g} ms",
            *map(summary, np.transpose(cases)),
            f"{(np.diff(cases) > 0).sum()} of {len(cases)}",
        ]
        for thickest, cases in found.items()
    ]
    print(table(("Planted channel", "Suggested by the spectrum", "Chosen for the target", "Better in"), rows))
