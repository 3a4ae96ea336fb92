import numpy as np
import pytest

from tfgui.survey import ArraySurvey
from tfgui.survey.geometry import Geometry


@pytest.fixture(scope="session")
def survey():
    """81 by 101 bins of 50 by 40 m, whose inline numbers step by 2."""
    geometry = Geometry((0, 0), (0, 25), (40, 0))
    lines = {"ilines": 2 * np.arange(81), "xlines": np.arange(101)}
    return ArraySurvey(np.ones((81, 101, 8)), 0.4, geometry=geometry, **lines)
