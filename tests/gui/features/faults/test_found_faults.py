"""Faults that are found unaided, against the one that generated layers are known to have."""

import numpy as np
import pytest
from PySide6.QtWidgets import QAbstractButton

from tests.gui.features.faults.test_sticks import drawn, faults
from tests.gui.test_layers import click, open_layers
from tfgui.gui.features.faults.fault_overlays import fault_in_3d


@pytest.fixture
def earth(user, tmp_path):
    earth = open_layers(user, tmp_path, throw=0.04)
    click(user, 8, 0.25)
    user.press("Shift+S")
    return earth


def off_the_fault(earth, inlines, crosslines):
    return np.nanmax(abs(crosslines - 1 - np.interp(inlines - 1, *earth.fault.T)))


def test_a_found_fault_is_drawn_with_its_throw_and_accepted(user, earth):
    (fault,) = faults(user)
    assert fault.status == "proposed" and fault.throw == pytest.approx(0.04, abs=0.004)
    assert drawn(user, "section")[0].dashed
    user.push(button := user.window.findChild(QAbstractButton, "Accept fault"))
    assert not button.isVisible()
    (on_map,), (on_section,) = drawn(user, "map"), drawn(user, "section")
    assert off_the_fault(earth, on_map.y, on_map.x) < 2 and not on_section.dashed
    assert float(on_map.label.split()[-2]) == pytest.approx(40, abs=3)
    sheet, trace = fault_in_3d(user.app.context(), faults(user)[0])
    assert off_the_fault(earth, sheet.ilines, sheet.xlines) < 3 and np.ptp(sheet.times) > 0.3
    assert trace.label == on_map.label


def test_a_rejected_fault_is_not_drawn_or_proposed_again(user, earth):
    user.command("Reject fault")
    user.press("Shift+S")
    assert [each.status for each in faults(user)] == ["rejected"] and not drawn(user, "map")
    user.press("Ctrl+Z")
    assert drawn(user, "map")
