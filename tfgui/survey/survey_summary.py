"""A survey described in words, for the browser and the command line."""

from tfgui.arrays import Ints
from tfgui.survey.segy_options import KINDS
from tfgui.survey.survey_frame import SurveyFrame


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
