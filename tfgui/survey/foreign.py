"""Seismic formats that are not read, recognised so that the message can name them and the way out."""

from pathlib import Path

_EXPORT = "Export the data as SEG-Y"
_SGZ = "a seismic-zfp (SGZ) file", "Convert it to SEG-Y with `seismic-zfp sgz2sgy`"
_MDIO = "an MDIO or Zarr store", "Convert it to SEG-Y with `mdio segy export`"
_BY_START = {
    b"VCS\0": ("a ZGY file in Petrel's old compression", "Realize it again in Petrel, or export it as SEG-Y"),
    b"dGB": ("an OpendTect CBVS file", _EXPORT),
    b"\x55\x3a": ("a SEG-2 file", _EXPORT),
    b"\x3a\x55": ("a SEG-2 file", _EXPORT),
    b"\x89HDF": ("an HDF5 or NetCDF file", _EXPORT),
    b"\x93NUMPY": ("a NumPy array", "Write it as SEG-Y with `tfgui.survey.write_segy`"),
}
_BY_SUFFIX = {
    ".sgz": _SGZ,
    **dict.fromkeys((".segd", ".sgd"), ("a SEG-D file", _EXPORT)),
    **dict.fromkeys((".3dv", ".3dh", ".bri", ".cmp"), ("a Landmark seismic file", _EXPORT)),
    ".rsf": ("a Madagascar RSF file", "Convert it to SEG-Y with `sfsegywrite`"),
}
_PACKED = {b"\x1f\x8b": "gzip", b"PK\x03\x04": "zip", b"7z\xbc\xaf": "7-Zip", b"BZh": "bzip2"}
_SEISMIC = {".sgy", ".segy", ".su", ".zgy", ".vds"}
_ZARR_MARKS = ("zarr.json", ".zgroup", ".zarray", ".zmetadata")


def _identify(path: Path, start: bytes) -> tuple[str, str] | None:
    if path.is_dir():
        if (path / "VolumeDataLayout").is_file():
            return "a VDS stored as a folder", "Copy it to a single .vds file with `VDSCopy`"
        return _MDIO if any((path / mark).is_file() for mark in _ZARR_MARKS) else None
    if path.name in _ZARR_MARKS:
        return _MDIO
    for mark, packer in _PACKED.items():
        if start.startswith(mark) and _SEISMIC & {suffix.lower() for suffix in path.suffixes}:
            return f"a {packer} archive", "Unpack it, and open the file inside"
    if b"\0" in start:  # text may begin with the same letters
        for mark, found in _BY_START.items():
            if start.startswith(mark):
                return found
    return _BY_SUFFIX.get(path.suffix.lower())


def foreign_message(path: Path, start: bytes) -> str | None:
    """Why this file or folder, which starts with these bytes, is not read; None if it is not known."""
    found = _identify(path, start)
    return found and f"{path.name} is {found[0]}, which tfgui does not read. {found[1]}."
