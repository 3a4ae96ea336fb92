"""Controls that are bound to the state: each shows a value of it, and reports what the user chooses."""

import html
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QTimer
from PySide6.QtGui import QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QSlider,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QToolButton,
    QWidget,
)

from tfgui.gui.core.state import State
from tfgui.gui.core.theme import icon

Widget = TypeVar("Widget", bound=QWidget)

# "time" is seconds in the state and ms (or m, ft) on screen; "frequency" is Hz or cycles/km.
Unit = Literal["time", "frequency"] | str
Limits = tuple[float, float, float]  # lowest, highest and step, in the state's units
_DRAG_PAUSE = 16  # ms between changes while a slider is dragged: a frame of the screen


@dataclass(frozen=True)
class Binding:
    state: State
    get: Callable[[State], Any]
    put: Callable[[Any], object]


def to_view(state: State, field: str) -> Binding:
    return Binding(state, lambda s: s.view.setting(field), lambda value: state.without_undo(**{field: value}))


def to_state(state: State, field: str) -> Binding:
    return Binding(state, lambda s: getattr(s, field), lambda value: state.without_undo(**{field: value}))


def configured(widget: Widget, **properties: object) -> Widget:
    """Set Qt properties of `widget` by name, and return it."""
    for name, value in properties.items():
        getattr(widget, f"set{name[0].upper()}{name[1:]}")(value)
    return widget


def tip(text: str) -> str:
    """Prepare text for a tooltip, so that it wraps and is never taken for markup."""
    return f"<p>{html.escape(text)}</p>"


def label(text: str = "", role: Literal["hint", "heading", "title", "warning"] | None = None) -> QLabel:
    widget = configured(
        QLabel(text), textFormat=Qt.TextFormat.PlainText, wordWrap=role in ("hint", "warning")
    )
    widget.setProperty("role", role)
    return widget


def highlight(widget: QWidget, on: bool) -> None:
    """Switch the look that the theme gives to what needs attention."""
    widget.setProperty("highlighted", on)
    widget.style().polish(widget)
    widget.update()


def button(name: str, hint: str, clicked: Callable[[], object], text: str = "") -> QToolButton:
    """Make a flat button with the icon called `name`."""
    widget = configured(
        QToolButton(), icon=icon(name), toolTip=tip(hint), text=text, accessibleName=text or hint
    )
    if text:
        widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    widget.clicked.connect(lambda: clicked())
    return widget


def row(*widgets: QWidget) -> QWidget:
    """Put widgets side by side. Sliders take the spare room."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget, isinstance(widget, QSlider))
    return holder


def form(parent: QWidget | None = None) -> QFormLayout:
    layout = QFormLayout(parent)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setVerticalSpacing(4)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return layout


def enabled_when(state: State, widget: QWidget, disabled_reason: Callable[[State], str]) -> None:
    """Disable `widget` while `disabled_reason` names one, and put that in its tooltip."""
    usual = widget.toolTip()

    def apply(why: str) -> None:
        widget.setEnabled(not why)
        widget.setToolTip(tip(why) if why else usual)

    state.watch(disabled_reason, apply)


class _Combo(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Take the wheel only with the focus, so that scrolling a panel changes no setting."""
        super().wheelEvent(event) if self.hasFocus() else event.ignore()

    def minimumSizeHint(self) -> QSize:
        hint = super().minimumSizeHint()
        return QSize(
            min(hint.width(), self.fontMetrics().averageCharWidth() * self.minimumContentsLength() + 30),
            hint.height(),
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        """End text that does not fit in an ellipsis, not in half a letter."""
        painter, option = QStylePainter(self), QStyleOptionComboBox()
        self.initStyleOption(option)
        painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
        text = self.currentText() if self.currentIndex() >= 0 else self.placeholderText()
        option.currentText = self.fontMetrics().elidedText(
            text, Qt.TextElideMode.ElideRight, self.width() - 26
        )
        painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)


class _Spin(QDoubleSpinBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        super().wheelEvent(event) if self.hasFocus() else event.ignore()

    def textFromValue(self, value: float) -> str:
        text, point = super().textFromValue(value), self.locale().decimalPoint()
        return text.rstrip("0").removesuffix(point) if point in text else text


def choice(
    binding: Binding,
    options: Mapping[Any, str] | Callable[[State], Mapping[Any, str]],
    hint: str,
    letters: int = 8,
) -> QComboBox:
    """Make a drop-down list at least `letters` wide. `options` maps each value to its text."""
    box = configured(
        _Combo(), toolTip=tip(hint), minimumContentsLength=letters, focusPolicy=Qt.FocusPolicy.StrongFocus
    )
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    box.setMaxVisibleItems(20)
    box.setMaximumWidth(330)
    values: list[Any] = []

    def fill(items: list[tuple[Any, str]]) -> None:
        values[:] = [value for value, _ in items]
        box.clear()
        box.addItems([text for _, text in items])
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
        select(binding.get(binding.state))

    def select(value: Any) -> None:
        box.setCurrentIndex(values.index(value) if value in values else -1)

    binding.state.watch(lambda s: list((options(s) if callable(options) else options).items()), fill)
    binding.state.watch(binding.get, select)
    box.activated.connect(lambda index: binding.put(values[index]))
    return box


def switch(binding: Binding, text: str, hint: str) -> QCheckBox:
    box = configured(QCheckBox(text), toolTip=tip(hint))
    binding.state.watch(binding.get, box.setChecked)
    box.clicked.connect(lambda: binding.put(box.isChecked()))
    return box


def _limits(limits: Limits | Callable[[State], Limits], state: State) -> Limits:
    return limits(state) if callable(limits) else limits


def number(
    binding: Binding,
    limits: Limits | Callable[[State], Limits],
    hint: str,
    unit: Unit = "",
    decimals: int = 2,
    lowest_means: str = "",
) -> QDoubleSpinBox:
    """Make a field for a number. `lowest_means`, such as "Auto", is shown in place of the lowest."""
    box = configured(
        _Spin(), toolTip=tip(hint), keyboardTracking=False, focusPolicy=Qt.FocusPolicy.StrongFocus
    )
    box.setDecimals(decimals)
    box.setSpecialValueText(lowest_means)
    state = binding.state
    shown_form: tuple[str, float, float] | None = None

    def scale() -> float:
        return state.domain.z_scale if unit == "time" else 1

    def show(_: object) -> None:
        nonlocal shown_form
        low, high, step = (scale() * limit for limit in _limits(limits, state))
        value = scale() * binding.get(state)
        suffix = {"time": state.domain.z_unit, "frequency": state.domain.f_unit}.get(unit, unit)
        form = f" {suffix}" if suffix else "", min(low, value), max(high, value)
        with QSignalBlocker(box):
            if form != shown_form:  # setting it lays the whole window out again
                shown_form = form
                box.setSuffix(form[0])
                box.setRange(*form[1:])
            box.setSingleStep(step)
            box.setValue(value)

    def chosen(value: float) -> None:
        binding.put(value / scale() if decimals else round(value))
        show(None)  # the state may have taken the nearest value that exists

    state.watch(lambda s: (binding.get(s), _limits(limits, s), s.domain), show)
    box.valueChanged.connect(chosen)
    box.editingFinished.connect(box.clearFocus)  # so that letter keys are shortcuts again
    return box


def slider(binding: Binding, limits: Limits | Callable[[State], Limits], hint: str) -> QSlider:
    bar = configured(QSlider(Qt.Orientation.Horizontal), toolTip=tip(hint), minimumWidth=40)
    state = binding.state
    wanted: int | None = None
    frames = QTimer(bar, interval=_DRAG_PAUSE, timerType=Qt.TimerType.PreciseTimer)

    def show(_: object) -> None:
        low, high, step = _limits(limits, state)
        with QSignalBlocker(bar):
            bar.setRange(0, round((high - low) / step))
            bar.setValue(round((min(max(binding.get(state), low), high) - low) / step))

    def put() -> None:
        nonlocal wanted
        position, wanted = wanted, None
        if position is None:
            frames.stop()
        else:
            low, _, step = _limits(limits, state)
            binding.put(round(low + position * step, 9))

    def moved(position: int) -> None:
        """Pass on at most one position a frame, since a mouse reports faster than pictures follow."""
        nonlocal wanted
        wanted = position
        if not bar.isSliderDown():
            put()
        elif not frames.isActive():
            frames.start()
            put()

    frames.timeout.connect(put)
    bar.sliderReleased.connect(put)
    state.watch(lambda s: (binding.get(s), _limits(limits, s)), show)
    bar.valueChanged.connect(moved)
    return bar
