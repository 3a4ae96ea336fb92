"""The surface in depth, and the range of that depth, as attributes."""

from dataclasses import dataclass, replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret.attributes.attribute_types import Attribute, Scale
from tfgui.interpret.attributes.query import Depths, Query, Settings
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress
from tfgui.survey import Domain


@dataclass(frozen=True)
class OfDepth(Attribute):
    """A map that needs wells or a velocity, which the query's `to_depth` brings."""

    @property
    def on_sections(self) -> bool:
        return False

    def under(self, settings: Settings) -> Attribute:
        return replace(self, unit="feet") if settings.feet else self

    def title(self, domain: Domain) -> str:
        return f"{self.label} from wells" if domain.is_depth else self.label

    def compute_map(self, query: Query, surface: Surface, progress: Progress) -> Floats:
        depth = _converted(query, surface, progress)
        return (depth.depths if self.name == "depth" else depth.high - depth.depths).astype(np.float32)[None]

    def contoured(self, query: Query, surface: Surface, progress: Progress) -> Surface:
        depth, domain = _converted(query, surface, progress), query.survey.domain
        levels = self.shown(depth.depths, domain) / domain.z_scale
        return replace(surface, key=(depth, self.unit), times=levels)


def _converted(query: Query, surface: Surface, progress: Progress) -> Depths:
    if query.to_depth is None:
        raise Refusal("Depth needs wells or a velocity. Give them to `to_depth`.")
    return query.to_depth(surface, progress)


OF_DEPTH = (
    OfDepth(
        "depth",
        "Depth",
        "The surface below sea level, from wells or a velocity.",
        "metres",
        Scale("time", "range"),
        legend="Depth below sea level",
        neighbours=1,  # a thinned surface would miss the wells
        needs="depth",
    ),
    OfDepth(
        "depth-range",
        "Depth uncertainty",
        "How far P90 and P10 lie from the depth. It grows away from the wells.",
        "metres",
        Scale("spectral", "from zero"),
        legend="From P50 to P90 or P10",
        neighbours=1,
        needs="depth",
    ),
)
