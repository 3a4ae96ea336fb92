"""Which parts belong to the same well."""

import re
from collections.abc import Iterable, Mapping, Sequence

from tfgui.text.questions import Answer
from tfgui.wells.files.well_part import Part

_KIND_WORDS = re.compile(
    r"(?<![a-z])(check.?shots?|cs|d2t|t2d|tdr?|time.?depth|model|dev(iation)?|survey|(well)?path|track|"
    r"trajectory|(well.?)?(tops|picks|markers|logs?|heads?)|calibrated|comp(osite)?|final|las)(?![a-z])",
    re.I,
)
Key = tuple[str, ...]


def _key(name: str) -> Key:
    """'F02-1', 'f2_1' and 'F 02/1' are one name."""
    return tuple(word.lstrip("0") or "0" for word in re.findall(r"\d+|[^\W\d_]+", name.casefold()))


def _stem(part: Part) -> str:
    return _KIND_WORDS.sub("", part.source.path.stem).strip(" -_.")


def name_of(part: Part) -> str:
    return part.well or _stem(part) or part.source.path.stem


def matches(name: str, names: Iterable[str]) -> list[str]:
    """The same name; or else those that differ by a prefix, as 'F-12' and 'NO 15/9-F-12' do."""
    key, keys = _key(name), {each: _key(each) for each in names}

    def ends(long: Key, short: Key) -> bool:
        return len(short) > 1 and long[-len(short) :] == short

    same = [each for each, other in keys.items() if other == key]
    return same or [each for each, other in keys.items() if ends(key, other) or ends(other, key)]


def pick(parts: list[Part], name: str | None, hints: Sequence[str] = ()) -> list[Part]:
    """Of one file's parts, those of the well that is named, or else hinted at by its other files."""
    names = list(dict.fromkeys(map(name_of, parts)))
    if len(names) == 1:
        return parts
    for wanted in [name] if name else hints:
        if len(found := [wanted] if wanted in names else matches(wanted, names)) == 1:
            return [part for part in parts if _key(name_of(part)) == _key(found[0])]
    lacks = f"none is clearly {name}" if name else "one is wanted"
    answers = [Answer(each, {"name": each}) for each in names]
    raise parts[0].source.ask(f"it holds {len(names)} wells, and {lacks}. Which?", answers)


def is_nameless(part: Part) -> bool:
    """Whether nothing tells its well, not even the name of its file."""
    return not (part.well or part.source.options.name or re.search(r"\d", _stem(part)))


def group_parts(
    parts: Iterable[Part], known: Mapping[str, list[Part]] | None = None
) -> dict[str, list[Part]]:
    """Parts in any order, by well, added to those `known`. Asks if a file could be any well's."""
    files: dict[object, list[Part]] = {}
    for part in sorted(parts, key=lambda part: str(part.source.path)):
        files.setdefault(part.source, []).append(part)
    named: list[tuple[str, Part]] = []
    nameless: list[Part] = []
    for own in files.values():
        if chosen := own[0].source.options.name:
            named += [(chosen, part) for part in pick(own, chosen)]
        else:
            named += [(part.well, part) for part in own if part.well]
            nameless += [part for part in own if not part.well]

    wells = {name: list(own) for name, own in (known or {}).items()}
    for name, part in sorted(named, key=lambda pair: -len(_key(pair[0]))):
        # Two names in one file are two wells, however alike.
        apart = {
            well
            for well, own in wells.items()
            if any(p.source is part.source and p.well != part.well for p in own) and _key(well) != _key(name)
        }
        found = matches(name, [well for well in wells if well not in apart])
        wells.setdefault(found[0] if len(found) == 1 else name, []).append(part)
    for part in sorted(nameless, key=is_nameless):
        wells.setdefault(_home(part, wells), []).append(part)
    return dict(sorted(wells.items()))


def _home(part: Part, wells: dict[str, list[Part]]) -> str:
    """The well of a part that names none, by the name of its file."""
    stem, key = _stem(part), _key(_stem(part))
    found = matches(stem, wells) or [
        well
        for well, own in wells.items()
        if key and any(_key(_stem(p)) == key and p.kind in ("logs", "deviation") for p in own)
    ]
    if len(found) == 1:
        return found[0]
    if not wells or (not found and re.search(r"\d", stem)):
        return name_of(part)
    if len(wells) == 1:
        part.source.say("it names no well, and is taken to belong to this one.", True)
        return next(iter(wells))
    names = [*(found or sorted(wells)), name_of(part)]
    raise part.source.ask("which well does it belong to?", [Answer(each, {"name": each}) for each in names])
