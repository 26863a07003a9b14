"""Estimates with confidence intervals."""

import math
import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean, variance
from typing import TypeAlias

import attrs

from ..base.public import public

_Samples: TypeAlias = Sequence[Sequence[float]]
_Seeds: TypeAlias = Sequence[Sequence[int]] | None


@public
@attrs.frozen
class Estimate:
    """A value that was estimated from samples, with a two-sided confidence interval.

    Attributes:
        value: The estimate itself.
        low: The lower end of the interval, which has 95% confidence unless you asked for another.
        high: Its upper end. An end that the samples cannot give is infinite.
        count: The number of samples.

    Example:
        >>> import sleepradio as sr
        >>> estimate = sr.proportion(6, 300)
        >>> f"{estimate:.1%}"  # a format applies to the value and to both ends
        '2.0% (0.7% to 4.3%)'
    """

    value: float
    low: float
    high: float
    count: int

    def __format__(self, spec: str) -> str:
        """A format applies to the value and to both ends.

        >>> f"{Estimate(0.02, 0.007, 0.043, 300):.1%}"
        '2.0% (0.7% to 4.3%)'
        """
        if not spec:
            return str(self)
        return f"{self.value:{spec}} ({self.low:{spec}} to {self.high:{spec}})"

    def scaled(self, factor: float) -> "Estimate":
        """Convert the estimate to another unit.

        Args:
            factor: A positive number, by which to multiply the value and both ends.

        Returns:
            The new estimate.
        """
        return Estimate(self.value * factor, self.low * factor, self.high * factor, self.count)

    def to_dict(self) -> dict[str, float | None]:
        """Convert the estimate for JSON.

        Returns:
            A dict of its fields, in which an infinite one is ``None``.
        """
        return {name: x if math.isfinite(x) else None for name, x in attrs.asdict(self).items()}


class RunningMean:
    """A mean and its spread in constant memory, by Welford's method."""

    def __init__(self) -> None:
        self.count = 0
        self._mean = self._squares = 0.0

    def add(self, value: float) -> None:
        self.count += 1
        value = value if abs(value) <= sys.float_info.max else math.inf  # an integer may be beyond
        step = value - self._mean
        self._mean += step / self.count
        self._squares += step * (value - self._mean)

    def estimate(self, confidence: float = 0.95) -> Estimate:
        """Give the mean with Student's t interval, which is unbounded for a single sample. A mean
        that no float can hold is infinite."""
        if not self.count:
            raise ValueError("a mean needs at least one sample")
        if not math.isfinite(self._mean):
            return Estimate(math.inf, -math.inf, math.inf, self.count)
        variance = self._squares / max(1, self.count - 1) / self.count
        return _student(self._mean, variance, self.count - 1, self.count, confidence)


def mean(values: Iterable[float], confidence: float = 0.95) -> Estimate:
    """Estimate a mean from samples, with Student's t interval, as sweeps do.

    The interval is too narrow if rare values lie far out, and has no bounds for a single sample.

    Args:
        values: The samples, such as the energy of one run for each seed.
        confidence: The confidence level of the interval.

    Returns:
        An ``Estimate``: the mean as its ``value``, and an interval from ``low`` to ``high``.

    Raises:
        ValueError: There are no samples.

    Example:
        >>> import sleepradio as sr
        >>> f"{sr.mean([10, 12, 11, 15]):.1f}"
        '12.0 (8.6 to 15.4)'
    """
    running = RunningMean()
    for value in values:
        running.add(value)
    return running.estimate(confidence)


def proportion(hits: int, trials: int, confidence: float = 0.95) -> Estimate:
    """Estimate a proportion, with Clopper and Pearson's exact binomial interval.

    Args:
        hits: The number of trials in which the event happened, such as the runs that failed.
        trials: The number of all trials.
        confidence: The confidence level of the interval.

    Returns:
        An ``Estimate``: the share as its ``value``, and an interval from ``low`` to ``high``.

    Raises:
        ValueError: There are no trials, or ``hits`` is not between 0 and ``trials``.

    Example:
        >>> import sleepradio as sr
        >>> f"{sr.proportion(0, 100):.1%}"
        '0.0% (0.0% to 3.6%)'
    """
    from scipy.special import betaincinv

    if not 0 <= hits <= trials or not trials:
        raise ValueError(f"{hits} of {trials} is not a proportion")
    tail = (1 - confidence) / 2
    low = float(betaincinv(hits, trials - hits + 1, tail)) if hits else 0.0
    high = float(betaincinv(hits + 1, trials - hits, 1 - tail)) if hits < trials else 1.0
    return Estimate(hits / trials, low, high, trials)


def slope(
    xs: Sequence[float], samples: _Samples, confidence: float = 0.95, seeds: _Seeds = None
) -> Estimate:
    """The least-squares slope of the samples' means against ``xs``.

    The interval covers the noise in those means. It says nothing about whether they lie on a line.
    """
    return _weighted_means(_slope_weights(xs), samples, seeds, confidence)


class PowerLaw:
    """The curve factor × x^power through a sample for each x, by least squares on logarithms.

    It goes through the samples' means, which must be above 0. With ``geometric`` it goes through
    their geometric means, and every value must be. ``seeds`` has the seed of each value, if the
    samples share some.

    >>> round(PowerLaw([2, 4, 8], [[11, 13], [47, 49], [190, 194]]).power().value, 6)
    2.0
    """

    def __init__(
        self, xs: Sequence[float], samples: _Samples, seeds: _Seeds = None, geometric: bool = False
    ) -> None:
        self._xs, self._seeds = list(map(math.log, xs)), seeds
        self._logs = [list(map(math.log, x)) if geometric else _tangent_logs(x) for x in samples]

    def power(self, confidence: float = 0.95) -> Estimate:
        return slope(self._xs, self._logs, confidence, self._seeds)

    def factor(self) -> float:
        level = fmean(map(fmean, self._logs)) - self.power().value * fmean(self._xs)
        return math.exp(level) if level < math.log(sys.float_info.max) else math.inf

    def residuals(self, confidence: float = 0.95) -> list[Estimate]:
        """The logarithm of each mean over the curve. The intervals hold together (Bonferroni)."""
        count, centre, found = len(self._xs), fmean(self._xs), []
        for at, x in enumerate(self._xs):
            weights = [-1 / count - (x - centre) * w for w in _slope_weights(self._xs)]
            weights[at] += 1
            own_confidence = 1 - (1 - confidence) / count
            found.append(_weighted_means(weights, self._logs, self._seeds, own_confidence))
        return found


def _tangent_logs(sample: Sequence[float]) -> list[float]:
    """Map values by the tangent of the logarithm at their mean (the delta method). Their new mean
    is the logarithm of the old one, and a value of 0 does no harm."""
    centre = fmean(sample)
    return [math.log(centre) + value / centre - 1 for value in sample]


def _slope_weights(xs: Sequence[float]) -> list[float]:
    centre = fmean(xs)
    return [(x - centre) / sum((other - centre) ** 2 for other in xs) for x in xs]


def _weighted_means(
    weights: Sequence[float], samples: _Samples, seeds: _Seeds, confidence: float
) -> Estimate:
    """Estimate a weighted sum of the samples' means.

    Without ``seeds`` the samples are independent, each with its own variance (Welch and
    Satterthwaite). With them, the errors of one seed are added up before they are squared. That is
    the paired t interval if all samples have the same seeds.
    """
    pairs = list(zip(weights, samples, strict=True))
    value = sum(weight * fmean(sample) for weight, sample in pairs)
    count, fewest = sum(map(len, samples)), min(map(len, samples))
    if fewest < 2:
        return Estimate(value, -math.inf, math.inf, count)
    if seeds is None:
        parts = [(w * w * variance(sample) / len(sample), len(sample) - 1) for w, sample in pairs]
        total = sum(part for part, _ in parts)
        freedom = 1 / sum((part / total) ** 2 / own for part, own in parts) if total else 1
        return _student(value, total, freedom, count, confidence)
    errors: dict[int, float] = defaultdict(float)
    for (weight, sample), own_seeds in zip(pairs, seeds, strict=True):
        centre, scale = fmean(sample), weight / math.sqrt(len(sample) * (len(sample) - 1))
        for seed, x in zip(own_seeds, sample, strict=True):
            errors[seed] += scale * (x - centre)
    return _student(value, sum(x * x for x in errors.values()), fewest - 1, count, confidence)


def _student(
    value: float, variance: float, freedom: float, count: int, confidence: float
) -> Estimate:
    from scipy.special import stdtrit

    half = math.inf
    if freedom:
        half = float(stdtrit(freedom, (1 + confidence) / 2)) * math.sqrt(variance)
    return Estimate(value, value - half, value + half, count)
