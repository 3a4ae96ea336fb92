"""The f-k spectra of the input, the result and the removed part of a gather, on one scale."""

from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.filters.fk_spectrum import FkSpectrum, fk_spectrum
from tfgui.filters.receiver_layout import ReceiverLine, receiver_lines
from tfgui.gui.core.figure_spec import Axis, PlotSpec
from tfgui.gui.features.filtering.filter_preview import FilterPreview, FkCoords, Part
from tfgui.gui.features.filtering.filter_sections import GAINED
from tfgui.gui.plots.colouring import spectral_bar, through

_RANGE_DB = 36
_TOP = 99.9  # the percentile of the input's amplitudes that reads 0 dB


def fk_pictures(preview: FilterPreview, result: Floats | None) -> list[PlotSpec]:
    """The spectra of the three parts after the gain. Without a `result`, two are empty."""
    context, survey, gain = preview.context, preview.context.survey, preview.setup.gain
    line, count = _receiver_line(preview)
    look = (context.line_key, gain, preview.setup.spacing, int(line.numbers[0]), context.view.fmax)

    def measure(traces: Floats) -> FkSpectrum:
        gained = traces * gain.factors(preview.traces, survey.dt, survey.t0)
        amplitude, freqs, wavenumbers = fk_spectrum(gained, survey.dt, line)
        rows = max(2, np.count_nonzero(freqs <= context.view.fmax))
        return FkSpectrum(amplitude[:rows].copy(), freqs[:rows], wavenumbers)

    given = context.cache.get(("f-k", look), lambda: measure(preview.traces))
    level = float(np.percentile(given.amplitude, _TOP)) or 1
    x = Axis.over("wavenumber", "Wavenumber (cycles/km)", 1000 * given.wavenumbers)
    y = Axis.over("f-k frequency", "Frequency (Hz)", given.freqs)
    bar = replace(spectral_bar(context, 0, f"{GAINED[gain.kind]} (dB)"), low=-_RANGE_DB, gamma=1)
    which = f"  ·  the chosen trace's line, of {count}" if count > 1 else ""

    def picture(part: Part, spectrum: FkSpectrum | None, boost: float = 1) -> PlotSpec:
        title = f"f-k of the {'removed part' if part == 'Removed' else part.lower()}"
        title += which * (part == "Input") + f" × {boost:g}" * (boost != 1)
        empty = PlotSpec(title, x, y, FkCoords(preview, part), legend=bar)
        if spectrum is None:
            return empty
        shown = through(bar, 20 * np.log10(np.maximum(boost * spectrum.amplitude / level, 1e-6)))
        return replace(empty, layers=(shown.layer,), values=shown.values)

    if result is None:
        return [picture("Input", given), picture("Result", None), picture("Removed", None)]
    kept = context.cache.get(("f-k result", look, preview.key), lambda: measure(result))
    removed = context.cache.get(("f-k removed", look, preview.key), lambda: measure(preview.traces - result))
    return [
        picture("Input", given),
        picture("Result", kept),
        picture("Removed", removed, preview.setup.boost),
    ]


def _receiver_line(preview: FilterPreview) -> tuple[ReceiverLine, int]:
    """The receiver line that holds the chosen trace, and how many the gather has."""
    from tfgui.batch.offsets import gather_spread

    assert preview.offsets is not None
    context, known = preview.context, np.flatnonzero(np.isfinite(preview.offsets))
    numbers = context.line.numbers(context.survey)[known]
    spread = gather_spread(
        context.survey, numbers, np.nan_to_num(preview.traces[known]), preview.setup.spacing
    )
    reach = spread if spread is not None and spread.ndim == 2 else None
    lines = receiver_lines(preview.offsets[known], reach)
    usable = [ReceiverLine(known[line.numbers], line.offsets) for line in lines if np.ptp(line.offsets) > 0]
    return max(usable, key=lambda line: preview.index in line.numbers), len(lines)
