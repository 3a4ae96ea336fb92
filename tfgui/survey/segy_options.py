"""What the user may say about a SEG-Y file, and how they are told what was guessed."""

import re
from contextlib import suppress
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, ValidationError

from tfgui.arrays import Ints
from tfgui.versioned import Stored, options_from

Kind = Literal["3d", "2d", "gathers"]
Endian = Literal["big", "little"]
XyFormat = Literal["integer", "ieee", "ibm"]
FormatCode = Literal[1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 12, 15, 16]
LAST_BYTE = 237  # where the last 4-byte number of a trace header starts
Byte = Annotated[int, Field(ge=1, le=LAST_BYTE)]

_STATED = re.compile(r"Open with: ((?:iline|xline|x|y)_byte|kind|xy_format)=(\w+)")

KINDS = {"3d": "3D volume", "2d": "2D line", "gathers": "Gathers"}
XY_FORMATS = {"integer": "Integers", "ieee": "IEEE floats", "ibm": "IBM floats"}


class SegyOptions(Stored):
    """Overrides of what is detected in a file. None leaves a thing to be detected."""

    iline_byte: Byte | None = None
    xline_byte: Byte | None = None
    x_byte: Byte | None = None
    y_byte: Byte | None = None
    dt: Annotated[float, Field(ge=1e-9, le=10)] | None = None  # as Survey.dt: seconds, or km in depth
    format: FormatCode | None = None
    endian: Endian | None = None
    domain: Literal["time", "m", "ft"] | None = None
    kind: Kind | None = None
    xy_format: XyFormat | None = None
    delay_byte: Literal[109, 105, 0] | None = None  # 0 starts every trace at zero

    def names_byte(self, byte: int) -> bool:
        """Whether the user says that this 2-byte field is part of a line number or a coordinate."""
        named = (self.iline_byte, self.xline_byte, self.x_byte, self.y_byte)
        return any(first and first - 1 <= byte < first + 4 for first in named)


def checked_options(overrides: dict[str, Any]) -> SegyOptions:
    """Make the options from a user's keyword arguments, or raise a ValueError of one sentence."""
    return options_from(SegyOptions, overrides, "SEG-Y option")


def with_stated(options: SegyOptions, text_header: str) -> SegyOptions:
    """Fill what `options` leaves open from the "Open with" lines in the text header of our own results."""
    for name, value in _STATED.findall(text_header):
        if getattr(options, name) is None:
            with suppress(ValidationError):
                options = SegyOptions(**options.model_dump() | {name: value})
    return options


def note_bad_samples(counts: Ints, complete: bool) -> list[str]:
    """A warning, if any trace is known to have NaN or infinite samples."""
    if not (traces := int(np.count_nonzero(counts))):
        return []
    return [
        f"NaN or infinite: {'' if complete else 'at least '}{counted(int(counts.sum()), 'sample')} in "
        f"{counted(traces, 'trace')}. They count as zero in transforms and are blank in pictures."
    ]


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, such as "1 trace" or "1,200 traces"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
