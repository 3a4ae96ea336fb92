"""The failures that users are told about in one plain sentence."""


class Refusal(ValueError):
    """What was asked cannot be done. The message names the cause and the way out."""


class InputError(Refusal):
    """A file cannot be read or written."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""


# Anything else, numpy's ValueError included, is a bug, and is shown with its details.
EXPECTED = (Refusal, OSError, MemoryError)


def explain(error: BaseException) -> str:
    """The sentence to show for one of the `EXPECTED` errors."""
    if isinstance(error, MemoryError):
        return "There is not enough memory for this. Close other programs, or ask for less at a time."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    return str(error)
