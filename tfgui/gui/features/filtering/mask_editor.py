"""Drawing and editing masks: the tool in hand, the selected mask and the shape under way. No Qt."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.filters.mask_shapes import Follow
from tfgui.filters.masks import Band, Box, Mask, Polygon
from tfgui.filters.recipes import GroundRoll
from tfgui.gui.core.coords import Place
from tfgui.gui.core.figure_spec import Curve, PlotSpec
from tfgui.gui.core.state import State
from tfgui.gui.features.filtering import mask_handles
from tfgui.gui.features.filtering.filter_overlays import MASK_COLOURS, mask_here, outline_curve
from tfgui.gui.features.filtering.filter_preview import FilterPreview, MaskCoords
from tfgui.gui.features.filtering.filter_state import edit_masks, masks, setup
from tfgui.gui.plots.trace_plot import trace_freqs

Tool = Literal["select", "box", "polygon", "band"]

# Called with x and y at each move of a drag, and with whether it is the last.
Drag = Callable[[float, float, bool], None]

_NEAR_THE_SHOT = 0.1  # of the longest offset: times drawn on such a trace give no usable velocities
_USUAL_FAN = {"vmin": 300.0, "vmax": 1000.0}  # m/s


def _point(picture: PlotSpec, x: float, y: float) -> Floats:
    """Return the (time, frequency) at a point, or at the nearest edge of the picture."""
    place = picture.coords.place(np.clip(x, 0, picture.x.high), np.clip(y, picture.y.low, picture.y.high))
    return np.array([place.time, place.frequency])


def _tidy(points: Floats) -> Floats:
    """Round (time, frequency) points to the digits that a mouse can mean."""
    return np.round(points * [1e5, 1e3]) / [1e5, 1e3]


def _round(value: float) -> float:
    return float(f"{value:.1g}")


class MaskEditor:
    """The state of mask drawing. Watchers may read its fields, since `set` tells them of each change."""

    def __init__(self, state: State) -> None:
        self.state = state
        self.tool: Tool = "select"
        self.snap = True
        self.draft: tuple[tuple[float, float], ...] = ()  # (time, frequency)
        self.shown: FilterPreview | None = None  # of the figure that was last on screen
        self.chosen: int | None = None
        state.watch(lambda s: (s.view.survey, setup(s).chosen), lambda _: self._drop_tool())
        state.watch(lambda s: s.tool == "pan", lambda free: None if free else self._drop_tool())

    def set(self, **fields: Any) -> None:
        for name, value in fields.items():
            setattr(self, name, value)
        self.state.notify()

    @property
    def preview(self) -> FilterPreview | None:
        """The preview on screen, or None if the view is hidden and still holds another survey."""
        return self.shown if self.shown and self.shown.context.survey is self.state.survey else None

    @property
    def active(self) -> bool:
        return setup(self.state).chosen == "masking"

    @property
    def selected(self) -> int | None:
        """The index of the selected mask. Undo may have taken it away."""
        there = self.active and self.chosen is not None and self.chosen < len(masks(self.state))
        return self.chosen if there else None

    @property
    def mask(self) -> Mask | None:
        return None if self.selected is None else masks(self.state)[self.selected]

    def _drop_tool(self) -> None:
        self.set(tool="select", draft=())

    def take(self, tool: Tool) -> None:
        self.state.without_undo(tool="pan", draft=None)
        self.set(tool=tool, draft=())

    def put(self, label: str, mask: Mask, merge: object = None) -> None:
        """Replace the selected mask."""
        edited = [mask if index == self.selected else old for index, old in enumerate(masks(self.state))]
        edit_masks(self.state, label, edited, merge)

    def redraw(self, label: str, mask: Mask, shape: Mask, merge: object = None) -> None:
        """Replace the selected mask by one that moves as `mask` does, and is `shape` on the chosen trace."""
        assert self.preview
        self.put(label, mask.redrawn(shape, **self.preview.here), merge)  # type: ignore[arg-type]

    def change(self, **fields: Any) -> None:
        if self.mask:
            self.put("Change mask", self.mask.changed(**fields), ("mask", self.selected, *fields))

    def follow(self, follow: Follow, velocity: float | None = None) -> None:
        """Change how the selected mask moves from trace to trace. It stays where it is on this one."""
        if (mask := self.mask) is None or self.preview is None:
            return
        if mask_here(mask, self.preview) is None:
            fan = _USUAL_FAN if follow == "fan" else dict.fromkeys(_USUAL_FAN)
            moving = mask.changed(follow=follow, velocity=velocity or mask.velocity, **fan)
        elif follow in ("offset", "fan") and self.preview.offsets is None:
            raise self.no_offsets()
        elif follow == "fan" and self._near_the_shot():
            raise Refusal(
                "This trace is too near the shot to tell the fan's velocities. "
                "Click a trace farther out, and fit the mask to it first."
            )
        elif follow == "horizon" and self.preview.horizon is None:
            raise Refusal("This survey has no horizon to follow. Open or pick one first.")
        else:
            moving = mask.following(follow, velocity, **self.preview.here)
        self.put("Change mask", moving, velocity and ("mask", self.selected, "velocity"))

    def no_offsets(self) -> Refusal:
        unstacked = self.state.survey and self.state.survey.kind == "gathers"
        way_out = "Enter the spacing of the receivers first" if unstacked else "Only gathers have them"
        return Refusal(f"These traces have no offsets. {way_out}.")

    def _near_the_shot(self) -> bool:
        assert self.preview and self.preview.offsets is not None
        distance = np.abs(self.preview.offsets)
        return bool(distance[self.preview.index] < _NEAR_THE_SHOT * np.nanmax(distance))

    def delete(self) -> None:
        if (gone := self.selected) is not None:
            self.chosen = None
            edit_masks(self.state, "Delete mask", [m for n, m in enumerate(masks(self.state)) if n != gone])

    def escape(self) -> None:
        if self.draft:
            self.set(draft=())
        else:
            self.set(tool="select", chosen=self.chosen if self.tool != "select" else None)

    def take_back(self) -> None:
        self.set(draft=self.draft[:-1])

    def finish(self) -> None:
        if len(self.draft) < 3:
            raise Refusal("A polygon needs at least 3 corners. Click more, or press Esc.")
        self._add(Polygon, points=self.draft)

    def click(self, picture: PlotSpec, x: float, y: float, reach: Floats, double: bool) -> None:
        """Add a corner, select a mask or toggle a corner. `reach` is the leeway in x and y."""
        point, near = _tidy(_point(picture, x, y)), self._in_mask_units(reach)
        if self.tool == "polygon":
            closing = len(self.draft) > 2 and (np.abs(point - self.draft[0]) <= near).all()
            if closing or (double and self.draft):
                self.finish()
            elif not double:
                self.set(draft=(*self.draft, tuple(point.tolist())))
        elif not double:
            self.set(chosen=self._mask_at(point, near))
        elif self.mask and (shape := mask_here(self.mask, self.preview)):
            self.redraw("Change corners", self.mask, mask_handles.toggled_corner(shape, point, near))

    def grab(self, picture: PlotSpec, x: float, y: float, reach: Floats) -> Drag | None:
        """What a drag from this point would do; None leaves it to pan."""
        start, near = _point(picture, x, y), self._in_mask_units(reach)
        if self.tool != "select":
            return self._stroke(picture, start, near)
        if (index := self._mask_at(start, near)) is None:
            return None
        mask, step = masks(self.state)[index], object()
        shape = mask_here(mask, self.preview)
        assert shape
        handle = mask_handles.handle_near(shape, start, near) if index == self.selected else None

        def drag(x: float, y: float, _: bool) -> None:
            self.chosen, point = index, _point(picture, x, y)
            if handle is None:
                self.redraw("Move mask", mask, shape.moved(*_tidy(point - start).tolist()), step)
            else:
                self.redraw("Move corner", mask, mask_handles.with_handle(shape, handle, _tidy(point)), step)

        return drag

    def sketch(self, coords: MaskCoords, cursor: Place) -> list[Curve]:
        """The unfinished shape; a polygon's next side goes to the `cursor`."""
        if not self.draft:
            return []
        points, colour = np.array(self.draft), MASK_COLOURS["remove"]
        if self.tool == "box":
            points = Box(times=tuple(points[[0, -1], 0]), freqs=tuple(points[[0, -1], 1])).outline()
            return [outline_curve(coords, points[[0, 1, 2, 3, 0]], colour, width=2, fill=0.14)]
        if self.tool == "band":
            return [outline_curve(coords, points, colour, width=2)]
        sides = np.array([*self.draft, (cursor.time, cursor.frequency)], float)
        return [
            outline_curve(coords, sides, colour, width=2, fill=0.14),
            outline_curve(coords, points, "#ffffff", width=0, dots=7),
        ]

    def _in_mask_units(self, reach: Floats) -> Floats:
        return np.array([reach[1] / self.state.domain.z_scale, reach[0]])

    def _mask_at(self, point: Floats, near: Floats) -> int | None:
        """The selected mask if one of its handles is there, or else the smallest, which others may cover."""
        shapes = [mask_here(mask, self.preview) for mask in masks(self.state)]
        selected = None if self.selected is None else shapes[self.selected]
        if selected and mask_handles.handle_near(selected, point, near) is not None:
            return self.selected
        sizes = {
            index: np.ptp(shape.outline(), axis=0).prod()
            for index, shape in enumerate(shapes)
            if shape and mask_handles.touches(shape, point, near)
        }
        return min(sizes, key=sizes.__getitem__, default=None)

    def _stroke(self, picture: PlotSpec, start: Floats, near: Floats) -> Drag:
        """Start a drag that draws a box, a band, or a freehand polygon."""
        earlier, path = self.draft, [tuple(_tidy(start).tolist())]

        def drag(x: float, y: float, last: bool) -> None:
            path.append(tuple(_tidy(_point(picture, x, y)).tolist()))
            points = np.array(path)
            if self.tool == "select":  # Esc was pressed on the way
                return
            slipped = earlier or (last and (np.ptp(points, axis=0) < 2 * near).all())
            if self.tool == "polygon" and slipped:  # it was meant as a click on a corner
                self.set(draft=(*earlier, path[-1]))
            elif not last:
                self.set(draft=tuple(path))
            elif self.tool == "polygon":
                self.set(draft=tuple(map(tuple, mask_handles.simplified(points, near / 2).tolist())))
                if len(self.draft) > 2:
                    self.finish()
            elif self.tool == "box" and (np.abs(points[-1] - points[0]) > near / 4).all():
                self._add(Box, times=points[[0, -1], 0].tolist(), freqs=points[[0, -1], 1].tolist())
            elif self.tool == "band" and np.ptp(points[:, 0]) > near[0]:
                self._add_band(picture, points, near)
            else:
                self.set(draft=())
                way = "from corner to corner" if self.tool == "box" else "down the picture, along the ridge"
                raise Refusal(f"That {self.tool} would cover nothing. Drag {way}.")

        return drag

    def _add_band(self, picture: PlotSpec, stroke: Floats, near: Floats) -> None:
        assert self.preview
        context = self.preview.context
        times, freqs = context.survey.times, trace_freqs(context)
        width, line = _round(freqs[-1] / 12), mask_handles.centre_line(stroke, times)
        if self.snap and picture.values:
            line = mask_handles.snapped(
                line, picture.values.channels[0], times, freqs, max(3 * near[1], 3 * freqs[0])
            )
        points = _tidy(mask_handles.simplified(line, np.array([context.survey.dt, width / 8])))
        self._add(Band, points=points.tolist(), width=width)

    def add_fan(self, cone: GroundRoll) -> None:
        """Add a box that follows the fan of an estimated `cone`, from 0 Hz up to its corner."""
        fan = cone.changed(fmax=cone.fmax or _round(self.state.view.fmax / 4)).as_fan()
        self._add(Box, **fan.model_dump(exclude={"shape"}))

    def _add(self, shape: type[Mask], **fields: Any) -> None:
        """Add a mask and select it. Its tapers suit the data, which may be sampled at 0.2 ms or in depth."""
        assert self.preview
        context, others = self.preview.context, masks(self.state)
        tapers = {
            "time_taper": min(_round(5 * context.survey.dt), 10),
            "freq_taper": _round(context.view.fmax / 50),
        }
        mask = shape.model_validate(fields | tapers)
        self.tool, self.draft, self.chosen = "select", (), len(others)
        edit_masks(self.state, f"Add {mask.shape}", (*others, mask))
