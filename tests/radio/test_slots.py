from collections import Counter
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest, chisquare

from sleepradio import RadioError, Slots

offsets = st.sets(st.integers(0, 200))


@given(offsets, offsets)
def test_slots_behave_as_sets(a, b):
    first, second = Slots(a), Slots(b)
    assert list(first) == sorted(a)
    assert (len(first), first == a, hash(first)) == (len(a), True, hash(frozenset(a)))
    assert (first | second, first & b, first - b, first ^ second) == (a | b, a & b, a - b, a ^ b)
    assert all((offset in first) == (offset in a) for offset in range(-2, 203))
    assert first.shifted(3) == {offset + 3 for offset in a}
    assert list(first.first(4)) == sorted(a)[:4]


@given(st.lists(st.integers(0, 2100)))
def test_offsets_may_come_in_any_order_twice_and_from_an_iterator(listed):
    assert Slots(iter(listed)).bits == sum(1 << offset for offset in set(listed))


@pytest.mark.parametrize("bad", [-1, 1.0, 2**31])
def test_a_bad_offset_among_small_ones_is_refused(bad):
    with pytest.raises(RadioError):
        Slots([0, bad, 2])


@given(st.integers(0, 50), st.integers(0, 300), st.integers(-7, 7).filter(bool))
def test_a_range_gives_its_own_offsets(start, stop, step):
    assert Slots(range(start, stop, step)) == set(range(start, stop, step))


def test_a_geometric_slot_halves_in_probability_and_the_last_takes_the_rest():
    slots = list(Slots.geometric(Random(1), 16_000, 4))
    assert [slot // 4 for slot in slots] == list(range(16_000))
    counts = Counter(slot % 4 for slot in slots)
    assert chisquare([counts[i] for i in range(4)], [8000, 4000, 2000, 2000]).pvalue > 1e-3


def test_decay_fills_each_period_up_to_the_geometric_slot():
    lasts = Slots.geometric(Random(2), 50, 5)
    expected = {slot for last in lasts for slot in range(last - last % 5, last + 1)}
    assert Slots.decay(Random(2), 50, 5) == expected


def test_random_periods_are_whole_and_fair():
    sizes = Counter(slot // 3 for slot in Slots.random_periods(Random(3), 5000, 3))
    assert set(sizes.values()) == {3}
    assert binomtest(len(sizes), 5000).pvalue > 1e-3


@pytest.mark.parametrize("p", [0, 2**-7, 0.1, 0.5, 0.8, 1])
def test_random_slots_have_their_probability(p):
    assert binomtest(len(Slots.random(Random(4), 50_000, p)), 50_000, p).pvalue > 1e-3


def test_a_pattern_must_fit_its_period():
    with pytest.raises(RadioError, match="offset 3 does not fit in a period of 3"):
        Slots([3]).repeated(2, period=3)
