"""The controls of the SEG-Y import dialog. Each is automatic until the user sets it."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from tfgui.errors import Refusal
from tfgui.gui.core.controls import label
from tfgui.gui.core.import_dialog import add_rows, automatic, automatic_box, automatic_edit
from tfgui.survey import DOMAINS, Domain, SegyOptions, Survey
from tfgui.survey.segy.sample_formats import FORMATS
from tfgui.survey.segy.segy_survey import SegySurvey
from tfgui.survey.segy_options import KINDS, LAST_BYTE, XY_FORMATS, checked_options

BYTES = {"iline_byte": "Inline", "xline_byte": "Crossline", "x_byte": "X", "y_byte": "Y"}
_CHOICES: dict[str, Mapping[Any, str]] = {
    "kind": KINDS,
    "xy_format": XY_FORMATS,
    "delay_byte": {109: "Byte 109", 105: "Byte 105", 0: "Start at zero"},
    "format": {code: each.label for code, each in FORMATS.items()},
    "endian": {"big": "Big-endian", "little": "Little-endian"},
    "domain": {name: f"{each.z_label} in {each.z_unit}" for name, each in DOMAINS.items()},
}
_BYTE_HINT = "The first of the four trace header bytes that hold the {}, counted from 1. The standard is {}."
_ROWS = {
    "kind": ("Kind", "Whether the traces are a stacked volume, a stacked line or unstacked gathers."),
    "iline_byte": ("Inline at byte", _BYTE_HINT.format("inline number", "189; Petrel uses 5")),
    "xline_byte": ("Crossline at byte", _BYTE_HINT.format("crossline number", "193; Petrel uses 21")),
    "x_byte": ("X at byte", _BYTE_HINT.format("X coordinate", "181; Petrel uses 73")),
    "y_byte": ("Y at byte", _BYTE_HINT.format("Y coordinate", "185; Petrel uses 77")),
    "xy_format": ("X, Y stored as", "The standard is integers. Some programs write floats there."),
    "format": (
        "Sample format",
        "How each sample is stored. A wrong one gives noise, or distorted amplitudes.",
    ),
    "endian": ("Byte order", "The standard is big-endian. Some PC programs write little-endian files."),
    "domain": ("Vertical axis", "Depth data is labelled in m or ft, and its wavenumbers in cycles/km."),
    "dt": ("Sample interval", "The step from one sample to the next. Every frequency depends on it."),
    "delay_byte": ("Start from", "The standard keeps the first sample's time at byte 109; some use 105."),
}


class SegyForm(QWidget):
    edited = Signal()

    def __init__(self, options: SegyOptions, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.boxes = {name: automatic_box(choices, self.edited) for name, choices in _CHOICES.items()}
        self.edits = {name: automatic_edit(r"[0-9]{0,3}", self.edited) for name in BYTES}
        self.edits["dt"] = automatic_edit(r"[0-9]{0,6}([.,][0-9]{0,6})?", self.edited)
        self.controls: dict[str, QWidget] = {**self.boxes, **self.edits}
        self.unit = label()
        self.unit.setMinimumWidth(self.fontMetrics().horizontalAdvance("ms"))
        self._detected_domain = DOMAINS["time"]
        self._given_dt: float | None = None
        add_rows(self, _ROWS, self.controls, {"dt": self.unit})
        self.edited.connect(self._show_unit)
        self.set_options(options)

    @property
    def _domain(self) -> Domain:
        return DOMAINS.get(self.boxes["domain"].currentData(), self._detected_domain)

    def _show_unit(self) -> None:
        self.unit.setText(self._domain.z_unit)

    def _show_interval(self, dt: float | None) -> None:
        self._given_dt = dt
        self.edits["dt"].setText(
            "" if dt is None else f"{dt * self._domain.z_scale:.6f}".rstrip("0").rstrip(".")
        )
        self._show_unit()

    def set_options(self, options: SegyOptions) -> None:
        for name, box in self.boxes.items():
            box.setCurrentIndex(max(0, box.findData(getattr(options, name))))
        for name in BYTES:
            self.edits[name].setText(str(getattr(options, name) or ""))
        self._show_interval(options.dt)

    def options(self) -> SegyOptions:
        """Return the options that the controls are set to, or raise ValueError."""
        values = {name: box.currentData() for name, box in self.boxes.items()}
        for name, title in BYTES.items():
            if text := self.edits[name].text():
                if not 1 <= int(text) <= LAST_BYTE:
                    raise Refusal(f"{title} cannot start at byte {text}: enter 1 to {LAST_BYTE}, or nothing.")
                values[name] = int(text)
        if text := self.edits["dt"].text():
            shown = float("0" + text.replace(",", "."))
            if not 0 < shown <= 10_000:
                raise Refusal(f"Enter a sample interval above 0 and up to 10,000 {self._domain.z_unit}.")
            values["dt"] = max(shown / self._domain.z_scale, 1e-9)
        return checked_options(values)

    def offer_only(self, names: tuple[str, ...]) -> None:
        for name, control in self.controls.items():
            control.setEnabled(name in names)

    def show_detected(self, survey: Survey | None, wanted: tuple[str, ...]) -> None:
        """Put what was found beside "Automatic". `wanted` options could not be found."""
        found = _found(survey) if survey else {}
        if survey and not survey.options.domain and survey.domain != self._detected_domain:
            self._detected_domain = survey.domain
            if self._given_dt and not self.edits["dt"].isModified():
                self._show_interval(self._given_dt)
            self._show_unit()
        for name, control in self.controls.items():
            text = automatic(str(found.get(name, "")))
            if isinstance(control, QLineEdit):
                control.setPlaceholderText("Needed" if name in wanted else text)
            elif isinstance(control, QComboBox) and control.currentIndex() == 0:
                control.setItemText(0, "Choose…" if name in wanted else text)


def bytes_in_use(survey: Survey | None) -> dict[str, int]:
    """Return the header bytes that a survey uses, by the name of the option that would set each."""
    if not isinstance(survey, SegySurvey):
        return {}
    pairs = (*(survey.line_bytes or (0, 0)), *(survey.xy_bytes or (0, 0)))
    return {name: byte for name, byte in zip(BYTES, pairs, strict=True) if byte}


def _found(survey: Survey) -> dict[str, object]:
    domain = survey.domain
    chosen: dict[str, object] = {"kind": survey.kind, "domain": domain.name}
    if isinstance(survey, SegySurvey):
        layout = survey.layout
        chosen |= {"format": layout.format, "endian": layout.endian}
        chosen |= {"xy_format": survey.xy_format, "delay_byte": 109}
    return {
        **dict.fromkeys(BYTES, "none"),
        **bytes_in_use(survey),
        **{name: _CHOICES[name][value] for name, value in chosen.items()},
        "dt": f"{survey.dt * domain.z_scale:g}",
    }
