from hypothesis import given
from hypothesis import strategies as st

from engine.analysis.frontier import frontier

WHOLE = st.integers(-8, 8)


def test_an_option_that_a_mix_of_two_beats_is_left_out():
    assert frontier([(0, 0), (1, 30), (2, 40), (3, 100), (2, 90)]) == [0, 2, 3]


@given(st.lists(st.tuples(WHOLE, WHOLE), min_size=1, max_size=7))
def test_the_frontier_holds_the_best_net_benefit_at_every_price(points):
    prices = [(step + 0.37) / 300 for step in range(6000)]  # finer than any two slopes differ, and on none
    best = [max(points, key=lambda point: price * point[0] - point[1]) for price in prices]
    assert [points[index] for index in frontier(points)] == list(dict.fromkeys(best))
