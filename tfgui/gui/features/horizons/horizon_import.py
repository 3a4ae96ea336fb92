"""The dialog in which the user confirms or corrects how a horizon file is read."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontDatabase
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QPlainTextEdit, QVBoxLayout, QWidget

from tfgui.errors import InputError
from tfgui.gui.core import theme
from tfgui.gui.core.controls import configured, label, tip
from tfgui.gui.core.coords import Coords
from tfgui.gui.core.figure_spec import Axis, ColourBar, Curve, FigureSpec, PlotSpec
from tfgui.gui.core.import_dialog import ImportDialog
from tfgui.gui.core.jobs import Jobs
from tfgui.gui.features.horizons.horizon_form import HorizonForm
from tfgui.gui.plots.canvas import Canvas
from tfgui.gui.plots.colouring import TIME_COLOURS, table, through
from tfgui.gui.plots.map_plot import orientation
from tfgui.interpret import lines
from tfgui.progress import Progress
from tfgui.survey import Survey
from tfgui.survey.horizons import Horizon, HorizonOptions, first_lines, read_horizons

_MOST_DOUBTS = 3  # above the controls; the list below has them all


@dataclass(frozen=True)
class HorizonInspection:
    problem: str = ""
    text: str = ""
    assumed: tuple[str, ...] = ()
    horizons: list[Horizon] = field(default_factory=list)
    spec: FigureSpec | None = None


def inspect(path: Path, survey: Survey, options: HorizonOptions, progress: Progress) -> HorizonInspection:
    text = ""
    try:
        text = first_lines(path, options.encoding)
        horizons = read_horizons(path, survey, progress=progress, **options.model_dump())
    except InputError as error:
        return HorizonInspection(str(error), text, tuple(getattr(error, "__notes__", ())))
    picture = _picture(survey, horizons[0])
    return HorizonInspection("", text, horizons[0].assumed, horizons, FigureSpec(picture.title, (picture,)))


def _picture(survey: Survey, horizon: Horizon) -> PlotSpec:
    """Draw the horizon as a map of the whole survey, or as its profile along a 2D line."""
    z = horizon.times * survey.domain.z_scale
    z_label = f"{survey.domain.z_label} ({survey.domain.z_unit})"
    title = f"{horizon.name[:60]}  ·  {horizon.picks:,} of {z.size:,} traces"
    # The whole range, so that a null that was taken for a pick cannot hide.
    low, high = float(np.nanmin(z)), float(np.nanmax(z))
    spare = max(0.05 * (high - low), 0.5)
    flip_x, flip_y, compass = orientation(survey)
    traces = survey.xlines.astype(float)
    x = Axis.over("", survey.trace_label, traces, reverse=flip_x, whole=True)
    if len(z) == 1:
        y = Axis("", z_label, low - spare, high + spare, reverse=True)
        return PlotSpec(title, x, y, Coords(), curves=(Curve(traces, z[0], dots=3),))
    y = Axis.over("", survey.line_label, survey.ilines.astype(float), reverse=flip_y, whole=True)
    bar = ColourBar(table(TIME_COLOURS), low, max(high, low + 1), z_label)
    image = through(bar, z.astype(np.float32))
    along_y, along_x = lines.spacing(survey)
    return PlotSpec(
        title, x, y, Coords(), (image.layer,), legend=bar, aspect=along_x / along_y, compass=compass
    )


class HorizonImportDialog(ImportDialog):
    """Asks how to read a horizon file. Once it is accepted, the file is known to read with `options`."""

    def __init__(
        self, path: Path, survey: Survey, options: HorizonOptions, jobs: Jobs, parent: QWidget | None = None
    ) -> None:
        super().__init__(path.name, jobs, self._read, parent)
        self.path, self.survey, self.options = path, survey, options
        self.form = HorizonForm(survey, options)
        self.map = Canvas()
        self.map.setToolTip(tip("The horizon on the survey, read as chosen on the left. Holes are blank."))
        self.text = configured(QPlainTextEdit(), readOnly=True, tabChangesFocus=True)
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setToolTip(tip("The first lines of the file, as they are written."))
        self.assumed = configured(QListWidget(), wordWrap=True, spacing=3)
        self.assumed.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.assumed.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.assumed.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.assumed.setToolTip(tip("How the file was understood. This stays listed in the survey browser."))
        self._lay_out()
        self.form.edited.connect(self.edited)
        self.reset_button.clicked.connect(self._reset)
        self.heading.setText("Reading the file…")
        self.refresh()

    def _lay_out(self) -> None:
        left, middle, right = QVBoxLayout(), QVBoxLayout(), QVBoxLayout()
        top, body = QHBoxLayout(), QHBoxLayout()
        left.addWidget(self.form)
        left.addWidget(self.busy)
        left.addStretch()
        middle.addWidget(label("What was assumed", "title"))
        middle.addWidget(self.assumed)
        top.addWidget(self.map, 2)
        top.addLayout(middle, 1)
        right.addLayout(top, 5)
        right.addWidget(label("Start of the file", "title"))
        right.addWidget(self.text, 2)
        body.addLayout(left)
        body.addSpacing(6)
        body.addLayout(right, 1)
        self.set_body(body)

    def _reset(self) -> None:
        self.form.set_options(HorizonOptions())
        self.edited()

    def _read(self) -> None:
        path, survey, options = self.path, self.survey, self.form.options()
        self.inspect(
            lambda task: inspect(path, survey, options, task),
            lambda found: self._show(options, found),
            lambda why: self._show(options, HorizonInspection(why, self.text.toPlainText())),
        )

    def _show(self, options: HorizonOptions, found: HorizonInspection) -> None:
        if self.text.toPlainText() != found.text:
            self.text.setPlainText(found.text)
        doubts = list(dict.fromkeys(doubt for horizon in found.horizons for doubt in horizon.doubts))
        self.assumed.clear()
        for sentence in dict.fromkeys([*found.assumed, *doubts]):
            item = QListWidgetItem(sentence, self.assumed)
            if sentence in doubts:
                item.setForeground(QColor(theme.current().warning))
        if found.spec is None:
            self.say("This file cannot be read as it is", [found.problem], ready=False)
            self.map.show_message("No map until the file can be read.")
            self.form.show_detected(HorizonOptions(), [])
            return
        self.options, first = options, found.horizons[0]
        several = f" {len(found.horizons)} horizons" if len(found.horizons) > 1 else ""
        heading = "Please check how this file is read" if doubts else f"Ready to open{several}"
        self.say(heading, doubts[:_MOST_DOUBTS], ready=True)
        self.map.show_spec(found.spec)
        self.form.show_detected(first.used, [horizon.name for horizon in found.horizons])
