"""Each interval covers a known answer about as often as it says.

`python tests/sweeps/analysis/test_intervals.py` prints the coverages that
docs/evidence/statistics.md gives.
"""

import math
from itertools import product

import numpy as np
import pytest
from scipy import stats

from sleepradio.problems.statistics import PowerLaw
from sleepradio.sweeps.analysis.intervals import (
    paired_difference,
    paired_ratio,
    quantile,
    runs_for_both_ends,
)

SIZES = [6, 8, 10, 12]


def covers(estimate, truth):
    return estimate is None or estimate.low <= truth <= estimate.high


def costs(rng, means, runs):
    """Skewed costs with these means. Part of a run's luck is its seed's, which all share."""
    luck = rng.gamma(16, 1 / 16, runs)
    return [(mean * luck * rng.gamma(25, 1 / 25, runs)).tolist() for mean in means]


def power_law(samples):
    return PowerLaw(SIZES, samples, [range(len(sample)) for sample in samples])


def a_difference(rng):
    return covers(paired_difference(*costs(rng, [70, 100], 30)), -30)


def a_ratio(rng):
    return covers(paired_ratio(*costs(rng, [70, 100], 30)), 0.7)


def a_power(rng):
    return covers(power_law(costs(rng, [3 * x**1.5 for x in SIZES], 30)).power(), 1.5)


def a_power_whose_seeds_favour_opposite_ends(rng):
    """An interval that took the sizes for independent would be too narrow here."""
    luck = rng.uniform(-0.1, 0.1, 30)
    samples = [(x**1.5 * (1 + luck * (x - 9) + rng.normal(0, 0.02, 30))).tolist() for x in SIZES]
    return covers(power_law(samples).power(), 1.5)


def a_power_from_unequal_runs_with_zeros(rng):
    samples = costs(rng, [x**1.5 for x in SIZES], 80)
    kept = zip(samples, (80, 60, 40, 30), strict=True)
    samples = [(sample[:runs] * (rng.random(runs) < 0.8)).tolist() for sample, runs in kept]
    return covers(power_law(samples).power(), 1.5)


def means_on_their_curve(rng):
    law = power_law(costs(rng, [3 * x**1.5 for x in SIZES], 30))
    return all(covers(residual, 0) for residual in law.residuals())


def a_quantile(rng):
    return covers(quantile(rng.exponential(size=100), 0.9), math.log(10))


def a_quantile_with_ties(rng):
    return covers(quantile(rng.geometric(0.2, size=100), 0.9), 11)  # 0.8^11 < 0.1 < 0.8^10


EXACT = [a_difference, a_ratio, a_power, a_power_whose_seeds_favour_opposite_ends]
CAUTIOUS = [
    *(a_power_from_unequal_runs_with_zeros, means_on_their_curve),
    *(a_quantile, a_quantile_with_ties),
]


def coverage(case, trials):
    rng = np.random.default_rng(0)
    return sum(case(rng) for _ in range(trials)) / trials


@pytest.mark.parametrize("case", EXACT + CAUTIOUS)
def test_an_interval_covers_the_truth_as_often_as_it_says(case):
    trials = 300
    margin = 3 * math.sqrt(0.95 * 0.05 / trials)
    assert 0.95 - margin < coverage(case, trials) < (0.95 + margin if case in EXACT else 1)


def coverage_of_rates(pairs, chances):
    """The least coverage of the difference and of the ratio, summed over every outcome. Each entry
    of ``chances`` is for both runs of a pair to fail, for ours alone, and for theirs alone."""
    counts = [c for c in product(range(pairs + 1), repeat=3) if sum(c) <= pairs]
    ends = []
    for both, ours, theirs in counts:
        neither = [0] * (pairs - both - ours - theirs)
        xs = [1] * (both + ours) + [0] * theirs + neither
        ys = [1] * both + [0] * ours + [1] * theirs + neither
        ends.append((paired_difference(xs, ys), paired_ratio(xs, ys)))
    found = []
    for both, ours, theirs in chances:
        law = stats.multinomial(pairs, [both, ours, theirs, 1 - both - ours - theirs])
        weights = law.pmf([(*count, pairs - sum(count)) for count in counts])
        truths = ours - theirs, (both + ours) / (both + theirs)
        found.append([weights @ [covers(x[i], truths[i]) for x in ends] for i in (0, 1)])
    return np.min(found, axis=0)


CHANCES = list(product([0, 0.02, 0.3], [0, 0.01, 0.05, 0.15, 0.3], [0.01, 0.05, 0.15, 0.3]))


def test_the_intervals_of_paired_rates_hold_when_failures_are_rare_or_common():
    assert min(coverage_of_rates(12, CHANCES)) > 0.92


@pytest.mark.parametrize(("ours", "theirs"), [(0, 0), (1, 1), (1, 0), (0, 1)])
def test_rates_of_all_or_nothing_still_have_an_interval(ours, theirs):
    xs, ys = [ours] * 50, [theirs] * 50
    difference, ratio = paired_difference(xs, ys), paired_ratio(xs, ys)
    assert -1 <= difference.low <= ours - theirs <= difference.high <= 1
    assert 0.04 < difference.high - difference.low < 0.2
    assert (ratio is None) if not theirs else ratio.low <= ours <= ratio.high > ratio.low


def test_a_difference_has_scipys_paired_interval():
    xs, ys = costs(np.random.default_rng(1), [70, 100], 9)
    found = paired_difference(xs, ys)
    assert (found.low, found.high) == pytest.approx(stats.ttest_rel(xs, ys).confidence_interval())


def test_a_t_test_just_accepts_each_end_of_a_ratio():
    xs, ys = costs(np.random.default_rng(1), [70, 100], 9)
    found = paired_ratio(xs, ys)
    for end in (found.low, found.high):
        assert stats.ttest_rel(xs, end * np.array(ys)).pvalue == pytest.approx(0.05)


def test_a_ratio_is_unbounded_if_the_baseline_may_be_zero():
    found = paired_ratio([5, 6, 7], [0, 0, 9])
    assert (found.value, found.low, found.high) == (2, -math.inf, math.inf)


@pytest.mark.parametrize("q", [0.07, 0.5, 0.99])
def test_a_quantile_has_both_ends_from_the_stated_number_of_runs(q):
    enough = runs_for_both_ends(q)
    widths = [(e := quantile(range(runs), q)).high - e.low for runs in (enough - 1, enough)]
    assert list(map(math.isfinite, widths)) == [False, True]
    assert quantile(range(1, 101), q).value == round(100 * q)


if __name__ == "__main__":
    for case in EXACT + CAUTIOUS:
        print(f"{case.__name__}: {coverage(case, 4000):.1%}")
    print("paired rates, the least: {:.1%} and {:.1%}".format(*coverage_of_rates(40, CHANCES)))
