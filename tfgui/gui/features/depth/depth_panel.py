"""The Depth panel: where the metres come from, how each well fares, and what bounds the volume."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QDockWidget,
    QDoubleSpinBox,
    QFormLayout,
    QSizePolicy,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from tfgui.errors import Refusal
from tfgui.gui.core.actions import Action
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, button, choice, configured, enabled_when, label, number, switch
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.core.sidebar import Sidebar
from tfgui.gui.core.state import State
from tfgui.gui.features.depth.depth_actions import DEPTH_MAP, VOLUME, no_area, set_depth, set_volume
from tfgui.gui.features.depth.depth_overlays import measured, source_words
from tfgui.gui.features.depth.depth_readout import depth_inputs
from tfgui.interpret.colour_scales import percentile
from tfgui.project.bed_settings import VELOCITIES
from tfgui.project.depth_maps import top_names
from tfgui.project.depth_settings import DEEPEST, GRADIENTS
from tfgui.project.view_surfaces import recipe_of
from tfgui.project.volume_words import volume_numbers

_USUAL_VELOCITY = 1800.0  # m/s, where the arrows start
_NO_CONTACT, _STEP = -20_000, 5  # a contact on land can lie above sea level
_ROWS = 6  # of wells that show without scrolling


class _Found(NamedTuple):
    source: str = ""
    doubts: str = ""
    wells: tuple[tuple[str, str, str], ...] = ()  # name, depth and error when left out
    kind: str = ""
    p50: str = ""
    spread: str = ""
    volume_doubts: str = ""
    middle: float = 0.0  # m: a depth at which to start a contact


def _describe(context: RenderContext, task: Task) -> _Found:
    view, text = context.view, context.view.depth.text
    try:
        depth = context.depth(context.surface(task), task)
    except Refusal as why:
        return _Found(doubts=str(why))
    worst_first = sorted(depth.wells, key=lambda each: -abs(np.nan_to_num(each.error)))
    wells = tuple(
        (w.name, text(w.depth), text(w.error, "+") if np.isfinite(w.error) else "–") for w in worst_first
    )
    found = _Found(
        source_words(context, depth), " ".join(depth.doubts), wells, middle=percentile(depth.depths, 50)
    )
    try:
        volume = measured(context, task) if view.volume.shown else None
    except Refusal as why:
        return found._replace(volume_doubts=str(why))
    if volume is None:
        return found
    kind, spread = volume.kinds(view)[-1]
    (p90, p50, p10), unit = volume_numbers(spread, view.depth.feet)
    doubts = " ".join(each for each in volume.doubts if each not in depth.doubts)
    return found._replace(
        kind=kind,
        p50=f"{p50} {unit}",
        spread=f"P90 {p90}, P10 {p10}",
        volume_doubts=doubts,
        middle=percentile(volume.depth.depths[volume.mask], 50),
    )


def _outlines(state: State) -> dict[tuple[str, Any], str]:
    project, near = state.project, state.view.volume.near
    polygons = (each for each in project.here(project.picks) if (each.shape, each.on) == ("polygon", "map"))
    return {
        ("closure", None): "Largest closure",
        **({("closure", near): "Clicked closure"} if near else {}),
        ("map", None): "Whole map",
        **{("item", each.id): each.name for each in (*project.here(project.bodies), *polygons)},
    }


def _outline(state: State) -> tuple[str, Any]:
    volume = state.view.volume
    return volume.within, {"closure": volume.near, "item": volume.item}.get(volume.within)


def _bases(state: State) -> dict[tuple[str, str | None], str]:
    others = (each for each in state.horizons if each.id != state.view.surface.horizon)
    return {
        ("none", None): "None",
        **{("horizon", each.id): each.name for each in others},
        ("bed", None): "Fitted bed",
        ("thickness", None): "Constant thickness",
    }


class DepthPanel(Sidebar):
    def __init__(self, app: App) -> None:
        super().__init__()
        self._app, self._state = app, app.state
        self._docked = self._seen = False
        self._middle = 0.0
        self._add_conversion(self.group("Time to depth"))
        self._add_volume(volume := self.group("Volume"))
        self._state.watch(lambda s: not no_area(s), lambda shown: self.show_group(volume, shown))
        self._state.watch(lambda s: (depth_inputs(s), s.view.volume, s.view.bed), self._refresh)

    def _add_conversion(self, rows: QFormLayout) -> None:
        state = self._state

        def put_top(name: str) -> None:
            state.without_undo(depth=state.view.depth.with_top(recipe_of(state.project), name))

        def put_velocity(value: float) -> None:
            stepped = state.view.depth.velocity is None and value <= VELOCITIES[0]
            metres = min(value / state.view.depth.scale, VELOCITIES[1])
            set_depth(
                state,
                velocity=_USUAL_VELOCITY
                if stepped and value
                else metres
                if metres >= VELOCITIES[0]
                else None,
            )

        self.top = choice(
            Binding(state, lambda s: s.view.depth.top_of(recipe_of(s.project)) or "", put_top),
            lambda s: {"": "None", **{name: name for name in top_names(s.project)}},
            "The well top that this surface stands for. The map passes through it in every ticked well",
        )
        self.velocity = number(
            Binding(state, lambda s: (s.view.depth.velocity or 0) * s.view.depth.scale, put_velocity),
            lambda s: (0, round(VELOCITIES[1] * s.view.depth.scale), VELOCITIES[0]),
            "The velocity at time zero. It takes the place of the wells' times; 0 goes back to them",
            decimals=0,
            lowest_means="From wells",
        )
        self._with_unit(self.velocity, "/s")
        self.gradient = number(
            Binding(state, lambda s: s.view.depth.gradient, lambda to: set_depth(state, gradient=to)),
            (*GRADIENTS, 0.05),
            "How fast the velocity rises with depth: k in V = V0 + kZ. It is often about 0.5",
            "/s",
        )
        self.unit = choice(
            Binding(state, lambda s: s.view.depth.feet, lambda to: set_depth(state, feet=to)),
            {False: "Metres", True: "Feet"},
            "The unit of depths, thicknesses and volumes",
        )
        self.source, self.doubts = label(role="hint"), label(role="warning")
        self.wells = configured(
            QTreeWidget(), rootIsDecorated=False, headerLabels=["Well", "Depth", "Left out"]
        )
        self.wells.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.wells.setToolTip("Left out: the depth that the other wells predict here, less the drilled depth")
        self.show_map = self._button(DEPTH_MAP)
        fields = {
            "Well top": self.top,
            "Velocity": self.velocity,
            "Gradient": self.gradient,
            "Unit": self.unit,
        }
        for name, field in fields.items():
            rows.addRow(name, field)
        for widget in (self.source, self.doubts, self.wells, self.show_map):
            rows.addRow(widget)
        _show_row_when(state, rows, self.top, lambda s: bool(top_names(s.project)))
        _show_row_when(state, rows, self.velocity, lambda s: not s.domain.is_depth)
        _show_row_when(
            state, rows, self.gradient, lambda s: not s.domain.is_depth and bool(s.view.depth.velocity)
        )

    def _add_volume(self, rows: QFormLayout) -> None:
        state = self._state

        def put_outline(chosen: tuple[str, Any]) -> None:
            within, which = chosen
            near, item = (which, None) if within == "closure" else (None, which)
            set_volume(state, shown=True, within=within, near=near, item=item)

        self.within = choice(
            Binding(state, _outline, put_outline), _outlines, "Where the volume lies on the map"
        )
        self.base = choice(
            Binding(
                state,
                lambda s: (s.view.volume.base, s.view.volume.horizon),
                lambda to: set_volume(state, shown=True, base=to[0], horizon=to[1]),
            ),
            _bases,
            "The base of the rock. With none, all counts down to the contact or the spill point",
        )
        self.thickness = self._length(
            "thickness", 1, "From the top to the base", lambda to: set_volume(state, thickness=to)
        )
        self.contact = self._length(
            "contact",
            _NO_CONTACT,
            "Only rock above this depth below sea level counts; 0 is none",
            self._set_contact,
        )
        self.net_to_gross = self._share("net_to_gross", "The share of the rock that is reservoir")
        self.porosity = self._share("porosity", "The share of the reservoir that is pore space")
        self.kind, self.p50, self.spread = (
            configured(label(role="heading"), wordWrap=True) for _ in range(3)
        )
        self.p50.setStyleSheet(f"font-size: {1.7 * self.font().pointSizeF():.0f}pt; font-weight: 600;")
        self.volume_doubts = label(role="warning")
        self.outlined = switch(
            Binding(state, lambda s: s.view.volume.shown, lambda to: set_volume(state, shown=to)),
            "Measure and outline",
            "Measure the volume, and show it on depth maps and sections",
        )
        self.show_volume = self._button(VOLUME)
        for widget in (self.kind, self.p50, self.spread, self.volume_doubts):
            rows.addRow(widget)
        for name, field in {
            "Inside": self.within,
            "Base": self.base,
            "Thickness": self.thickness,
            "Contact": self.contact,
            "Net/gross": self.net_to_gross,
            "Porosity": self.porosity,
        }.items():
            rows.addRow(name, field)
        rows.addRow(self.outlined)
        rows.addRow(self.show_volume)
        _show_row_when(state, rows, self.thickness, lambda s: s.view.volume.base == "thickness")

    def _button(self, action: Action) -> QWidget:
        made = button(action.icon, action.hint, lambda: action.run(self._app), action.text)
        enabled_when(self._state, made, action.disabled_reason)
        return made

    def _with_unit(self, box: QDoubleSpinBox, more: str = "") -> None:
        def name(_: object) -> None:
            box.setSuffix(f" {self._state.view.depth.unit}{more}")

        self._state.watch(lambda s: (s.view.depth, s.view.volume, s.domain), name)

    def _length(self, field: str, least: float, hint: str, put: Callable[[float], object]) -> QDoubleSpinBox:
        """A box for a length of the volume's, in the user's unit. `put` takes metres."""
        state = self._state

        def shown(state: State) -> float:
            return (
                least
                if (metres := getattr(state.view.volume, field)) is None
                else metres * state.view.depth.scale
            )

        binding = Binding(state, shown, lambda value: put(min(value / state.view.depth.scale, DEEPEST)))
        box = number(binding, (least, 60_000, _STEP), hint, decimals=1, lowest_means="None" * (least < 0))
        self._with_unit(box)
        return box

    def _set_contact(self, metres: float) -> None:
        """Zero is none, and the first step up from none goes to the middle of the map's depths."""
        typed = metres * self._state.view.depth.scale
        contact = round(self._middle) if _NO_CONTACT < typed <= _NO_CONTACT + 1.5 * _STEP else metres
        set_volume(
            self._state, shown=True, contact=contact if contact and typed > _NO_CONTACT + 0.01 else None
        )

    def _share(self, field: str, hint: str) -> QDoubleSpinBox:
        state = self._state
        binding = Binding(
            state,
            lambda s: 100 * (getattr(s.view.volume, field) or 0),
            lambda percent: set_volume(state, shown=True, **{field: percent / 100 or None}),
        )
        return number(binding, (0, 100, 5), hint, "%", 1, "Not given")

    def showEvent(self, event: QShowEvent) -> None:
        """Behind a tab Qt still counts it as shown, so only its dock can tell if it is worth updating."""
        super().showEvent(event)
        if not self._docked and isinstance(dock := self.parentWidget(), QDockWidget):
            self._docked = True
            dock.visibilityChanged.connect(self._set_seen)
            self._set_seen(True)

    def _set_seen(self, seen: bool) -> None:
        if seen != self._seen:
            self._seen = seen
            self._refresh(None)

    def _refresh(self, _: object) -> None:
        app = self._app
        if not self._seen or app.state.survey is None:
            app.jobs.drop("depth panel")
            self._say(_Found())
            return
        context = app.context()
        app.jobs.submit("depth panel", "", lambda task: _describe(context, task), self._say, policy="live")

    def _say(self, found: _Found) -> None:
        for name, text in found._asdict().items():
            if isinstance(text, str):
                configured(getattr(self, name), text=text, visible=bool(text))
        self._middle = found.middle
        self.wells.clear()
        self.wells.addTopLevelItems([QTreeWidgetItem(list(row)) for row in found.wells])
        self.wells.setVisible(bool(found.wells))
        for column in range(3):
            self.wells.resizeColumnToContents(column)
        rows = min(len(found.wells), _ROWS) * self.wells.sizeHintForRow(0)
        self.wells.setFixedHeight(max(rows, 0) + self.wells.header().sizeHint().height() + 6)


def _show_row_when(state: State, rows: QFormLayout, field: QWidget, wanted: Callable[[State], bool]) -> None:
    state.watch(wanted, lambda shown: rows.setRowVisible(field, shown))
