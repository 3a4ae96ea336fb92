"""Finding a bed's contrast, wavelet and surroundings from a sample of the windows along its top."""

from dataclasses import replace

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.interpret.beds.bed_model import BedModel
from tfgui.interpret.wavelet import Wavelet
from tfgui.progress import Progress

THICKEST = 4.5  # tuning thicknesses
_STEPS = 12  # thicknesses tried in each tuning thickness
_SHIFTS = np.linspace(-0.7, 0.7, 19)  # from the pick to the top, in tuning thicknesses
_ROUNDS = 4


def layer_noise(wavelet: Wavelet, lags: Floats, residuals: Floats) -> tuple[Floats, Floats, Bools]:
    """Fit white layers under the wavelet, plus white noise, to the covariance of `residuals`.

    Returns its eigenvectors (lags, lags), their variances, and which of them lie in the wavelet's band.
    """
    layers = Wavelet(wavelet.dt, wavelet.amplitude**2).at(lags[:, None] - lags)
    power, vectors = np.linalg.eigh(layers)
    found = np.mean((residuals @ vectors) ** 2, axis=0) + 1e-4  # no wavelet is known better than this
    shapes = np.maximum(power / power.max(), 0) + np.geomspace(0.003, 3, 30)[:, None]
    variances = shapes * np.mean(found / shapes, axis=1, keepdims=True)
    return vectors, variances[np.log(variances).sum(axis=1).argmin()], power > 1e-3 * power.max()


def _whitening(wavelet: Wavelet, lags: Floats, residuals: Floats, trust: float) -> Floats:
    """The matrix (lags, components) that gives noise and other layers unit variance.

    Other layers keep to certain lags, so it goes `trust` of the way to the covariance that is seen.
    """
    vectors, variances, in_band = layer_noise(wavelet, lags, residuals)
    white = (vectors / np.sqrt(variances))[:, in_band]
    seen = residuals @ white
    share = trust * len(seen) / (len(seen) + 200)
    power, vectors = np.linalg.eigh(share * seen.T @ seen / len(seen) + (1 - share) * np.eye(white.shape[1]))
    return white @ (vectors / np.sqrt(power))


def wavelet_parts(first: Wavelet) -> Floats:
    """(parts, freqs): a wavelet's amplitude spectrum, cut into overlapping bands that sum to it."""
    knots = np.linspace(0, 2.4 * first.frequency, 13)
    parts = np.array([first.amplitude * np.interp(first.freqs, knots, hat) for hat in np.eye(len(knots))])
    return parts[parts.sum(axis=1) > 1e-6 * parts.sum()]


def _refined(model: BedModel, first: Wavelet, windows: Floats, chosen: Ints, contrast: Floats) -> Wavelet:
    """The wavelet that best explains these beds: `first`, which other layers colour, under a smooth gain."""
    parts = wavelet_parts(first)
    columns = [
        part.sum() / parts.sum() * model.responses(*model.candidates(chosen), Wavelet(first.dt, part))
        for part in parts
    ]
    system = np.stack([*(contrast[:, None] * columns), windows]) @ model.whitening
    system -= 0.5 * system.mean(axis=1, keepdims=True)  # what all share may be another layer
    system = system.reshape(len(system), -1)
    normal = system[:-1] @ system.T
    ridge = 0.02 * np.trace(normal) / len(parts)
    gains = np.linalg.solve(normal[:, :-1] + ridge * np.eye(len(parts)), normal[:, -1] + ridge)
    amplitude = np.maximum(gains, 0.05) @ parts
    return Wavelet(first.dt, amplitude / amplitude.max())


def _strong(model: BedModel, chosen: Ints, contrast: Floats, match: Floats) -> tuple[Bools, bool]:
    """The windows in which the bed shows its contrast, and whether it is above tuning in them."""
    thickness = model.candidates(chosen)[1]
    bright = match >= np.quantile(match, 0.99)
    clear = match > 0.6 * np.median(match[bright])
    # A bed that is thin everywhere colours the wavelet, and then passes for one at tuning.
    resolved = bool((clear & (thickness > 1.35 * model.wavelet.tuning)).sum() >= 0.1 * clear.sum() > 0)
    usable = thickness >= model.wavelet.tuning if resolved else match >= np.quantile(match, 0.9)
    strong = usable & (contrast >= np.quantile(contrast[usable], 0.99))
    for _ in range(6):
        strong = strong | usable & (contrast > 0.6 * np.median(contrast[strong]))
    return strong, resolved


def _picked_sign(windows: Floats, lags: Floats) -> int | None:
    """The sign of the event that the surface lies on, if that is plainly the brightest in its windows."""
    picked = windows[:, np.abs(lags).argmin()]
    plain = abs(np.sum(picked**5)) > 0.5 * np.sum(np.abs(windows) ** 5, axis=0).max()
    return int(np.sign(np.sum(picked**5))) if plain else None


def _left_over(model: BedModel, windows: Floats, sign: int) -> float:
    energy = np.square((windows - model.around) @ model.whitening).sum(axis=1)
    return float(np.mean(energy - model.best_fits(windows, sign)[2] ** 2))


def learn(windows: Floats, lags: Floats, first: Wavelet, sign: int | None, progress: Progress) -> BedModel:
    """Learn the one-bed model from windows with an RMS of about 1. `sign` is the top's, or None."""
    from scipy.ndimage import gaussian_filter

    tuning, zero = first.tuning, np.zeros(len(lags))
    thicknesses = tuning / _STEPS * np.arange(1, THICKEST * _STEPS + 1)
    even = np.full((len(_SHIFTS), len(thicknesses)), 1 / len(_SHIFTS))
    model = BedModel(
        first, lags, thicknesses, tuning * _SHIFTS, _whitening(first, lags, windows, 0), even, zero, zero
    )
    sign = sign or _picked_sign(windows, lags)
    fits = {each: model.best_fits(windows, each) for each in ([sign] if sign else [-1, 1])}
    sign = max(fits, key=lambda each: np.mean(fits[each][2].clip(0).astype(float) ** 8))
    chosen, contrast, match = fits[sign]
    strong, resolved = _strong(model, chosen, contrast, match)
    level = float(np.median(contrast[strong]))
    tuned = np.linalg.norm(model.responses(np.zeros(1), np.array([tuning])) @ model.whitening)
    bedded = (match >= 0.4 * level * tuned) | strong
    barren = windows[~bedded].mean(axis=0) if bedded.mean() < 0.75 else zero
    # The bed was either laid over what lies beside it, or cut into it.
    laid = replace(model, barren=barren, around=barren)
    model = min((model, laid), key=lambda each: _left_over(each, windows[strong], sign))
    base = model.around
    chosen, contrast, match = model.best_fits(windows, sign)
    for done in range(_ROUNDS):
        progress(done / _ROUNDS)
        some = np.flatnonzero(strong)[:: 1 + strong.sum() // 400]
        model = replace(
            model, wavelet=_refined(model, first, windows[some] - base, chosen[some], sign * contrast[some])
        )
        chosen, contrast, match = model.best_fits(windows, sign)
        thick = (model.candidates(chosen)[1] >= tuning) & (contrast > 0.6 * level) & bedded
        strong = thick if resolved and thick.any() else strong
        level = max(float(np.median(contrast[strong])), 1e-3)
        left = windows - sign * contrast[:, None] * model.shapes[chosen]
        around = base + 0.8 * (left[strong].mean(axis=0) - base)
        residuals = np.where(
            bedded[:, None], 1.1 * (left - around), windows - barren
        )  # a fit hides some noise
        model = replace(
            model,
            contrast=sign * level,
            spread=max(float(np.std(contrast[strong])), (0.12 if resolved else 0.4) * level),
            around=around,
            barren=barren,
            whitening=_whitening(model.wavelet, lags, residuals, 0.5),
        )
        evidence, best = model.evidence(windows)
        none = model.chances(evidence)[:, 0]
        bedded = none < 0.5
        counts = np.bincount(best, 1 - none, even.size).reshape(even.shape)
        counts = gaussian_filter(counts, (0.7, 3), mode="nearest") + 1e-3
        placing = 0.95 * counts / counts.sum(axis=0) + 0.05 * even
        model = replace(
            model, placing=placing, absent=float(np.clip(none.mean(), 0.02, 0.9)), resolved=resolved
        )
    return model
