"""From measurements to a verdict. No claim has a rule of its own."""

import math
from collections.abc import Callable, Mapping, Sequence
from enum import StrEnum
from functools import partial
from typing import Literal, TypeAlias

import attrs

from ..problems.statistics import Estimate, PowerLaw, mean, proportion

CONFIDENCE = 0.99
"""All the intervals of one claim hold together with this confidence."""

GROWTH_LIMIT = 0.5
"""A fitted power of the logarithm may exceed the claimed one by this: half-way to the next."""

BY_CONSTRUCTION = "true by construction"

Relation: TypeAlias = Literal["≤", "≥", "="]


class Verdict(StrEnum):
    CONSISTENT = "consistent"
    CONTRADICTED = "contradicted"
    INCONCLUSIVE = "inconclusive"


@attrs.frozen
class BoundCheck:
    """A measured quantity, and what a claim says of it."""

    label: str
    kind: Literal["rate", "mean", "growth"]
    estimate: Estimate | None
    """This is ``None`` if the runs held nothing to measure."""
    relation: Relation
    bound: float
    by_construction: bool = False
    """No luck could break it, only a mistake in the code. So it is no evidence for the claim."""

    @property
    def confirmed(self) -> bool:
        return self._within and not self.by_construction

    @property
    def outcome(self) -> str:
        return "confirmed" if self.confirmed else outcome(self.verdict, self.by_construction)

    @property
    def _within(self) -> bool:
        """Does the whole interval keep to the bound?"""
        if self.estimate is None or self.relation == "=":
            return False
        low, high = self.estimate.low, self.estimate.high
        return high <= self.bound if self.relation == "≤" else low >= self.bound

    @property
    def verdict(self) -> Verdict:
        found = self.estimate
        if found is None or not math.isfinite(found.high):
            return Verdict.INCONCLUSIVE
        too_high = self.relation != "≥" and found.low > self.bound
        too_low = self.relation != "≤" and found.high < self.bound
        if too_high or too_low:
            return Verdict.CONTRADICTED
        if self._within or self.relation == "=":
            return Verdict.CONSISTENT
        # No experiment can confirm a rate of 1/n⁴, so there it is enough that the count agrees,
        # to the nearest whole one. A mean must itself keep to the bound, and so must the whole
        # interval of a growth.
        excess = found.value - self.bound if self.relation == "≤" else self.bound - found.value
        allowed = {"rate": 0.5 / found.count, "mean": 0, "growth": -math.inf}[self.kind]
        return Verdict.CONSISTENT if excess <= allowed else Verdict.INCONCLUSIVE


Test: TypeAlias = Callable[[float], BoundCheck]
"""A comparison that is waiting to be told its confidence."""


def weigh(tests: Sequence[Test]) -> list[BoundCheck]:
    """The comparisons share the chance of an error equally (Bonferroni)."""
    return [test(1 - (1 - CONFIDENCE) / len(tests)) for test in tests]


def overall(comparisons: Sequence[BoundCheck]) -> Verdict:
    """What should hold by construction can contradict a claim, but adds nothing to its evidence."""
    if any(comparison.verdict is Verdict.CONTRADICTED for comparison in comparisons):
        return Verdict.CONTRADICTED
    evidence = [comparison for comparison in comparisons if not comparison.by_construction]
    verdicts = {comparison.verdict for comparison in evidence or comparisons}
    return Verdict.CONSISTENT if verdicts == {Verdict.CONSISTENT} else Verdict.INCONCLUSIVE


def outcome(verdict: Verdict, by_construction: bool) -> str:
    """Word a verdict as it is printed and counted."""
    return BY_CONSTRUCTION if by_construction and verdict is Verdict.CONSISTENT else verdict.value


def built_in(test: Test) -> Test:
    """Mark a comparison as holding by construction."""
    return lambda confidence: attrs.evolve(test(confidence), by_construction=True)


def rate(label: str, hits: int, trials: int, relation: Relation, bound: float) -> Test:
    """Check a rate among independent trials against a bound."""
    estimate = partial(proportion, hits, trials) if trials else lambda confidence: None
    return lambda confidence: BoundCheck(label, "rate", estimate(confidence), relation, bound)


def rate_at_most(label: str, events: Sequence[object], bound: float) -> Test:
    return rate(label, sum(map(bool, events)), len(events), "≤", bound)


def mean_at_most(label: str, values: Sequence[float], bound: float) -> Test:
    return lambda confidence: BoundCheck(
        label, "mean", mean(values, confidence) if values else None, "≤", bound
    )


def exponent(
    samples: Mapping[int, Sequence[float]],
    shape: Callable[[int], float] = lambda size: 1,
    confidence: float = 0.95,
) -> Estimate | None:
    """Fit the s for which the samples, divided by ``shape(size)``, grow as (log size)^s."""
    if len(samples) < 2 or min(min(values) for values in samples.values()) <= 0:
        return None
    scaled = [[x / shape(size) for x in values] for size, values in samples.items()]
    return PowerLaw(list(map(math.log2, samples)), scaled, geometric=True).power(confidence)


def growth(
    label: str, samples: Mapping[int, Sequence[float]], shape: Callable[[int], float]
) -> Test:
    """Do the samples grow no faster than ``shape``?"""
    return lambda confidence: BoundCheck(
        label, "growth", exponent(samples, shape, confidence), "≤", GROWTH_LIMIT
    )
