"""The settings of the Filter view."""

from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from tfgui.filters.filter_recipe import BaseRecipe
from tfgui.filters.gain import Gain
from tfgui.filters.recipes import FK, Denoise, GroundRoll, HighPass, Masking, fits_3d
from tfgui.project.view import View
from tfgui.survey import Survey
from tfgui.versioned import Stored

# The recipes of `Setup`, and "masking".
FilterName = Literal["denoise", "ground_roll", "masking", "high_pass", "fk"]


class Setup(Stored):
    """The filter settings of one survey, since a cone or a spacing means nothing on another."""

    chosen: FilterName = "denoise"
    denoise: Denoise = Denoise()
    ground_roll: GroundRoll = GroundRoll()
    high_pass: HighPass = HighPass()
    fk: FK = FK()
    spacing: Annotated[float, Field(gt=0)] | None = None  # m between receivers, where there are no offsets
    horizon: str | None = None  # id of the one that masks follow; None is the survey's first

    gain: Gain = Gain()
    boost: float = Field(default=1, ge=1, le=1000)  # of the removed part on screen, to look for leaks in it
    # "all" is the line and the trace, "map" the line and the map, and "fk" a gather and its f-k spectrum.
    shows: Literal["all", "map", "fk", "line", "trace"] = "all"


@cache
def _first_setup(kind: str, shape: tuple[int, ...], traces: int, duration: float) -> Setup:
    gain = Gain(window=min(max(float(f"{duration / 5:.1g}"), 0.002), Gain().window))
    if traces == 1:
        return Setup(chosen="masking", gain=gain, shows="trace")
    if kind == "gathers":
        return Setup(chosen="ground_roll", gain=gain.changed(kind="agc"))
    shows: Literal["map", "all"] = "map" if fits_3d(kind, shape) else "all"
    return Setup(gain=gain, denoise=Denoise().suited_to(kind, shape), shows=shows)


class Filtering(Stored):
    masking: Masking = Masking()  # the same on every survey
    setups: dict[str, Setup] = Field(default_factory=dict)  # by survey id, once something is changed

    def setup(self, view: View, survey: Survey | None) -> Setup:
        """Return the filter settings of the survey in view, at first with the filter that suits it."""
        if stored := self.setups.get(view.survey or ""):
            return stored
        if survey is None:
            return _first_setup("", (), 0, 0)
        return _first_setup(survey.kind, survey.grid.shape, survey.n_traces, survey.n_samples * survey.dt)

    def with_setup(self, view: View, survey: Survey | None, **changes: Any) -> Self:
        return self.but(setups=self.setups | {view.survey or "": self.setup(view, survey).but(**changes)})

    def masking_in(self, view: View) -> Masking:
        """Return the masks with the view's transform, in whose picture they were drawn."""
        analysis = view.analysis.for_one_trace
        return self.masking.model_copy(update={"method": analysis.method, "window": analysis.window})

    def recipe(self, view: View, survey: Survey | None) -> BaseRecipe:
        """Return the settings of the filter that is chosen for the survey in view."""
        setup = self.setup(view, survey)
        return self.masking_in(view) if setup.chosen == "masking" else getattr(setup, setup.chosen)
