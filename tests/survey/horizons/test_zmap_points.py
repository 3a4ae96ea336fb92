import numpy as np
import pytest

from tests.survey.horizons.surveys import X, Y, Z, assert_reads, rows
from tfgui import InputError

FIELDS = {"X (EASTING)": 1, "Y (NORTHING)": 2, "Z VALUE": 3}
HOLE = Z.max() - 3 < Z


def header(fields=FIELDS, width=20, null="1.0E+30", decimals="", title="FREE POINT        , DATA"):
    lines = (
        f"{name:19}, {n}, {kind},  1, {n * width - width + 1}, {n * width},{decimals}, {null},,,  4, 0\n"
        for n, (name, kind) in enumerate(fields.items(), 1)
    )
    return f"! Points\n@{title}, 80, 1\n{''.join(lines)}@\n"


@pytest.mark.parametrize(
    "content",
    [
        header() + rows("{:20.6f}" * 3, X, Y, Z),
        header(FIELDS | {"SEG I.D.": 35}) + rows("{:20.6f}" * 3 + "{:20d}", X, Y, Z, Z.astype(int)),
        header({"LINE": 20} | FIELDS)
        + rows("{:20}" + "{:20.6f}" * 3, np.full(Z.shape, "My line 4"), X, Y, Z),
        header({"Top": 3, "N": 2, "E": 1}) + rows("{:20.6f}" * 3, Z, Y, X),
        header(width=11) + rows("{:11.4f}{:11.3f}{:11.6f}", X, Y, Z),
        header(decimals=3) + rows("{:20.0f}" * 3, 1000 * X, 1000 * Y, 1000 * Z),
    ],
    ids=["plain", "segments", "text", "reordered", "touching", "implied decimals"],
)
def test_points_are_read_by_their_table_of_fields(read, content):
    horizon = read(content)
    assert_reads(horizon, Z)
    assert (horizon.name, horizon.doubts) == ("top", ())
    assert_reads(read(content, **horizon.used.model_dump()), Z)


def test_the_name_and_the_null_come_from_the_header(read):
    content = header(null="1234.5", title="Top Sand HEADER, POINT")
    horizon = read(content + rows("{:20.6f}" * 3, X, Y, np.where(HOLE, 1234.5, Z)))
    assert horizon.name == "Top Sand"
    assert_reads(horizon, np.where(HOLE, np.nan, Z))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (header(title="F1, FALT"), "faults or polygons"),
        (header({"X": 1, "Y": 2}), "without fields for X, Y and Z"),
        (header(), "holds no picks"),
        (header() + "451000 oops\n", "Line 7"),
    ],
)
def test_what_is_no_horizon_is_named(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)
