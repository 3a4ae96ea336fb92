from importlib import metadata

import numpy
import pytest
import segyio
from notices import is_gpl, notices, package_notice


@pytest.mark.parametrize(
    ("licence", "expected"),
    [
        ("GPL-3.0-or-later", True),
        ("AGPL-3.0-only", True),
        ("GNU General Public License v3 or later (GPLv3+)", True),
        ("MIT AND GPL-2.0-only", True),
        ("GPL-2.0-only OR GPL-3.0-only", True),
        ("LGPL-3.0-only OR GPL-2.0-only OR GPL-3.0-only", False),
        ("GNU Lesser General Public License v3 (LGPLv3)", False),
        ("BSD-3-Clause AND GPL-3.0-or-later WITH GCC-exception-3.1", False),
        ("MPL-2.0 AND MIT", False),
    ],
)
def test_the_gpl_is_told_from_its_relatives(licence, expected):
    assert is_gpl(licence) is expected


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ("Name: solver\nLicense: GPLv3", "must not be in the app"),
        ("Name: solver\nClassifier: License :: GNU General Public License v2 (GPLv2)", "must not be in"),
        ("Name: ssqueezepy\nLicense: MIT", "must not be in the app"),
        ("Name: solver\nLicense: MIT", "no licence text"),
    ],
)
def test_a_package_that_cannot_be_shipped_stops_the_build(tmp_path, fields, complaint):
    (tmp_path / "METADATA").write_text(f"Version: 1\n{fields}\n")
    with pytest.raises(SystemExit, match=complaint):
        package_notice(metadata.PathDistribution(tmp_path))


def test_the_notices_cover_what_is_bundled_and_no_other_package():
    text = notices([numpy.__file__, segyio.__file__], [])
    for expected in (
        "NumPy Developers",
        f"segyio {metadata.version('segyio')}",
        "GNU LESSER GENERAL PUBLIC LICENSE",
        "PYTHON SOFTWARE FOUNDATION LICENSE",
        "SIL OPEN FONT LICENSE",
        "Fabio Crameri",
    ):
        assert expected in text
    assert "pytest" not in text
