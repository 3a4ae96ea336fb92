"""The tools that draw masks, the list of masks, and the settings of the selected one."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QFormLayout, QListWidget, QListWidgetItem, QSizePolicy, QToolButton, QWidget

from tfgui.filters.masks import Band, Box, Mask
from tfgui.filters.recipes import GroundRoll
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import (
    Binding,
    button,
    choice,
    configured,
    enabled_when,
    label,
    number,
    row,
    switch,
    tip,
)
from tfgui.gui.core.state import State
from tfgui.gui.core.theme import icon
from tfgui.gui.features.filtering import filter_controls, filter_files
from tfgui.gui.features.filtering.filter_mouse import deletes_masks, try_change
from tfgui.gui.features.filtering.filter_overlays import MASK_COLOURS, mask_here
from tfgui.gui.features.filtering.filter_preview import estimated_cone, followed_horizon
from tfgui.gui.features.filtering.filter_state import change_setup, masks, setup
from tfgui.gui.features.filtering.mask_editor import MaskEditor, Tool

# Name, icon, and how it is used.
_TOOLS: dict[Tool, tuple[str, str, str]] = {
    "select": ("Select", "cursor-move", "Drag a mask or its corners. Double-click adds or removes a corner."),
    "box": ("Box", "vector-rectangle", "Drag from corner to corner on the Before picture."),
    "polygon": (
        "Polygon",
        "vector-polygon",
        "Click its corners on the Before picture; double-click to finish.",
    ),
    "band": ("Band along a ridge", "vector-curve", "Drag along a ridge of the Before picture."),
}
_NO_MASKS = "Choose a box, a polygon or a band, and draw it on the Before picture."
_FAN = "Drag the fan's edges on the gather, or reshape it on the Before picture."
_STAND_IN = Band(points=((0, 0), (1, 0)), follow="fan", vmin=1, vmax=1)  # for hidden controls to show
_ROWS = 3


def _describe(mask: Mask, state: State) -> str:
    freqs = mask.outline()[:, 1]
    low, high = (f"{float(f'{max(end, 0):.3g}'):g}" for end in (freqs.min(), freqs.max()))
    follows = {"time": "", "fan": ", in a fan"}.get(mask.follow, f", on {mask.follow}")
    return f"{mask.action.capitalize()} {low}–{high} {state.domain.f_unit}{follows}"


def _on_gathers(state: State) -> bool:
    return state.survey is not None and state.survey.kind == "gathers"


class MaskFields:
    def __init__(self, app: App, editor: MaskEditor, common: QFormLayout, rare: QFormLayout) -> None:
        self._app, self._state, self._editor, self._common = app, app.state, editor, common
        self.boxes: dict[str, Any] = {}
        self._add_tools()
        self._add_list()
        self._add_field("action")
        self._add_following()
        self._add_field("width", lambda mask: isinstance(mask, Band))
        self._add_field("time_taper")
        self._add_field("freq_taper")
        for title, name, unit in (("Time", "times", "time"), ("Frequency", "freqs", "frequency")):
            for end, word in enumerate(("from", "to")):
                self._add_limit(rare, f"{title} {word}", name, end, unit)

    def _add(self, title: str, widget: QWidget, when: Callable[[Mask], bool] | None = None) -> None:
        """Add a row that shows while masks are the filter or, with `when`, while such a mask is selected."""
        editor = self._editor

        def wanted(_: State) -> bool:
            return editor.active if when is None else editor.mask is not None and when(editor.mask)

        filter_controls.add_row(self._common, self._state, title, widget, wanted)

    def _tool(self, tool: Tool) -> QToolButton:
        name, picture, hint = _TOOLS[tool]

        def take() -> None:
            if setup(self._state).shows in ("line", "fk"):
                change_setup(self._state, shows="all")
            self._app.raised.emit("filter")
            self._editor.take(tool)
            made.setChecked(True)

        made = configured(button(picture, f"{name}. {hint}", take), checkable=True)
        self._state.watch(lambda _: self._editor.tool == tool, made.setChecked)
        return made

    def _add_tools(self) -> None:
        app, state, editor = self._app, self._state, self._editor
        self.tools = {tool: self._tool(tool) for tool in _TOOLS}
        self.delete = button("delete-outline", "Delete the selected mask (Del)", editor.delete)
        enabled_when(state, self.delete, lambda _: "" if editor.mask else "Select a mask to delete it")
        self.load = button(
            "folder-open-outline", "Load masks in place of these", partial(filter_files.load, app)
        )
        hint = "Save the masks, for another project or for tfgui filter --mask"
        self.save = button("content-save-outline", hint, partial(filter_files.save, app))
        enabled_when(state, self.save, lambda s: "" if masks(s) else "Draw a mask before saving")
        self._add("", row(*self.tools.values(), label(), self.delete, self.load, self.save))
        hint = "Find the ground roll on this gather, and add a mask that follows it between two velocities"
        self.fan = button(
            "angle-acute", hint, partial(try_change, app, self._add_fan), "Mask the ground roll"
        )
        filter_controls.add_row(self._common, state, "", self.fan, lambda s: editor.active and _on_gathers(s))
        self._add("", advice := label(role="hint"))
        state.watch(self._advice, advice.setText)
        binding = Binding(state, lambda _: editor.snap, lambda on: editor.set(snap=on))
        self.snap = switch(
            binding, "Snap to the ridge", "Move the band onto the strongest path near your stroke"
        )
        filter_controls.add_row(
            self._common, state, "", self.snap, lambda _: editor.active and editor.tool == "band"
        )

    def _advice(self, state: State) -> str:
        tool, mask = self._editor.tool, self._editor.mask
        if tool == "select" and not masks(state):
            return _NO_MASKS
        return _FAN if tool == "select" and mask and mask.follow == "fan" else _TOOLS[tool][2]

    def _add_fan(self) -> None:
        app, editor = self._app, self._editor
        app.raised.emit("filter")
        if (preview := editor.preview) is None:
            return
        if preview.offsets is None:
            raise editor.no_offsets()

        def found(cone: GroundRoll) -> None:
            if editor.preview and editor.preview.context.survey is preview.context.survey:
                editor.add_fan(cone)
                if not cone.fmax:
                    app.tell("No ground roll was found on this gather. Drag the fan's edges to it.")

        app.jobs.submit(
            "fan", "Finding the ground roll", lambda _: estimated_cone(preview, GroundRoll()), found
        )

    def _add_list(self) -> None:
        state, editor = self._state, self._editor
        self.list = configured(QListWidget(), toolTip=tip("The masks. Click one to select it"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.list.setFixedHeight(_ROWS * (self.list.fontMetrics().height() + 4) + 6)
        self.list.currentRowChanged.connect(lambda index: editor.set(chosen=index if index >= 0 else None))
        deletes_masks(self.list, editor)

        def fill(_: object) -> None:
            with QSignalBlocker(self.list):
                self.list.clear()
                for mask in masks(state):
                    picture = icon(_TOOLS[mask.shape][1], MASK_COLOURS[mask.action])
                    self.list.addItem(QListWidgetItem(picture, _describe(mask, state)))
                self.list.setCurrentRow(-1 if editor.selected is None else editor.selected)

        state.watch(lambda s: ([(m.shape, _describe(m, s)) for m in masks(s)], editor.selected), fill)
        filter_controls.add_row(
            self._common, state, "", self.list, lambda s: editor.active and bool(masks(s))
        )

    def _binding(self, name: str, put: Callable[[Any], object]) -> Binding:
        def get(_: State) -> Any:
            value = getattr(self._editor.mask, name, None)
            return getattr(_STAND_IN, name) if value is None else value

        return Binding(self._state, get, partial(try_change, self._app, put))

    def _add_field(
        self,
        name: str,
        when: Callable[[Mask], bool] = lambda _: True,
        put: Callable[[Any], object] | None = None,
    ) -> None:
        binding = self._binding(name, put or (lambda value: self._editor.change(**{name: value})))
        self.boxes[name] = filter_controls.control(Band, name, binding)
        self._add(filter_controls.title_of(Band, name), self.boxes[name], when)

    def _add_following(self) -> None:
        state, editor = self._state, self._editor
        self._add_field("follow", put=self._follow)
        self._add_field("velocity", lambda mask: mask.follow == "offset", partial(editor.follow, "offset"))
        for edge in ("vmax", "vmin"):
            self._add_field(edge, lambda mask: mask.follow == "fan")
        binding = Binding(
            state,
            lambda s: getattr(followed_horizon(s.project, setup(s)), "id", None),
            lambda chosen: change_setup(state, horizon=chosen),
        )
        self.horizon = choice(
            binding, lambda s: {h.id: h.name for h in s.horizons if h.grid}, "The horizon that masks follow"
        )
        self.horizon.setPlaceholderText("None is open")
        self._add("Horizon", self.horizon, lambda mask: mask.follow == "horizon")

    def _follow(self, follow: Any) -> None:
        try:
            self._editor.follow(follow)
        finally:  # if it is refused, the box must go back
            modes = list(filter_controls.labels_of(Band, "follow"))
            self.boxes["follow"].setCurrentIndex(modes.index((self._editor.mask or _STAND_IN).follow))

    def _add_limit(self, rows: QFormLayout, title: str, name: str, end: int, unit: str) -> None:
        """Add a field for one of the four sides of a box, as it lies on the chosen trace."""
        editor = self._editor

        def get(_: State) -> float:
            shape = mask_here(editor.mask, editor.preview) or editor.mask
            return getattr(shape, name)[end] if isinstance(shape, Box) else 0

        def put(value: float) -> None:
            shape = mask_here(editor.mask, editor.preview)
            sides = {name: (value, getattr(shape or editor.mask, name)[1 - end])}
            if shape and editor.mask:
                merge = ("mask", editor.selected, name)
                editor.redraw("Change mask", editor.mask, shape.changed(**sides), merge)
            else:
                editor.change(**sides)

        limits = (-100, 1000, 0.01) if name == "times" else (0, 100_000, 1)
        box = filter_controls.narrow(
            number(Binding(self._state, get, put), limits, "A side of the box, on this trace", unit)
        )
        self.boxes[title] = box
        filter_controls.add_row(rows, self._state, title, box, lambda _: isinstance(editor.mask, Box))
