import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from tfgui.errors import Cancelled
from tfgui.threads import CORES, run_blocks, spans


def test_results_come_in_order_also_from_nested_calls():
    totals = run_blocks(lambda n: sum(run_blocks(lambda m: n * m, range(4))), range(20))
    assert totals == [6 * n for n in range(20)]


def test_a_cancel_stops_the_blocks_that_have_not_started():
    started = []

    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        run_blocks(started.append, range(100 * CORES), cancel)
    assert len(started) <= 2 * CORES


def test_a_script_gets_its_own_blas_threads_back():
    with threadpool_limits(2, "blas"):
        before = threadpool_info()
        run_blocks(abs, range(8))
        assert threadpool_info() == before


def test_spans_cover_the_count_once():
    assert spans(5, 2) == [slice(0, 2), slice(2, 4), slice(4, 5)]
