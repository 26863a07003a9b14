"""Numbers as a report prints them."""

import math

from ..problems.statistics import Estimate


def number(value: float) -> str:
    """Write about three digits, or enough of them that a rate just below 1 does not read as 1.

    >>> [number(x) for x in (0, 0.03125, 3.2e-9, 47.25, 1234567.8, 0.99996)]
    ['0', '0.0312', '3.2e-09', '47.2', '1,234,568', '0.99996']
    """
    if 0.999 < value < 1:
        return f"{value:.{-math.floor(math.log10(1 - value))}f}"
    return f"{value:,.0f}" if 100 <= abs(value) < math.inf else f"{value:.3g}"


def interval(estimate: Estimate | None) -> str:
    if estimate is None:
        return "not measured"
    if estimate.low == estimate.high:
        return f"{number(estimate.value)} (no spread in {estimate.count:,} runs)"
    return f"{number(estimate.value)} ({number(estimate.low)} to {number(estimate.high)})"
