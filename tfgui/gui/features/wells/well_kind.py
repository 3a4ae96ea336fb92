"""Wells in the browser."""

from functools import partial

from PySide6.QtWidgets import QWidget

from tfgui.gui.core.actions import Action, no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import button
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.core.state import State
from tfgui.gui.core.theme import icon
from tfgui.gui.features.wells.tie_pane import no_tie, show_tie
from tfgui.gui.features.wells.well_navigation import SECTION, go_to_well
from tfgui.gui.features.wells.well_opening import choose_table, choose_wells, why_unseen
from tfgui.gui.features.wells.well_overlays import well_in_3d, well_on_map, well_on_section
from tfgui.gui.features.wells.well_settings import ask_settings
from tfgui.gui.plots.item_kind import ItemKind, Table
from tfgui.project.model import find
from tfgui.project.well_item import WellEntry

IMPORT = Action(
    "Import wells…",
    choose_wells,
    "Logs, deviation surveys, checkshots, tops and well heads; or drop them on the window",
    disabled_reason=no_survey,
)
IMPORT_TABLE = Action(
    "Import well table…",
    choose_table,
    "Any text table or spreadsheet, with a preview in which to say what each column is",
    disabled_reason=no_survey,
)


def _facts(entry: WellEntry, context: RenderContext) -> Table:
    if (well := entry.well) is None:
        return [("Files", "not read: locate them, or see Well settings")]
    facts = [("Hidden", why)] if (why := why_unseen(entry, context.survey)) else []
    if well.lines:
        facts += zip(("Inline", "Crossline"), (f"{each:g}" for each in well.lines), strict=True)
    elif well.head:
        facts += zip("XY", (f"{each:.1f}" for each in well.head), strict=True)
    facts += [("KB", f"{well.kb:.1f} m"), ("Length", f"{well.bottom:,.0f} m")]
    if well.time_depth:
        facts.append(("Times", f"to {well.time_at(well.bottom) * 1000:.0f} ms, by {well.time_depth.source}"))
    if entry.options.shift:
        facts.append(("Shift", f"{entry.options.shift * 1000:+.1f} ms"))
    return [*facts, ("Logs", str(len(well.logs) or "none")), ("Tops", str(len(well.tops) or "none"))]


def _notes_button(app: App) -> QWidget:
    """Make the button under a well's facts that counts its doubts, and opens them where there is room."""

    def chosen(state: State) -> WellEntry | None:
        return find(state.project.wells, state.selected)

    def count(state: State) -> int | None:
        entry = chosen(state)
        return len(entry.well.doubts if entry.well else ()) if entry and entry.sources else None

    def show(doubts: int | None) -> None:
        widget.setText(f"{doubts} to check…" if doubts else "How it was read…")
        widget.setIcon(icon("alert-outline" if doubts else "text-box-outline"))
        widget.setEnabled(doubts is not None)

    hint = "How the well's files were read, what to check, and the settings that change it"
    widget = button("text-box-outline", hint, lambda: ask_settings(app, app.state.selected or ""), "Notes")
    app.state.watch(count, show)
    return widget


def _show(app: App, entry: WellEntry) -> None:
    go_to_well(app, entry)
    app.raised.emit("section")


def _actions(entry: WellEntry) -> list[Action]:
    sonic = "" if entry.well and entry.well.velocity else "This well has no sonic log"
    return [
        Action("Go to", partial(_show, entry=entry)),
        Action(
            "Tie",
            partial(show_tie, entry=entry),
            icon="sine-wave",
            disabled_reason=lambda s: sonic or no_tie(s),
        ),
        SECTION,
        Action(
            "Well settings…",
            partial(ask_settings, well_id=entry.id),
            "Position, KB, start time, units, and the log on sections",
            disabled_reason=lambda _: (
                "" if entry.sources else "This well came from a capture, and has no files"
            ),
        ),
    ]


WELLS = ItemKind[WellEntry](
    "Wells",
    lambda _: "tower-fire",
    _facts,
    _show,
    _actions,
    panel=_notes_button,
    on_map=well_on_map,
    on_section=well_on_section,
    in_3d=well_in_3d,
    z_order=3,
)
