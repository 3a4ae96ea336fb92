"""Where the samples of a survey lie, whatever holds them."""

from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Ints
from tfgui.survey.domain import TIME, Domain
from tfgui.survey.geometry import Geometry
from tfgui.survey.segy_options import KINDS, Kind


@dataclass(frozen=True, eq=False)
class SurveyFrame:
    """A survey's lines, sampling and coordinates. `grid` has each place's trace number, or -1 for a hole."""

    ilines: Ints
    xlines: Ints
    grid: Ints
    n_traces: int  # with any that are off the grid
    n_samples: int
    dt: float
    t0: float = 0.0
    geometry: Geometry | None = None
    domain: Domain = TIME
    kind: Kind = "3d"
    labels: tuple[str, str] = ("Inline", "Crossline")
    xy_unit: str = "m"

    @property
    def bin(self) -> tuple[float, float] | None:
        """The distance from one row to the next, and from one column to the next."""
        return self.geometry.bin(self.ilines, self.xlines) if self.geometry else None


def full_frame(
    ilines: Ints,
    xlines: Ints,
    n_samples: int,
    dt: float,
    t0: float = 0.0,
    geometry: Geometry | None = None,
    domain: Domain = TIME,
) -> SurveyFrame:
    """Make the frame of a survey with no holes, numbered inline by inline. One inline is a 2D line."""
    count = len(ilines) * len(xlines)
    grid = np.arange(count, dtype=np.int32).reshape(len(ilines), len(xlines))
    kind: Kind = "3d" if len(ilines) > 1 else "2d"
    unit = geometry.unit if geometry else "m"
    return SurveyFrame(ilines, xlines, grid, count, n_samples, dt, t0, geometry, domain, kind, xy_unit=unit)


def _span(numbers: Ints) -> str:
    if len(numbers) == 1:
        return str(numbers[0])
    steps = numbers[1:] - numbers[:-1]
    step = f", step {steps[0]}" if steps.min() == steps.max() > 1 else ""
    return f"{numbers[0]} to {numbers[-1]}{step} ({len(numbers):,})"


def file_size(size: int) -> str:
    if size >= 1e9:
        return f"{size / 1e9:,.1f} GB"
    return f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{size / 1e3:.0f} kB"


def list_facts(frame: SurveyFrame) -> list[tuple[str, str]]:
    """Describe a survey's extent and sampling as pairs of a label and a value."""
    domain = frame.domain
    first, last = ((frame.t0 + frame.dt * sample) * domain.z_scale for sample in (0, frame.n_samples - 1))
    facts = [("Kind", KINDS[frame.kind])]
    for label, numbers in zip(frame.labels, (frame.ilines, frame.xlines), strict=True):
        if label not in ("Line", "Trace"):
            facts.append((label + "s" * (len(numbers) > 1), _span(numbers)))
    facts += [
        ("Traces", f"{frame.n_traces:,}"),
        (domain.z_label, f"{first:g} to {last:g} {domain.z_unit}"),
        ("Samples", f"{frame.n_samples:,} at {frame.dt * domain.z_scale:g} {domain.z_unit}"),
        ("Nyquist", f"{0.5 / frame.dt:.4g} {domain.f_unit}"),
    ]
    if size := frame.bin:
        facts.append(("Bin", f"{size[0]:.3g} × {size[1]:.3g} {frame.xy_unit}"))
    return facts
