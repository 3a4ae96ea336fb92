"""What is said of a body when it is handed on, the same in a shapefile and in a report."""

from dataclasses import dataclass

import numpy as np

from tfgui.interpret.beds.body_measures import Body
from tfgui.interpret.cache import Cache
from tfgui.progress import Progress
from tfgui.project.bodies import Rock, as_body, rock_in
from tfgui.project.body_item import BodyEntry
from tfgui.project.model import Project
from tfgui.survey import Survey


@dataclass(frozen=True, eq=False)
class MeasuredBody:
    entry: BodyEntry
    body: Body
    peak: float  # the frequency at which its mean spectrum is highest
    rock: Rock

    @property
    def thickness(self) -> float | None:
        """The mean, in metres."""
        return self.rock.volume and self.rock.volume.best / self.body.area


def measure(
    entry: BodyEntry, project: Project, survey: Survey, cache: Cache, progress: Progress
) -> MeasuredBody | None:
    """None if none of it lies on the survey."""
    body = as_body(entry, survey)
    if not body.mask.any():
        return None
    freqs, amplitude = body.spectrum()
    rock = rock_in(entry, project, survey, cache, progress)
    return MeasuredBody(entry, body, float(freqs[np.argmax(amplitude)]), rock)
