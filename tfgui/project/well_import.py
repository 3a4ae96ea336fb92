"""Sorting well files, in any order and any number of drops, into a project's wells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from tfgui import limits
from tfgui.errors import Refusal
from tfgui.progress import Progress, silent
from tfgui.project.model import Project
from tfgui.project.well_item import WellEntry, WellFile
from tfgui.wells import FileOptions, Part, Question, Reference, build_well, group_parts
from tfgui.wells.well_names import is_nameless


@dataclass
class Imported:
    wells: list[WellEntry] = field(default_factory=list)  # those that are new or have changed
    problems: list[str] = field(default_factory=list)
    unread: list[Path] = field(default_factory=list)  # the files that were refused


def reference_of(project: Project) -> Reference:
    """Return the coordinate system and the seismic datum that the project's wells are read with."""
    return Reference(
        epsg=project.epsg, datum=project.datum, replacement_velocity=project.replacement_velocity
    )


def import_wells(
    paths: Sequence[Path],
    survey_id: str,
    present: Sequence[WellEntry] = (),
    answers: Mapping[Path, FileOptions] | None = None,
    progress: Progress = silent,
    reference: Reference | None = None,
) -> Imported:
    """Sort files into new and existing wells. A bad file does not stop the rest.

    After a `Question`, call again with its answer among `answers`.
    """
    result, answers = Imported(), dict(answers or {})
    for entry in present:
        for source in entry.sources:
            answers.setdefault(source.path, source.options)
    loose: list[Part] = []
    shared = set()  # the files of several wells
    for index, path in enumerate(dict.fromkeys(paths)):
        progress(0.7 * index / len(paths))
        try:
            parts = WellFile(path=path, options=answers.get(path, FileOptions())).parts()
        except Question:
            raise
        except Refusal as error:
            result.problems.append(str(error))
            result.unread.append(path)
            continue
        loose += parts
        shared |= {path} if len({part.well for part in parts}) > 1 else set()

    fresh = {part.source.path for part in loose}
    known: dict[str, list[Part]] = {}
    entries: dict[str, WellEntry] = {}
    unnamed: dict[Part, WellEntry] = {}  # of wells that are only called after a file such as "tops.txt"
    for entry in (each for each in present if each.well and each.sources):
        progress(0.7)
        held = [each.but(options=answers[each.path]) for each in entry.sources if each.path not in fresh]
        parts = [part for source in held for part in source.parts()]
        shared |= {source.path for source in held if source.well}
        assert entry.well
        if parts and all(map(is_nameless, parts)):
            unnamed |= dict.fromkeys(parts, entry)
        else:
            name = next((part.well for part in parts if part.well), entry.well.name)
            name = entry.id if name in known else name
            known[name], entries[name] = parts, entry

    groups = group_parts([*loose, *unnamed], known)
    limits.check_count(len(groups), limits.WELLS, "wells")
    owners = {
        source.path: entry for entry in reversed(present) for source in entry.sources if not source.well
    }
    unnamed_ids = {entry.id for entry in unnamed.values()}
    for index, (name, parts) in enumerate(groups.items()):
        progress(0.7 + 0.3 * index / len(groups))
        if not any(part.source.path in fresh for part in parts):
            continue
        again = (owners[part.source.path] for part in parts if part.source.path in owners)
        entry = entries.get(name) or next(again, None) or WellEntry(name=name, survey=survey_id)
        reference = reference or entry.reference
        if entry.id in unnamed_ids and entry.well and entry.name == entry.well.name:
            entry = entry.but(name=name)
        sources = {
            part.source.path: WellFile(
                path=part.source.path,
                options=part.source.options,
                well=part.well if part.source.path in shared else None,
            )
            for part in parts
        }
        try:
            well = build_well(name if name != entry.id else entry.name, parts, entry.options, reference)
        except Question:
            raise
        except Refusal as error:
            result.problems.append(f"{entry.name}: {error}")
        else:
            result.wells.append(
                entry.but(sources=tuple(sources.values()), reference=reference).with_well(well)
            )
    return result
