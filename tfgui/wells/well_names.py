"""Which parts belong to the same well."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from tfgui.text.questions import Answer, ReadingNotes
from tfgui.wells.files.well_file_reader import KIND_WORDS
from tfgui.wells.files.well_part import Part

Key = tuple[str, ...]
_MOST_ANSWERS = 2000


def is_api_number(name: str) -> bool:
    return bool(re.fullmatch(r"\d{10}(\d\d){0,2}|\d\d-\d{3}-\d{5}(-?\d\d){0,2}", name))


@lru_cache(2**16)
def _key(name: str) -> Key:
    """Reduce a name so that 'F02-1', 'f2_1' and 'F 02/1' are one, as are the spellings of an API number."""
    if is_api_number(name):
        return ("api", name.replace("-", "").ljust(14, "0"))
    return tuple(word.lstrip("0") or "0" for word in re.findall(r"\d+|[^\W\d_]+", name.casefold())[:30])


def _endings(key: Key) -> list[Key]:
    """List the shorter names that may stand for this one.

    'F-12' may be '15/9-F-12', and 'L-30' 'Penobscot L-30'. But 'Federal 1' is not 'Smith Federal 1'.
    """

    def has_word(words: Key) -> bool:
        return any(len(word) > 2 and not word.isdecimal() for word in words)

    return [key[at:] for at in range(1, len(key) - 1) if not (has_word(key[:at]) and has_word(key[at:]))]


class NameIndex:
    """Names of wells, each of which can be found by any of its spellings in constant time."""

    def __init__(self) -> None:
        self._same: dict[Key, dict[str, None]] = {}
        self._longer: dict[Key, dict[str, None]] = {}

    def add(self, well: str, *spellings: str) -> None:
        for key in map(_key, spellings):
            self._same.setdefault(key, {})[well] = None
            for ending in _endings(key):
                self._longer.setdefault(ending, {})[well] = None

    def same(self, name: str) -> list[str]:
        return list(self._same.get(_key(name), ()))

    def matches(self, name: str) -> list[str]:
        """Return the wells of this name, or else those whose names differ from it by a prefix."""
        key = _key(name)
        shorter = (well for ending in _endings(key) for well in self._same.get(ending, ()))
        return self.same(name) or list(dict.fromkeys([*self._longer.get(key, ()), *shorter]))


def _stem(part: Part) -> str:
    return re.sub(r"([ _])[ _]+", r"\1", KIND_WORDS.sub("", part.source.path.stem)).strip(" -_.")


def name_of(part: Part) -> str:
    return part.well or _stem(part) or part.source.path.stem


def pick(parts: list[Part], name: str | None, hints: Sequence[str] = ()) -> list[Part]:
    """Of all of a file's parts, return those of the well that is named, or else that `hints` name."""
    by_name = parts[0].source.by_name
    if not by_name:
        found_names: dict[Key, list[Part]] = {}
        for part in parts:
            found_names.setdefault(_key(name_of(part)), []).append(part)
        by_name.update(found_names)
    if len(by_name) == 1:
        return parts
    if name and _key(name) in by_name:
        return by_name[_key(name)]
    index = NameIndex()
    for own in by_name.values():
        index.add(name_of(own[0]), name_of(own[0]), *own[0].aliases)
    for find in (index.same, index.matches):
        for wanted in [name] if name else hints:
            if len(found := find(wanted)) == 1:
                return by_name[_key(found[0])]
    lacks = f"none is clearly {name or hints[0]}" if name or hints else "one is wanted"
    answers = [Answer(each, {"name": each}) for own in by_name.values() for each in [name_of(own[0])]]
    raise parts[0].source.ask(
        f"it holds {len(by_name):,} wells, and {lacks}. Which?", answers[:_MOST_ANSWERS]
    )


def is_nameless(part: Part) -> bool:
    """Whether nothing tells its well, not even the name of its file."""
    return not (part.well or part.source.options.name or re.search(r"\d", _stem(part)))


def check_names(parts: Sequence[Part], notes: ReadingNotes, name: str | None = None) -> None:
    """Doubt parts that call the well by another name than `name`, or else than its logs or first file do."""
    named = sorted((p for p in parts if p.well and not p.source.options.name), key=lambda p: p.kind != "logs")
    if not named:
        return
    name = name or name_of(named[0])
    known = {_key(name), *(_key(each) for part in named for each in part.aliases)}
    known |= {_key(name_of(part)) for part in named if _key(name) in map(_key, part.aliases)}
    for part in named:
        if (key := _key(name_of(part))) in known or (
            part.aliases
            and any(p is not part and {*map(_key, p.aliases)} & {*map(_key, part.aliases)} for p in named)
        ):
            continue
        short, long = sorted((key, _key(name)), key=len)
        country = long[1:] == short and len(long[0]) == 2 and long[0].isalpha() and short[0].isdecimal()
        notes.say(f"{part.source.name} names the well {part.well}, which is taken to be {name}.", not country)


def group_parts(
    parts: Iterable[Part], known: Mapping[str, list[Part]] | None = None
) -> dict[str, list[Part]]:
    """Sort parts in any order by well, added to those `known`. Asks if a file could be any well's."""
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

    wells: dict[str, list[Part]] = {}
    names, stems = NameIndex(), NameIndex()

    def add(well: str, own: Sequence[Part]) -> None:
        wells.setdefault(well, []).extend(own)
        names.add(well, well, *(alias for part in own for alias in part.aliases))
        stems.add(well, *(_stem(part) for part in own if part.kind in ("logs", "deviation") and _stem(part)))

    def is_another(well: str, name: str, part: Part) -> bool:
        """Two names in one file are two wells, however alike."""
        return _key(well) != _key(name) and any(
            p.source is part.source and p.well != part.well for p in wells[well]
        )

    for name, own in (known or {}).items():
        add(name, own)
    # A full name comes before its endings, and a name that has a UWI before that UWI.
    for name, part in sorted(named, key=lambda pair: (not pair[1].aliases, -len(_key(pair[0])))):
        by_alias = (well for alias in part.aliases for well in names.same(alias) if _key(well) == _key(alias))
        found = [well for well in names.matches(name) or by_alias if not is_another(well, name, part)]
        add(found[0] if len(found) == 1 else name, [part])
    for part in sorted(nameless, key=is_nameless):
        add(_home(part, wells, names.matches(_stem(part)) or stems.same(_stem(part))), [part])
    return dict(sorted(wells.items()))


def _home(part: Part, wells: dict[str, list[Part]], found: list[str]) -> str:
    """Return the well of a part that names none, given those that the name of its file matches."""
    if len(found) == 1:
        return found[0]
    if not wells or (not found and re.search(r"\d", _stem(part))):
        return name_of(part)
    if len(wells) == 1:
        if not any(other.source is part.source for other in next(iter(wells.values()))):
            part.source.say("it names no well, and is taken to belong to this one.", True)
        return next(iter(wells))
    names = [*(found or sorted(wells))[:_MOST_ANSWERS], name_of(part)]
    raise part.source.ask("which well does it belong to?", [Answer(each, {"name": each}) for each in names])
