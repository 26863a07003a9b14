"""Having runs done, and keeping count of how each graph has fared.

Work goes out in steps whose content never depends on timing, and comes back in order. That is why
the number of workers cannot change the answer.
"""

import pickle
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import attrs

from ...base.errors import OptionError, ProtocolError, ReproducibilityWarning, warn
from ...base.text import truncate
from ...base.values import protocol_name
from ...emulator.faults import FaultError
from ...problems.problem import ProblemError
from ...sweeps.plan.one_run import is_built_in
from ...sweeps.report.caveats import without_numbers
from ...workers.dispatch import Dispatcher
from ...workers.progress import Report, SweepProgress
from ...workers.task import Task
from ...workers.usercode.fingerprint import fingerprint
from ..graphs.small_graph import SmallGraph
from ..one_run import METRICS, Stuck, Trials
from ..target import Target
from .tally import Complaint, RunCounts

STEP = 128
"""Runs between two looks at the results."""

_NODES_A_RUN, _EDGES_A_RUN = 32, 512
_SEEDS_A_HUNT = 10**9


@attrs.frozen
class _Progress(SweepProgress):
    doing: str

    def __str__(self) -> str:
        return self.doing


class RunLog:
    """Each run takes a seed that no other has had, but for those of ``replay``."""

    def __init__(
        self, target: Target, seed: int, budget: int, dispatcher: Dispatcher, report: Report
    ) -> None:
        self.target = target
        self.budget = budget
        self.limit: int | None = None
        self.tallies: dict[SmallGraph, RunCounts] = {}
        self.complaint: Complaint | None = None
        """Once it is set, ``log[candidate]`` counts only this kind of complaint as a failure."""
        self.total = RunCounts()
        """The counts of all graphs together."""
        self.notes: dict[str, str] = {}
        """The runs' notes. Of those that differ only in their figures, it has the first."""
        self.spent = 0.0
        """How much of the budget is used up."""
        self.stage = "searching"
        self.runs: Counter[str] = Counter()
        """How many runs each stage has made."""
        self._next_seed = seed * _SEEDS_A_HUNT
        self._dispatcher, self._report = dispatcher, report
        self.code = fingerprint((Trials, target))
        self._has_user_code = (
            bool(self.code.user_modules)
            or target.has_fault_code
            or not is_built_in(target.protocol)
        )
        self._metrics: dict[str, None] = {}
        self._warned = False

    def __getitem__(self, candidate: SmallGraph) -> RunCounts:
        return (self.tallies.get(candidate) or RunCounts()).only(self.complaint)

    @staticmethod
    def cost(candidate: SmallGraph) -> float:
        """A large graph counts as several runs, so that a budget takes about as long on any."""
        nodes, edges = candidate.size
        return max(1, nodes / _NODES_A_RUN, edges / _EDGES_A_RUN)

    def pilot(self, candidates: Sequence[SmallGraph]) -> int:
        """The most rounds that a run on these takes, of those that end after moderate work."""
        doing = "a few first runs set the limit on rounds (--max-rounds skips them)"
        self._report(_Progress(0, self.budget, 0, 1, None, doing))
        runs = self._seeded(candidates)
        return max((outcome.get("rounds", 0) for outcome in self._outcomes(runs)), default=0)

    def run(self, candidates: Iterable[SmallGraph], sample: RunCounts | None = None) -> None:
        """Run each graph once for each mention. The outcomes also go into ``sample``."""
        runs = self._seeded(Counter(candidates).elements())  # a graph's runs together
        for start in range(0, len(runs), STEP):
            step = runs[start : start + STEP]
            for (candidate, seed), outcome in zip(step, self._outcomes(step), strict=True):
                self.spent += self.cost(candidate)
                if "unfair" not in outcome:
                    self.runs[self.stage] += 1
                    self.tallies.setdefault(candidate, RunCounts()).add(seed, outcome)
                    self.total.add(seed, outcome)
                    if sample:
                        sample.add(seed, outcome)

    def replay(self, candidates: Sequence[SmallGraph], seed: int) -> None:
        """A seed that was picked for failing tells nothing of a rate, so only failures are kept."""
        outcomes = self._outcomes([(candidate, seed) for candidate in candidates])
        for candidate, outcome in zip(candidates, outcomes, strict=True):
            self.spent += self.cost(candidate)
            self.runs[self.stage] += 1
            self.tallies.setdefault(candidate, RunCounts()).witness(seed, outcome)

    def no_metric(self) -> OptionError:
        known = ", ".join({**self._metrics, **METRICS})
        refusal = f"no run gave the metric {self.target.metric!r}: there are {known}"
        unfinished = sum(self.total.endings[how] for how in ("raised", "endless", "max_rounds"))
        if unfinished:
            refusal += f". {unfinished:,} of {self.total.runs:,} runs raised or hit --max-rounds"
        return OptionError(refusal)

    def _seeded(self, candidates: Iterable[SmallGraph]) -> list[tuple[SmallGraph, int]]:
        runs = [(candidate, seed) for seed, candidate in enumerate(candidates, self._next_seed)]
        self._next_seed += len(runs)
        return runs

    def _outcomes(self, runs: Sequence[tuple[SmallGraph, int]]) -> list[dict[str, Any]]:
        if not runs:
            return []
        packed = {candidate: pickle.dumps(candidate) for candidate, _ in runs}
        numbers = range(self._next_seed, self._next_seed + len(runs))
        trials = Trials(self.target, self.limit, numbers[0], tuple((packed[g], s) for g, s in runs))
        name = protocol_name(self.target.protocol)
        task = Task(name, trials, numbers, (self.code,), self._has_user_code)
        try:
            outcomes = [run.outcome for run in self._dispatcher.gather([task])[task]]
        except Stuck as error:
            raise ProtocolError(str(error)) from None
        for run, outcome in zip(runs, outcomes, strict=True):
            self._inspect(*run, outcome)
        done = min(self.budget, round(self.spent))
        doing = f"{self.stage}: {self.runs.total():,} runs on {len(self.tallies):,} graphs"
        self._report(_Progress(done, self.budget, 0, 1, None, doing))
        return outcomes

    def _inspect(self, candidate: SmallGraph, seed: int, outcome: dict[str, Any]) -> None:
        """What is no verdict on the protocol ends the hunt."""
        self._metrics |= dict.fromkeys(outcome.get("metrics", ()))
        for note in outcome.get("notes", ()):
            self.notes.setdefault(without_numbers(note), note)
        if "warning" in outcome and not self._warned:
            self._warned = True
            warn(outcome["warning"], ReproducibilityWarning)
        if "trouble" not in outcome and "error" not in outcome:
            return
        where = f"with seed {seed} on {truncate(str(candidate), 2000)}"
        advice = "If it is not meant for such graphs, see --only and --min-nodes"
        if outcome.get("error_in") == "fault":
            raise FaultError(f"{outcome['error']}, {where}. {advice}")
        if "error" in outcome:
            raise ProtocolError(f"{outcome['error']}, {where}")
        raise ProblemError(f"{outcome['trouble']}, {where}. {advice}", outcome["part"])
