"""One bed between two opposite reflections, among weaker layers: how likely each thickness is, given a trace.

A window is background + contrast × (wavelet at the top − wavelet at the base) + other layers and noise.
The contrast and the top's distance from the pick are summed over, not fitted, which gives a fair range.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.interpret.wavelet import Wavelet

_FAINT = 0.55  # of the usual contrast: what is fainter is some other reflector
_LONE = 0.4  # of the brightest amplitude: such a reflection is the bed's top, even if no base follows


@dataclass(frozen=True, eq=False)
class BedModel:
    """A candidate is a shift with a thickness. They are numbered as `placing` is, flattened."""

    wavelet: Wavelet
    lags: Floats  # s from the pick to each sample of a window
    thicknesses: Floats  # s, at even steps; the first is one step
    shifts: Floats  # s from the pick to the bed's top
    whitening: Floats  # (lags, components): it leaves other layers and noise with unit variance
    placing: Floats  # (shifts, thicknesses) chance of each shift, given the thickness
    around: Floats  # (lags,) what usually lies around a thick bed
    barren: Floats  # (lags,) the usual window where there is no bed
    contrast: float = 0.0  # amplitude of the top's reflection; negative for a soft bed
    spread: float = 0.0  # its standard deviation
    absent: float = 0.5  # the share of the map without the bed
    resolved: bool = True  # whether it is anywhere thick enough to show its contrast

    def responses(self, shifts: Floats, thicknesses: Floats, wavelet: Wavelet | None = None) -> Floats:
        """(..., lags): the windows of beds with a contrast of 1."""
        after, at = self.lags - shifts[..., None], (wavelet or self.wavelet).at
        return at(after) - at(after - thicknesses[..., None])

    def candidates(self, chosen: Ints) -> tuple[Floats, Floats]:
        """Their shifts and thicknesses."""
        shift, thickness = np.divmod(chosen, len(self.thicknesses))
        return self.shifts[shift], self.thicknesses[thickness]

    @property
    def drift(self) -> float:
        """In tuning thicknesses, how far the pick leaves the top as the bed thins. One on a trough does."""
        tuning = self.wavelet.tuning
        return float(np.std((self.shifts @ self.placing)[self.thicknesses <= 2 * tuning]) / tuning)

    @cached_property
    def shapes(self) -> Floats:
        """(candidates, lags)"""
        return self.responses(*self.candidates(np.arange(self.placing.size))).astype(np.float32)

    @cached_property
    def backgrounds(self) -> Floats:
        """(thicknesses, lags). As a bed thins out, its surroundings become those of no bed."""
        grown = np.minimum(self.thicknesses / self.wavelet.tuning, 1)[:, None]
        return (self.barren + grown * (self.around - self.barren)).astype(np.float32)

    @cached_property
    def _templates(self) -> tuple[Floats, Floats]:
        """(components + 1, candidates), of unit length, and lengths. The last row is for backgrounds."""
        white = self.shapes @ self.whitening
        lengths = np.linalg.norm(white, axis=1)
        white /= lengths[:, None]
        usual = np.tile(self.backgrounds @ self.whitening, (len(self.shifts), 1))
        return np.vstack([white.T, -(white * usual).sum(axis=1)]).astype(np.float32), lengths.astype(
            np.float32
        )

    def matches(self, windows: Floats) -> Floats:
        """(windows, candidates): how much of each response a window holds, in standard deviations."""
        white = np.column_stack([windows @ self.whitening, np.ones(len(windows))])
        return white.astype(np.float32) @ self._templates[0]

    def best_fits(self, windows: Floats, sign: int) -> tuple[Ints, Floats, Floats]:
        """Each window's candidate when the contrast is free; the size of that contrast; and its match."""
        matches = self.matches(windows)
        chosen = matches.argmax(axis=1) if sign > 0 else matches.argmin(axis=1)
        match = sign * matches[np.arange(len(chosen)), chosen]
        return chosen, match / self._templates[1][chosen], match

    def evidence(self, windows: Floats) -> tuple[Floats, Ints]:
        """Log-likelihood (windows, 1 + thicknesses) of no bed and each thickness, and the likeliest bed."""
        lengths, sign, size = self._templates[1], np.sign(self.contrast), np.float32(abs(self.contrast))
        scores = self.matches(windows)
        scores *= np.float32(sign)
        faint = scores < np.float32(_FAINT) * size * lengths - 1
        variance = 1 + (np.float32(self.spread) * lengths) ** 2
        miss = np.square(scores - size * lengths)
        miss /= variance
        np.square(scores, out=scores)
        scores -= miss
        scores *= 0.5
        np.copyto(scores, -1e9, where=faint)
        scores += (np.log(self.placing.ravel()) - 0.5 * np.log(variance)).astype(np.float32)
        scores = scores.reshape(len(windows), *self.placing.shape)

        white = (windows - self.barren) @ self.whitening
        changes = (self.backgrounds - self.barren) @ self.whitening
        scores += (white @ changes.T - 0.5 * np.square(changes).sum(axis=1)).astype(np.float32)[:, None]
        best = scores.reshape(len(windows), -1).argmax(axis=1)
        most = scores.max(axis=1)
        scores -= most[:, None]
        np.maximum(scores, -30, out=scores)  # subnormal numbers are slow
        each = most + np.log(np.exp(scores, out=scores).sum(axis=1))
        each = np.column_stack([np.zeros(len(windows), np.float32), each])
        return each - each.max(axis=1, keepdims=True), best

    def chances(self, evidence: Floats) -> Floats:
        """(..., 1 + thicknesses), summing to 1."""
        count = len(self.thicknesses)
        prior = np.append(self.absent, np.full(count, (1 - self.absent) / count)).astype(np.float32)
        odds = np.exp(np.maximum(evidence - evidence.max(axis=-1, keepdims=True), -60)) * prior
        return odds / odds.sum(axis=-1, keepdims=True)

    def lacks_base(self, windows: Floats, brightest: float) -> Bools:
        """Mark the windows where the top is strong, and fits better alone than with any base."""
        sign = np.float32(np.sign(self.contrast))
        tops = self.wavelet.at(self.lags - self.shifts[:, None]).astype(np.float32)
        length = np.linalg.norm(tops, axis=1).mean()
        alone = (sign * windows @ tops.T).max(axis=1) / length
        lone = alone > _LONE * brightest * length
        beds = self.shapes / np.linalg.norm(self.shapes, axis=1, keepdims=True)
        lone[lone] = alone[lone] > (sign * windows[lone] @ beds.T).max(axis=1)
        return lone

    @property
    def thinnest_seen(self) -> float:
        """The thickness (s) below which a bed is lost in the noise, so that "no bed" may hide one."""
        middle = len(self.shifts) // 2 * len(self.thicknesses)
        steps = 1.28 / (abs(self.contrast) * self._templates[1][middle])
        return float(self.thicknesses[0] * np.clip(steps, 0.5, len(self.thicknesses)))

    def misfit(self, windows: Floats, chosen: Ints, bedded: Bools) -> Floats:
        """What is left unexplained near the bed, as a share of the amplitude that a tuned bed has."""
        shift, thickness = self.candidates(chosen)
        shape, tuning = self.shapes[chosen] * bedded[:, None], self.wavelet.tuning
        size = np.square(self.shapes).sum(axis=1)[chosen]
        least, most = self.contrast - 2.5 * self.spread, self.contrast + 2.5 * self.spread

        def near(top: Floats, base: Floats) -> Floats:
            beyond = np.maximum(top[:, None] - self.lags, self.lags - base[:, None]) / tuning
            weights = np.clip(1.5 - beyond, 0, 1)
            return weights / weights.sum(axis=1, keepdims=True)

        def unexplained(left: Floats) -> Floats:
            contrast = np.clip((left * shape).sum(axis=1) / size, least, most)
            return (weights * np.square(left - contrast[:, None] * shape)).sum(axis=1)

        weights = near(shift * bedded, np.where(bedded, shift + thickness, tuning))
        tuned = np.zeros(1), np.array([tuning])
        usual = (near(*tuned) * np.square(self.contrast * self.responses(*tuned))).sum()
        # The bed was either laid over what lies beside it, or cut into it.
        return np.sqrt(np.minimum(unexplained(windows - self.barren), unexplained(windows)) / usual)
