"""Reading and writing the JSON files that carry a format version."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from tfgui.errors import InputError, Refusal, explain

MAX_BYTES = 500 * 2**20
MAX_DIGITS = 18  # of a whole number: more would not fit numpy's

# By version, what changes a file's fields, in place, into those of the next. New defaults need no step.
Migrations = Mapping[int, Callable[[dict[str, Any]], None]]


class Stored(BaseModel):
    """A checked value that is saved as JSON. It is immutable, so jobs and undo steps can share it."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def but(self, **changes: Any) -> Self:
        """Return a checked copy with these changes. Stored values and grids inside are shared, unchecked."""
        try:
            return self.model_validate(self.__dict__ | changes)
        except ValidationError as error:
            raise refusal_in(error) from None


def refusal_in(error: ValueError) -> Refusal:
    """Return the refusal for a value that a `Stored` model rejected. Any other error is raised again."""
    if not isinstance(error, ValidationError):
        raise error
    return Refusal(f"This cannot be used: {_first_fault(error).removeprefix('at the top, ')}.")


def _first_fault(error: ValidationError) -> str:
    first = error.errors()[0]
    where = " > ".join(str(part) for part in first["loc"]) or "the top"
    return f"at {where}, {first['msg'].removeprefix('Value error, ').rstrip('.')}"


def _whole_number(text: str) -> int:
    if (digits := len(text.lstrip("-"))) > MAX_DIGITS:
        raise Refusal(f"it holds a number of {digits:,} digits, and the limit is {MAX_DIGITS}")
    return int(text)


Model = TypeVar("Model", bound=BaseModel)


def options_from(model: type[Model], given: Mapping[str, Any], what: str) -> Model:
    """Make a `model` from a user's keyword arguments, or refuse in one sentence. `what` names an option."""
    try:
        return model(**given)
    except ValidationError as error:
        first = error.errors()[0]
        name = str(first["loc"][0])
        if first["type"] == "extra_forbidden":
            raise Refusal(
                f"There is no {what} {name}; choose from {', '.join(model.model_fields)}."
            ) from None
        wanted = first["msg"].split(" ", 1)[-1]
        raise Refusal(f"{name}={given[name]!r} cannot be used: it {wanted}.") from None


def read_versioned(
    path: Path, model: type[Model], what: str, context: Any = None, migrations: Migrations | None = None
) -> Model:
    """Read `path` as `model`, whose `version` field defaults to the newest; `what` names the kind of file."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path.name} is too large to be a tfgui {what}.")
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {explain(error)}") from error
    damaged = f"{path.name} is damaged, or is not a tfgui {what}"
    try:
        fields = json.loads(content, parse_int=_whole_number)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{damaged}: {error}.") from error
    version = fields.get("version") if isinstance(fields, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"{damaged}: it has no format version.")
    newest = model.model_fields["version"].default
    if version > newest:
        raise InputError(
            f"{path.name} was saved by a newer tfgui ({what} version {version}). Update tfgui to open it."
        )
    try:
        for older in range(version, newest):
            if migrations and older in migrations:
                migrations[older](fields)
    except (LookupError, TypeError, AttributeError) as error:
        raise InputError(f"{damaged}: it is not laid out as version {version} is.") from error
    try:
        return model.model_validate(fields | {"version": newest}, context=context)
    except ValidationError as error:
        raise InputError(f"{damaged}: {_first_fault(error)}.") from error
