"""What finished work wants its user to know. A script gets Python warnings; the app gathers them instead."""

import re
import sys
import traceback
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# A sentence, what its places are called ("Shot"), and their numbers. It survives JSON and pickle.
Note = tuple[str, str, list[int]]

_NAMED, _COUNTED = 5, 200  # places; the second keeps an export's journal small


class ResultWarning(UserWarning):
    """The work is done, but the result may not be what was wanted."""


class Notes:
    """Warnings about a result, in which sentences that differ only in their figures count as one.

    A thousand shots then give one line.

    Adding a note twice changes nothing, as a block of an export may be done twice.
    """

    def __init__(self, notes: Iterable[Note] = ()) -> None:
        self._notes: dict[str, Note] = {}
        self.add(notes)

    def add(self, notes: Iterable[Note]) -> None:
        for text, label, places in notes:
            kind = re.sub(r"\d[\d.,]*", "", text)
            text, _, known = self._notes.get(kind, (text, label, []))
            self._notes[kind] = text, label, sorted({*known, *places})[:_COUNTED]

    def dump(self) -> list[Note]:
        return list(self._notes.values())

    def sentences(self) -> list[str]:
        return [f"{_named(label, places)}: {text}" if places else text for text, label, places in self.dump()]

    def tell(self) -> None:
        """Pass these notes to the enclosing `gathered` block of this thread, or else raise warnings."""
        if (listener := _listener.get()) is not None:
            listener.add(self.dump())
            return
        for sentence in self.sentences():
            warnings.warn(sentence, ResultWarning, stacklevel=_callers_level())


_listener: ContextVar[Notes | None] = ContextVar("listener", default=None)


def note(text: str) -> None:
    """Warn the user about a result. Call it on the thread that was given the work, not in `run_blocks`."""
    Notes([(text, "", [])]).tell()


@contextmanager
def gathered() -> Iterator[Notes]:
    """Collect the notes made on this thread. Unlike `warnings.catch_warnings`, it is safe on threads."""
    notes = Notes()
    token = _listener.set(notes)
    try:
        yield notes
    finally:
        _listener.reset(token)


def _callers_level() -> int:
    """Return the stack level of the user's script, so that a warning names a line of it."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe(1)))
    return next((level for level, name in enumerate(modules, 1) if name.split(".")[0] != "tfgui"), 1)


def _named(label: str, places: list[int]) -> str:
    if len(places) == 1:
        return f"{label} {places[0]}"
    names = [str(place) for place in places[:_NAMED]]
    if more := len(places) - len(names):
        names.append(f"{'at least ' * (len(places) == _COUNTED)}{more} more")
    return f"{label}s {', '.join(names[:-1])} and {names[-1]}"
