"""The words by which well files name their columns, and what those say about datum and north."""

import re
from functools import lru_cache

from tfgui.wells.files.unit_words import unit_of

_KB = "(r?kb|rt|df|brt)"
_ZERO = rf"({_KB}|b?msl|nap|ss|b?gl|s?rd|sd|btdd|bml|bsf|subsea|(mean)?sealevel|(seismic(reference)?)?datum)?"
_AT = "(surface|surf|sh|shl|wh|well|wellhead|head|top|tophole|collar|map|utm|world|abs(olute)?)*"
_HEIGHT = "(elev(ation)?|height|alt(itude)?|level|a?msl|asl)"
ROLES = {
    "md": rf"(top|pick)?(md|m?mdepth|meas(ured)?depth|ahd?(depth)?|along(hole)?depth|dept|depthmd|mddepth"
    rf"|topt){_ZERO}(top)?",
    "tvdss": r"(top)?(depth)?(sstvd|ss|subsea(tvd|depth)?|z|zt?vdss|ztvd|msldepth)(top)?",
    "tvd": rf"(top)?(depth)?(tvd(epth)?|(true)?vert(ical)?depth){_ZERO}(top)?",
    "depth": rf"(top|pick|marker|formation|log|loggers?)?"
    r"(depth|tiefe|teufe|dybde|dyp|diepte|profondeur|profundidade?"
    rf"|глубина){_ZERO}(top)?",
    "time": r"(tcorr|vert(ical)?)?(twt{1,2}|owt{1,2}|(two|one|1|2)way(travel)?(time)?|(travel)?time|chks"
    r"|checkshots?|tcorr|zeit|temps|tiempo|время)(time|twt|owt|(two|one)way|s?rd|msl|datum)*",
    "inclination": r"inc|incl|inclin|in[ck]lina[a-zó]+|[sh]?dev|devi|deviation|angle|drift|neigung|угол",
    "dip": "dip",
    "azimuth": r"az|azm|azi[a-z]{0,6}|hazi?m?|dir|direction|bearing|richtung|азимут",
    "x": rf"{_AT}(x|easting|rechtswert){_AT}|(surface|utm|map)(e|east|ew)|(e|east|ew)utm",
    "y": rf"{_AT}(y|northing|hochwert){_AT}|(surface|utm|map)(n|north|ns)|(n|north|ns)utm",
    "east": r"(local|rel)?(east(west)?|dx|ew|delta[xe]|departure)|localx|locale"
    r"|(x|e|ew|east(ing)?)(off(set)?|disp(lacement)?)|offset(x|e|ew|east)",
    "north": r"(local|rel)?(north(south)?|dy|ns|delta[yn])|localy|localn"
    r"|(y|n|ns|north(ing)?)(off(set)?|disp(lacement)?)|offset(y|n|ns|north)",
    "longitude": rf"{_AT}(lon|long|longitude|lng)(dd|(dec)?deg(rees)?|wgs84|nad\d\d|ed50)?|ewde[cs]deg",
    "latitude": rf"{_AT}(lat|lati|latitude)(dd|(dec)?deg(rees)?|wgs84|nad\d\d|ed50)?|nsde[cs]deg",
    "well": r"(common)?(well(bore)?|borehole|wlb|hole)(name|label)?|bohrung|puits|pozo|brønn|скважина",
    "uwi": r"(well(bore)?|borehole|hole|site|bh)(id|identifier|no|num(ber)?)|uwi|uwbi"
    r"|api(no|num(ber)?|1[024])?|uniquewell(id|identifier)",
    "top": r"(well)?(tops?|picks?|markers?|surface|horizon|form(ation)?|fm|zone|strat(igraphic)?(unit)?"
    r"|stratigraphy|lithostrat(unit)?)(tops?)?(name)?|topn",
    "name": "name",
    "kb": rf"{_HEIGHT}?(e?{_KB}|kelly(bush(ing)?)?|rotary(table)?|(drill|derrick|rig)floor|eref"
    rf"|(well|depth)?(datum|ref(erence)?(?=e|h))){_HEIGHT}*",
    "ground": rf"{_HEIGHT}?(e?gl|gle|ground|grd|terrain){_HEIGHT}*|surface{_HEIGHT}",
    "water": r"waterdepth|wd",
    "elevation": rf"(top|collar|well)?(elev(ation)?|altitude|rl){_ZERO}",
    "seismic": r"i(n)?line|(x|cross)line|il|xl|cdp|trace|shotpoint|shape",
}
# Words that qualify a heading without changing what the column holds.
_FILLER = re.compile(
    "wlb|lsu|property|hole|borehole|survey|station|value|of|the|at|to|in|below|above|from|raw|corr|corrected"
    "|uncorrected|edited|observed|picked|auto|grid|true|mag|magnetic|tn|gn|mn|loc|location|coords?"
    "|coordinates?|pos|position|angle|receiver|geophone|calibrated|deg|degrees"
)
_NORTHS = {
    "grid": r"grid|\bgn\b|gn$",
    "true": r"true|geographic|\btn\b|tn$",
    "magnetic": r"\bmag|mag$|\bmn\b",
}
_ZEROS = {
    "sea": r"msl\b|sub ?sea|sea level|(\b|tvd|md|depth|\bm|\bft)ss\b|\bsstvd|\basl\b|\bnap\b",
    "datum": r"srd\b|seismic (reference )?datum|tvd ?sd\b|btdd",
    "ground": r"(\b|md|tvd|\bm|\bft)(b?gl|bgs|bml|bsf)\b|ground|mud ?line|sea ?(bed|floor)",
    "kb": r"kb\b|\bb?rt\b|\bdf\b|kelly|rotary|drill floor",
}
# Columns that files often have, and that a well is complete without.
_NEEDLESS = re.compile(
    r"dls|d(og)? ?leg|\bbhl?\b"
    r"|severity|\bv(ert(ical)?)?\.? ?s(ec(t(ion)?)?)?\b|build|turn|walk|tool|closure"
    r"|course|\bcl\b"
    r"|vel|\bv ?(int|avg|ave|rms)|interval|average|bottom|base|\btopb|thick|\bt[vs]t\b|obs|conf|qual"
    r"|date|year"
    r"|age\b|\bid\b|npdid|\bno\b|num|index|level|dip|used|edited|zone|symbol|total|\btd\b|missing|locked|colou?r"
    r"|station|temp|rate|^\W*$",
    re.I,
)
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_ENDING = re.compile(r"(.+?)[\s_,/]+(?:in )?([^\s_,/]+)")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{3})")


@lru_cache(4096)
def name_and_unit(heading: str) -> tuple[str, str]:
    """Split 'MD (ft)', 'MD[ft RKB]' or 'MD_ft' into 'MD' and 'ft'."""
    if brackets := _BRACKETS.findall(heading):
        words = [
            *brackets,
            *(word for each in brackets for word in re.split(r"[\s,]+", each) if word != "in"),
        ]
        unit = next((word for word in words if unit_of(word)), brackets[-1])
        return _BRACKETS.sub("", heading).strip(" #"), unit.strip()
    heading = heading.strip(" #")
    ending = None if re.fullmatch(r"\W*N\W*S", heading, re.I) else _ENDING.fullmatch(heading)
    if ending and unit_of(ending[2]) and ending[2].lower() not in ("f", "in"):
        return ending[1], ending[2]
    if glued := re.fullmatch(r"((?:MD|TVD(?:SS)?|TWT|OWT|Depth))(m|ft|ms)|(m|ft)(MD|TVD)\w*", heading):
        return glued[1] or heading[len(glued[3]) :], glued[2] or glued[3]
    return heading, ""


def _spaced(text: str) -> str:
    return re.sub(r"[\W_]+", " ", _CAMEL.sub(" ", text)).lower().strip()


@lru_cache(4096)
def role_of(heading: str) -> str | None:
    """Return the key of `ROLES` for what a column of this heading holds, or None if it is unknown."""
    words = _spaced(name_and_unit(heading[:200])[0]).split()
    spellings = ["".join(words), "".join(word for word in words if not _FILLER.fullmatch(word))]
    spellings.append(re.sub("^(dev|deviation|dir|directional)(?=..)|^log(?=top$)", "", spellings[1]))
    found = (role for word in spellings for role, pattern in ROLES.items() if re.fullmatch(pattern, word))
    role = next(found, None)
    if role == "name" and words[0] == "wlb":
        return "well"
    if role == "tvdss" and re.search("elev|upward", heading, re.I):
        return "elevation"
    return described_depth(role, heading) if role in ("depth", "tvd") else role


def described_depth(role: str, text: str) -> str:
    """Refine the role of a depth by the words that describe it."""
    kind = depth_kind(text) or role
    kind = role if kind == "md" and role != "depth" else kind
    below = {"sea": "tvdss", "datum": "tvdsd"}.get(zero_of(text) or "")
    return below if below and kind != "md" else kind


def is_needless(heading: str) -> bool:
    return bool(_NEEDLESS.search(_spaced(_BRACKETS.sub("", heading))))


def is_qualifier(text: str) -> bool:
    """Whether the words in a heading's brackets tell of a datum or a direction, and so are no unit."""
    known = zero_of(text) or north_of(text) or time_kind(text) or role_of(text)
    return bool(
        known or re.fullmatch(r"[\W_]*|[nsew+/ -]+|unitless|none|unkn?(own)?|.*utm.*|\{?f\}?", text, re.I)
    )


def _only(text: str, patterns: dict[str, str]) -> str | None:
    text = _spaced(text)
    found = [key for key, pattern in patterns.items() if re.search(pattern, text)]
    return found[0] if len(found) == 1 else None


def time_kind(text: str) -> str | None:
    """Return "twt" or "owt" if the text speaks of only one of them."""
    return _only(text, {"twt": r"(\b|ms)twt|\b(two|2) ?way", "owt": r"(\b|ms)owt|\b(one|1) ?way"})


def depth_kind(text: str) -> str | None:
    """Return "md", "tvd" or "tvdss" if the text speaks of only one of them."""
    kind = _only(text, {"md": r"\b(m|ft)?md|measured depth|along hole", "tvd": r"tvd|vertical depth"})
    if kind == "md" or re.search(r"\b(md|measured depth)", text, re.I):
        return kind
    sea = r"tvd ?(ss|b?msl)|sub ?sea|(from|below) (msl|(mean )?sea level)"
    return _only(text, {"tvdss": sea}) or kind


def zero_of(text: str) -> str | None:
    """Return where the text says that a depth is zero: "kb", "ground", "sea" or the seismic "datum"."""
    return _only(text, _ZEROS)


def north_of(text: str) -> str | None:
    """Return "grid", "true" or "magnetic" if the text speaks of only one of them."""
    return _only(text, _NORTHS)


def rank(role: str, heading: str) -> int:
    """Order columns of one role, with the lowest for the one to use."""
    words = _spaced(heading)
    if role == "azimuth":  # maps are drawn on grid north
        return 2 * ["grid", None, "true", "magnetic"].index(north_of(heading)) - ("corr" in words.split())
    if role in ("md", "depth", "tvd"):
        return int(zero_of(heading) not in (None, "kb"))
    if role == "well":
        return -int("bore" in words) - int("name" in words)
    better = re.search(r"\bt?corr|vert|calibrated|srd|edited", words)
    return 2 * is_raw(heading) + ("auto" in words) - 2 * bool(better)


def is_raw(heading: str) -> bool:
    return bool(re.search(r"\braw\b|uncorr|observed|slant", _spaced(heading)))
