"""Everything that decides what is on screen. Times are in seconds, and frequencies in Hz."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from tfgui.errors import Refusal
from tfgui.interpret.analysis import Analysis
from tfgui.interpret.attributes import ATTRIBUTES, ON_SECTIONS, Settings
from tfgui.limits import LARGEST_NUMBER, LAYER_CLICKS, LINE_CORNERS, check_count
from tfgui.project.bed_settings import Bed
from tfgui.transforms.methods import METHODS
from tfgui.versioned import Stored

SEISMIC_COLOURS = {
    "Grey": "matplotlib:binary",
    "Red, white, blue": "colorbrewer:RdBu_r",
    "Orange, white, purple": "colorbrewer:PuOr_r",
    "Vik": "crameri:vik",
}
SPECTRAL_COLOURS = {
    "Inferno": "bids:inferno",
    "Magma": "bids:magma",
    "Viridis": "bids:viridis",
    "Cividis": "cividis",
    "Batlow": "crameri:batlow",
}
SHOWS = {name: attribute.label for name, attribute in ON_SECTIONS.items()}


def _one_of(*names: str) -> AfterValidator:
    def check(name: str) -> str:
        if name not in names:
            raise Refusal(f"{name!r} is not one of {', '.join(names)}")
        return name

    return AfterValidator(check)


MethodName = Annotated[str, _one_of(*METHODS)]
Frequency = Annotated[float, Field(gt=0)]
Colour = Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")]
PaneName = Literal["section", "map", "trace", "compare", "tie", "wedge", "calibration", "filter"]


class Look(Stored):
    """The transform and how it is coloured: the part of a view that a preset can set."""

    method: MethodName = "sst"
    window: dict[str, float] = Field(default_factory=dict)  # each method takes the arguments it has
    band: Frequency | None = None  # None follows the spacing of the frequencies
    balance: bool = False

    section_shows: Annotated[str, _one_of(*SHOWS)] = "amplitude"
    map_shows: Annotated[str, _one_of(*ATTRIBUTES)] = "blend"
    style: Literal["density", "wiggle", "both"] = "density"
    opacity: float = Field(default=0.8, ge=0, le=1)
    mix: Literal["rgb", "cmy"] = "rgb"
    shared_scale: bool = False
    gamma: float = Field(default=1.0, gt=0)
    clip: float = Field(default=99.0, ge=50, le=100)
    seismic_colours: Annotated[str, _one_of(*SEISMIC_COLOURS)] = "Red, white, blue"
    spectral_colours: Annotated[str, _one_of(*SPECTRAL_COLOURS)] = "Inferno"
    edges: float = Field(default=0.0, ge=0, le=1)  # how dark they are shaded on maps
    relief: float = Field(default=0.0, ge=0, le=1)

    @property
    def analysis(self) -> Analysis:
        return Analysis.of(self.method, self.window)


class Comparison(Stored):
    subject: Literal["trace", "section", "map"] = "trace"
    by: Literal["method", "frequency", "volume", "difference"] = "method"
    shows: Annotated[str, _one_of(*SHOWS)] = "blend"  # unless by frequency
    volumes: tuple[str, ...] = Field(default=(), max_length=6)  # their ids; none takes those on the grid
    methods: tuple[MethodName, ...] = Field(default=("cwt", "sst", "sst2"), min_length=1, max_length=6)
    freqs: tuple[Frequency, ...] = Field(default=(20.0, 30.0, 40.0), min_length=1, max_length=6)


class View(Look):
    survey: str | None = None  # its id in the project

    rgb: tuple[Frequency, Frequency, Frequency] = (20.0, 30.0, 40.0)
    frequency: Frequency = 30.0
    fmax: Frequency = 100.0  # the top of frequency axes

    inline: int = 0  # with `crossline`, the current trace; sections pass through it
    crossline: int = 0
    cursor: float = 0.0  # the time at which the trace's spectrum is shown
    direction: Literal["inline", "crossline", "arbitrary"] = "inline"
    path: tuple[tuple[float, float], ...] = ()  # (inline, crossline) corners of the arbitrary line
    ridges: bool = False

    flatten: bool = False  # the section, on the map's surface

    # Where the map lies. `surfaces.surface_of` makes one value of these.
    horizon: str | None = None  # id of its horizon; without one it follows the layers, or is a time slice
    follow: bool = False
    through: tuple[tuple[int, int, float], ...] = ()  # the clicks that the layer passes through
    clicked: bool = False  # or else `through` is only the place where the survey opened
    time: float = 0.0
    shift: float = 0.0
    base: str | None = None  # id of a second horizon
    fraction: float | None = Field(default=0.5, ge=0, le=1)  # of the way to it; None is all between
    above: float = 0.0
    below: float = 0.0

    north_up: bool = False  # maps have X and Y as their axes, if the survey has coordinates
    contours: bool = False
    dim: bool = False  # where the layer is unsure
    clean: bool = False  # maps and sections show denoised data
    strength: float = Field(default=1.0, gt=0, le=3)

    well: str | None = None  # id of the one in the tie view
    bed: Bed = Bed()
    compare: Comparison = Comparison()
    zoom: dict[str, tuple[float, float]] = Field(default_factory=dict)  # by axis, in the units shown

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        check_count(len(self.path), LINE_CORNERS, "corners of an arbitrary line")
        check_count(len(self.through), LAYER_CLICKS, "clicks on a layer")
        for name, value in (*vars(self).items(), *self.window.items()):
            if isinstance(value, int | float) and abs(value) > LARGEST_NUMBER:
                raise Refusal(f"{name} is {value:g}, and the limit is {LARGEST_NUMBER:,.0f}")
        return self

    @property
    def cleaning(self) -> float:
        """The strength in use."""
        return self.strength if self.clean else 0

    @property
    def settings(self) -> Settings:
        """All that bears on the values of an attribute."""
        bed = self.bed.soft, self.bed.shown_velocity
        return Settings(self.analysis, self.rgb, self.frequency, self.fmax, self.band, self.balance, *bed)
