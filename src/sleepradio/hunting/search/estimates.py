"""Figures to report. The search picks the graph that looked worst, which is partly luck, so each
comes from a sample of new seeds whose size is fixed before it is drawn."""

import math

import attrs

from ...problems.statistics import Estimate, proportion
from ..graphs.small_graph import SmallGraph
from .runs import RunLog
from .tally import RunCounts

_RUNS = 200
_ENDLESS_FAILURES = 20  # each of those costs a whole limit of rounds
_FALSE_ACCUSATIONS = 0.02  # the most chance that a hunt reports a rate that is in fact tolerated


def runs_to_tell(rate: float, tolerate: float) -> int:
    """About how many runs show, 19 times in 20, that a rate lies above the one tolerated."""
    if rate <= tolerate:
        return 10**9
    # These are normal quantiles: 2.6 for a risk of 0.5% in the test, and 1.65 for 19 times in 20.
    noise = 2.6 * math.sqrt(tolerate * (1 - tolerate)) + 1.65 * math.sqrt(rate * (1 - rate))
    return max(8, math.ceil((noise / (rate - tolerate)) ** 2))


@attrs.define
class Judge:
    log: RunLog
    tolerate: float
    _tests: int = 0

    def failure_rate(self, candidate: SmallGraph) -> RunCounts:
        seen = self.log[candidate]
        rate = max(seen.bound(-1), 1e-9)
        if seen.failure and seen.failure.kind == "endless":
            runs = math.ceil(_ENDLESS_FAILURES / rate)
        else:
            runs = max(self._usual_runs(), math.ceil(20 / rate))
        if self.tolerate:
            runs = max(runs, 2 * runs_to_tell(rate, self.tolerate))
        budget = self.log.budget
        most = max(1_000, budget // 4) if self.tolerate else max(_RUNS, budget // 10)
        return self._sample(candidate, min(runs, most))

    def convicts(self, sample: RunCounts) -> bool:
        """Each test of a hunt gets half the risk of the one before, so their sum is bounded."""
        self._tests += 1
        risk = _FALSE_ACCUSATIONS / 2**self._tests
        return proportion(sample.failures, sample.runs, 1 - 2 * risk).low > self.tolerate

    def values(self, candidate: SmallGraph) -> RunCounts:
        return self._sample(candidate, self._usual_runs())

    def _usual_runs(self) -> int:
        return min(_RUNS, max(30, self.log.budget // 10))

    def _sample(self, candidate: SmallGraph, runs: int) -> RunCounts:
        stage, self.log.stage = self.log.stage, "measuring"
        self.log.run([candidate] * runs, sample := RunCounts())
        self.log.stage = stage
        return sample


def rate_of(sample: RunCounts) -> Estimate:
    return proportion(sample.failures, sample.runs)
