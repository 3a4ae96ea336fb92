"""The thickness of the bed under a surface, as attributes. They all share one fit."""

from tfgui.errors import Refusal
from tfgui.interpret.attributes.query import Query
from tfgui.interpret.beds.thickness import Thickness, fit_thickness
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress


def bed_under(query: Query, surface: Surface, progress: Progress) -> Thickness:
    if surface.span:
        raise Refusal("A bed's thickness needs one surface, its top, and not an interval.")
    survey, soft = query.survey, query.settings.soft

    def fit() -> Thickness:
        query.before_waiting()
        return fit_thickness(survey, surface.times, soft, progress)

    if query.cache is None:
        return fit()
    return query.cache.get_once((survey, "thickness", surface.key, soft), fit, progress)
