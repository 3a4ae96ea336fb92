import numpy as np

from tfgui.interpret.cache import Cache


def test_the_least_recently_used_result_goes_when_the_budget_is_spent():
    cache, made = Cache(budget=2_500_000), []
    for key in "abacab":
        cache.get(key, lambda key=key: made.append(key) or np.zeros(1_000_000, np.uint8))
    assert "".join(made) == "abcb"
