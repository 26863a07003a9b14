"""Estimates with confidence intervals."""

import math
import sys
from collections.abc import Iterable, Sequence

import attrs

from ..base.public import public


@public
@attrs.frozen
class Estimate:
    """A value from ``count`` samples, with a two-sided confidence interval."""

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
        """Convert it to another unit, by a positive ``factor``."""
        return Estimate(self.value * factor, self.low * factor, self.high * factor, self.count)

    def to_dict(self) -> dict[str, float | None]:
        """JSON values: an end of the interval that is infinite is ``None``."""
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
    """Estimate a mean, by Student's t. The interval is too narrow if rare values lie far out."""
    running = RunningMean()
    for value in values:
        running.add(value)
    return running.estimate(confidence)


def proportion(hits: int, trials: int, confidence: float = 0.95) -> Estimate:
    """Estimate a proportion, with Clopper and Pearson's exact binomial interval.

    >>> round(proportion(0, 100).high, 4)
    0.0362
    """
    from scipy.special import betaincinv

    if not 0 <= hits <= trials or not trials:
        raise ValueError(f"{hits} of {trials} is not a proportion")
    tail = (1 - confidence) / 2
    low = float(betaincinv(hits, trials - hits + 1, tail)) if hits else 0.0
    high = float(betaincinv(hits + 1, trials - hits, 1 - tail)) if hits < trials else 1.0
    return Estimate(hits / trials, low, high, trials)


def slope(
    xs: Sequence[float], samples: Sequence[Sequence[float]], confidence: float = 0.95
) -> Estimate:
    """The least-squares slope of the samples' means against ``xs``.

    The interval covers the noise in those means, each with its own variance (Welch and
    Satterthwaite). It says nothing about whether they lie on a line.
    """
    from statistics import fmean, variance

    centre = fmean(xs)
    weights = [(x - centre) / sum((other - centre) ** 2 for other in xs) for x in xs]
    pairs = list(zip(weights, samples, strict=True))
    value = sum(weight * fmean(sample) for weight, sample in pairs)
    count = sum(map(len, samples))
    if min(map(len, samples)) < 2:
        return Estimate(value, -math.inf, math.inf, count)
    parts = [(w * w * variance(sample) / len(sample), len(sample) - 1) for w, sample in pairs]
    total = sum(part for part, _ in parts)
    freedom = 1 / sum((part / total) ** 2 / own for part, own in parts) if total else 1
    return _student(value, total, freedom, count, confidence)


def _student(
    value: float, variance: float, freedom: float, count: int, confidence: float
) -> Estimate:
    from scipy.special import stdtrit

    half = math.inf
    if freedom:
        half = float(stdtrit(freedom, (1 + confidence) / 2)) * math.sqrt(variance)
    return Estimate(value, value - half, value + half, count)
