"""What the lines above and below a table say: the well's name, place, heights, north and units."""

import re
from collections.abc import Iterator

from tfgui.text.number_cells import parse_number
from tfgui.wells.files.headings import depth_kind, north_of, role_of, time_kind, zero_of
from tfgui.wells.files.unit_words import ANGLES, LENGTHS, signed_degrees, unit_of
from tfgui.wells.files.well_part import NULLS, Part

_NUMBER = r"([-+]?\d{1,3}(?:[ ,.']\d{3}(?!\d))+(?:[.,]\d+)?|[-+]?\d+(?:[.,]\d+)?)"
_LENGTH = r"(met(?:er|re)s?|feet|ftus|usft|ft|m|f)(?![a-z])"
_HEIGHT = (
    r"(?:[ _-]*(?:elev(?:ation|\.)?|height|level|(?:above |to |from )?a?msl|above (?:mean )?sea level))*"
)
_COORDINATE = r"(?:[ _-]?(?:coord(?:inate)?|loc(?:ation)?|utm))?"
_LABELS = {
    "x": rf"(?:x|easting|(?:surface|utm|map|grid) ?(?:e/?w|east|e)){_COORDINATE}",
    "y": rf"(?:y|northing|(?:surface|utm|map|grid) ?(?:n/?s|north|n)){_COORDINATE}",
    "kb": r"(?:e?r?kbe?|k\.b\.|kelly bushing|rte?|rotary table|dfe?|(?:drill|derrick|rig) floor|well datum"
    rf"|(?<!seismic )(?<!seismic reference )(?<!time )(?<!permanent )"
    rf"(?:depth |tvd |md )?(?:reference|datum) (?=elev|height)){_HEIGHT}",
    "ground": rf"(?:e?gle?|g\.l\.|ground){_HEIGHT}",
    "water": "water depth",
    "datum": rf"(?:srd|seismic (?:reference )?datum|time datum|(?:check.?shot|time.?depth) datum){_HEIGHT}",
    "elevation": "elev(?:ation)?",
    "declination": r"declination|mag\.? ?decl?\.?",
    "convergence": "convergence(?: angle)?",
}
_VALUES = {
    name: re.compile(
        rf"(?<![a-z/-])(?:{label})(?![a-z])[ \t]*(?:[(\[]([^)\]\n]*)[)\]])?(?:[ \t:=@]|\bis\b|\bat\b|\bof\b)*"
        rf"{_NUMBER}(?![\d/])[ \t(\[°]*(?:{_LENGTH}|([EW])(?:ast|est)?\b)?",
        re.I,
    )
    for name, label in _LABELS.items()
}
_ELSEWHERE = re.compile(
    r"bottom|\bbhl?\b|target|\btd\b|tie|false|origin|offset|local|source|shot|central", re.I
)
_TITLE = re.compile(
    r"[\W_]*(?:[a-z ]{1,40} (?:for|of) (?=well))?"
    r"""(well ?bore|borehole|well|uwi|api)[ _]?(?:name|id|no\.|number)?"""
    r""""?(\s*[:=][\s,;"]*|\s*[,;\t]+| +)(.*)""",
    re.I,
)
_NO_NAME = re.compile(
    r"(trace|heads?|datum|type|tops?|path|name|picks?|markers?|logs?|survey|report|data|header|info\w*|list"
    r"|location|position|coordinates|deviation|plan\w*|status|symbol|elevation|depth|velocity|is|was)\b",
    re.I,
)


def well_title(line: str) -> tuple[str, str] | None:
    """Return the label ("wellbore", "well" or "uwi") and the name in a line such as 'Well: K-4'."""
    if not (found := _TITLE.fullmatch(line[:300].rstrip())):
        return None
    cells = [cell.strip(" '\"") for cell in re.split(r"\t|\s{2,}|[,;]", found[3]) if cell.strip(" '\"")]
    if not cells or cells[0].endswith(":"):
        return None
    name, label = cells[0], found[1].lower().replace(" ", "")
    if not re.search("[:=]", found[2]):
        prose = _NO_NAME.match(name) or (len(name.split()) > 2 and not re.search(r"\d", name))
        if len(cells) > 1 or prose or role_of(name) or sum(bool(role_of(w)) for w in name.split()[1:]):
            return None
        if found[2].strip(" ") == "" and len(name) < 3 and label == "well":  # "Well 7" is all of its name
            name = f"{found[1]} {name}"
    return {"borehole": "wellbore", "api": "uwi"}.get(label, label), name


def _values(name: str, text: str, decimal: str = ".") -> Iterator[tuple[float, str | None]]:
    """Yield each number that has this label, with its unit, unless it is of some other point."""
    for found in _VALUES[name].finditer(text):
        before = re.split(r"[\d\n\t]", text[max(found.start() - 30, 0) : found.start()])[-1]
        marks = (decimal, "." if decimal == "," else ",")
        value = next((v for mark in marks if (v := parse_number(found[2], mark)) is not None), None)
        if value is None or value in NULLS or _ELSEWHERE.search(before):
            continue
        if name == "elevation" and re.search(r"[a-z]", before, re.I):
            continue
        words = [found[3] or "", *re.split(r"[\s,]+", found[1] or "")]
        unit = next(filter(None, (unit_of(word, "m", "ft") for word in words)), None)
        yield -value if (found[4] or "").upper() == "W" else value, unit


def is_label(line: str) -> bool:
    """Whether a line gives one fact, as 'KB, 25' does, and so is no row of a table."""
    line = re.sub(r'[,;"]+(?!\d)|(?<!\d)[,;"]+', "\t", line[:300]).strip("#!%/ \t")
    if re.match(r"[^\W\d][^\t]*?[:=](\s|$)", line):
        return True
    return any((found := each.match(line)) and len(line) - found.end() < 3 for each in _VALUES.values())


def head_in(text: str, decimal: str = ".") -> tuple[tuple[float, float], str | None] | None:
    """Find X and Y, and their unit if it is given, in words like 'X = 606554 Y = 6080126'."""
    x, y = (next(_values(axis, text, decimal), None) for axis in "xy")
    if not (x and y) and (
        suffixed := re.search(r"(\d{5,}\.?\d*) ?(m|ft)? ?E\W+(\d{5,}\.?\d*) ?(?:m|ft)? ?N\b", text)
    ):
        return (float(suffixed[1]), float(suffixed[3])), suffixed[2]
    return ((x[0], y[0]), x[1] or y[1]) if x and y and (x[0] or y[0]) else None


def lonlat_in(text: str) -> tuple[float, float] | None:
    """Find a longitude and a latitude in words like 'Latitude: 58° 26' 9.2 N'."""
    angle = r"""([-+NSEW]? ?\d[\d.,°º'′"″:/ ]*(?:[NSEW]\b)?)"""
    found = []
    for label in ("lon(?:g(?:itude)?)?", "lat(?:itude)?"):
        each = re.finditer(rf"([^\n\t\d]{{0,20}})\b{label}\b(?: ?[(\[].*?[)\]])?[ \t:=.]*{angle}", text, re.I)
        cell = next((one[2] for one in each if not _ELSEWHERE.search(one[1])), "")
        found.append(signed_degrees(cell.strip(" ,/")))
    return (found[0], found[1]) if found[0] and found[1] and abs(found[1]) <= 90 else None


def _after(label: str, value: str, text: str) -> str:
    found = re.search(rf"(?<![a-z])(?:{label})[ \t]*[:=]?[ \t]*{value}", text, re.I | re.M)
    return found[1] if found else ""


def read_units(part: Part, text: str) -> str | None:
    """Fill in the units that the headings left open. Return that of the depths, which may be any length."""
    word = r"[(\[]?(?!in\b)([a-z]+)"
    depths = (
        r"units? in depth|depth units?|depths?(?: \(.*\))? (?:are |is |given )*in|data is in|^\W*units?"
        r"|(?:all )?(?:values|lengths|measurements) (?:are )?in"
    )
    times = _after(r"units? in time|time units?|times? (?:are |given )*in|[ot]wt in", word, text)
    part.time_unit = (
        part.time_unit or unit_of(times, "ms", "s") or ("ms" if "petrel" in text.lower() else None)
    )
    part.time_kind = part.time_kind or time_kind(text)
    across = _after(r"unit in x and y direction|(?:xy|map|coordinate|horizontal) units?", word, text)
    part.xy_unit = part.xy_unit or unit_of(across, "m", "ft")
    if unit := unit_of(_after(r"dx dy are given in \w+ north in", word, text), *LENGTHS):
        part.units = {"east": unit, "north": unit} | part.units
    if unit := unit_of(_after(r"angles? (?:are |given )*in|angle units?", word, text), *ANGLES):
        part.units = {"inclination": unit, "azimuth": unit} | part.units
    return unit_of(_after(depths, word, text), *LENGTHS)


def stated_depth_kind(text: str) -> str | None:
    """Return the role of a column that is only headed 'Depth', if the remarks tell it."""
    if re.search(r"(depths?|tvd)[^\n]{0,25}(below|from|relative to) (the )?(srd|seismic)", text, re.I):
        return "tvdsd"
    return depth_kind(text)


def read_labels(part: Part, text: str, decimal: str = ".") -> None:
    """Fill in the well's name, place, heights and north."""
    titles = dict(reversed([title for line in text.splitlines() if (title := well_title(line))]))
    own = titles.get("wellbore", "")
    if "well" in titles and (not re.search(r"\d", own) or re.match(r"wellbore|st ?\d|original", own, re.I)):
        own = titles["well"]  # "Wellbore #1" and "OH" name no well
    part.well = part.well or own or titles.get("uwi")
    part.aliases += (titles["uwi"],) if "uwi" in titles else ()
    if head := head_in(text, decimal):
        part.head, part.xy_unit = head[0], part.xy_unit or head[1]
    part.lonlat = lonlat_in(text)
    part.geodetic_datum = _after("geo(?:detic)? datum", r"(\S.*)", text)
    _read_heights(part, text, decimal)

    said = _after(
        r"north ref(?:erence)?\.?|azimuths? (?:ref(?:erence)?|type|north)|north type", r"(.{1,30})", text
    )
    said = said or _after(r"azimuths?[a-z ]{0,25}?", r"((?:true|grid|magnetic)(?: north)?)\b", text)
    part.north = part.north or north_of(re.split(r"\t|\s{2,}", said.strip())[0])
    part.declination, part.convergence = (
        next(_values(name, text, decimal), (None,))[0] for name in ("declination", "convergence")
    )


def _read_heights(part: Part, text: str, decimal: str) -> None:
    if part.kind == "checkshots":  # whose plain "datum" is that of their times
        text = re.sub(r"(?im)(^\W*|\t)datum\b(?![^\n]*\b(kb|rt|df)\b)", r"\1Seismic datum", text)
    found = {
        name: list(_values(name, text, decimal)) for name in ("kb", "ground", "water", "datum", "elevation")
    }
    # As in "Datum: RT, 25 m above mean sea level" and "TVD reference: WELL @ 25.0m".
    for pattern in (
        rf"^(?!.*(?:seismic|srd)).*?datum.*?(?<![#\d]){_NUMBER} ?{_LENGTH} above (?:mean sea|msl)",
        rf"(?:tvd|md) reference[^\n@]*@ ?{_NUMBER} ?{_LENGTH}",
        rf"datum name[^\n(]*\({_NUMBER} ?{_LENGTH}\)",
    ):
        if (each := re.search(pattern, text, re.I | re.M)) and (value := parse_number(each[1], decimal)):
            found["kb"].append((value, unit_of(each[2], "m", "ft")))
    found["ground"] += [(-abs(value), unit) for value, unit in found["water"] if value]
    if not found["kb"] and not found["ground"] and found["elevation"]:
        found["kb"] = found["elevation"]
        part.say("its elevation is taken as that of the KB, though it may be the ground's.", True)
    for name in ("kb", "ground", "datum"):
        for value, unit in found[name][:1]:
            setattr(part, name, value)
            part.units |= {name: unit} if unit else {}
    heights = [value * LENGTHS[unit or part.depth_unit or "m"] for value, unit in found["kb"]]
    if heights and max(heights) - min(heights) > 1:
        part.say(
            f"it gives the KB as both {min(heights):.2f} and {max(heights):.2f} m; the first is used.", True
        )
    if part.datum is None and re.search(
        r"(srd|seismic (reference )?datum)\W+(is )?(m?sl|(mean )?sea)", text, re.I
    ):
        part.datum = 0.0
    said = _after(
        r"(?:depths?|md)(?: are| is)?(?: measured)? (?:from|below)|(?:depth|md) ref(?:erence)?",
        "(.{2,20})",
        text,
    )
    if zero_of(said) == "ground" or re.search(r"well datum \(gl", text, re.I):
        part.depths_from = part.depths_from or "ground"
        if part.ground is not None and not re.search(r"well datum \(gl", text, re.I):
            part.kb, part.units = None, {name: unit for name, unit in part.units.items() if name != "kb"}
