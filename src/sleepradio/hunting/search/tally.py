"""How a graph has fared: its failures by kind of complaint, and its values."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any, TypeAlias

import attrs

from ...sweeps.report.caveats import run_caveats

Complaint: TypeAlias = tuple[str, str]
"""A kind of complaint: a ``Failure.kind``, and which of the invalid outputs or exceptions."""

_REPEATS = 3  # one or two failures may be all that a rare fault ever shows
_SURE = 2.5  # standard deviations: of the many graphs tried, some look bad by luck


@attrs.frozen
class Failure:
    seed: int
    kind: str
    """``"invalid"``, ``"raised"``, ``"endless"`` or ``"quiet"``."""
    problems: tuple[str, ...]


def _failures(seed: int, outcome: dict[str, Any]) -> Iterator[tuple[Complaint, Failure]]:
    """Yield the run once for each kind of complaint that it drew, listing that one first."""
    if "kind" not in outcome:
        return
    kind, listed = outcome["kind"], outcome.get("problems", [])
    more = [f"and {outcome['unlisted']:,} more"] if outcome.get("unlisted") else []
    if "complaints" not in outcome:
        yield (kind, ""), Failure(seed, kind, tuple(listed))
    for wording, first in outcome.get("complaints", {}).items():
        others = list(listed)
        others.remove(first if first in others else others[-1])
        yield (kind, wording), Failure(seed, kind, (first, *others, *more))


@attrs.define
class RunCounts:
    runs: int = 0
    first_seed: int = 0
    """The seed of the first run with a value or, if none has one, of the first run."""
    failures: int = 0
    examples: dict[Complaint, Failure] = attrs.field(factory=dict)
    """The first failure of each kind."""
    counts: Counter[Complaint] = attrs.field(factory=Counter)
    """The runs that drew each kind of complaint."""
    values: list[float] = attrs.field(factory=list)
    """Each run's value of the metric or, without a metric, its rounds."""
    mean: float = -math.inf
    endings: Counter[str] = attrs.field(factory=Counter)
    """The runs by ``Result.stopped``, or else as ``"raised"`` or ``"endless"``."""

    @property
    def failure(self) -> Failure | None:
        """The first failure, if there was one."""
        return next(iter(self.examples.values()), None)

    def add(self, seed: int, outcome: dict[str, Any]) -> None:
        if not self.runs or ("value" in outcome and not self.values):
            self.first_seed = seed
        self.runs += 1
        self.failures += "kind" in outcome
        self.endings[outcome.get("stopped") or outcome["kind"]] += 1
        self.counts.update(self.witness(seed, outcome))
        if "value" in outcome:
            self.values.append(value := float(outcome["value"]))
            count = len(self.values)
            self.mean = value if count == 1 else self.mean + (value - self.mean) / count

    def witness(self, seed: int, outcome: dict[str, Any]) -> list[Complaint]:
        """Keep a failure as an example, without counting the run. Gives its kinds of complaint."""
        failures = dict(_failures(seed, outcome))
        for complaint, failure in failures.items():
            self.examples.setdefault(complaint, failure)
        return list(failures)

    def only(self, complaint: Complaint | None) -> "RunCounts":
        """Count only this kind of complaint as a failure. ``None`` stands for all kinds."""
        if complaint is None:
            return self
        examples = {complaint: self.examples[complaint]} if complaint in self.examples else {}
        return attrs.evolve(self, failures=self.counts[complaint], examples=examples)

    def caveats(self, metric: str) -> list[str]:
        """What the mean of ``values`` leaves out or understates."""
        raised, endless = self.endings["raised"], self.endings["endless"]
        return run_caveats(
            self.runs,
            raised=raised,
            endless=endless,
            cut_short=self.endings["max_rounds"],
            quiet=self.endings["quiet"],
            lacking={metric: self.runs - raised - endless - len(self.values)},
        )

    def convincing(self, tolerate: float) -> bool:
        """Whether the graph has failed repeatedly, and clearly more often than is tolerated."""
        return self.failures >= _REPEATS and (not tolerate or self.bound(-_SURE) > tolerate)

    def bound(self, z: float) -> float:
        """Wilson's bound on the failure rate, z deviations up. It steers, and is never reported."""
        hits, n = self.failures, self.runs
        spread = math.sqrt(hits * (n - hits) / max(1, n) + z * z / 4)
        return (hits + z * z / 2 + z * spread) / (n + z * z)
