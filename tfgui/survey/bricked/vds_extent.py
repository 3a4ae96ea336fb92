"""Whether a VDS file is as long as its tables say. OpenVDS reads the bricks of a lost table as zeros."""

import struct

import numpy as np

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
