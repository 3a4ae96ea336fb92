"""Quick estimates of the layers above and below a clicked one, for a drag through them."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.interpret.layers.drawn_faults import Faults, fault_surfaces
from tfgui.interpret.layers.layer_following import Seeds, seed_picks
from tfgui.interpret.layers.picked_layers import levels_at, place_picks, refined_columns
from tfgui.interpret.layers.stack_cache import stack_around
from tfgui.progress import Progress, silent
from tfgui.survey import Survey


class LayerDrafts:
    """Reads the distance to other layers off the coarse stack of a click. It reads no seismic for that."""

    def __init__(self, survey: Survey, seeds: Seeds, faults: Faults, progress: Progress = silent) -> None:
        picks, self._shape = seed_picks(survey, seeds), survey.grid.shape
        self._coarse = coarse = stack_around(survey, picks, fault_surfaces(survey, faults), 0.0, progress)
        self._field = place_picks(survey, coarse, picks)[0][..., None]
        self._column = refined_columns(survey, coarse, picks.rows[:1], picks.columns[:1])
        self._time, self._clicked = picks.times[:1], coarse.steps_of(self._field)
        self.nbytes = coarse.nbytes

    def distances(self, shift: float) -> Floats:
        """Return the time in s, (ilines, xlines), down to the layer `shift` s below the first click."""
        coarse = self._coarse
        start, end = (levels_at(self._column, coarse.axis.steps(self._time + each)) for each in (0, shift))
        steps = coarse.steps_of(self._field + (end - start)) - self._clicked
        values = steps[..., 0] * np.float32(coarse.axis.seconds)
        for axis in (1, 0):  # from the nodes to every trace, along straight lines
            before, past = np.divmod(np.arange(self._shape[axis]), coarse.stride)
            rises = np.diff(values, axis=axis, append=values.take([-1], axis)) / coarse.stride
            past = past.astype(np.float32).reshape(-1, *[1] * (1 - axis))
            values = values.take(before, axis) + past * rises.take(before, axis)
        return np.asarray(values)
