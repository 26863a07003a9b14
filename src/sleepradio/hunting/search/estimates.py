"""Figures to report. The search picks the graph that looked worst, which is partly luck, so each
comes from a sample of new seeds whose size is fixed before it is drawn."""

import math

import attrs

from ...problems.statistics import Estimate, proportion
from ..graphs.small_graph import SmallGraph
from .runs import RunLog
from .tally import Tally

_RUNS = 200
_ENDLESS_FAILURES = 20  # each of those costs a whole limit of rounds
_FALSE_ACCUSATIONS = 0.02


def runs_to_tell(rate: float, tolerate: float) -> int:
    """About how many runs show, 19 times in 20, that a rate lies above the one tolerated."""
    if rate <= tolerate:
        return 10**9
    noise = 2.6 * math.sqrt(tolerate * (1 - tolerate)) + 1.65 * math.sqrt(rate * (1 - rate))
    return max(8, math.ceil((noise / (rate - tolerate)) ** 2))


@attrs.define
class Judge:
    ledger: RunLog
    tolerate: float
    _tests: int = 0

    def failure_rate(self, sketch: SmallGraph) -> Tally:
        seen = self.ledger[sketch]
        rate = max(seen.bound(-1), 1e-9)
        if seen.failure and seen.failure.kind == "endless":
            runs = math.ceil(_ENDLESS_FAILURES / rate)
        else:
            runs = max(self._usual_runs(), math.ceil(20 / rate))
        if self.tolerate:
            runs = max(runs, 2 * runs_to_tell(rate, self.tolerate))
        budget = self.ledger.budget
        most = max(1_000, budget // 4) if self.tolerate else max(_RUNS, budget // 10)
        return self._sample(sketch, min(runs, most))

    def convicts(self, sample: Tally) -> bool:
        """Each test of a hunt gets half the risk of the one before, so their sum is bounded."""
        self._tests += 1
        risk = _FALSE_ACCUSATIONS / 2**self._tests
        return proportion(sample.failures, sample.runs, 1 - 2 * risk).low > self.tolerate

    def values(self, sketch: SmallGraph) -> Tally:
        return self._sample(sketch, self._usual_runs())

    def _usual_runs(self) -> int:
        return min(_RUNS, max(30, self.ledger.budget // 10))

    def _sample(self, sketch: SmallGraph, runs: int) -> Tally:
        stage, self.ledger.stage = self.ledger.stage, "measuring"
        self.ledger.run([sketch] * runs, sample := Tally())
        self.ledger.stage = stage
        return sample


def rate_of(sample: Tally) -> Estimate:
    return proportion(sample.failures, sample.runs)
