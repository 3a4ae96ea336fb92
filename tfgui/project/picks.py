"""Measuring picks."""

import numpy as np

from tfgui.interpret import shapes
from tfgui.interpret.lines import spacing
from tfgui.project.model import Pick
from tfgui.survey import Survey


def measure(pick: Pick, survey: Survey) -> list[tuple[str, str]]:
    """Length or area in the survey's own units, and where the pick lies."""
    domain, points = survey.domain, np.array(pick.points, float)
    unit = survey.geometry.unit if survey.geometry else "traces"
    plan, z = points[:, :2] * spacing(survey), points[:, 2] * domain.z_scale
    facts = []
    if pick.shape == "point":
        facts += [(survey.line_label, f"{points[0, 0]:g}"), (survey.trace_label, f"{points[0, 1]:g}")]
    elif pick.shape == "polyline":
        facts.append(("Length", _distance(shapes.length(plan), unit)))
    elif pick.on == "map":
        area = shapes.area(plan)
        facts.append(
            ("Area", f"{area / 1e6:,.3f} km²" if unit == "m" else f"{area:,.0f} {unit}{'²' * (unit == 'ft')}")
        )
        facts.append(("Perimeter", _distance(shapes.length(np.vstack([plan, plan[:1]])), unit)))
    else:
        along = np.hypot(*(plan - plan[np.lexsort(plan.T)[0]]).T)
        facts.append(("Width", _distance(float(np.ptp(along)), unit)))
        facts.append(("Area", f"{shapes.area(np.column_stack([along, z])):,.0f} {unit}·{domain.z_unit}"))
    if len(known := z[np.isfinite(z)]):
        span = " to ".join(dict.fromkeys(f"{value:.1f}" for value in (known.min(), known.max())))
        facts.append((domain.z_label, f"{span} {domain.z_unit}"))
    if pick.frequency is not None:
        facts += [
            (domain.f_label, f"{pick.frequency:g} {domain.f_unit}"),
            ("Amplitude", f"{pick.amplitude or 0:.4g}"),
        ]
    return facts


def _distance(value: float, unit: str) -> str:
    return f"{value / 1000:,.2f} km" if unit == "m" and value >= 1000 else f"{value:,.0f} {unit}"
