"""Small SEG-Y files put together byte by byte, with none of the code under test."""

import math
import struct

import numpy as np

SHORT_FIELDS = {29, 71, 89, 105, 109, 115, 117, 169, 215}
DTYPES = {2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1", 9: "i8", 10: "u4", 11: "u2", 12: "u8", 16: "u1"}
ILINES, XLINES, SAMPLES = np.arange(10, 16), np.arange(200, 208), 60


def seismic(count, samples=SAMPLES, seed=0):
    """Band-limited noise."""
    noise = np.random.default_rng(seed).normal(size=(count, samples + 6))
    return np.array([np.convolve(trace, np.hanning(7), "valid") for trace in 400 * noise], np.float32)


def ibm_word(value, unnormalise=0):
    if value == 0:
        return 0
    exponent = math.floor(math.log(abs(value), 16) + 1e-12) + 1 + unnormalise
    return int(value < 0) << 31 | (exponent + 64) << 24 | int(abs(value) / 16.0**exponent * 2**24)


def encode(trace, code, order):
    if code == 1:
        return struct.pack(f"{order}{len(trace)}I", *(ibm_word(float(value)) for value in trace))
    if code in (7, 15):
        endian = "big" if order == ">" else "little"
        return b"".join(int(value).to_bytes(3, endian, signed=code == 7) for value in trace)
    return np.asarray(trace).astype(order + DTYPES[code]).tobytes()


def make(path, traces, fields=(), *, binary=(), code=5, order=">", text=None, after_head=b"", extra=0):
    """`fields` maps trace header bytes to values, `binary` bytes to a short or (struct code, value)."""
    head = bytearray(("C 1 A TEST FILE".ljust(3200).encode("cp037") if text is None else text) + bytes(400))
    for byte, value in {3217: 4000, 3221: len(traces[0]), 3225: code, **dict(binary)}.items():
        kind, value = value if isinstance(value, tuple) else ("H", value & 0xFFFF)
        struct.pack_into(order + kind, head, byte - 1, value)
    parts = [head, after_head]
    for number, trace in enumerate(traces):
        header = bytearray(240 * (1 + extra))
        for byte, values in {115: len(trace), 117: 4000, **dict(fields)}.items():
            value = round(values if np.isscalar(values) else values[number])
            if byte in SHORT_FIELDS:
                struct.pack_into(order + "H", header, byte - 1, value & 0xFFFF)
            else:
                struct.pack_into(order + "i", header, byte - 1, value)
        parts += [header, trace if isinstance(trace, bytes) else encode(trace, code, order)]
    path.write_bytes(b"".join(parts))
    return path


def true_xy(il, xl):
    """Bins of 25 m by 12.5 m, turned by 30 degrees."""
    across, along, turn = 25.0 * (il - 10), 12.5 * (xl - 200), np.radians(30)
    x = 451_000 + along * np.cos(turn) - across * np.sin(turn)
    return x, 6_210_000 + along * np.sin(turn) + across * np.cos(turn)


CUBE = np.rint(seismic(len(ILINES) * len(XLINES))).reshape(len(ILINES), len(XLINES), SAMPLES)
IL, XL = (each.ravel() for each in np.meshgrid(ILINES, XLINES, indexing="ij"))
TRACES = CUBE.reshape(-1, SAMPLES)


def make_cube(path, fields=(), *, take=slice(None), traces=TRACES, lines=(189, 193), xy=(181, 185), **rest):
    """The traces `take` of one standard cube, in that order."""
    il, xl = IL[take], XL[take]
    usual = dict(zip(lines, (il, xl), strict=True))
    if xy:
        usual |= {71: -100, **dict(zip(xy, np.multiply(true_xy(il, xl), 100), strict=True))}
    return make(path, traces[take], usual | dict(fields), **rest)


def warned(survey, *words):
    return any(all(word in warning for word in words) for warning in survey.warnings)
