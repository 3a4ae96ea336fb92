"""The recipes for shot gathers. Their maths is imported on use, so that opening a project stays quick."""

from typing import Literal, Self

from pydantic import model_validator

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.filters.filter_recipe import BaseRecipe, choice, setting
from tfgui.filters.mask_shapes import Box
from tfgui.filters.receiver_layout import Bounds
from tfgui.filters.trace_panel import TracePanel
from tfgui.progress import Progress, silent


class _OnGathers(BaseRecipe):
    @property
    def needs_offsets(self) -> bool:
        return True

    @property
    def halo(self) -> None:
        return None


class GroundRoll(_OnGathers):
    """The filter that removes ground roll inside a cone. None is estimated for each gather."""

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

    @property
    def _bounds(self) -> Bounds:
        return Bounds(self.vmin, self.vmax, self.fmax, self.apex)

    def completed(self, traces: Floats, dt: float, offsets: Floats | None, t0: float = 0.0) -> "GroundRoll":
        """The recipe with the estimates that `apply` would make on this gather in place of every None."""
        from tfgui.filters.cone import complete

        return self.changed(**complete(self._bounds, TracePanel.checked(traces, dt, t0, offsets))._asdict())

    def edges(self, offsets: Floats) -> tuple[Floats, Floats]:
        """Early and late times (s) of a completed cone: offset / velocity, rounded off by the apex."""
        return self._bounds.edges(offsets)

    def as_fan(self) -> Box:
        """A mask that follows the fan of this completed cone, without the margins that an estimate has."""
        from tfgui.filters.cone import without_margins

        if None in self._bounds:
            raise Refusal("This cone is not estimated yet. Complete it on a gather first.")
        vmin, vmax, fmax, apex = without_margins(self._bounds)
        return Box(times=(0, apex or 0), freqs=(0, fmax or 0), follow="fan", vmin=vmin, vmax=vmax)

    @property
    def title(self) -> str:
        return "Ground roll" if self.method == "separate" else "Ground roll by SST mask"

    def describe_cone(self) -> str:
        vmin, vmax, fmax = (
            "auto" if value is None else f"{value:.4g}" for value in (self.vmin, self.vmax, self.fmax)
        )
        return f"{vmin} to {vmax} m/s, below {fmax} Hz"

    def describe(self) -> str:
        return f"{self.title}: {self.describe_cone()}"

    def _filter(self, panel: TracePanel, progress: Progress) -> Floats:
        from tfgui.filters.ground_roll import remove_ground_roll

        return remove_ground_roll(panel, self._bounds, self.method, progress)


class FK(_OnGathers):
    """The filter that removes all waves that cross the spread more slowly than `velocity` (m/s)."""

    label = "f-k fan"
    summary = "Remove everything that crosses the spread slowly"

    kind: Literal["f-k"] = "f-k"
    velocity: float = setting(1500.0, "Velocity", "Slower events are removed", 1, 20_000, 50, "m/s")
    taper: float = setting(
        0.3, "Taper", "Half-width of the fan's edge, as a share of its slowness", 0.01, 1, 0.05
    )

    def describe(self) -> str:
        return f"f-k fan: below {self.velocity:g} m/s, taper {self.taper:g}"

    def _filter(self, panel: TracePanel, progress: Progress) -> Floats:
        from tfgui.filters.conventional import fk_fan

        return fk_fan(panel, self.velocity, self.taper, progress)


def suppress_ground_roll(
    gather: Floats,
    dt: float,
    offsets: Floats,
    *,
    vmin: float | None = None,
    vmax: float | None = None,
    fmax: float | None = None,
    t0: float = 0.0,
    progress: Progress = silent,
    **settings: float | str,
) -> Floats:
    """Remove the ground roll from one shot gather.

    Only what arrives between two velocities and lies below a corner frequency is touched. A gather in which
    no ground roll is found comes back as it is, with a `ResultWarning`.

    Parameters
    ----------
    gather : array (traces, samples)
        One shot. Several receiver lines must follow one another, unless `offsets` has two columns.
    dt : float
        The sample interval in s.
    offsets : array (traces,) or (traces, 2)
        From source to receiver in m, which may be irregular, unsigned and in any order; or each receiver's
        X and Y less the source's.
    vmin, vmax : float, optional
        The velocities of the ground roll's late and early edges, in m/s. Estimated unless given.
    fmax : float, optional
        The corner in Hz. Estimated unless given.
    t0 : float
        The time of the first sample after the shot, in s.
    progress : callable, optional
        Called with the fraction done.
    **settings
        `method="separate"`, the default, uses neighbouring traces to spare the reflections under the ground
        roll. `method="mask"` takes all that region out of each trace's SST (Liu et al. 2016). `apex` is how
        long the ground roll lasts at the shot, in s.

    Returns
    -------
    array (traces, samples)
        float32, in the unit of `gather`.

    Examples
    --------
    >>> import numpy as np, tfgui
    >>> from tfgui.synthetic.shots import land_shot, spread
    >>> shot = land_shot(spread(10, 48), dt=0.004)
    >>> clean = tfgui.suppress_ground_roll(shot.gather, shot.dt, shot.offsets)
    >>> bool(np.std(clean - shot.reflections) < np.std(shot.ground_roll) / 10)
    True
    """
    recipe = GroundRoll().changed(vmin=vmin, vmax=vmax, fmax=fmax, **settings)
    return recipe.apply(gather, dt, t0=t0, offsets=offsets, progress=progress)
