"""Figures and reports for the command line, with no window."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QEvent

from tfgui.errors import InputError
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.report.figure_files import Size, save_figure
from tfgui.gui.features.report.figure_renderer import FigureRenderer
from tfgui.gui.features.report.report_builder import ReportBuilder
from tfgui.gui.features.report.report_writer import write_report
from tfgui.interpret.cache import Cache
from tfgui.notes import note
from tfgui.progress import Progress, part
from tfgui.project.captures import as_captured
from tfgui.project.model import Project
from tfgui.project.sources import Opened, open_data
from tfgui.project.store import load_project
from tfgui.project.view import PaneName
from tfgui.survey import Survey


@contextmanager
def _collecting_here() -> Iterator[None]:
    """Suspend garbage collection, which on another thread would destroy this thread's Qt objects."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if was_enabled:
            gc.enable()


@_collecting_here()
def save_view(project: Project, survey: Survey, cache: Cache, pane: PaneName, output: Path) -> None:
    size = Size()
    figure = FigureRenderer().view(RenderContext(project, survey, cache), pane, size.format())
    save_figure(figure, size, output, [survey.path])


@_collecting_here()
def save_report(project: Path, output: Path, progress: Progress, template: Path | None = None) -> None:
    saved = load_project(project)
    if not saved.captures:
        raise InputError(
            f"{project.name} has no captures. Open it, press C on each view to report, and save."
        )
    data = open_data(saved, part(progress, 0, 0.1))
    for capture in data.project.captures:
        seen = as_captured(data.project, capture)
        unread = [each.id for each in seen.here(seen.drawn) if each.unread]
        for needed in (seen.view.survey, *unread):
            if needed in data.problems:
                raise data.problems[needed]
    for said in (changes := (*data.changes.values(), *data.notes)):
        note(said)
    builder = ReportBuilder(data.project, data.opened, Cache(), changes)
    write_report(builder, output, FigureRenderer(part(progress, 0.1, 1)), template)


@_collecting_here()
def save_deck(
    project: Project,
    opened: Mapping[str, Opened],
    cache: Cache,
    output: Path,
    progress: Progress,
    template: Path | None = None,
) -> None:
    write_report(ReportBuilder(project, opened, cache), output, FigureRenderer(progress), template)
