"""The registry of kinds of item, and the set of items that a project or a capture holds."""

from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import (
    AfterValidator,
    Field,
    SerializationInfo,
    SerializerFunctionWrapHandler,
    SkipValidation,
    TypeAdapter,
    ValidationInfo,
    model_serializer,
    model_validator,
)

from tfgui.errors import Refusal
from tfgui.project.body_item import BodyEntry
from tfgui.project.fault_item import FaultEntry
from tfgui.project.horizon_item import HorizonEntry
from tfgui.project.item import GridItem
from tfgui.project.shapes import Shape
from tfgui.project.well_item import WellEntry
from tfgui.versioned import Stored

AnyKind = TypeVar("AnyKind", bound=GridItem)

# Each kind's class, and the name under which files store its items. They are drawn in this order.
KINDS: dict[type[GridItem], str] = {
    Shape: "picks",
    HorizonEntry: "horizons",
    WellEntry: "wells",
    BodyEntry: "bodies",
    FaultEntry: "faults",
}
# Files keep these four at their top level, and all other kinds under "items".
TOP_LEVEL_KINDS = ("picks", "horizons", "wells", "bodies")


def register_kind(kind: type[GridItem], name: str) -> None:
    """Make projects save, load, undo, capture and export items of this class, stored under `name`."""
    if any((other is kind) != (stored == name) for other, stored in KINDS.items()):
        raise ValueError(f"{kind.__name__} or {name!r} is already registered as another kind of item")
    KINDS[kind] = name


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    """Build a validator of {name: items}, so that an error's location starts with the kind's name."""
    items: Any = Annotated[tuple[kind, ...], AfterValidator(kind.check_limits)]
    return TypeAdapter(dict[str, items])


class ItemSet(Stored):
    """Items of every registered kind. The constructor and `but` take each kind's name as a keyword."""

    # The kinds for which None, meaning "those of the project", differs from having no items.
    _inheritable: ClassVar[tuple[str, ...]] = ()

    items: SkipValidation[dict[str, tuple[Any, ...]]] = Field(default_factory=dict, exclude=True)
    # What a file holds of kinds that this program does not know. It is written back as it was read.
    unknown_items: dict[str, list[Any]] = Field(default_factory=dict, exclude=True)

    @model_validator(mode="before")
    @classmethod
    def _gather_items(cls, fields: Any, info: ValidationInfo) -> Any:
        if not isinstance(fields, dict):
            return fields
        fields, kinds = dict(fields), {name: kind for kind, name in KINDS.items()}
        if not isinstance(items := fields.get("items", {}), dict):
            raise Refusal("the items are not listed by their kind")
        # JSON has no tuples, so those come from a checked copy.
        checked = {name: each for name, each in items.items() if isinstance(each, tuple)}
        given = {name: each for name, each in items.items() if name not in checked}
        given |= {name: fields.pop(name) for name in kinds.keys() & fields.keys()}
        if unknown := {name: given.pop(name) for name in list(given) if name not in kinds}:
            fields["unknown_items"] = unknown
        for name, each in given.items():
            checked.pop(name, None)
            if each is not None or name not in cls._inheritable:
                checked |= _adapter(kinds[name]).validate_python({name: each}, context=info.context)
        return fields | {
            "items": {name: each for name, each in checked.items() if each or name in cls._inheritable}
        }

    @model_serializer(mode="wrap")
    def _spread_items(self, dump: SerializerFunctionWrapHandler, info: SerializationInfo) -> dict[str, Any]:
        stored = {
            name: [item.model_dump(mode=info.mode, context=info.context) for item in items]
            for name, items in self.held.items()
        }
        top = {name: stored.pop(name, None) for name in TOP_LEVEL_KINDS}
        others = self.unknown_items | {name: items for name, items in stored.items() if items}
        return {**dump(self), **top, "items": others}

    def of_kind(self, kind: type[AnyKind]) -> tuple[AnyKind, ...]:
        """Return the items of one registered class."""
        return self.items.get(KINDS[kind], ())

    @property
    def picks(self) -> tuple[Shape, ...]:
        return self.of_kind(Shape)

    @property
    def horizons(self) -> tuple[HorizonEntry, ...]:
        return self.of_kind(HorizonEntry)

    @property
    def wells(self) -> tuple[WellEntry, ...]:
        return self.of_kind(WellEntry)

    @property
    def bodies(self) -> tuple[BodyEntry, ...]:
        return self.of_kind(BodyEntry)

    @property
    def held(self) -> dict[str, tuple[Any, ...]]:
        """The items of each kind by the kind's name, as keywords for `but`."""
        names = (name for name in KINDS.values() if name in self.items or name not in self._inheritable)
        return {name: self.items.get(name, ()) for name in names}

    @property
    def drawn(self) -> tuple[GridItem, ...]:
        """The items of all kinds, in the order in which they are drawn."""
        return sum(self.held.values(), ())

    def holding(self, *items: GridItem) -> dict[str, Any]:
        """Return the keywords for `but` that add `items`, or replace those with the same ids."""
        kinds = dict.fromkeys(map(type, items))
        held = {kind: {item.id: item for item in self.items.get(KINDS[kind], ())} for kind in kinds}
        for item in items:
            held[type(item)][item.id] = item
        return {KINDS[kind]: tuple(own.values()) for kind, own in held.items()}

    def mapped(self, change: Callable[[Any], GridItem | None]) -> Self:
        """Return a copy with `change` applied to each item, leaving out those for which it gives None."""
        return self.but(
            **{name: tuple(filter(None, map(change, items))) for name, items in self.held.items()}
        )
