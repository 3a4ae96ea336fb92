"""Where the receivers of a gather lie: on which line, and on which side of the shot."""

from typing import NamedTuple

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal


class Bounds(NamedTuple):
    """A cone of ground roll: velocities (m/s) of its edges, corner (Hz) and apex (s). None is unknown."""

    vmin: float | None
    vmax: float | None
    fmax: float | None
    apex: float | None

    def edges(self, offsets: Floats) -> tuple[Floats, Floats]:
        """Early and late times (s): offset / velocity, rounded off by the apex."""
        if self.vmin is None or self.vmax is None or self.apex is None:
            raise Refusal("This cone is not estimated yet. Complete it on a gather first.")
        early = np.sqrt(np.maximum((offsets / self.vmax) ** 2 - (0.4 * self.apex) ** 2, 0))
        return early, np.hypot(offsets / self.vmin, self.apex)


_FEWEST = 6  # receivers that make a line
_LINK = 0.9  # of the spacing: the farthest that a receiver stands to the side of its neighbour
_GAP = 10  # a gap along a line counts this many times less than one across it
_EVEN = 0.7  # of the usual step: nine steps in ten along one line are longer
_TANGLED = 0.55  # change from step to step, in steps: 1 for offsets at random, 0.35 on a rough line
_TURN = 2  # usual steps, by which offsets must turn back for it to be no error of surveying
_FASTEST, _SLOWEST = 9000, 1.5  # m/s: faster than any rock, and a twentieth of the slowest soil

TANGLE = (
    "The offsets step so unevenly that several receiver lines seem to be sorted into one another, and such a "
    "shot is filtered poorly. Export it line by line, or with source and receiver coordinates."
)


class ReceiverLine(NamedTuple):
    """The traces of one receiver line, and their offsets (m), negative on one side of the shot."""

    numbers: Ints
    offsets: Floats

    @property
    def sides(self) -> list[Ints]:
        """Places in `numbers` of the traces behind the shot and ahead of it, nearest first."""
        order = np.argsort(np.abs(self.offsets), kind="stable")
        behind = self.offsets[order] < 0 if self.offsets.max() > 0 else np.ones(len(order), bool)
        return [order[behind], order[~behind]]

    @property
    def tangled(self) -> bool:
        """Whether its offsets step so unevenly that it must be several lines, sorted into one another."""
        steps = np.diff(np.abs(self.offsets[max(self.sides, key=len)]))
        if len(steps) < 2 * _FEWEST:
            return False
        steps = np.minimum(steps, np.quantile(steps, 0.9))  # a few gaps make no tangle
        return bool(np.abs(np.diff(steps)).mean() >= _TANGLED * steps.mean())

    @property
    def positions(self) -> Floats:
        """The position of each receiver along the line, in m."""
        positions = np.empty(len(self.offsets))
        for sign, side in zip((-1, 1), self.sides, strict=True):
            positions[side] = sign * along_line(np.abs(self.offsets[side]))
        return positions


def receiver_lines(offsets: Floats, reach: Floats | None = None) -> list[ReceiverLine]:
    """Split a gather into receiver lines, by `reach` (traces, 2) or else by the order of the traces.

    `reach` is each receiver's X and Y less the source's, in m.
    """
    distance = np.abs(offsets)

    def lines(groups: list[Ints]) -> list[ReceiverLine]:
        return [ReceiverLine(numbers, _either_side(distance[numbers])) for numbers in groups]

    placed = [] if reach is None else lines(_by_place(reach))
    ordered = [] if is_one_line(offsets) else lines(_by_order(distance))
    if len(ordered) > 1 and not (placed and _tangles(placed) <= _tangles(ordered)):
        return ordered  # also where lines cross, which makes one chain of them
    return placed or [ReceiverLine(np.arange(len(offsets)), signed(offsets))]


def _tangles(lines: list[ReceiverLine]) -> int:
    """How many traces lie on tangled lines."""
    return sum(len(line.numbers) for line in lines if line.tangled)


def doubt_about(offsets: Floats, end: float) -> str:
    """Why these cannot be the offsets of a shot that was recorded until `end` s; empty if they can."""
    distance = np.abs(offsets)
    if len(distance) < 2 or end <= 0:
        return ""
    if (usual := np.median(distance)) > _FASTEST * end:
        problem = f"The offsets are about {usual / 1000:,.0f} km, which no wave travels in {end:.3g} s."
    elif distance.max() < _SLOWEST * end:
        problem = f"The longest offset is only {distance.max():.3g} m."
    elif np.ptp(offsets) == 0:
        problem = f"Every offset is {distance[0]:,.0f} m."
    else:
        return ""
    return f"{problem} Check the headers, or give the spacing between receivers."


def arms(lines: list[ReceiverLine], alive: Bools) -> list[Ints]:
    """The numbers of the live traces on each side of each line that has any, nearest first."""
    sides = (line.numbers[side] for line in lines for side in line.sides)
    return [side[alive[side]] for side in sides if alive[side].any()]


def is_one_line(offsets: Floats) -> bool:
    """Whether the offsets, once sorted, step as evenly as those of a single line do."""
    steps = np.diff(np.sort(offsets))
    return len(steps) < _FEWEST or bool(np.quantile(steps, 0.1) > _EVEN * np.median(steps))


def signed(offsets: Floats) -> Floats:
    """Offsets with the first arm negative if they are unsigned and fall to the source, then rise again."""
    distance = np.abs(offsets)
    if offsets.min() < 0 < offsets.max() or len(distance) < 3 or _turns(distance):
        return offsets
    return _either_side(distance) if 0 < distance.argmin() < len(distance) - 1 else offsets


def spacing(positions: Floats) -> float:
    """The usual distance between neighbouring receivers."""
    steps = np.diff(np.unique(positions))
    if not len(steps):
        raise Refusal(
            "All the traces have the same offset. Give a shot gather, or the spacing between receivers."
        )
    return float(np.median(steps))


def along_line(distance: Floats) -> Floats:
    """Turn the offsets on one side of a shot into metres along a line that may pass it at a distance.

    On any straight line, distance² is a parabola in the receiver's number, whose curvature is spacing².
    """
    if len(distance) < _FEWEST:
        return distance
    step = np.sqrt(max(np.polyfit(np.arange(len(distance)), distance**2, 2)[0], 0))
    steps = np.diff(distance)
    if steps[:4].mean() >= _EVEN * step:
        return distance
    return np.cumsum([step / 2, *np.maximum(steps, step)])


def _either_side(distance: Floats) -> Floats:
    """Distances in their order along a line, made negative up to where it passes the shot."""
    nearest, steps = int(distance.argmin()), np.diff(distance)
    if not 0 < nearest < len(steps):
        return distance
    # The nearest trace continues the arm whose next trace is closer to one step further out.
    step = np.median(np.abs(steps))
    first_arm = nearest + (abs(-steps[nearest - 1] - step) <= abs(steps[nearest] - step))
    return np.where(np.arange(len(distance)) < first_arm, -distance, distance)


def _turns(distance: Floats) -> list[int]:
    """The traces at which the distance, having risen, falls again."""
    least = _TURN * np.median(np.abs(np.diff(distance)))
    turns, rising, extreme = [], False, 0
    for index, value in enumerate(distance):
        onward = (value - distance[extreme]) * (1 if rising else -1)
        if onward < -least:
            turns += [extreme] * rising
            rising, extreme = not rising, index
        elif onward > 0:
            extreme = index
    return turns


def _by_order(distance: Floats) -> list[Ints]:
    """Split traces into lines where their distance turns back. Shuffled traces give no lines."""
    bends = np.pad(np.abs(np.diff(distance, 2)), 2, constant_values=np.inf)
    # The farthest trace stays with the line that it continues more smoothly.
    starts = [turn + int(bends[turn] <= bends[turn + 2]) for turn in _turns(distance)]
    groups: list[Ints] = [group for group in np.split(np.arange(len(distance)), starts) if len(group)]
    shuffled = np.mean(np.diff(np.sign(np.diff(distance))) != 0) > 0.5
    return [] if shuffled or np.median([len(group) for group in groups]) < _FEWEST else groups


def _by_place(reach: Floats) -> list[Ints]:
    """Chains of neighbouring receivers, each in its order along the line. None if they form no chain."""
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    places, which = np.unique(reach, axis=0, return_inverse=True)
    if len(places) < _FEWEST:
        return []
    gaps, nearest = KDTree(places).query(places, [2])
    steps = (places[nearest[:, 0]] - places) @ [1, 1j]
    # Doubled, the angles of a step and of its reverse agree. The commonest one serves on a square grid too.
    doubled = (steps / gaps[:, 0]) ** 2
    counts, edges = np.histogram(np.angle(doubled), 8, (-np.pi, np.pi))
    alike = (doubled * np.exp(-1j * (edges[counts.argmax()] + np.pi / 8))).real > 0
    turned = (places @ [1, 1j]) * np.exp(-0.5j * np.angle(doubled[alike].sum()))
    tree = KDTree(np.column_stack([turned.real / _GAP, turned.imag]))
    links = tree.sparse_distance_matrix(tree, _LINK * np.median(gaps), output_type="coo_matrix")
    labels = connected_components(links, directed=False)[1]
    chained = np.bincount(labels)[labels] >= _FEWEST
    if not chained.any():
        return []
    # A receiver moved aside for an obstacle joins the nearest line.
    labels = labels[chained][KDTree(tree.data[chained]).query(tree.data)[1]][which.ravel()]
    order = np.argsort(turned.real[which.ravel()], kind="stable")
    return [order[labels[order] == label] for label in np.unique(labels)]
