"""Areas and volumes in words, in metric or in field units."""

from collections.abc import Sequence

from tfgui.survey.domain import FOOT

_ACRE = 43_560 * FOOT**2  # m²


def three_figures(value: float) -> str:
    """Format a number to no more digits than a volume's range bears."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:g}"


def area_words(area: float, feet: bool = False) -> str:
    """Format an area that is given in m²."""
    if feet:
        return f"{three_figures(area / _ACRE)} acres"
    return f"{three_figures(area / 1e6)} km²" if area >= 1e4 else f"{area:,.0f} m²"


def volume_numbers(volumes: Sequence[float], feet: bool = False) -> tuple[list[str], str]:
    """Format volumes that are given in m³, all in one unit, and name that unit."""
    size, unit = (_ACRE * FOOT, "acre-ft") if feet else (1.0, "m³")
    if max(volumes) >= 1e6 * size:
        size, unit = 1e6 * size, f"million {unit}"
    return [three_figures(each / size) for each in volumes], unit


def range_words(p90: float, middle: float, p10: float, feet: bool = False) -> str:
    """Format a volume in m³ with its P90 and P10."""
    (low, best, high), unit = volume_numbers((p90, middle, p10), feet)
    return f"{best} {unit} (P90 {low}, P10 {high})"
