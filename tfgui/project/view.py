"""Everything that decides what is on screen. Times are in seconds, and frequencies in Hz."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    JsonValue,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from tfgui.errors import Refusal
from tfgui.interpret.analysis import Analysis, find_decomposition
from tfgui.interpret.attributes import ATTRIBUTES, ON_SECTIONS, Settings
from tfgui.interpret.colour_scales import NARROWEST_RANGE, WHOLE_RANGES, WIDEST_RANGE, Ranges
from tfgui.limits import LINE_CORNERS, PICK_CORNERS, check_count
from tfgui.project.bed_settings import Bed
from tfgui.project.depth_settings import DepthSettings, VolumeSettings
from tfgui.project.surface_recipe import Seed, SurfaceRecipe, check_sizes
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


def _checked_ranges(ranges: Ranges) -> Ranges:
    if not all(0 <= low <= high - NARROWEST_RANGE / 2 and high <= WIDEST_RANGE for low, high in ranges):
        raise Refusal(f"each colour's range must rise, between 0 and {WIDEST_RANGE:g}")
    return ranges


MethodName = Annotated[str, AfterValidator(lambda name: find_decomposition(name).name)]
Frequency = Annotated[float, Field(gt=0)]
Colour = Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")]
PaneName = str  # as its feature names it, such as "section" or "map"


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
    ranges: Annotated[Ranges, AfterValidator(_checked_ranges)] = WHOLE_RANGES  # of a blend's channels
    saturation: float = Field(default=1.0, ge=0, le=4)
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


class AtlasScope(Stored):
    """The part of a survey that the atlas covers, and in which leads are sought."""

    between: tuple[float, float] | None = None
    polygon: tuple[tuple[float, float], ...] = Field(default=(), max_length=PICK_CORNERS)  # inline, crossline
    polygon_name: str = ""


_OF_THE_SURFACE = frozenset(SurfaceRecipe.model_fields)


class View(Look):
    """The place, surface, frequencies and look of every pane."""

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
    flatten_all: bool = False  # the section, on every layer of the stack
    layer_lines: bool = False  # the section has a line along every layer

    surface: SurfaceRecipe = SurfaceRecipe()  # where the map lies

    north_up: bool = False  # maps have X and Y as their axes, if the survey has coordinates
    contours: bool = False
    dim: bool = False  # where the layer is unsure
    clean: bool = False  # maps and sections show denoised data
    strength: float = Field(default=1.0, gt=0, le=3)

    well: str | None = None  # id of the one in the tie view
    bed: Bed = Bed()
    depth: DepthSettings = DepthSettings()
    volume: VolumeSettings = VolumeSettings()
    compare: Comparison = Comparison()
    atlas: AtlasScope = AtlasScope()
    leads: bool = False  # the atlas lists them, and maps and sections outline them
    pane_settings: dict[str, dict[str, JsonValue]] = Field(default_factory=dict)  # by the pane's name
    zoom: dict[str, tuple[float, float]] = Field(default_factory=dict)  # by axis, in the units shown

    @model_validator(mode="before")
    @classmethod
    def _gather_surface(cls, fields: Any) -> Any:
        """Collect the recipe's fields, which files, the constructor and `but` give beside the view's."""
        if not isinstance(fields, dict) or not (names := _OF_THE_SURFACE & fields.keys()):
            return fields
        rest = {name: value for name, value in fields.items() if name not in names}
        known = vars(surface) if isinstance(surface := fields.get("surface"), SurfaceRecipe) else {}
        return rest | {"surface": known | {name: fields[name] for name in names}}

    @model_serializer(mode="wrap")
    def _spread_surface(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        fields: dict[str, Any] = dump(self)
        surface: dict[str, Any] = fields.pop("surface", {})
        return fields | surface

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        check_count(len(self.path), LINE_CORNERS, "corners of an arbitrary line")
        check_sizes(vars(self) | self.window)
        return self

    def setting(self, name: str) -> Any:
        """Return a field of the view or of its surface, by the name that `but` takes."""
        return getattr(self.surface if name in _OF_THE_SURFACE else self, name)

    def differences(self, other: "View") -> set[str]:
        """Name the settings, the surface's included, in which `other` differs."""
        names = (View.model_fields.keys() - {"surface"}) | _OF_THE_SURFACE
        return {name for name in names if self.setting(name) != other.setting(name)}

    @property
    def through(self) -> tuple[Seed, ...]:
        """The clicks on the layer, as the earlier releases named them."""
        return self.surface.through

    @property
    def cleaning(self) -> float:
        """The strength of the denoising, or 0 while it is off."""
        return self.strength if self.clean else 0

    @property
    def settings(self) -> Settings:
        """The settings that bear on the values of an attribute."""
        bed = self.bed.soft, self.bed.shown_velocity, self.bed.stacked, self.depth.feet
        return Settings(self.analysis, self.rgb, self.frequency, self.fmax, self.band, self.balance, *bed)
