"""Putting a file's points or grid on the traces of a survey."""

import numpy as np

from tfgui import limits
from tfgui.arrays import Floats, Ints
from tfgui.errors import InputError
from tfgui.progress import Progress, part
from tfgui.survey.horizons import scattered
from tfgui.survey.horizons.gridded_surface import FileGrid
from tfgui.survey.horizons.horizon import Assumptions, Positions
from tfgui.survey.horizons.lattices import ON_NODE, between_lines, bilinear, find_lattice, nearest, usual_step
from tfgui.survey.horizons.targets import Targets
from tfgui.survey.horizons.vertical import HUGE
from tfgui.survey.segy_options import counted

EXACT = 1e-9
NEARLY = 0.02  # of a step: a trace this near a node's row or column needs no node beyond it
_FAR = 20  # traces: filling wider gaps makes more of the horizon than the file does


class Placer:
    """Puts one horizon's points or grid on a survey as (ilines, xlines) values, and notes how."""

    def __init__(self, name: str, targets: Targets, notes: Assumptions, progress: Progress) -> None:
        self.name, self.targets, self.notes, self.progress = name, targets, notes, progress
        self.interpolate = notes.options.interpolate is not False

    def points(self, kind: Positions, cells: list[Floats], z: Floats, complete: bool) -> Floats:
        """Place picks on the survey, filling between them unless they are `complete`.

        `z` is NaN for nulls, whose positions still show the grid.
        """
        targets, survey = self.targets, self.targets.survey
        if kind == "trace" and not targets.knows(kind):
            raise InputError(
                f"{self.name} has numbers for only one position and Z, which suits only a 2D line. "
                "Export it as inline, crossline, Z or as X, Y, Z."
            )
        known = (np.abs(cells[0]) < HUGE) & (np.abs(cells[-1]) < HUGE)
        if not known.all():
            self.notes.say(f"{counted(int((~known).sum()), 'row')} without a position left out.")
            cells, z = [cell[known] for cell in cells], z[known]
        picked = np.isfinite(z)
        self._require_picks(picked.any())
        if complete and self.notes.options.interpolate is None:
            self.interpolate = False
        if kind == "xy":
            if (factor := self._xy_factor(*cells)) != 1:
                cells = [cell * factor for cell in cells]
            values = self._by_xy(cells[0], cells[1], z)
        else:
            first = cells[0] if kind == "lines" else np.full(len(z), float(survey.ilines[0]))
            values = self._by_lines(first, cells[-1], z)
        cells = [cell[picked] for cell in cells]
        self._report_cover(values, kind, cells, int((~targets.inside(kind, *cells)).sum()), "pick")
        return values

    def grid(self, grid: FileGrid) -> Floats:
        targets, remarks = self.targets, grid.remarks
        picked = np.isfinite(grid.values)
        self._require_picks(picked.any())
        kind = self.notes.options.positions or ("lines" if remarks.line_axes else "xy")
        some = max(int(np.sqrt(picked.size) / 500), 1)
        i, j = np.nonzero(picked[::some, ::some])
        x, y = grid.to_xy(i * float(some), j * float(some))
        guess = not targets.knows("xy") and self.notes.options.positions is None and kind == "xy"
        guess = guess and bool(targets.inside("lines", y, x).any())
        if guess or kind != "xy":
            self.notes.say(
                "The grid's X is the crossline and its Y the inline.", doubt=guess, positions="lines"
            )
            kind, cells, nodes = "lines", [y, x], grid.to_nodes(*targets.lines[::-1])
        else:
            factor = self._xy_factor(x, y)
            cells, nodes = [x * factor, y * factor], grid.to_nodes(*(axis / factor for axis in targets.xy))
        if self.notes.options.interpolate or (self.interpolate and not remarks.ours):
            values = bilinear(grid.values, *nodes, NEARLY, self.progress)
            self.notes.say("Interpolated between the grid's nodes; nulls stay holes.", interpolate=True)
        else:
            values = nearest(grid.values, *nodes)
            self.notes.say("Each trace takes the value of the nearest node.", interpolate=False)
        outside = 0 if remarks.ours else int((~targets.inside(kind, *cells)).sum())
        self._report_cover(values, kind, cells, outside, "node")
        return values

    def _xy_factor(self, x: Floats, y: Floats) -> float:
        factor = self.targets.xy_factor(x, y)
        if factor != 1:
            theirs, ours = ("feet", "metres") if factor < 1 else ("metres", "feet")
            self.notes.doubt(f"X and Y fit the survey only as {theirs}, and are converted to its {ours}.")
        return factor

    def _by_lines(self, inline: Floats, crossline: Floats, z: Floats) -> Floats:
        survey = self.targets.survey
        axes = survey.ilines.astype(float)[:, None], survey.xlines.astype(float)[None]
        values, steps, filled = self._on_lattice((np.rint(inline), np.rint(crossline)), z, axes, EXACT)
        if filled:
            every = " and ".join(
                f"every {step:g} {label}s"
                for step, label in zip(
                    steps, (survey.line_label.lower(), survey.trace_label.lower()), strict=True
                )
                if step > 1
            )
            far = max(np.divide(steps, self.targets.steps)) > _FAR and self.notes.options.interpolate is None
            self.notes.say(
                f"Picks lie {every} and are interpolated; holes stay.", doubt=far, interpolate=True
            )
        else:
            self.notes.used["interpolate"] = False
        return values

    def _on_lattice(
        self, nodes: tuple[Floats, Floats], z: Floats, wanted: tuple[Floats, Floats], slack: float
    ) -> tuple[Floats, list[float], bool]:
        """Interpolate picks at `nodes` to `wanted`. Also give their steps, and if any was filled."""
        steps, kept, places = [], [], []
        for numbers, at in zip(nodes, wanted, strict=True):
            lines = np.unique(numbers)
            steps.append(usual_step(lines))
            needed, place = between_lines(lines, at, steps[-1] if self.interpolate else 0, slack)
            kept.append(needed)
            places.append(place)
            self.progress(0.2 * len(steps))
        if len(kept[0]) * len(kept[1]) > limits.GRID_NODES:
            raise InputError(f"The points of {self.name} span too vast a grid. Export a coarser horizon.")
        row, column = (np.searchsorted(k, n).clip(0, len(k) - 1) for k, n in zip(kept, nodes, strict=True))
        used = (kept[0][row] == nodes[0]) & (kept[1][column] == nodes[1]) & np.isfinite(z)
        self.progress(0.5)
        picks = self._gathered(row[used], column[used], z[used], (len(kept[0]), len(kept[1])))
        i, j = np.broadcast_arrays(*places)
        values = bilinear(picks, i, j, slack, part(self.progress, 0.6, 1))
        return values, steps, bool((np.isfinite(values) & ((i % 1 > 0) | (j % 1 > 0))).any())

    def _gathered(self, row: Ints, column: Ints, z: Floats, shape: tuple[int, int]) -> Floats:
        """Picks as an array, with one value where a position is given several."""
        rule = self.notes.options.duplicates
        cell = row * shape[1] + column
        picks = np.full(shape[0] * shape[1], np.nan)
        order = slice(None) if rule == "last" else slice(None, None, -1)
        picks[cell[order]] = z[order]
        if clashes := int((picks[cell] != z).sum()):
            if rule == "mean":
                picks[cell] = np.bincount(cell, z)[cell] / np.bincount(cell)[cell]
            self.notes.say(
                f"Positions repeat with another Z {counted(clashes, 'time')}; the {rule or 'first'} is used.",
                doubt=rule is None,
                duplicates=rule or "first",
            )
        return picks.reshape(shape)

    def _by_xy(self, x: Floats, y: Floats, z: Floats) -> Floats:
        targets, geometry = self.targets, self.targets.survey.geometry
        wanted = targets.xy
        if geometry is not None:
            lines = geometry.to_lines(x, y)
            off = [np.abs(line - np.rint(line)) for line in lines]
            if np.mean(np.maximum(*off) <= ON_NODE) >= 0.98:
                self.notes.say("The points lie on the survey's lines.")
                return self._by_lines(*lines, z)
        elif (along_line := self._along_line(x, y, z)) is not None:
            return along_line
        self.progress(0.05)
        if self.interpolate and (lattice := find_lattice(x, y)):
            i, j = lattice.to_nodes(x, y)
            values, _, _ = self._on_lattice((np.rint(i), np.rint(j)), z, lattice.to_nodes(*wanted), NEARLY)
            if np.isfinite(values).any():
                apart = " × ".join(f"{step:.3g}" for step in lattice.steps)
                self.notes.say(
                    f"The points form a grid {apart} apart, interpolated to the traces; holes stay.",
                    interpolate=True,
                )
                return values
        picked = np.isfinite(z)
        x, y, z = x[picked], y[picked], z[picked]
        return self._between_points(x, y, z) if geometry is None else self._near_traces(x, y, z)

    def _near_traces(self, x: Floats, y: Floats, z: Floats) -> Floats:
        """Place scattered points on a volume: interpolated where they surround a trace, else by its bin."""
        targets, survey = self.targets, self.targets.survey
        assert survey.geometry is not None
        lines = survey.geometry.to_lines(x, y)
        i, j = (
            np.clip((line - axis[0]) / step, -1e6, 1e6)
            for line, axis, step in zip(lines, (survey.ilines, survey.xlines), targets.steps, strict=True)
        )
        row, column = np.rint(i).astype(np.int64), np.rint(j).astype(np.int64)
        order = np.argsort(np.hypot(i - row, j - column))
        self.progress(0.1)
        central = order[np.unique((row * 2**22 + column)[order], return_index=True)[1]]  # one a bin
        values = self._between_points(x[central], y[central], z[central])
        numbers = survey.ilines[0] + row * targets.steps[0], survey.xlines[0] + column * targets.steps[1]
        row, column = (
            np.searchsorted(axis, n[central]).clip(0, len(axis) - 1)
            for axis, n in zip((survey.ilines, survey.xlines), numbers, strict=True)
        )
        empty = (survey.ilines[row] == numbers[0][central]) & (survey.xlines[column] == numbers[1][central])
        empty &= np.isnan(values[row, column])
        values[row[empty], column[empty]] = z[central][empty]
        return values

    def _between_points(self, x: Floats, y: Floats, z: Floats) -> Floats:
        targets = self.targets
        if not self.interpolate:
            self.notes.say("Each trace takes the nearest point in its bin.")
            return np.full(targets.shape, np.nan)
        asked = self.notes.options.max_gap
        gap = asked * targets.spacing if asked else scattered.natural_gap(x, y)
        wanted = np.column_stack([axis.ravel() for axis in targets.xy])
        values = scattered.triangulated(np.column_stack([x, y]), z, wanted, gap, part(self.progress, 0.1, 1))
        traces = round(gap / targets.spacing, 1)
        self.notes.say(
            f"The points are scattered: gaps of up to {traces:g} traces are filled, wider ones stay.",
            doubt=asked is None and traces > _FAR,
            interpolate=True,
            max_gap=traces or None,
        )
        return values.reshape(targets.shape)

    def _along_line(self, x: Floats, y: Floats, z: Floats) -> Floats | None:
        """Place picks that were made on this 2D line. None if the points merely surround it."""
        targets = self.targets
        live = np.flatnonzero(np.isfinite(targets.xy[0][0]))
        line = np.column_stack([axis[0, live] for axis in targets.xy])
        along, aside = scattered.onto_line(np.column_stack([x, y]), line, targets.spacing, self.progress)
        near = aside <= 1
        if not near.any() or (self.interpolate and not scattered.follow_line(along, aside)):
            return None
        near &= aside <= 3 * np.median(aside[near]) + ON_NODE  # not those of the lines that cross it
        along, z = along[near], z[near]
        trace = np.rint(along)
        order = np.lexsort((np.abs(along - trace) + aside[near], trace))
        order = order[np.unique(trace[order], return_index=True)[1]]
        along, trace, z = along[order], trace[order], z[order]
        on_traces = np.mean(np.abs(along - trace) <= 2 * ON_NODE) > 0.9
        step = float(np.median(np.diff(along))) if len(along) > 1 else 0.0
        gap = self.notes.options.max_gap or (round(step) if on_traces else 1.5 * step)
        at = np.arange(len(live), dtype=float)
        known = trace if on_traces or not self.interpolate else along
        kept, place = between_lines(known, at, gap if self.interpolate else 0, 0.5)
        picks = z[np.isin(known, kept)]
        values = np.full(targets.shape, np.nan)
        values[0, live] = bilinear(picks[None], np.zeros(len(at)), place, EXACT)
        filled = self.interpolate and gap >= 2
        between = f"; gaps of up to {gap:.3g} traces are interpolated" if filled else ""
        self.notes.say(f"{len(z):,} of {counted(len(x), 'point')} lie along this line{between}.")
        return values

    def _require_picks(self, any_picks: np.bool_) -> None:
        if not any_picks:
            raise InputError(f"Every Z of {self.name} is a null. Check its Z column and null value.")

    def _report_cover(
        self, values: Floats, kind: Positions, cells: list[Floats], outside: int, what: str
    ) -> None:
        targets, total = self.targets, len(cells[0])
        if not np.isfinite(values).any():
            where = (
                "lies outside the survey" if outside == total else "has no pick at any trace of the survey"
            )
            raise InputError(
                f"{self.name} {where}: {targets.ranges(kind, *cells)}. "
                "Check its position columns, and that it belongs to this survey."
            )
        if outside and not (targets.is_line and kind == "xy"):
            share = (
                f"{outside:,} of {counted(total, what)}"
                if what == "pick"
                else f"{outside / total:.0%} of the grid"
            )
            sentence = f"Partly outside the survey ({share}): {targets.ranges(kind, *cells)}."
            self.notes.suspect(sentence, doubt=False)
