"""`tfgui scan`: the atlas of a survey as one sheet, as slides of its finds and leads, or as their table."""

import csv
import io
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from tfgui.atomic import refuse_overwriting, write_text
from tfgui.cli.flag_types import add_output, add_scheduler, check_ending, numbers
from tfgui.cli.input_flags import add_survey, read_survey, tell_assumptions
from tfgui.cli.report import add_template, check_template
from tfgui.cli.terminal import Terminal
from tfgui.errors import InputError, Refusal
from tfgui.interpret.atlas.contents import FORMS, Find
from tfgui.interpret.cache import Cache
from tfgui.interpret.leads import Lead
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.notes import gathered
from tfgui.project.atlas_slides import atlas_captures, nothing_text
from tfgui.project.model import Project, SurveyEntry
from tfgui.project.opening_view import first_view
from tfgui.project.sources import Opened
from tfgui.project.view import AtlasScope
from tfgui.project.view_atlas import PANE, atlas_for, leads_for
from tfgui.survey import Survey


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE -o OUT [options]"
    add_output(
        parser, "OUT", "a .png sheet, a .pdf or .pptx with a page for each find and lead, or a .csv table"
    )
    parser.add_argument("--between", type=numbers, metavar="MS,MS", help="only the levels in this interval")
    parser.add_argument(
        "--polygon", type=numbers, metavar="IL,XL,IL,XL,...", help="only the traces inside these corners"
    )
    add_template(parser)
    add_scheduler(parser)
    add_survey(parser)


def run(arguments: Namespace, terminal: Terminal) -> None:
    output = arguments.output
    check_ending(output, ".png", ".pdf", ".pptx", ".csv")
    check_template(arguments)
    inputs = [each for each in (arguments.file, arguments.template) if each]
    refuse_overwriting(output, inputs)
    for needed in (output.parent, *inputs[1:]):  # a scan can take long, so say it now
        if not needed.exists():
            raise InputError(f"Cannot write {output}: {needed} does not exist.")
    survey = read_survey(arguments, terminal)
    opened, cache, atlas = Opened(survey, survey_spectrum(survey)), Cache(), None
    entry = SurveyEntry(name=survey.name, path=survey.path, options=survey.options)
    view = first_view(survey, opened.spectrum).but(survey=entry.id, atlas=_scope(arguments, survey))
    project = Project(surveys=(entry,), view=view, title=f"Atlas of {survey.name}")
    with gathered() as notes:
        if survey.kind == "3d":
            with terminal.progress("Scanning the levels") as progress:
                atlas = atlas_for(project, survey, cache, progress, scheduler=arguments.scheduler)
        elif arguments.scheduler:
            terminal.warn(["A line is searched on this computer, so --scheduler is not used."])
        with terminal.progress("Looking for leads") as progress:
            unused = atlas and output.suffix.lower() == ".png"  # a volume's sheet shows none
            leads = [] if unused else leads_for(project, survey, cache, progress)
        finds = atlas.finds if atlas else ()
        if output.suffix.lower() == ".csv":
            write_text(output, _table(survey, finds, leads), inputs)
        elif output.suffix.lower() == ".png":
            from tfgui.gui.shell.for_cli import save_figure

            save_figure(project, survey, cache, PANE, output)
        else:
            from tfgui.gui.shell.for_cli import save_deck

            pages = atlas_captures(
                project, survey, atlas, [find.index for find in finds], [*enumerate(leads, 1)]
            )
            with terminal.progress("Drawing the pages") as progress:
                deck = project.but(captures=tuple(pages))
                save_deck(deck, {entry.id: opened}, cache, output, progress, arguments.template)
    terminal.warn(notes.sentences())
    if not finds and not leads:
        terminal.warn([f"{survey.name}: {nothing_text(atlas)}."])
    tell_assumptions(terminal, survey)
    terminal.say(output)


def _scope(arguments: Namespace, survey: Survey) -> AtlasScope:
    between, corners = arguments.between, arguments.polygon or []
    if between is not None and len(between) != 2:
        raise Refusal("--between takes a top and a base, such as --between 1200,1500.")
    if arguments.polygon is not None and (len(corners) < 6 or len(corners) % 2):
        raise Refusal("--polygon takes an inline and a crossline for each of three corners or more.")
    if corners and survey.kind != "3d":
        raise Refusal(f"--polygon needs a volume, which {survey.name} is not.")
    scale = survey.domain.z_scale
    return AtlasScope(
        between=(between[0] / scale, between[1] / scale) if between else None,
        polygon=tuple(zip(corners[::2], corners[1::2], strict=True)),
    )


def _table(survey: Survey, finds: Sequence[Find], leads: Sequence[Lead]) -> str:
    """Return a row for each find and lead. The place is where it is strongest."""
    domain = survey.domain
    time, level = f"{domain.z_label} ({domain.z_unit})", f"Level ({domain.z_unit})"
    colours = [f"{name} ({domain.f_unit})" for name in ("Red", "Green", "Blue")]
    headings = ["Kind", "Rank", "Form", "Score", level, survey.line_label, survey.trace_label, time]
    headings += [*("XY" if survey.geometry else ""), *colours]

    def row(kind: str, rank: int, form: str, score: float, *place: float) -> dict[str, object]:
        at, inline, crossline, z = place
        values = [kind, rank, form, f"{score:.4g}", f"{at * domain.z_scale:.0f}", inline, crossline]
        values += [f"{z * domain.z_scale:.0f}"]
        values += (
            [f"{each:.1f}" for each in survey.geometry.to_xy(inline, crossline)] if survey.geometry else []
        )
        return dict(zip(headings, values, strict=False))

    rows = [
        row("find", rank, FORMS[find.form], find.score, find.time, *find.place)
        | {name: f"{each:g}" for name, each in zip(colours, find.freqs, strict=True)}
        for rank, find in enumerate(finds, 1)
    ]
    rows += [
        row("lead", rank, "Bright spot", lead.score, lead.time, lead.inline, lead.xline, lead.time)
        | lead.evidence(domain)
        for rank, lead in enumerate(leads, 1)
    ]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys([*headings, *(name for each in rows for name in each)])))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
