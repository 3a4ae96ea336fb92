"""Leads on real data: F3's own bright spots, and bright spots planted in other lines and volumes."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage
from scipy.signal import hilbert

import tfgui
from tests.benchmarks.timing import table
from tests.conftest import DATA
from tfgui.interpret.live_data import live_traces
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.survey import ArraySurvey

# The line, the spot's first and last trace, and its time in s.
F3_SPOTS = (("f3-il228", 985, 1115, 0.52), ("f3-xl1008", 213, 265, 0.52), ("f3-xl1008", 100, 170, 0.52))
LINES = "penobscot-xl1155", "npra-31-81", "volve-arbitrary-twt", "bend-l1", "campos-faulted"
VOLUMES = "parihaka-260x270", "nuwara-3d", "f3-140x180"
STRENGTHS, CASES, FIRST_SEED = (4, 6), 4, 1000


@dataclass
class Planted:
    survey: ArraySurvey
    mask: np.ndarray
    times: np.ndarray
    period: float
    soft: bool
    shadow: bool

    def holds(self, row, column, time):
        return bool(self.mask[row, column]) and abs(time - self.times[row, column]) < 1.5 * self.period


def plant(source, stack, seed, strength):
    """Add a thin bed along a random layer, whose peak is `strength` times the RMS at that depth.

    Odd seeds give a hard bed and even ones a soft one. Every second pair absorbs 8 dB at the high flank.
    """
    random, cube, dt = np.random.default_rng(seed), source.read(source.grid), source.dt
    rows, columns = np.indices(source.grid.shape)
    for _ in range(100):
        times = ndimage.median_filter(
            stack.level(random.integers(len(stack) // 7, len(stack) * 2 // 3)).times, 5
        )
        radii = random.uniform(10, 18, 2) if len(cube) > 1 else (1, random.uniform(15, 35))
        row, column = (random.uniform(0.25, 0.75) * (size - 1) for size in source.grid.shape)
        distance = np.hypot((rows - row) / radii[0], (columns - column) / radii[1])
        if np.isfinite(times[distance < 1.2]).all():
            break
    spectrum, size = survey_spectrum(source, times), 2 * source.n_samples
    freqs, (_, middle, high) = fft.rfftfreq(size, dt), spectrum.suggest_rgb()
    bed = np.interp(freqs, spectrum.freqs, spectrum.amplitude) * 2j * np.sin(np.pi * freqs * 0.4 / middle)
    bed *= (1 if seed % 2 else -1) / np.abs(fft.irfft(bed)).max()
    lags = source.times - times[..., None]
    rms = np.sqrt(np.mean(cube[(np.abs(lags) < 4 / middle) & (cube != 0)] ** 2))
    inside, taper = distance < 1.15, ((1.15 - distance) / 0.3).clip(0, 1)
    if shadow := seed % 4 > 1:
        dull = fft.irfft(fft.rfft(cube[inside], size) * 10 ** (-0.4 * (freqs / high) ** 2))[:, : size // 2]
        cube[inside] += (dull - cube[inside]) * taper[inside, None] * (lags[inside] * middle).clip(0, 1)
    added = fft.irfft(bed * np.exp(-2j * np.pi * freqs * (times[inside, None] - source.t0)))[:, : size // 2]
    cube[inside] += strength * rms * taper[inside, None] * added
    survey = ArraySurvey(cube, dt, t0=source.t0)
    return Planted(survey, distance < 1, times, 1 / middle, seed % 2 == 0, shadow)


def by_time_slices(planted):
    """The rank by the best simple way: the smoothed envelope over its 70th percentile at that time."""
    survey, period = planted.survey, planted.period / planted.survey.dt
    live = live_traces(survey, survey.grid.ravel()).reshape(*survey.grid.shape, -1)
    envelope = ndimage.gaussian_filter(np.abs(hilbert(survey.read(survey.grid))), (4, 4, period / 4)) * live
    ordinary = np.percentile(envelope, 70, axis=(0, 1))
    ratios = envelope / np.maximum(ordinary, 0.2 * np.median(ordinary))
    peaks = np.argwhere(
        (ratios == ndimage.maximum_filter(ratios, (31, 41, round(4 * period)))) & (ratios > 1)
    )
    peaks = peaks[np.argsort(-ratios[tuple(peaks.T)])][:10]
    return next((n for n, (i, j, k) in enumerate(peaks, 1) if planted.holds(i, j, survey.times[k])), 99)


def found(planted):
    """The planted spot's rank and lead, or 99 and None."""
    survey = planted.survey
    for rank, lead in enumerate(tfgui.find_leads(survey), 1):
        both = lead.mask & planted.mask
        within = (lead.top[both] <= planted.times[both]) & (planted.times[both] <= lead.base[both])
        if within.sum() > 0.3 * max(planted.mask.sum(), lead.mask.sum()):
            return rank, lead
    return 99, None


def f3_rank(line, first, last, time):
    """The rank of the lead on one of F3's spots, and the overlap of the two over their union."""
    survey = tfgui.open_survey(DATA / "lines" / f"{line}.sgy")
    spot = (survey.xlines >= first) & (survey.xlines <= last)
    for rank, lead in enumerate(tfgui.find_leads(survey), 1):
        if abs(lead.time - time) < 0.05 and (lead.mask[0] & spot).any():
            return rank, (lead.mask[0] & spot).sum() / (lead.mask[0] | spot).sum()
    return 99, 0


def sources(folder, names):
    for name in names:
        survey = tfgui.open_survey(DATA / folder / f"{name}.sgy")
        crop = survey.grid[:76, :100] if folder == "volumes" else survey.grid
        source = ArraySurvey(survey.read(crop), survey.dt, t0=survey.t0)
        yield source, tfgui.layer_stack(source)


def planted_rows():
    rows, hits = [], []
    for folder, names in (("lines", LINES), ("volumes", VOLUMES)):
        ranks = {strength: [] for strength in STRENGTHS}
        for number, (source, stack) in enumerate(sources(folder, names)):
            for case in range(CASES * len(STRENGTHS)):
                strength = STRENGTHS[case // CASES]
                planted = plant(source, stack, FIRST_SEED + 20 * number + case, strength)
                rank, lead = found(planted)
                ranks[strength].append((rank, by_time_slices(planted)))
                hits += [(planted, lead)] if lead else []
        for strength, each in ranks.items():
            counts = [(np.array(each) <= most).sum(axis=0) for most in (1, 3)]
            cells = [f"{count[way]} of {len(each)}" for way in (0, 1) for count in counts]
            rows.append([f"{len(names)} {folder}, {strength}× the RMS", *cells])
    return rows, hits


def evidence_text(hits):
    overlaps = [(p.mask & lead.mask).sum() / (p.mask | lead.mask).sum() for p, lead in hits]
    right = sum(lead.polarity == ("trough" if p.soft else "peak") for p, lead in hits)
    unclear = sum(lead.polarity == "unclear" for _, lead in hits)
    shadows = [
        np.nanpercentile([100 * lead.shadow * p.period for p, lead in hits if p.shadow == cast], [10, 50, 90])
        for cast in (True, False)
    ]
    cast, none = (f"{middle:+.0f} % ({low:+.0f} to {high:+.0f})" for low, middle, high in shadows)
    return (
        f"Of the {len(hits)} that are among the ten leads, the outline overlaps the true one by "
        f"{np.median(overlaps):.2f} of their union ({min(overlaps):.2f} to {max(overlaps):.2f}). The "
        f"polarity is right for {right}, unclear for {unclear} and wrong for {len(hits) - right - unclear}. "
        f"The frequency beneath differs from that beside by {cast} under those that absorb, and by {none} "
        "under the others: the median, and the middle 80 %."
    )


if __name__ == "__main__":
    own = [[f"{s[0]}, {s[1]} to {s[2]}", *(f"{each:.2g}" for each in f3_rank(*s))] for s in F3_SPOTS]
    rows, hits = planted_rows()
    heads = "Planted in real data", "First", "Among three", "Time slices: first", "Among three"
    print(
        table(("F3's bright spot", "Rank", "Overlap"), own),
        table(heads, rows),
        evidence_text(hits),
        sep="\n\n",
    )
