"""Each filter as a value that a panel edits, a project stores and a batch applies."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.filters.base import BaseRecipe, choice, setting
from tfgui.filters.masks import Masking
from tfgui.filters.panel import Panel
from tfgui.progress import Progress

__all__ = ["FK", "RECIPES", "Denoise", "GroundRoll", "HighPass", "Masking", "Recipe"]

DenoiseMethod = Literal["steered", "threshold", "fx"]
_DENOISERS = {"steered": "Along the dip", "threshold": "SST threshold", "fx": "f-x deconvolution"}


class Denoise(BaseRecipe):
    label = "Random noise"
    summary = "Remove what does not continue from trace to trace"

    kind: Literal["denoise"] = "denoise"
    method: DenoiseMethod = choice(
        "steered", "Method", "Along the dip is best; the others are there to compare with", _DENOISERS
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
        extra = {"steered": (), "threshold": ("alpha",), "fx": ("fx_length", "fx_traces", "fx_time")}
        return ("method", "strength", *extra[self.method])

    @property
    def halo(self) -> int:
        return {"steered": 64, "threshold": 0, "fx": self.fx_traces // 2 + self.fx_length}[self.method]

    def describe(self) -> str:
        alpha = f", alpha {self.alpha:g}" if self.method == "threshold" else ""
        return f"Random noise: {_DENOISERS[self.method]}, strength {self.strength:g}{alpha}"

    def _filter(self, panel: Panel, progress: Progress) -> Floats:
        from tfgui.filters.random_noise import remove_noise

        return remove_noise(panel, self, progress)


class _OnGathers(BaseRecipe):
    @property
    def needs_offsets(self) -> bool:
        return True

    @property
    def halo(self) -> None:
        return None


class GroundRoll(_OnGathers):
    """A setting left at None is estimated from each gather."""

    label = "Ground roll"
    summary = "Remove slow, low-frequency waves inside a cone"

    kind: Literal["ground-roll"] = "ground-roll"
    method: Literal["separate", "mask"] = choice(
        "separate",
        "Method",
        "Separating spares the reflections in the cone; the mask removes their low frequencies too",
        {"separate": "Separate by neighbours", "mask": "SST mask"},
    )
    vmin: float | None = setting(None, "Slow edge", "Velocity of the cone's late edge", 1, 20_000, 10, "m/s")
    vmax: float | None = setting(None, "Fast edge", "Velocity of the cone's early edge", 1, 20_000, 10, "m/s")
    fmax: float | None = setting(None, "Corner", "Nothing above this frequency is touched", 0, 5000, 1, "Hz")
    apex: float | None = setting(None, "Apex", "How long the ground roll lasts at the shot", 0, 5, 0.02, "s")

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.vmin is not None and self.vmax is not None and self.vmin >= self.vmax:
            raise Refusal(
                f"The slow edge, {self.vmin:g} m/s, must be slower than the fast edge, {self.vmax:g} m/s"
            )
        return self

    def completed(self, traces: Floats, dt: float, offsets: Floats | None, t0: float = 0.0) -> "GroundRoll":
        """The recipe with the estimates that `apply` would make on this gather in place of every None."""
        from tfgui.filters.cone import complete

        return complete(self, Panel.checked(traces, dt, t0, offsets))

    def edges(self, offsets: Floats) -> tuple[Floats, Floats]:
        """Early and late times (s) of a completed cone: offset / velocity, rounded off by the apex."""
        if self.vmin is None or self.vmax is None or self.apex is None:
            raise Refusal("This cone is not estimated yet. Complete it on a gather first.")
        early = np.sqrt(np.maximum((offsets / self.vmax) ** 2 - (0.4 * self.apex) ** 2, 0))
        return early, np.hypot(offsets / self.vmin, self.apex)

    def describe(self) -> str:
        vmin, vmax, fmax = (
            "auto" if value is None else f"{value:.4g}" for value in (self.vmin, self.vmax, self.fmax)
        )
        name = "Ground roll" if self.method == "separate" else "Ground roll by SST mask"
        return f"{name}: {vmin} to {vmax} m/s, below {fmax} Hz"

    def _filter(self, panel: Panel, progress: Progress) -> Floats:
        from tfgui.filters.ground_roll import remove_ground_roll

        return remove_ground_roll(panel, self, progress)


class HighPass(BaseRecipe):
    label = "High-pass"
    summary = "Remove all low frequencies, of reflections too"

    kind: Literal["high-pass"] = "high-pass"
    corner: float = setting(18.0, "Corner", "The frequency that keeps half its amplitude", 0.1, 5000, 1, "Hz")
    order: int = setting(6, "Steepness", "Order of the Butterworth filter, run both ways", 1, 24, 1)

    def describe(self) -> str:
        return f"High-pass: {self.corner:g} Hz, order {self.order}"

    def _filter(self, panel: Panel, progress: Progress) -> Floats:
        from tfgui.filters.conventional import high_pass

        return high_pass(panel, self.corner, self.order, progress)


class FK(_OnGathers):
    label = "f-k fan"
    summary = "Remove everything that crosses the spread slowly"

    kind: Literal["f-k"] = "f-k"
    velocity: float = setting(1500.0, "Velocity", "Slower events are removed", 1, 20_000, 50, "m/s")
    taper: float = setting(
        0.3, "Taper", "Half-width of the fan's edge, as a share of its slowness", 0.01, 1, 0.05
    )

    def describe(self) -> str:
        return f"f-k fan: below {self.velocity:g} m/s, taper {self.taper:g}"

    def _filter(self, panel: Panel, progress: Progress) -> Floats:
        from tfgui.filters.conventional import fk_fan

        return fk_fan(panel, self.velocity, self.taper, progress)


Recipe = Annotated[Denoise | GroundRoll | Masking | HighPass | FK, Field(discriminator="kind")]

# In menu order.
RECIPES = (Denoise, GroundRoll, Masking, HighPass, FK)
