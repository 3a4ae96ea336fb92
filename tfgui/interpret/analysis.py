"""A method with its window: what every section and map of one look has in common."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from tfgui.transforms.methods import METHODS


@dataclass(frozen=True)
class Analysis:
    """Hashable, so that results can be cached under it."""

    method: str
    arguments: tuple[tuple[str, float], ...]

    @classmethod
    def of(cls, method: str, window: Mapping[str, float]) -> Self:
        """Take from `window` the arguments that `method` has, and its defaults for the rest."""
        values = ((field, window.get(field.name, field.default)) for field in METHODS[method].fields)
        return cls(method, tuple((f.name, int(v) if f.kind == "count" else v) for f, v in values))

    @property
    def window(self) -> dict[str, Any]:
        return dict(self.arguments)
