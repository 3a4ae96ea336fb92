"""The header lines of a LAS file, and what they say of the well's name, place and heights."""

import re
from dataclasses import dataclass

from tfgui.text.number_cells import parse_number
from tfgui.wells.files.headings import north_of, zero_of
from tfgui.wells.files.labels import head_in, lonlat_in
from tfgui.wells.files.unit_words import LENGTHS, signed_degrees, unit_of
from tfgui.wells.files.well_part import Part

_RIG = {"kb": ("EKB", "KB", "RKB", "KBE", "ELKB", "EKBE"), "floor": ("EDF", "DF", "ERT", "RT", "RTE", "DFE")}
_GROUND = ("EGL", "GL", "GLE", "ELGL")
_XY = (
    ("X", "Y"),
    ("XCOORD", "YCOORD"),
    ("XWELL", "YWELL"),
    ("XLOC", "YLOC"),
    ("X_LOC", "Y_LOC"),
    ("EASTING", "NORTHING"),
    ("EAST", "NORTH"),
    ("UTME", "UTMN"),
    ("UTMX", "UTMY"),
    ("SURFX", "SURFY"),
)
_LONLAT = (("LONG", "LATI"), ("LONG", "LAT"), ("LON", "LAT"), ("LONGITUDE", "LATITUDE"), ("SLON", "SLAT"))
_OF_THE_RIG = re.compile(
    r"^(?!.*above (gr|perm))(?=.*elev).*(kelly|\bkb\b|log zero|depth ref|rotary|drill floor)", re.I
)
_NO_NAME = re.compile(r"[\W_0]*|well( name)?|unknown|n/?a|none|null|-999.*|unique well id.*|api n.*", re.I)


@dataclass(frozen=True)
class HeaderLine:
    name: str
    unit: str
    value: str
    description: str

    @property
    def number(self) -> float | None:
        found = re.fullmatch(r"([-+]?[\d.,]*\d)\.?\s*(m|ft?|feet|'|met(?:er|re)s)?", self.value, re.I)
        if not found or len(found[1]) > 30:
            return None
        mark = (
            "," if re.fullmatch(r"[-+]?\d\d+,\d+|[-+]?\d?,(\d\d?|\d{4,})", found[1]) else "."
        )  # 25,5 or 1,272
        if (number := parse_number(found[1], mark)) is None:
            return None
        return None if number in (-999, -999.25, -999.99) or number <= -9999 else number

    @property
    def length_unit(self) -> str | None:
        return unit_of(self.unit or self.value.lstrip("+-0123456789., "), *LENGTHS)


Header = dict[str, HeaderLine]


def header_lines(lines: list[tuple[int, str]], section: str = "Well") -> list[HeaderLine]:
    from lasio.reader import read_header_line

    items = []
    for _, text in lines:
        if tenths := re.match(
            r"([^.:]*)\.\s?0?\.1 ?in\b([^:]*):?(.*)", text, re.I
        ):  # a unit with a dot of its own
            items.append(HeaderLine(tenths[1].strip(), ".1in", tenths[2].strip(), tenths[3].strip()))
        elif "." in text or ":" in text:
            try:
                found = read_header_line(text[:1000], section_name=section)
            except AttributeError:  # how lasio fails on a line that fits none of its patterns
                found = {"name": re.split(r"[.:]", text)[0], "unit": "", "value": "", "descr": ""}
            name, unit, value, description = (
                found[key].strip() for key in ("name", "unit", "value", "descr")
            )
            if section == "Curves" and not unit and unit_of(value):  # a space before the unit
                unit, value = value, ""
            items.append(HeaderLine(name, unit, value, description))
    return items


def by_name(items: list[HeaderLine]) -> Header:
    """Index lines by their mnemonics. Of several with one mnemonic, the first that has a value is kept."""
    header: Header = {}
    for item in sorted(items, key=lambda item: not item.value):
        header.setdefault(item.name.upper(), item)
    return header


def text_of(header: Header, *keys: str) -> str:
    return next((header[key].value for key in keys if key in header and header[key].value), "")


def read_header(part: Part, header: Header) -> None:
    """Fill in the well's names, head, heights and north."""
    names = [text_of(header, key) for key in ("WBN", "WELL", "WN", "UWI", "API", "APIN")]
    names = [name for name in names if not _NO_NAME.fullmatch(name)]
    part.well = next(iter(names), None)
    part.aliases = tuple(name for name in names[1:] if len(re.findall(r"\d", name)) >= 8)
    _read_place(part, header)
    _read_heights(part, header)
    part.north = part.north or north_of(text_of(header, "I_AT", "NREF", "AZREF"))
    part.declination, part.convergence = (
        next((header[key].number for key in keys if key in header), None)
        for keys in (("I_DC", "MDEC", "DECL", "MAGDEC"), ("I_GC", "GCON"))
    )


def _read_place(part: Part, header: Header) -> None:
    part.geodetic_datum = text_of(header, "GDAT")
    for keys in (*_XY, *_LONLAT):
        if not header.keys() >= set(keys):
            continue
        x, y = (header[key].number for key in keys)
        if x and y and (keys in _XY or min(abs(x), abs(y)) > 360):
            if not part.head:
                part.head, part.xy_unit = (x, y), unit_of(header[keys[0]].unit, "m", "ft") or part.xy_unit
        elif keys in _LONLAT:
            east, north = (signed_degrees(header[key].value) for key in keys)
            part.lonlat = part.lonlat or ((east, north) if east and north and abs(north) <= 90 else None)
    if "LOC" in header:
        text = f"{header['LOC'].value}:{header['LOC'].description}"
        part.lonlat = part.lonlat or lonlat_in(text)
        if not part.head and (found := head_in(text)):
            part.head, part.xy_unit = found


def _read_heights(part: Part, header: Header) -> None:
    """Set `kb` to the height from which depths count, and compare the ways in which the file gives it."""

    def height(*keys: str) -> float | None:
        items = [header[key] for key in keys if key in header and header[key].number]  # 0 means "unknown"
        for item in items:
            if unit := item.length_unit:
                return (item.number or 0) * LENGTHS[unit]
            if not item.unit:
                return (item.number or 0) * LENGTHS[part.source.options.depth_unit or part.depth_unit or "m"]
        return None

    of_ground = "ELEV" in header and zero_of(header["ELEV"].description) == "ground"
    ground = height(*_GROUND, *["ELEV"] * of_ground)
    base, above = height("EPD", "EPDAT"), height("APD", "APDAT")
    permanent = zero_of(text_of(header, "PDAT", "PD").replace(".", ""))
    if permanent == "ground":
        ground, base = ground or base, base or ground
    if ground is None and (water := height("WD", "WDEP", "WATD")):
        ground = -abs(water)
    summed = above + (base or 0) if above and (base or permanent == "sea") else None

    counted_from = text_of(header, "DREF", "LMF", "DMF").replace(".", "")
    zero = part.source.options.depths_from or zero_of(counted_from)
    rig = [height(*_RIG["kb"]), height(*_RIG["floor"])]
    rig = rig[:: -1 if re.search("df|floor|rt|rotary", counted_from, re.I) else 1]
    stated = {"EREF": height("EREF", "I_RF"), "the KB": rig[0] or rig[1], "EPD and APD": summed}
    if zero in ("ground", "sea"):
        part.depths_from = zero
        stated = {"EREF": stated["EREF"], "the ground": ground} if zero == "ground" else {}
    elif not counted_from:
        stated = {"the KB": stated["the KB"]} | stated
    if not of_ground and zero not in ("ground", "sea") and not any(stated.values()):
        described = [key for key, item in header.items() if _OF_THE_RIG.search(item.description)]
        stated["ELEV"] = height(*described, "ELEV")
    given = [(name, value) for name, value in stated.items() if value is not None]
    if given:
        part.kb = given[0][1]
        for name, value in given[1:]:
            if abs(value - given[0][1]) > 1:
                first = f"{given[0][1]:.2f} m above sea level by {given[0][0]}"
                part.say(f"its depths count from {first}, which is used, but {value:.2f} m by {name}.", True)
    elif above and permanent == "ground":
        part.say(f"its KB is {above:.2f} m above the ground (APD), whose elevation it does not give.", True)
    elif above and zero not in ("ground", "sea"):
        part.kb = above + (ground if ground and ground > 0 else 0)
        over = "the ground" if ground and ground > 0 else "sea level"
        part.say(f"APD is the KB's height above a permanent datum, which is taken to be {over}.", True)
    part.ground, part.datum = ground, height("SRD", "ESRD")
    part.units |= dict.fromkeys(("kb", "ground", "datum"), "m")
