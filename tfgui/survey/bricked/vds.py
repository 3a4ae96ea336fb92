"""VDS, through OpenVDS."""

import struct
from pathlib import Path
from typing import Any

import numpy as np
import openvds

from tfgui.arrays import Bools, Floats
from tfgui.errors import InputError
from tfgui.survey.bricked.brick_store import Description, Triple, half_step
from tfgui.survey.segy.text_header import TEXT_SIZE, decode_text
from tfgui.survey.source_file import Source

_HEADER = struct.Struct("<16xqii")  # where the table of layers is, their number, the length of a name
_LAYER = struct.Struct("<qi4xi4xii")  # its directory; bricks; bricks a page; bytes more a brick, and a layer
_DIRECTORY, _ENTRY = 16, 16


def check_extent(source: Source) -> None:
    """Raise EOFError if a table or a brick lies beyond the end."""

    def require(start: int, end: int) -> None:
        if not 0 <= start <= end <= source.size:
            raise EOFError(f"it has {source.size:,} bytes, and refers to byte {end:,}")

    def read(start: int, length: int) -> bytes:
        require(start, start + length)
        return source.read(start, length).tobytes()

    table, layers, name = _HEADER.unpack(read(0, _HEADER.size))
    for layer in range(layers):
        directory, bricks, paged, more, own = _LAYER.unpack(
            read(table + layer * (_LAYER.size + name), _LAYER.size)
        )
        pages = np.frombuffer(read(directory + _DIRECTORY + own, 8 * -(-bricks // paged)), "<i8")
        entry = np.dtype({"names": ["at", "size"], "formats": ["<i8", "<i4"], "itemsize": _ENTRY + more})
        for page in pages[pages != 0].tolist():
            entries = np.frombuffer(read(page, paged * entry.itemsize), entry)
            require(0, int((entries["at"] + entries["size"]).max()))


_ROLES = {
    "inline": 0,
    "crossline": 1,
    "sample": 2,
    "time": 2,
    "depth": 2,
    "twt": 2,
    "tvd": 2,
    "tvdss": 2,
    "z": 2,
}
_BITS = {"Format_U8": 8, "Format_U16": 16}
_PLACE = "SurveyCoordinateSystem"
_MEASUREMENT, _FEET = slice(54, 56), (b"\0\2", b"\2\0")  # in SEG-Y's binary header, in either byte order


class VdsStore:
    def __init__(self, path: Path) -> None:
        check_extent(Source(path))
        self._handle = openvds.open(openvds.VDSFileOpenOptions(str(path)))
        try:
            self._layout, self._manager = (
                openvds.getLayout(self._handle),
                openvds.getAccessManager(self._handle),
            )
            self.description = self._describe(path.name)
        except BaseException:
            self.close()
            raise

    def _describe(self, name: str) -> Description:
        layout = self._layout
        stored = [layout.getAxisDescriptor(number) for number in range(layout.dimensionality)]
        self._roles = [_ROLES.get(axis.name.lower(), -1) for axis in stored]  # the fastest axis first
        if sorted(self._roles) != [0, 1, 2]:
            raise InputError(
                f"{name} is a VDS file with the axes {', '.join(axis.name for axis in stored)}, and only "
                "stacked volumes of inlines and crosslines are read from VDS. Export it as SEG-Y."
            )
        il, xl, z = (stored[self._roles.index(role)] for role in range(3))
        steps = [(a.coordinateMax - a.coordinateMin) / max(1, a.numSamples - 1) for a in (il, xl, z)]
        origin, across, along = (
            np.array(self._stated(_PLACE, key, "DoubleVector2") or (0.0, 0.0))
            for key in ("Origin", "InlineSpacing", "CrosslineSpacing")
        )
        first = origin + il.coordinateMin * across + xl.coordinateMin * along
        bricks, channel = layout.getLayoutDescriptor(), layout.getChannelDescriptor(0)
        side = 2 ** int(bricks.brickSize) - bricks.negativeMargin - bricks.positiveMargin
        bits, compression = _BITS.get(channel.format.name), openvds.getCompressionMethod(self._handle).name
        storage = f"{bits}-bit integers" if bits else "floats"
        return Description(
            shape=(il.numSamples, xl.numSamples, z.numSamples),
            brick=(side, side, side),
            firsts=(il.coordinateMin, xl.coordinateMin, z.coordinateMin),
            steps=(steps[0], steps[1], steps[2]),
            z_unit=z.unit,
            corner=np.array([first, steps[0] * across, steps[1] * along]),
            xy_unit=self._stated(_PLACE, "Unit", "String") or "",
            storage=storage + ", compressed" * (compression != "None"),
            quiet=half_step(channel.valueRangeMin, channel.valueRangeMax, bits) if bits else 0.0,
            present=self._present(il.numSamples, xl.numSamples),
            text=decode_text(bytes(self._stated("SEGY", "TextHeader", "BLOB") or b"")[:TEXT_SIZE]),
            z_name=z.name,
            was_in_feet=bytes(self._stated("SEGY", "BinaryHeader", "BLOB") or b"")[_MEASUREMENT] in _FEET,
        )

    def _stated(self, category: str, key: str, kind: str) -> Any:
        if getattr(self._layout, f"isMetadata{kind}Available")(category, key):
            return getattr(self._layout, f"getMetadata{kind}")(category, key)
        return None

    def _present(self, ilines: int, xlines: int) -> Bools | None:
        """Tell which traces the original SEG-Y had, if that is stored. Compression fills the others."""
        if self._roles[0] != 2 or not self._layout.isChannelAvailable("Trace"):
            return None
        channel = self._layout.getChannelIndex("Trace")
        marks = self._box((0, 0, 0), (ilines, xlines, 1), channel, openvds.VolumeDataFormat.Format_U8)
        return marks[..., 0] != 0 if marks.any() else None

    def _box(self, start: Triple, shape: Triple, channel: int, form: Any, **more: float) -> Any:
        low, sizes = ([each[role] for role in self._roles] for each in (start, shape))
        high = [first + size for first, size in zip(low, sizes, strict=True)]
        request = self._manager.requestVolumeSubset(low, high, channel=channel, format=form, **more)
        return request.data.reshape(sizes[::-1]).transpose(np.argsort(self._roles[::-1]))

    def read(self, start: Triple, shape: Triple) -> Floats:
        more = {"replacementNoValue": np.nan} if self._layout.isChannelUseNoValue(0) else {}
        return np.ascontiguousarray(self._box(start, shape, 0, openvds.VolumeDataFormat.Format_R32, **more))

    def close(self) -> None:
        openvds.close(self._handle)
