"""Noticing that the file of a horizon or a well has changed since the project was saved."""

import math

import numpy as np

from tfgui.arrays import Floats
from tfgui.interpret.surfaces import z_text
from tfgui.project.item import GridItem
from tfgui.survey import Domain

# The count of finite values, their mean, and a mean that depends on their order. Unlike a checksum, these
# survive another machine's rounding.
Summary = tuple[int, float, float]


def _summary(values: Floats) -> Summary:
    flat = np.ravel(values)
    places = np.flatnonzero(np.isfinite(flat))
    if not len(places):
        return 0, 0.0, 0.0
    known = flat[places].astype(np.float64).clip(-1e30, 1e30)
    return len(known), float(known.mean()), float((known * (1 + places * 0.618034 % 1)).mean())


def _same(old: Summary, new: Summary) -> bool:
    return all(math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-12) for a, b in zip(old, new, strict=True))


def _fingerprint(item: GridItem) -> dict[str, Summary]:
    return {name: _summary(values) for name, values in item.file_contents().items()}


def fingerprinted(item: GridItem) -> GridItem:
    """Return the item with a summary of what its files hold. If they are missing, the last one stays."""
    return item if item.unread and item.files else item.but(fingerprint=_fingerprint(item))


def describe_change(saved: GridItem, read: GridItem, domain: Domain) -> str:
    """Say how an item's files differ from when it was saved, or return "" if they do not."""
    if not saved.fingerprint:
        return ""
    old, new, nothing = saved.fingerprint, _fingerprint(read), _summary(np.empty(0))
    changed = [name for name in new | old if not _same(old.get(name, nothing), new.get(name, nothing))]
    if not changed:
        return ""
    how = f"its {' and '.join(changed)} differ"
    (was_count, was, _), (count, now, _) = old.get("times", nothing), new.get("times", nothing)
    if changed == ["times"] and count == was_count and abs(now - was) * domain.z_scale >= 0.01:
        way = "deeper" if now > was else "shallower"
        how = f"its values lie {z_text(domain, abs(now - was))} {way} on average"
    files = "files" if len(read.files) > 1 else "file"
    have = "have" if len(read.files) > 1 else "has"
    return f"The {files} of {read.name} {have} changed: {how}. {read.advice_on_change()}"
