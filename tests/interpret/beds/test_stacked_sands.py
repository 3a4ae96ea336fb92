import numpy as np
import pytest

import tfgui
from tests.interpret.beds.rivers import river
from tests.interpret.beds.stacks import TOP, drawn, stack, stanford


@pytest.mark.parametrize(("layer", "band"), [(0, (5, 10, 50, 70)), (1, 30), (2, (8, 14, 40, 55))])
def test_net_sand_of_stanford_v_lies_in_a_narrow_range(data, layer, band):
    made = stack(stanford(data, layer)[::3, ::2], 7, band)
    bed = tfgui.thickness(made.survey, made.top if layer == 1 else made.first)
    shown, held, width, error = made.scores(bed)
    assert bed.stacked and bed.soft
    assert shown > 0.9 and held > 0.75 and width < 7.5 and error < 2.2


def test_rare_deep_sands_are_not_taken_for_a_stronger_contrast(data):
    made = stack(stanford(data, 2)[::2, ::2], 2, 30, snr=8)
    assert made.scores(tfgui.thickness(made.survey, made.first))[1] > 0.75


def test_drawn_stacks_are_measured_better_than_by_one_bed_and_their_base_is_found():
    porosity = drawn(3, cells=11)
    made = stack(porosity, 3)
    net, one = (tfgui.thickness(made.survey, made.first, stacked=each) for each in (None, False))
    assert net.stacked and not one.stacked
    assert made.scores(net)[1] > 0.75 > made.scores(one)[1]
    lowest = TOP + 0.003 * (11 - (porosity > 0.22)[..., ::-1].argmax(axis=-1))
    assert np.nanmedian(np.abs(net.base - lowest)[made.net > 0]) < 0.002


def test_a_single_bed_stays_one_and_its_base_is_found():
    made = river(203, (30, 40))
    bed = tfgui.thickness(made.survey, made.top)
    assert not bed.stacked
    assert np.abs(bed.base - made.top - made.thickness)[made.thickness > 0.005].mean() < 0.001
    assert np.isnan(bed.base[bed.times == 0]).all()
