"""The words by which files name their columns and units, and what they say in their remarks."""

import re

from tfgui.wells.files.well_part import Part

_KB = "(r?kb|rt|df|brt)"
ROLES = {
    "md": rf"(top)?(md{_KB}?|m?mdepth|meas(ured)?depth|ahd|dept|depthmd{_KB}?|mddepth|topt)(top)?",
    "tvdss": r"(depth)?(tvd(ss|b?msl|sd|srd|subsea)|sstvd|ss|subsea(depth)?|z|ztvdss|depthss)",
    "tvd": rf"(depth)?(tvd{_KB}?|(true)?vert(ical)?depth)",
    "depth": r"(top)?depth(top)?",
    "time": r"(tcorr|vertical)?(twt{1,2}|owt{1,2}|(two|one|1|2)way(travel)?(time)?|time|chks|checkshots?)"
    r"(picked|auto|twt|owt|corr)?",
    "inclination": r"inc|incl|inclination|dev|devi|deviation|angle|drift",
    "azimuth": r"az|(grid|true)?azi[a-z]*|hazi",
    "x": r"(surface|utm|wellhead|head|map)?(x|easting)(coord(inate)?|utm)?|utme(ast)?",
    "y": r"(surface|utm|wellhead|head|map)?(y|northing)(coord(inate)?|utm)?|utmn(orth)?",
    "east": r"east|dx|ew|xoffset|eastoffset",
    "north": r"north|dy|ns|yoffset|northoffset",
    "well": r"well(bore)?(name|id|identifier)?|borehole",
    "top": r"(well)?(tops?|picks?|markers?|surface|horizon|formation|fm|zone)(top)?(name)?|topn",
    "name": r"name",
    "kb": rf"e?{_KB}(elev(ation)?)?|kellybushing|(well)?datum(value|elevation)?|elev(ation)?",
    "seismic": r"i(n)?line|(x|cross)line|il|xl|cdp|trace|shotpoint|shape",
}
_UNITS = {
    "m": "m|meters?|metres?|м|метер|метр",
    "ft": "f|ft|feet|foot|ftus|usft",
    "ms": "ms|msecs?|milliseconds?",
    "s": "s|secs?|seconds?",
}
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_NUMBER = r"(-?\d+(?:[.,]\d+)?)"
_LENGTH = r"(met(?:er|re)s?|feet|ftus|ft|m)\b"


def unit_of(word: str, *among: str) -> str | None:
    """Which of these units the word spells."""
    return next((unit for unit in among if re.fullmatch(_UNITS[unit], word.strip(" .()[]").lower())), None)


def name_and_unit(heading: str) -> tuple[str, str]:
    """'MD (ft)', 'MD[ft]' and 'MD_ft' all give 'MD' and 'ft'."""
    if bracket := _BRACKETS.search(heading):
        words = re.split(r"[\s,]+", bracket[1])
        unit = next((word for word in words if unit_of(word, *_UNITS)), bracket[1])
        return _BRACKETS.sub("", heading).strip(" #"), unit.strip()
    if ending := re.fullmatch(r"(.+?)[\s_,/]+(?:in )?(m|ft|feet|met(?:er|re)s|ms|s|sec|deg)", heading, re.I):
        return ending[1], ending[2]
    return heading.strip(" #"), ""


def role_of(heading: str) -> str | None:
    word = re.sub(r"[\W_]", "", name_and_unit(heading)[0].lower())
    role = next((role for role, pattern in ROLES.items() if re.fullmatch(pattern, word)), None)
    return (depth_kind(heading) or role) if role in ("depth", "tvd") else role


def _only(text: str, **patterns: str) -> str | None:
    found = [key for key, pattern in patterns.items() if re.search(pattern, text.replace("_", " "), re.I)]
    return found[0] if len(found) == 1 else None


def time_kind(text: str) -> str | None:
    return _only(text, twt=r"\btwt|\b(two|2).?way", owt=r"\bowt|\b(one|1).?way")


def depth_kind(text: str) -> str | None:
    if re.search(r"\b(md|measured depth)", text, re.I):
        return None if re.search(r"tvd|vertical depth", text, re.I) else "md"
    return _only(text, tvdss=r"tvd.?ss|sub.?sea|(from|below) (msl|(mean )?sea level)") or _only(
        text, tvd="tvd"
    )


def _after(label: str, value: str, text: str) -> re.Match[str] | None:
    return re.search(rf"(?<![a-z])(?:{label})[ \t]*[:=]?[ \t]*{value}", text, re.I | re.M)


def head_in(text: str) -> tuple[tuple[float, float], str | None] | None:
    """X and Y, and their unit if it is given, from words like 'X = 606554 Y = 6080126'."""
    x, y = (
        _after(rf"(?:{axis})(?:.coordinate)?[ \t]*[:=]", rf"{_NUMBER}[ (]*(?:{_LENGTH})?", text)
        for axis in ("x|easting", "y|northing")
    )
    if not (x and y):
        return None
    return (float(x[1].replace(",", ".")), float(y[1].replace(",", "."))), unit_of(x[2] or "", "m", "ft")


def read_remarks(part: Part, text: str) -> None:
    """Fill in what the columns left open from the lines above and below them."""
    units = r"units? in depth|depth units?|depths?(?: \(.*\))? (?:are |given )*in|data is in|^\W*units?"
    if found := _after(units, _LENGTH, text):
        part.depth_unit = part.depth_unit or unit_of(found[1], "m", "ft")
    if found := _after(r"units? in time|time units?|times? (?:are )?in|[ot]wt in", r"(\w+)", text):
        part.time_unit = part.time_unit or unit_of(found[1], "ms", "s")
    if found := _after("unit in x and y direction", _LENGTH, text):
        part.xy_unit = part.xy_unit or unit_of(found[1], "m", "ft")
    if found := _after(
        r"^\W*well(?:(?: name)?[ \t]*[:=]| (?!trace|head|datum|type|top|path|name))", r"(\S.*)", text
    ):
        part.well = part.well or re.split(r"\t|\s{2,}", found[1].strip())[0]
    if head := head_in(text):
        part.head, part.xy_unit = head[0], part.xy_unit or head[1]
    datum = r"well datum \(.*\)|(?:e?r?kb|kelly bushing)(?: elevation)?"
    above = re.search(rf"datum.*?{_NUMBER} ?{_LENGTH} above (?:mean sea|msl)", text, re.I)
    if found := above or _after(datum, rf"{_NUMBER}[ (]*(?:{_LENGTH})?", text):
        part.kb, part.height_unit = float(found[1].replace(",", ".")), unit_of(found[2] or "", "m", "ft")
    part.time_kind = part.time_kind or time_kind(text)
    if "depth" in part.columns and (kind := depth_kind(text)):
        part.columns.setdefault(kind, part.columns.pop("depth"))
