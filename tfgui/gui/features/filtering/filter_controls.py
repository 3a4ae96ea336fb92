"""Controls made from the fields of a filter's settings, which carry their titles, hints, limits and units."""

from collections.abc import Callable
from functools import partial
from typing import Any

from pydantic import BaseModel
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QSizePolicy, QWidget

from tfgui.gui.core.controls import Binding, Limits, choice, label, number, tip
from tfgui.gui.core.state import State
from tfgui.survey.domain import TIME, Domain

_UNITS = {"s": "time", "Hz": "frequency"}


def in_domain(text: str, domain: Domain) -> str:
    """Reword a label or hint for depth data, if the survey is in depth."""
    for word, instead in ((TIME.z_label, domain.z_label), (TIME.f_label, domain.f_label)):
        text = text.replace(word, instead).replace(word.lower(), instead.lower())
    return text.replace("Wavenumber taper", "Taper across")  # the panel is narrow


def _extra(model: type[BaseModel], name: str) -> dict[str, Any]:
    extra = model.model_fields[name].json_schema_extra
    assert isinstance(extra, dict)
    return extra


def labels_of(model: type[BaseModel], name: str) -> dict[str, str]:
    return dict(_extra(model, name)["labels"])


def limits_of(model: type[BaseModel], name: str) -> Limits:
    low, high = model.model_fields[name].metadata
    return low.ge, high.le, _extra(model, name)["step"]


def hint_of(model: type[BaseModel], name: str) -> str:
    return model.model_fields[name].description or ""


def narrow(box: QDoubleSpinBox, digits: int = 7) -> QDoubleSpinBox:
    """Let a number box be `digits` wide. By itself it asks for room for its largest value."""
    box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    box.setMinimumWidth(box.fontMetrics().horizontalAdvance("0" * digits) + 20)
    return box


def control(model: type[BaseModel], name: str, binding: Binding) -> QComboBox | QDoubleSpinBox:
    extra, hint = _extra(model, name), hint_of(model, name)
    box: QComboBox | QDoubleSpinBox
    if "labels" in extra:
        box = choice(binding, lambda s: {k: in_domain(v, s.domain) for k, v in extra["labels"].items()}, hint)
    else:
        whole = model.model_fields[name].annotation is int or extra["unit"] == "m/s"
        unit = _UNITS.get(extra["unit"], extra["unit"])
        box = narrow(number(binding, limits_of(model, name), hint, unit, 0 if whole else 2))
    binding.state.watch(lambda s: s.domain, lambda domain: box.setToolTip(tip(in_domain(hint, domain))))
    return box


def add_row(
    rows: QFormLayout, state: State, title: str, widget: QWidget, when: Callable[[State], bool]
) -> None:
    """Add a row that shows only `when` that holds. Without a `title` it takes the whole width."""
    if title:
        rows.addRow(name := label(), widget)
        state.watch(lambda s: in_domain(title, s.domain), name.setText)
    else:
        rows.addRow(widget)
    state.watch(when, partial(rows.setRowVisible, widget))


def title_of(model: type[BaseModel], name: str) -> str:
    return model.model_fields[name].title or name
