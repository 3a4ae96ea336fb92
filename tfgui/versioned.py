"""Reading and writing the JSON files that carry a format version."""

import json
from pathlib import Path
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from tfgui.errors import InputError, explain

MAX_BYTES = 500 * 2**20


class Stored(BaseModel):
    """Immutable, so that a job, an undo step or a capture can hold one without copying it."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def but(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)


Model = TypeVar("Model", bound=BaseModel)


def read_versioned(path: Path, model: type[Model], what: str, context: Any = None) -> Model:
    """Read `path` as `model`, whose `version` field defaults to the newest; `what` names the kind of file."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path.name} is too large to be a tfgui {what}.")
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {explain(error)}") from error
    try:
        fields = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name} is damaged, or is not a tfgui {what}: {error}.") from error
    version = fields.get("version") if isinstance(fields, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"{path.name} is damaged, or is not a tfgui {what}: it has no format version.")
    if version > model.model_fields["version"].default:
        raise InputError(
            f"{path.name} was saved by a newer tfgui ({what} version {version}). Update tfgui to open it."
        )
    try:
        return model.model_validate(fields, context=context)
    except ValidationError as error:
        first = error.errors()[0]
        where = " > ".join(str(part) for part in first["loc"]) or "the top"
        cause = first["msg"].removeprefix("Value error, ").rstrip(".")
        raise InputError(f"{path.name} is damaged, or is not a tfgui {what}: at {where}, {cause}.") from error
