"""The atlas, its finds and its leads as captures, one for each slide."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from tfgui.interpret.atlas.contents import FORMS, Atlas
from tfgui.interpret.surfaces import z_text
from tfgui.project.captures import capture_of
from tfgui.project.model import Capture, Project
from tfgui.project.view_atlas import EDGES, PANE, across, lead_fields, level_fields
from tfgui.survey import Survey

if TYPE_CHECKING:  # kept off the start-up path
    from tfgui.interpret.leads import Lead

NOTHING = "Nothing stands out"

_ROOM = 50  # traces across, that a wide channel needs to stand out in
_AROUND = 70  # samples above and below that a slide's section shows


def time_text(survey: Survey, time: float) -> str:
    """Give a time to the nearest millisecond, or a depth to the nearest metre or foot."""
    scale = survey.domain.z_scale
    return z_text(survey.domain, round(time * scale) / scale)


def nothing_text(atlas: Atlas | None) -> str:
    """Say that there is no find, and why if the area is too small to tell."""
    top, bottom, left, right = atlas.box if atlas else (0, _ROOM, 0, _ROOM)
    return NOTHING + ", but the area is too narrow to tell a wide channel" * (
        min(bottom - top, right - left) < _ROOM
    )


def strength(score: float) -> str:
    return "strong" if score >= 50 else "clear" if score >= 20 else "faint"


def level_title(survey: Survey, atlas: Atlas, index: int) -> str:
    at = time_text(survey, atlas.seeds[index][2])
    if rank := atlas.rank_of(index):
        return f"Find {rank}: {FORMS[atlas.finds[rank - 1].form].lower()}, near {at}"
    return f"Layer near {at}"


def level_caption(survey: Survey, atlas: Atlas, index: int) -> str:
    if not (rank := atlas.rank_of(index)):
        return ""
    inline, crossline, time = (find := atlas.finds[rank - 1]).place
    return (
        f"A {strength(find.score)} find, with a score of {find.score:.0f}. It is strongest at "
        f"{survey.line_label.lower()} {inline}, {survey.trace_label.lower()} {crossline}, "
        f"{time_text(survey, time)}."
    )


def atlas_captures(
    project: Project,
    survey: Survey,
    atlas: Atlas | None,
    levels: Iterable[int],
    leads: Sequence[tuple[int, "Lead"]],
) -> list[Capture]:
    """Capture the whole sheet, then these levels of it, then the leads, each of which comes with its rank."""
    view = project.view.but(zoom={}, flatten=False, above=0.0, below=0.0)

    def capture(fields: dict[str, Any], title: str, caption: str) -> Capture:
        ends = np.clip(fields["cursor"] + np.array([-_AROUND, _AROUND]) * survey.dt, *survey.times[[0, -1]])
        zoom = (
            {"time": tuple((ends * survey.domain.z_scale).tolist())} if survey.n_samples > 3 * _AROUND else {}
        )
        seen = project.but(view=view.but(zoom=zoom, **fields))
        if survey.kind != "3d":
            return capture_of(seen, "section", title).but(caption=caption)
        return capture_of(seen, "map", title, "map and section").but(caption=caption)

    sheet = capture_of(project.but(view=view), PANE, "")
    captures = [sheet if (atlas and atlas.finds) or leads else sheet.but(caption=f"{nothing_text(atlas)}.")]
    for index in levels if atlas else ():
        assert atlas
        fields = level_fields(view, atlas, index) | {
            "map_shows": "blend",
            "edges": view.edges or EDGES,
            "leads": False,
        }
        if rank := atlas.rank_of(index):
            fields["direction"] = across(atlas.finds[rank - 1])
        captures.append(
            capture(fields, level_title(survey, atlas, index), level_caption(survey, atlas, index))
        )
    for rank, lead in leads:
        evidence = ".  ".join(f"{heading}: {text}" for heading, text in lead.evidence(survey.domain).items())
        fields = lead_fields(view, survey, lead) | {"map_shows": "envelope"}
        captures.append(
            capture(fields, f"Lead {rank}: bright spot at {time_text(survey, lead.time)}", f"{evidence}.")
        )
    return captures
