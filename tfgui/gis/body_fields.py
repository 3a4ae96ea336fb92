"""The measures of a body, which are the same in a shapefile and in a report."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tfgui.interpret.beds.body_measures import Body
from tfgui.interpret.cache import Cache
from tfgui.progress import Progress
from tfgui.project.bodies import Rock, as_body, rock_in, volume_name
from tfgui.project.body_item import BodyEntry
from tfgui.project.model import Project
from tfgui.survey import Survey


@dataclass(frozen=True, eq=False)
class MeasuredBody:
    entry: BodyEntry
    body: Body
    source: str  # the name of the volume that it was outlined and measured on
    peak: float | None  # the frequency at which its mean spectrum is highest
    rock: Rock

    @property
    def thickness(self) -> float | None:
        """The mean thickness in metres, if the rock volume is known."""
        return self.rock.volume and self.rock.volume.best / self.body.area


def measure(
    entry: BodyEntry,
    project: Project,
    survey: Survey,
    opened: Mapping[str, Survey],
    cache: Cache,
    progress: Progress,
) -> MeasuredBody | None:
    """Measure a body on its own volume, or return None if none of it lies there.

    If that volume is not among `opened`, `survey` gives the outline and area, and the rest is unknown.
    """
    body = as_body(entry, opened.get(entry.survey, survey))
    if not body.mask.any():
        return None
    peak = None
    if entry.survey in opened:
        freqs, amplitude = body.spectrum()
        peak = float(freqs[np.argmax(amplitude)])
    rock = rock_in(entry, project, opened, cache, progress)
    return MeasuredBody(entry, body, volume_name(entry, project), peak, rock)
