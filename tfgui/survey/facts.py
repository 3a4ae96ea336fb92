"""A survey described in words, for the browser and the command line."""

from typing import TYPE_CHECKING

from tfgui.arrays import Ints
from tfgui.survey.options import KINDS
from tfgui.survey.samples import FORMATS

if TYPE_CHECKING:
    from tfgui.survey.survey import Survey


def _span(numbers: Ints) -> str:
    if len(numbers) == 1:
        return str(numbers[0])
    steps = numbers[1:] - numbers[:-1]
    step = f", step {steps[0]}" if steps.min() == steps.max() > 1 else ""
    return f"{numbers[0]} to {numbers[-1]}{step} ({len(numbers):,})"


def _size(size: int) -> str:
    if size >= 1e9:
        return f"{size / 1e9:,.1f} GB"
    return f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{size / 1e3:.0f} kB"


def list_facts(survey: "Survey") -> list[tuple[str, str]]:
    domain, layout = survey.domain, survey.layout
    first, last = survey.times[[0, -1]] * domain.z_scale
    facts = [("Kind", KINDS[survey.kind])]
    for label, numbers in ((survey.line_label, survey.ilines), (survey.trace_label, survey.xlines)):
        if label not in ("Line", "Trace"):
            facts.append((label + "s" * (len(numbers) > 1), _span(numbers)))
    facts += [
        ("Traces", f"{survey.n_traces:,}"),
        (domain.z_label, f"{first:g} to {last:g} {domain.z_unit}"),
        ("Samples", f"{survey.n_samples:,} at {survey.dt * domain.z_scale:g} {domain.z_unit}"),
        ("Nyquist", f"{0.5 / survey.dt:.4g} {domain.f_unit}"),
    ]
    if survey.geometry:
        across, along = (
            spacing * (lines[1] - lines[0] if len(lines) > 1 else 1)
            for spacing, lines in zip(survey.geometry.spacing, (survey.ilines, survey.xlines), strict=True)
        )
        facts.append(("Bin", f"{across:.3g} × {along:.3g} {survey.geometry.unit}"))
    for label, pair in (("Line bytes", survey.line_bytes), ("X, Y bytes", survey.xy_bytes)):
        if pair:
            facts.append((label, f"{pair[0]}, {pair[1]}"))
    order = ", little-endian" if layout.endian == "little" else ""
    return [*facts, ("Format", FORMATS[layout.format].label + order), ("Size", _size(layout.size))]
