"""The two shadows on real lines: how much of each is lit, and how well they show a planted shadow."""

import numpy as np
from scipy import fft
from scipy.ndimage import label

import tfgui
from tests.benchmarks.timing import table
from tests.conftest import DATA
from tfgui.interpret.attributes import ATTRIBUTES, Query
from tfgui.interpret.attributes.trace_attributes import SHADOW_FROM
from tfgui.interpret.map_values import settings_for
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.progress import silent
from tfgui.survey import ArraySurvey

LINES = "f3-il228", "f3-il362", "penobscot-xl1155", "npra-31-81", "volve-arbitrary-twt"
LIT_FROM = {"shadow": 0.15, "shadow-zones": SHADOW_FROM}
LOSS, CASES = 8, 3  # dB at the high flank


def lit(survey, name, freqs):
    """Which samples are lit, and which have data."""
    query = Query(survey, settings_for(survey, None, freqs, "sst", {}))
    values = ATTRIBUTES[name].along(query, survey.grid.ravel(), silent)[0]
    return values > LIT_FROM[name], np.isfinite(values)


def absorbed(survey, freqs, seed):
    """Take the high frequencies from 50 traces by 12 periods. Return the line, and that zone."""
    traces, random = survey.read(survey.grid.ravel()), np.random.default_rng(seed)
    first, top = (round(random.uniform(0.2, 0.6) * size) for size in traces.shape)
    zone = slice(first, first + 50), slice(top, top + round(12 / freqs[1] / survey.dt))
    size = 2 * survey.n_samples
    gains = 10 ** (-LOSS / 20 * (fft.rfftfreq(size, survey.dt) / freqs[2]) ** 2)
    traces[zone] = fft.irfft(fft.rfft(traces[zone[0]], size) * gains)[:, zone[1]]
    return ArraySurvey(traces, survey.dt), zone


def span(values):
    return f"{np.mean(values):.0f} ({np.min(values):.0f} to {np.max(values):.0f})"


if __name__ == "__main__":
    rows = []
    for name in LIT_FROM:
        shares, patches, planted = [], [], []
        for line in LINES:
            survey = tfgui.open_survey(DATA / "lines" / f"{line}.sgy")
            freqs = survey_spectrum(survey).suggest_rgb()
            on, live = lit(survey, name, freqs)
            shares.append(100 * on[live].mean())
            patches.append(label(on)[1])
            for seed in range(CASES):
                changed, zone = absorbed(survey, freqs, seed)
                planted.append(100 * lit(changed, name, freqs)[0][zone].mean())
        rows.append([ATTRIBUTES[name].label, span(shares), span(patches), span(planted)])
    print(table(("", "Lit on a real line (%)", "Separate patches", "Lit in a planted shadow (%)"), rows))
