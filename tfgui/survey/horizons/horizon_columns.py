"""Which columns of a table hold the positions, and which the Z values."""

import re
from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import InputError
from tfgui.survey.horizons.horizon import Assumptions, Positions
from tfgui.survey.horizons.point_lists import Table
from tfgui.survey.horizons.remarks import heading_fits
from tfgui.survey.horizons.targets import Targets
from tfgui.survey.horizons.vertical import HUGE, fraction_inside

_SAMPLE = 5000  # rows
_HEADINGS = {
    "inline": r"(in|i) ?lines?|il|inl|line|3d inline",
    "crossline": r"(x|cross) ?lines?|xl|crl|xln|3d crossline",
    "trace": r"cdp|cmp|trace|trc",
    "x": r"(utm |cdp |world )?x|east(ing)?",
    "y": r"(utm |cdp |world )?y|north(ing)?",
    "z": r"(.* )?(z|t|twt|twtt|time|depth|tvd|tvdss|elevation|pick|horizon)",
}
_ATTRIBUTE = re.compile(r"amplitude|\bamp\b|attr|freq|correl|veloc|thick|index|order|quality|shot", re.I)
_HEADING_TAIL = re.compile(r"( (no|nr|num|number|coord|coordinate|value|in|ms|msec|s|sec|m|ft))+$")


@dataclass(frozen=True)
class Locator:
    """Columns, counted from 0, that give a pick's position."""

    kind: Positions
    columns: tuple[int, ...]


def choose_columns(table: Table, targets: Targets, notes: Assumptions) -> tuple[Locator, list[int]]:
    """The position columns, and a Z column for each horizon that lies side by side in the table."""
    options, width = notes.options, table.values.shape[1]
    asked = [*(options.position_columns or ()), options.z_column or 1]
    if max(asked) > width:
        raise InputError(f"{notes.file} has {width} columns of numbers, so it has no column {max(asked)}.")
    chooser = _Chooser(table, targets, notes)
    places = chooser.places()
    place = chooser.best(places)
    survey = targets.survey
    names = {
        "lines": f"{survey.line_label.lower()} and {survey.trace_label.lower()} numbers",
        "xy": "X and Y",
        "trace": f"{survey.trace_label} numbers",
    }
    numbers = tuple(column + 1 for column in place.columns)
    source = f", from column{'s' * (len(numbers) - 1)} {' and '.join(map(str, numbers))}"
    notes.say(
        f"Positions are {names[place.kind]}{'' if table.fixed else source}"
        + (": a guess, from what fits the survey best." if chooser.unusual else "."),
        doubt=chooser.unusual,
        positions=place.kind,
        position_columns=numbers,
    )
    return place, [table.labels.index("Z")] if table.fixed else chooser.z_columns(places, place)


class _Chooser:
    """Works out the role of each column of a table, from its headings and a sample of its rows."""

    def __init__(self, table: Table, targets: Targets, notes: Assumptions) -> None:
        self.labels, self.targets, self.notes = table.labels, targets, notes
        sample = table.values
        if len(sample) > _SAMPLE:  # not every n-th row, which could fall on a single line
            sample = sample[np.random.default_rng(0).integers(len(sample), size=_SAMPLE)]
        self.sample = np.where(np.abs(sample) < HUGE, sample, np.nan)
        self.start = table.values[:200]
        self.width = sample.shape[1]
        self.roles = _roles(table.labels)
        self.unusual = False

    def places(self) -> list[Locator]:
        """Every set of columns that holds positions: a file may give both line numbers and X, Y."""
        headed = self._headed()
        options = self.notes.options
        if options.position_columns:
            columns = tuple(column - 1 for column in options.position_columns)
            kind = options.positions or ("trace" if len(columns) == 1 else self._nearer(columns).kind)
            if (kind == "trace") != (len(columns) == 1) or len(set(columns)) < len(columns):
                raise InputError("Positions need two different columns, or one for the traces of a 2D line.")
            first = Locator(kind, columns)
        elif headed:
            return headed
        elif self.width == 2 or (options.positions == "trace" and self.width > 2):
            first = Locator("trace", (0,))
        else:
            first = self._by_content()
        return [first, *headed, *self._companion(first)]

    def best(self, places: list[Locator]) -> Locator:
        options = self.notes.options
        if options.position_columns:
            return places[0]
        if options.positions:
            wanted = [place for place in places if place.kind == options.positions]
            size = 1 if options.positions == "trace" else 2
            if not wanted and len(places[0].columns) < size:
                raise InputError(f"{self.notes.file} has one column of positions. Read it as trace numbers.")
            return wanted[0] if wanted else Locator(options.positions, places[0].columns[-size:])
        usable = [place for place in places if self.targets.knows(place.kind)] or places
        best = max(usable, key=lambda place: (self._inside(place) > 0, place.kind == "lines"))
        lines, xy = (next((p for p in usable if p.kind == kind), None) for kind in ("lines", "xy"))
        if lines and xy and self.targets.survey.geometry and any(map(self._inside, (lines, xy))):
            factor = self.targets.xy_factor(*self._cells(xy))
            apart = self.targets.apart(*self._cells(lines), *(factor * each for each in self._cells(xy)))
            if apart > 1:
                self.notes.suspect(
                    f"The file's X and Y lie about {apart:,.0f} traces from its line numbers in this survey.",
                    doubt=True,
                )
        return best

    def z_columns(self, places: list[Locator], place: Locator) -> list[int]:
        if (asked := self.notes.options.z_column) is not None:
            if asked - 1 in place.columns:
                raise InputError(f"Column {asked} cannot hold both positions and Z. Choose another Z column.")
            self.notes.say(f"Z is column {asked}.")
            return [asked - 1]
        taken = {column for other in places for column in other.columns} | {self.roles.get("trace")}
        free = [column for column in range(self.width) if column not in taken]
        free.sort(key=lambda column: column < min(place.columns))  # a row number may come first
        if not free:
            raise InputError(f"{self.notes.file} has positions but no Z column. Export it again with Z.")
        if self.targets.is_line and not self.labels and place.kind == "xy":  # trace and shot point numbers
            free = [column for column in free if not self._counts(column)] or free[::-1]
        fitting = [c for c in free if fraction_inside(self.sample[:, c], self.targets.survey) > 0.9]
        if self.roles.get("z") in free:
            headed = [c for c in free if _role(self.labels[c]) == "z"]
            in_depth = self.targets.survey.domain.is_depth  # a file may give both time and depth
            headed = sorted(c for c in headed if heading_fits(self.labels[c], in_depth)) or sorted(headed)
            chosen = headed[:1]
            alike = [c for c in fitting if c in headed]
            empty = np.isnan(self.sample[:, chosen[0]]).all()  # as a column of names may be
            chosen = alike if chosen[0] in alike or (empty and alike) else chosen
        elif self.labels and free[0] in fitting:
            chosen = [c for c in fitting if c == free[0] or not _ATTRIBUTE.search(self.labels[c])]
        else:
            chosen = free[:1]
        rest = len(free) - len(chosen)
        rivals = [c for c in fitting if c not in chosen and self._same_size(c, chosen[0])]
        self.notes.say(
            f"Z is column {' and '.join(str(column + 1) for column in chosen)}"
            + (f"; {rest} other column{' is' if rest == 1 else 's are'} not used." if rest else "."),
            doubt=bool(_ATTRIBUTE.search(self.labels[chosen[0]]) if self.labels else rivals),
            z_column=chosen[0] + 1,
        )
        return chosen

    def _headed(self) -> list[Locator]:
        roles = dict(self.roles)
        if "trace" in roles:
            roles.setdefault("crossline", roles["trace"])
        places = []
        if "inline" in roles and "crossline" in roles:
            places.append(self._along_line(Locator("lines", (roles["inline"], roles["crossline"]))))
        elif "crossline" in roles and self.targets.is_line:
            places.append(Locator("trace", (roles["crossline"],)))
        if "x" in roles and "y" in roles:
            xy = Locator("xy", (roles["x"], roles["y"]))
            lines = Locator("lines", xy.columns)  # some programs head line numbers X and Y
            self.unusual = not places and not self._inside(xy) and self._inside(lines) > 0.9
            places.append(lines if self.unusual else xy)
        return places

    def _by_content(self) -> Locator:
        asked = self.notes.options.positions
        usual = Locator(asked, (0, 1)) if asked and self.width < 5 else self._nearer((0, 1))
        usual = self._along_line(usual)
        inside = max(self._inside(place) for place in [usual, *self._companion(usual)])
        kinds: list[Positions] = [asked] if asked else ["lines", "xy"]
        # Line numbers that miss the survey are another survey's, wherever other columns happen to fall.
        shifted = inside < 0.5 and not self._is_lattice((0, 1))
        pairs = [(0, 1), (1, 0), (1, 2), (2, 1)] if shifted else [(0, 1), (1, 0)]
        for other in (Locator(kind, pair) for pair in pairs for kind in kinds):
            fits = other != usual and self._inside(other) > max(inside, 0.9 if inside < 0.5 else 0.99)
            if fits and (other.columns == (0, 1) or self._leaves_z(other)):
                self.unusual = True
                return other
        if not inside and self._is_matrix():
            raise InputError(
                f"{self.notes.file} has rows of {self.width} like values and no positions, so it seems "
                "to be a grid of an unknown layout. Export it as ZMAP+, as Esri ASCII or as X, Y, Z."
            )
        if usual.kind == "lines" and not asked and self.targets.survey.geometry:
            cells = self._cells(usual)
            rival = self._inside(Locator("xy", (0, 1))) >= inside > 0
            self.unusual = rival and self.targets.apart(*cells, *cells) > 0.5
        return usual

    def _along_line(self, place: Locator) -> Locator:
        """Reorder inline and crossline columns for a 2D line, so that its own number comes first."""
        if place.kind != "lines" or not self.targets.is_line:
            return place
        if self.targets.runs_along_inlines:
            return Locator("lines", place.columns[::-1])
        if not self.targets.numbered and not self._varies(place.columns[0]):
            return Locator("trace", place.columns[1:])
        return place

    def _nearer(self, columns: tuple[int, ...]) -> Locator:
        """Take two columns as line numbers or as X and Y, whichever they look more like."""
        lines, xy = Locator("lines", columns), Locator("xy", columns)
        if not self._whole(columns):
            return xy
        by_lines = self._along_line(lines)
        if self._inside(by_lines) or self._inside(xy):
            return lines if self._inside(by_lines) >= 0.5 * self._inside(xy) else xy
        return lines if np.nanmax(np.abs(self.sample[:, columns]), initial=0) < 1e5 else xy

    def _companion(self, first: Locator) -> list[Locator]:
        """The same positions given the other way in the next two columns, if they are."""
        after = max(first.columns) + 1
        pair = after, after + 1
        if after + 2 > self.width:
            return []
        if after + 2 == self.width:  # which leaves no room for Z, so only if there is no doubt
            other = Locator("lines" if first.kind == "xy" else "xy", pair)
            return [other] if self._inside(other) > 0.5 and self._follows(pair, first) else []
        if first.kind == "xy":
            other = self._along_line(Locator("lines", pair))
            return [other] if self._whole(pair) and self._follows(pair, first) else []
        other = Locator("xy", pair)
        is_z = min(fraction_inside(self.sample[:, column], self.targets.survey) for column in pair) > 0.9
        if self._inside(other) or (self._follows(pair, first) and not is_z):
            return [other]
        return [other] if np.nanmin(np.abs(self.sample[:, pair]), initial=np.inf) > 2e4 else []

    def _cells(self, place: Locator) -> list[Floats]:
        return [self.sample[:, column] for column in place.columns]

    def _inside(self, place: Locator) -> float:
        if place.kind != "xy" and not self._whole(place.columns):
            return 0.0
        share = float(self.targets.inside(place.kind, *self._cells(place)).mean())
        return 0.0 if share and place.kind == "xy" and self._are_line_numbers(place.columns) else share

    def _are_line_numbers(self, columns: tuple[int, ...]) -> bool:
        """Whether columns are small whole numbers in steps far under the trace spacing, so not local X, Y."""
        if "x" in self.roles or self.notes.options.positions or not self._is_lattice(columns):
            return False
        gaps = [np.diff(np.unique(self.sample[:, column])) for column in columns]
        step = max(np.nanmedian(each) for each in gaps if each.size)
        return bool(np.nanmax(np.abs(self.sample[:, columns])) < 1e5 and step < self.targets.spacing / 4)

    def _whole(self, columns: tuple[int, ...]) -> bool:
        cells = self.sample[:, columns]
        return bool(np.mean(np.abs(cells - np.round(cells)) > 0.01) < 0.02)

    def _is_lattice(self, columns: tuple[int, ...]) -> bool:
        """Whether two columns are like line numbers: they fill a grid, or one stays as the other counts."""
        sizes = [len(np.unique(self.sample[:, column])) for column in columns]
        again = [size < 0.4 * len(self.sample) for size in sizes]  # a row's own number never comes again
        filled = all(again) and min(sizes) > 1 and sizes[0] * sizes[1] < 3 * len(self.sample)
        steps = np.diff(self.start[:, columns], axis=0)
        stays = [bool(steps.size) and np.mean(step == 0) > 0.7 for step in steps.T]
        ordered = any(stays[1 - i] and again[i] and self._counts(columns[i]) for i in (0, 1))
        return self._whole(columns) and (filled or ordered)

    def _leaves_z(self, place: Locator) -> bool:
        others = (self.sample[:, c] for c in range(self.width) if c not in place.columns)
        return any(fraction_inside(z, self.targets.survey) for z in others)

    def _is_matrix(self) -> bool:
        if self.width < 4 or len(self.sample) < 4 or not np.isfinite(self.sample).any(axis=0).all():
            return False
        low, high = np.nanmin(self.sample, axis=0), np.nanmax(self.sample, axis=0)
        return bool(np.all(np.maximum(low[1:], low[:-1]) < np.minimum(high[1:], high[:-1])))

    def _varies(self, column: int) -> bool:
        return len(np.unique(self.sample[:, column])) > 1

    def _counts(self, column: int) -> bool:
        """Whether a column mostly moves in equal steps, as a trace number does."""
        steps = np.round(np.abs(np.diff(self.start[:, column])), 6)
        return bool(steps.size and np.median(steps) > 0 and np.mean(steps == np.median(steps)) > 0.8)

    def _same_size(self, column: int, other: int) -> bool:
        sizes = np.median(np.abs(np.nan_to_num(self.sample[:, [column, other]])), axis=0)
        return bool(sizes.max() < 5 * sizes.min()) and not self._whole((column,))

    def _follows(self, columns: tuple[int, ...], place: Locator) -> bool:
        """Whether the columns are linear in a position, as other ways of giving it are."""
        cells = self.sample[:, [*place.columns, *columns]]
        cells = cells[np.isfinite(cells).all(axis=1)]
        if not len(cells):
            return False
        known, given = np.split(cells - cells.mean(axis=0), [len(place.columns)], axis=1)
        misfit = given - known @ np.linalg.lstsq(known, given)[0]
        return bool(np.abs(misfit).mean() <= 0.02 * np.abs(given).mean() + 1e-9)


def _role(label: str) -> str | None:
    words = " ".join(re.findall("[a-z0-9]+", re.sub(r"[(\[].*", "", label.lower())))
    words = _HEADING_TAIL.sub("", words)
    return next((role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, words)), None)


def _roles(labels: list[str]) -> dict[str, int]:
    """The first column with each kind of heading."""
    return {role: column for column, label in reversed(list(enumerate(labels))) if (role := _role(label))}
