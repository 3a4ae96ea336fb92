"""What the vertical axis measures, and the units in which it is shown."""

from dataclasses import dataclass

FOOT = 0.3048


@dataclass(frozen=True)
class Domain:
    """Time or depth, with its units. Python uses s or km, so that frequencies are in Hz or cycles/km."""

    name: str
    z_label: str
    z_unit: str
    z_scale: float  # Python value * z_scale = shown value, which is also the unit of SEG-Y's delay
    f_label: str
    f_unit: str

    @property
    def is_depth(self) -> bool:
        return self.name != "time"

    @property
    def statement(self) -> str:
        """A line for a text header, from which the domain is known when the file is opened."""
        return f"Vertical axis: {self.z_label.lower()} in {self.z_unit}"


TIME = Domain("time", "Time", "ms", 1000.0, "Frequency", "Hz")
DOMAINS = {
    "time": TIME,
    "m": Domain("m", "Depth", "m", 1000.0, "Wavenumber", "cycles/km"),
    "ft": Domain("ft", "Depth", "ft", 1000.0 / FOOT, "Wavenumber", "cycles/km"),
}
