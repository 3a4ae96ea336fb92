"""Each filter as a value that a panel edits, a project stores and a batch applies."""

from typing import Annotated, Any, Literal, Self, TypeGuard, cast

import numpy as np
from pydantic import Field

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.filters.filter_recipe import BaseRecipe, choice, setting
from tfgui.filters.gather_recipes import FK, GroundRoll
from tfgui.filters.masks import Masking
from tfgui.filters.trace_panel import TracePanel
from tfgui.filters.volume_denoiser import Volume
from tfgui.progress import Progress, part, silent

__all__ = ["FK", "RECIPES", "Denoise", "GroundRoll", "HighPass", "Masking", "Recipe", "denoise"]

DenoiseMethod = Literal["steered", "threshold", "fx", "3d"]
_DENOISERS = {
    "3d": "In 3D",
    "steered": "Along the dip",
    "threshold": "SST threshold",
    "fx": "f-x deconvolution",
}
_FEWEST_LINES = 4  # each way, for 3D to do better than line by line


class Denoise(BaseRecipe):
    """The filter that removes random noise, by one of four methods."""

    label = "Random noise"
    summary = "Remove what does not continue from trace to trace"

    kind: Literal["denoise"] = "denoise"
    method: DenoiseMethod = choice(
        "steered",
        "Method",
        "3D is best on volumes, and along the dip on lines; the others are there to compare with",
        _DENOISERS,
    )
    strength: float = setting(1.0, "Strength", "1 removes the noise that is measured, 0 nothing", 0, 3, 0.1)
    alpha: float = setting(0.0, "Softness α", "0 is a hard threshold, 1 a soft one", 0, 1, 0.1)
    fx_length: int = setting(
        4, "Filter length", "Neighbours on each side that predict a trace", 1, 12, 1, "traces"
    )
    fx_traces: int = setting(
        30, "Window width", "Traces over which dips count as straight", 4, 200, 2, "traces"
    )
    fx_time: float = setting(
        0.2, "Window length", "Time over which dips count as constant", 0.004, 4, 0.02, "s"
    )

    @property
    def used(self) -> tuple[str, ...]:
        """The settings that the chosen method reads."""
        extra = {"threshold": ("alpha",), "fx": ("fx_length", "fx_traces", "fx_time")}
        return ("method", "strength", *extra.get(self.method, ()))

    def suited_to(self, kind: str, shape: tuple[int, ...]) -> Self:
        """Return these settings with the best method for a survey of this kind and grid shape."""
        return self.but(method="3d" if fits_3d(kind, shape) else "steered")

    @property
    def halo(self) -> int:
        return {"threshold": 0, "fx": self.fx_traces // 2 + self.fx_length}.get(self.method, 64)

    def describe(self) -> str:
        alpha = f", alpha {self.alpha:g}" if self.method == "threshold" else ""
        return f"Random noise: {_DENOISERS[self.method]}, strength {self.strength:g}{alpha}"

    def _filter(self, panel: TracePanel, progress: Progress) -> Floats:
        from tfgui.filters.random_noise import along_the_dip, by_prediction
        from tfgui.filters.threshold import threshold

        if self.method == "3d":
            raise Refusal(
                "Denoising in 3D needs a volume. For a line or a gather, choose along the dip (steered)."
            )
        if self.strength < 0.01:
            return panel.traces
        if self.method == "threshold" or len(panel.traces) < 3:
            return threshold(panel, self.alpha, self.strength, progress)
        if self.method == "fx":
            reach = self.fx_traces // 2
            return by_prediction(panel, self.fx_length, reach, self.fx_time, self.strength, progress)
        return along_the_dip(panel, self.strength, self.halo, progress)


def fits_3d(kind: str, shape: tuple[int, ...]) -> bool:
    """Whether a survey of this kind, whose grid has this shape, is best denoised in 3D."""
    return kind == "3d" and min(shape[:2]) >= _FEWEST_LINES


def is_3d(recipe: BaseRecipe) -> TypeGuard[Denoise]:
    """Whether a filter takes a volume as a whole. Every other takes one line or gather at a time."""
    return isinstance(recipe, Denoise) and recipe.method == "3d"


class _Unchosen(str):
    """A default argument that equals a method's name, yet can be told from that name given on purpose."""


def denoise(
    section: Floats,
    dt: float,
    method: DenoiseMethod = cast(DenoiseMethod, _Unchosen("steered")),  # noqa: B008
    *,
    progress: Progress = silent,
    **settings: Any,
) -> Floats:
    """Remove random noise from a section or a volume.

    Parameters
    ----------
    section : array (traces, samples) or (ilines, xlines, samples)
        Dead traces, mutes and samples that are not finite come back as they were.
    dt : float
        The sample interval in s.
    method : {"steered", "3d", "threshold", "fx"}, optional
        "steered", the default for a section, averages along the dip and stops at faults. "3d", the default
        for a volume, keeps what continues in both directions; the others take a volume inline by inline.
        "threshold" is the rule of Liu et al. (2016), which also serves where there are under three traces.
        "fx" is f-x deconvolution.
    progress : callable, optional
        Called with the fraction done.
    **settings
        `strength`, from 0 to 3: the default, 1, removes the noise that is measured. For "threshold",
        `alpha` from 0 (hard) to 1 (soft). For "fx", `fx_length` and `fx_traces`, the filter's reach and the
        window's width in traces, and `fx_time`, the window's length in s.

    Returns
    -------
    array
        float32, with the shape and unit of `section`.

    Examples
    --------
    >>> import numpy as np, tfgui
    >>> from tfgui.synthetic.wavelets import add_noise, ricker
    >>> dipping = ricker(0.004 * np.arange(-40, 88) - 0.001 * np.arange(60)[:, None], 30)
    >>> noisy = add_noise(dipping, 0)
    >>> clean = tfgui.denoise(noisy, 0.004)
    >>> bool(np.std(clean - dipping) < np.std(noisy - dipping) / 3)
    True
    """
    shape = np.shape(section)
    best = Denoise().suited_to("3d" if len(shape) == 3 else "2d", shape)
    recipe = best.changed(method=best.method if isinstance(method, _Unchosen) else method, **settings)
    if len(shape) < 3:
        return recipe.apply(section, dt, progress=progress)
    volume = Volume.of(section, dt)
    if recipe.method == "3d":
        return volume.denoised(recipe.strength, progress=progress)
    result = np.empty(shape, np.float32)
    for row, line in enumerate(section):
        result[row] = recipe.apply(line, dt, progress=part(progress, row / shape[0], (row + 1) / shape[0]))
    return result


class HighPass(BaseRecipe):
    """The filter that removes all frequencies below `corner` (Hz)."""

    label = "High-pass"
    summary = "Remove all low frequencies, of reflections too"

    kind: Literal["high-pass"] = "high-pass"
    corner: float = setting(18.0, "Corner", "The frequency that keeps half its amplitude", 0.1, 5000, 1, "Hz")
    order: int = setting(6, "Steepness", "Order of the Butterworth filter, run both ways", 1, 24, 1)

    def describe(self) -> str:
        return f"High-pass: {self.corner:g} Hz, order {self.order}"

    def _filter(self, panel: TracePanel, progress: Progress) -> Floats:
        from tfgui.filters.conventional import high_pass

        return high_pass(panel, self.corner, self.order, progress)


Recipe = Annotated[Denoise | GroundRoll | Masking | HighPass | FK, Field(discriminator="kind")]

# In menu order.
RECIPES = (Denoise, GroundRoll, Masking, HighPass, FK)
