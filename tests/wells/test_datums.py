"""Heights and seismic datums of wells on land, and longitude, latitude and true north."""

import numpy as np
import pytest

import tfgui
from tests.wells.well_texts import AWAY, las, las3
from tfgui.wells import Question

pytestmark = pytest.mark.filterwarnings("ignore::tfgui.ResultWarning")

# Rock of 3000 m/s under a KB at 610 m.
SONIC = las(
    "DEPT.M :|DT.US/M :",
    "|".join(f"{md} 333.33333" for md in range(1000, 2001, 50)),
    "EKB.M 610 :|EGL.M 600 :",
)


@pytest.mark.parametrize(
    ("parameters", "kb", "doubted"),
    [
        ("PDAT. GL :|EPD.M 812 :|APD.M 5.5 :", 817.5, False),
        ("PDAT. GL :|ELEV.M 812 : Ground level|APD.M 5.5 :", 817.5, False),
        ("PDAT. MSL :|APD.M 25 :", 25, False),
        ("DREF. GL :|EREF.M 500 :|EKB.M 509 :", 500, False),
        ("LMF. DF :|EKB.M 509 :|EDF.M 508.5 :", 508.5, False),
        ("PDAT. GL :|APD.M 5.5 :", 0, True),
        ("EGL.M 812 :", 812, True),
        ("EGL.M 812 :|EKB.M 5.5 :", 817.5, True),
    ],
)
def test_depths_count_from_the_height_that_the_header_means(write, parameters, kb, doubted):
    well = tfgui.read_well(write("a.las", las("DEPT.M :|GR. :", "9 1|10 2", parameters)))
    assert (well.depth_at(1000), bool(well.doubts)) == (1000 - kb, doubted)


def test_logs_from_the_ground_line_up_with_tops_from_the_kb(write):
    logs = write("a.las", las("DEPT.M :|GR. :", "991 1|992 2", "DREF. GL :|EGL.M 500 :"))
    well = tfgui.read_well(logs, tops=write("a.csv", "KB: 509 m\nTop,MD (m)\nSand,1000\n"))
    assert (well.kb, well.logs["GR"].md[0]) == (509, well.tops["Sand"])


@pytest.mark.parametrize(
    "text",
    [
        "# Seismic reference datum (SRD): 600 m\nTVD_SRD(m) TWT(ms)\n600 400\n1500 1000\n",
        "TVDSS (m),TWT (ms)\n600,0\n300,200\n-900,1000\n",
        "MD (m),TVD SRD (m),OWT (ms)\n610,600,200\n1510,1500,500\n",
    ],
)
def test_checkshots_keep_their_datum_or_move_to_the_projects(write, text):
    path = write("a.txt", text)
    well = tfgui.read_well(checkshots=path, kb=610)
    assert (well.datum, *well.time_at([160, 1510])) == pytest.approx((600, 0.1, 1))
    assert any("Set the seismic datum" in each for each in well.doubts)
    for datum in (800, 600, 0):
        well = tfgui.read_well(checkshots=path, kb=610, datum=datum, replacement_velocity=2000)
        assert well.time_at(1510) == pytest.approx(1 + (datum - 600) / 1000) and not well.doubts


def test_an_unknown_datum_is_asked_for_on_land(write):
    path = write("a.txt", "TVD_SRD(m) TWT(ms)\n600 400\n1500 1000\n")
    with pytest.raises(Question, match="seismic datum"):
        tfgui.read_well(checkshots=path, kb=610)
    assert tfgui.read_well(checkshots=path, kb=610, datum=600).time_at(1510) == pytest.approx(1)


@pytest.mark.parametrize("datum", [None, 600])
def test_the_sonic_above_the_first_checkshot_keeps_its_velocity(write, datum):
    shots = write("a.txt", "MD(m) TWT(ms)\n1500 1093.333\n1800 1293.333\n")  # 100 ms are lost near the ground
    well = tfgui.read_well(write("a.las", SONIC), checkshots=shots, datum=datum)
    assert well.time_at(1000) == pytest.approx(0.76, abs=1e-5) and bool(well.doubts) == (datum is None)


def test_a_sonic_alone_starts_from_the_datum_at_the_replacement_velocity(write):
    well = tfgui.read_well(write("a.las", SONIC), datum=800, replacement_velocity=2000)
    assert well.time_at([-190, 10, 1510]) == pytest.approx([0, 0.2, 1.2], abs=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "Top,TVDSS (m)\nA,600\nB,300\nC,100\n",
        "Top,TVDSS (m)\nA,-600\nB,-300\nC,-100\n",
        "Top,Elevation (m)\nC,100\nA,600\nB,300\n",
        las3(
            "~Tops_Parameter/TOPDR. Subsea :/~Tops_Definition/TOPT.M :/TOPN. :/~Tops_Data/600,A/300,B/100,C"
        ),
    ],
)
def test_tops_may_lie_above_the_sea(write, text):
    assert tfgui.read_well(tops=write("a.txt", text), kb=800).tops == pytest.approx(
        {"A": 200, "B": 500, "C": 700}
    )


def test_longitude_and_true_north_need_the_coordinate_system(write):
    # The operator's report of 15/9-19 gives both these angles and the X and Y below.
    place = "Latitude: 58° 26' 9.2419 N\nLongitude: 1° 55' 47.0592 E\nNorth reference: True\n"
    path = write("a.csv", place + "MD (m),Inc,Azi\n0,0,0\n1000,0,0\n2000,30,0\n")
    well = tfgui.read_well(deviation=path, kb=25, epsg=23031)
    assert well.head == pytest.approx((437506.858, 6477887.468), abs=0.05) and not well.doubts
    towards_meridian = np.radians(3 - 1.92974) * np.sin(np.radians(58.4359))
    assert well.path.at(2000)[0] == pytest.approx(AWAY * np.sin(towards_meridian), abs=0.01)
    without = tfgui.read_well(deviation=path, kb=25)
    assert without.head is None and sum("coordinate system" in each for each in without.doubts) == 2
    moved = tfgui.read_well(deviation=path, kb=25, epsg=23031, head=(437900, 6477887))
    assert any("393 m away" in each for each in moved.doubts)
