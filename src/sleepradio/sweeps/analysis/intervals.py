"""95% intervals for two samples that are paired, and for a quantile."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from fractions import Fraction
from statistics import NormalDist, covariance, fmean, variance
from typing import Any

from ...problems.statistics import Estimate, mean, proportion

_TAIL = 0.025
_Z = NormalDist().inv_cdf(1 - _TAIL)
_FEWEST_UNUSUAL = 10


def are_rates(*samples: Collection[float]) -> bool:
    return all(value in (0, 1) for sample in samples for value in sample)


def rests_on_few(values: Collection[float]) -> bool:
    """Are most values the same, and the others too few to show their spread? Student's interval
    is then too narrow."""
    ((_, usual),) = Counter(values).most_common(1)
    return len(values) - usual < min(_FEWEST_UNUSUAL, usual - 1)


def paired_difference(ours: Sequence[float], theirs: Sequence[float]) -> Estimate:
    """Estimate the difference of the means, by Student's t on the difference of each pair.

    Rates get Bonett and Price's interval (2012), which has a width even if all pairs agree.
    """
    differences = [x - y for x, y in zip(ours, theirs, strict=True)]
    if not are_rates(ours, theirs):
        return mean(differences)
    padded = len(ours) + 2
    up, down = ((differences.count(step) + 1) / padded for step in (1, -1))
    half = _Z * math.sqrt((up + down - (up - down) ** 2) / padded)
    return Estimate(
        fmean(differences), max(-1.0, up - down - half), min(1.0, up - down + half), len(ours)
    )


def paired_ratio(ours: Sequence[float], theirs: Sequence[float]) -> Estimate | None:
    """Estimate the ratio of the means, by Fieller's method. There is none if the second is 0.

    The interval is unbounded if that of the second mean includes 0.
    """
    from scipy.special import stdtrit

    if not (divisor := fmean(theirs)):
        return None
    ratio, count = fmean(ours) / divisor, len(ours)
    if are_rates(ours, theirs):
        return Estimate(ratio, *_ends_of_a_ratio_of_rates(ours, theirs), count)
    unbounded = Estimate(ratio, -math.inf, math.inf, count)
    if count < 2:
        return unbounded
    # The ends are ratio + step, where a t test just accepts that errors - step × scaled has mean 0.
    scaled = [y / divisor for y in theirs]
    errors = [(x - ratio * y) / divisor for x, y in zip(ours, theirs, strict=True)]
    reach = float(stdtrit(count - 1, 1 - _TAIL)) ** 2 / count
    if (square := 1 - reach * variance(scaled)) <= 0:
        return unbounded
    middle = -reach * covariance(errors, scaled) / square
    half = math.sqrt(middle * middle + reach * variance(errors) / square)
    return Estimate(ratio, ratio + middle - half, ratio + middle + half, count)


def _ends_of_a_ratio_of_rates(
    ours: Sequence[float], theirs: Sequence[float]
) -> tuple[float, float]:
    """Bonett and Price's hybrid method (2006), with exact intervals in place of Wilson's.

    It divides the ends of the two rates' own intervals, at a lower confidence that is chosen to
    give the logarithm of the ratio its right variance. Pairs of two zeros do not count.
    """
    pairs = list(zip(ours, theirs, strict=True))
    trials, unequal = sum(1 for x, y in pairs if x or y), sum(x != y for x, y in pairs)
    hits = round(sum(ours)), round(sum(theirs))
    together = math.sqrt((unequal + 2) / (hits[0] + 1) / (hits[1] + 1))
    apart = sum(math.sqrt(1 / (count + 1) - 1 / (trials + 2)) for count in hits)
    confidence = 2 * NormalDist().cdf(_Z * together / apart) - 1
    above, below = (proportion(count, trials, confidence) for count in hits)
    return above.low / below.high, above.high / below.low


def quantile(values: Collection[float], q: float) -> Estimate:
    """Estimate the least value that a share ``q`` of all values do not exceed.

    Its ends are order statistics, so it holds for any distribution, with ties too.

    >>> quantile(range(1, 101), 0.99)
    Estimate(value=99.0, low=97.0, high=inf, count=100)
    """
    from scipy.stats import quantile_test

    ordered = sorted(map(float, values))
    ends: Any = quantile_test(ordered, p=q).confidence_interval(1 - 2 * _TAIL)
    low, high = map(float, ends)
    rank = math.ceil(Fraction(str(q)) * len(ordered))  # in floats, 0.07 × 100 is above 7
    return Estimate(
        ordered[rank - 1],
        -math.inf if math.isnan(low) else low,
        math.inf if math.isnan(high) else high,
        len(ordered),
    )


def runs_for_both_ends(q: float) -> int:
    """The fewest values with which the interval of a quantile is finite.

    >>> runs_for_both_ends(0.99)
    368
    """
    return math.ceil(math.log(_TAIL) / math.log1p(-min(q, 1 - q)))
