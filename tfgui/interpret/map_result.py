"""A computed map, with all that is needed to label it and to write it."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from tfgui.arrays import Floats
from tfgui.interpret.surfaces import Surface
from tfgui.survey import Domain, Survey
from tfgui.survey.domain import FOOT

# "z" is the survey's vertical axis, in s or km. "metres" is in metres whatever that axis is,
# and so is "feet", which is only shown in feet.
Unit = Literal["z", "metres", "feet", "frequency", "amplitude", "ratio", "decibels"]


def unit_label(unit: Unit, domain: Domain) -> str:
    """Return the unit as users see it, such as "ms"; empty for amplitudes and ratios."""
    labels = {"z": domain.z_unit, "metres": "m", "feet": "ft", "frequency": domain.f_unit, "decibels": "dB"}
    return labels.get(unit, "")


def in_shown_units(values: Floats, unit: Unit, domain: Domain) -> Floats:
    """Convert from Python's units to those of the window, the command line and exported files."""
    scale = {"z": domain.z_scale, "feet": 1 / FOOT}.get(unit)
    return values if scale is None else values * values.dtype.type(scale)


@dataclass(frozen=True, eq=False)
class MapResult:
    """Values on a surface of a survey. A conversion, such as to depth, makes one result from another."""

    values: Floats  # (channels, ilines, xlines) in Python's units; NaN where there is no data
    unit: Unit
    title: str  # of the quantity, such as "RMS amplitude"
    surface: Surface
    survey: Survey
    freqs: tuple[float, ...] = ()  # Hz, as set when it was computed
    method: str = ""  # likewise
    by_frequency: bool = False  # whether each channel is the slice at one of `freqs`

    @classmethod
    def of_surface(cls, survey: Survey, surface: Surface) -> Self:
        """Return the map of the surface's own times or depths."""
        return cls(np.asarray(surface.times)[None], "z", survey.domain.z_label, surface, survey)

    @property
    def domain(self) -> Domain:
        return self.survey.domain

    @property
    def shown(self) -> Floats:
        """The values in the unit of `unit_label`."""
        return in_shown_units(self.values, self.unit, self.domain)

    @property
    def unit_label(self) -> str:
        return unit_label(self.unit, self.domain)

    @property
    def name(self) -> str:
        """The surface and the quantity, as a file's header gives them."""
        return f"{self.surface.title} {self.title}".strip()

    @property
    def channel_names(self) -> list[str]:
        if not self.by_frequency:
            return [self.name]
        return [f"{self.surface.title} {freq:g} {self.domain.f_unit}" for freq in self.freqs]
