"""Damaged well files give a well that makes sense or a refusal, and never another error."""

import random
import re

import numpy as np
import pytest

from tests.wells.well_texts import HEADS, INCLINOMETRY, SHOTS, SURVEYS, TOPS, las, las3
from tfgui.errors import Refusal
from tfgui.wells import FileOptions, Question, Reference, build_well, group_parts, read_parts, well_file_kind

TABLES = [text for texts in (SURVEYS, TOPS, HEADS, SHOTS) for text in texts.values() if text[0] != "~"]
LOGS = [
    las(
        "DEPT.F :|DT.US/F :|RHOB.G/CC :|TVDSS.M :|TWT.MS :|X. :|Y. :",
        "|".join(f"{md} 100 2.3 {0.3 * md - 25} {0.2 * md} 451000 6210000" for md in range(1000, 3000, 400)),
        "EKB.M 25 :|EGL.M 20 :|APD.M 5 :|LATI. 56.1 :|LONG. 2.2 :|STRT.F 1000 :|STOP.F 2600 :",
    ),
    las3(
        INCLINOMETRY,
        "~Tops_Parameter/TOPDR. Subsea :/~Tops_Definition/TOPT.M :/TOPN. :/~Tops_Data/-600,A/-900,B",
        "~Log_Definition[1]/DEPT.M : TVD/VP. :/~Log_Data[1]/100,3000/200,3100",
    ),
    SURVEYS["a pad's azimuth first"],
]
WORDS = [
    "0",
    "-1",
    "1e308",
    "1e-320",
    "-999.25",
    "nan",
    "****",
    "1,5",
    '"',
    "'",
    "#",
    "~A",
    "~C",
    ":",
    ".",
    ";",
    ",",
    "(ft)",
    "(rad)",
]
WORDS += [
    "",
    "\n",
    "\t",
    "9" * 40,
    *["MD", "TVDSS", "TVD_SRD", "TWT", "X", "KB", "Well", "Dip", "Top", "Lat", "N5E"],
]


def damaged(text, rng):
    for _ in range(rng.randint(1, 4)):
        pieces = re.split(r"(\n)" if rng.random() < 0.3 else r"([\s,;.:]+)", text)
        at, other = (rng.randrange(0, len(pieces), 2) for _ in range(2))
        how = rng.random()
        if how < 0.5:
            pieces[at] = rng.choice(WORDS)
        elif how < 0.7:
            pieces[at], pieces[other] = pieces[other], pieces[at]
        elif how < 0.9:
            pieces[at] = pieces[other]
        else:
            del pieces[at + 1 :]
        text = "".join(pieces)
    return text


def read_all(path, rng):
    """Return the file's wells, with any answer to each question; none if it is refused."""
    options = FileOptions(kind=rng.choice([None, None, None, well_file_kind(path), "tops", "logs"]))
    reference = rng.choice([Reference(), Reference(epsg=23031, datum=100)])
    for _ in range(5):
        try:
            groups = group_parts(read_parts(path, options))
            return [build_well(name, parts, None, reference) for name, parts in groups.items()]
        except Question as question:
            options = options.but(**rng.choice(question.answers).options)
        except Refusal as refusal:
            assert path.name in str(refusal)
            break
    return []


def check_sense(well):
    assert -500 < well.kb < 6000 and 0 <= well.bottom < 1e5
    assert np.isfinite(well.position_at(well.bottom)).all() and np.isfinite(list(well.tops.values())).all()
    if well.time_depth:
        assert np.isfinite(well.time_at(well.bottom))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("texts", [TABLES, LOGS], ids=["tables", "LAS"])
def test_any_damage_gives_a_well_or_a_refusal(write, texts):
    rng, loaded = random.Random(0), 0
    for _ in range(150):
        wells = read_all(write("a.txt", damaged(rng.choice(texts), rng)), rng)
        loaded += bool(wells)
        for well in wells:
            check_sense(well)
    assert 30 < loaded < 145  # the damage is neither always fatal nor always harmless
