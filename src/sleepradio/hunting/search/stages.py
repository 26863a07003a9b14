"""The course of a hunt. At every moment it holds the best so far, for Ctrl-C."""

from collections.abc import Iterator
from typing import Any

import attrs

from ...base.errors import OptionError
from ...base.text import counted, listed, number_text
from ...problems.statistics import Estimate, mean
from ..graphs.small_graph import SmallGraph
from ..report import percent
from .estimates import Judge, rate_of
from .failures import Search
from .maximize import costliest_graph, ranked
from .shrink import Shrinking
from .tally import Complaint, Failure, RunCounts

_LEAST_LIMIT = 10_000
_MOST_RUNS_TO_CHOOSE = 200


@attrs.define
class HuntState:
    search: Search
    tolerate: float
    candidate: SmallGraph | None = None
    found: bool = False
    interrupted: bool = False
    sample: RunCounts | None = None
    """The runs of ``candidate`` on new seeds."""
    shrinking: Shrinking | None = None

    @property
    def estimate(self) -> Estimate | None:
        """The candidate's mean of the metric, or its rate of the main kind of complaint."""
        log, sample = self.search.log, self.sample
        if sample is None:
            return None
        if log.target.metric:
            return mean(sample.values) if sample.values else None
        return rate_of(sample.only(log.complaint))

    def run(self, max_rounds: int | None) -> None:
        log = self.search.log
        try:
            log.limit = self._default_limit() if max_rounds is None else max_rounds
            self._maximize() if log.target.metric else self._break()
        except KeyboardInterrupt:
            self.interrupted = True
            self._salvage()
            return
        if not log.runs.total():
            only = self.search.space.only
            raise OptionError(
                "none of the graphs that a hunt makes is within the limits on size and degree"
                + (f", and passes the test {only}" if only else "")
            )
        if log.target.metric and not self.found:
            raise log.no_metric()

    def _default_limit(self) -> int:
        """No one number would do: a paper's constants take 10⁹ rounds, most of them asleep, while
        a node that never stops listening takes a second for 10⁶."""
        longest, limit = self.search.log.pilot(self.search.pilots()), _LEAST_LIMIT
        longest = max(longest, self._stable_rounds() or 0) + self.search.space.max_start
        while limit < 10 * longest:
            limit *= 10
        return limit

    def _stable_rounds(self) -> int | None:
        """The R of ``stable:R``, if that is how runs stop."""
        kind, _, rounds = self.search.log.target.until.partition(":")
        return int(rounds) if kind == "stable" else None

    def _maximize(self) -> None:
        self.candidate = costliest_graph(self.search)
        if self.candidate:
            self.found = True
            self.sample = Judge(self.search.log, 0).values(self.candidate)

    def _break(self) -> None:
        judge = Judge(self.search.log, self.tolerate)
        for suspect in self.search.suspects(self.tolerate):
            if self.tolerate:
                self.candidate, self.sample = suspect, judge.failure_rate(suspect)
                if not judge.convicts(self.sample):
                    continue
            self.candidate, self.found = suspect, True
            self.search.log.complaint = self._main_complaint(suspect)
            self._shrink(suspect, judge)
            return

    def _main_complaint(self, suspect: SmallGraph) -> Complaint | None:
        """The commonest kind, to keep to. Otherwise shrinking would trade a bug for any failure of
        a smaller graph, even one that the correct protocol has too.

        There is none if only all kinds together are above the tolerated rate, or if the wording
        changes with each run.
        """
        log = self.search.log
        tally = log[suspect]
        if len(tally.counts) > 1 and not self.sample:  # three failures are too few to choose by
            log.run([suspect] * min(_MOST_RUNS_TO_CHOOSE, 4 * tally.runs))
        [(complaint, count)] = tally.counts.most_common(1)
        if self.sample and rate_of(self.sample.only(complaint)).low <= self.tolerate:
            return None
        return None if count == 1 and tally.failures >= 3 else complaint

    def _shrink(self, suspect: SmallGraph, judge: Judge) -> None:
        """A rate can sink to the tolerated one on the way down. Then it backs up."""
        log = self.search.log
        log.stage = "shrinking"
        self.shrinking = Shrinking(log, self.search.space, suspect, self.tolerate)
        self.shrinking.finish()
        at = len(self.shrinking.chain) - 1
        while at or not self.tolerate:
            sample = judge.failure_rate(self.shrinking.chain[at])
            if not self.tolerate or rate_of(sample.only(log.complaint)).low > self.tolerate:
                self.candidate, self.sample = self.shrinking.chain[at], sample
                return
            at //= 2

    def _salvage(self) -> None:
        log = self.search.log
        if log.target.metric:
            self.candidate = next(iter(ranked(log, log.tallies, caution=2)), None)
            self.found = self.candidate is not None
        elif not self.tolerate and self.shrinking:
            self.candidate = self.shrinking.chain[-1]
        elif not self.tolerate:
            self.candidate = min(self.search.failed(), key=lambda graph: graph.rank, default=None)
            self.found = self.candidate is not None
        elif self.candidate is None:
            self.candidate = self.search.likeliest()

    def facts(self) -> dict[str, Any]:
        """What the stages have found, as fields of a ``Hunt``."""
        log, shrinking = self.search.log, self.shrinking
        facts: dict[str, Any] = {"found": self.found, "interrupted": self.interrupted}
        if metric := log.target.metric:
            measured = self.sample.runs if self.sample else None
            return facts | {"metric": metric, "value": self.estimate, "measured_runs": measured}
        facts |= {"tolerate": self.tolerate, "failure_rate": self.estimate}
        facts["any_failure_rate"] = self.sample and rate_of(self.sample)
        if self.candidate and (failure := log[self.candidate].failure):
            facts |= {"seed": failure.seed, "kind": failure.kind, "problems": self.words(failure)}
        if shrinking:
            seeds = shrinking.seeds if self.candidate == shrinking.chain[-1] else None
            facts |= {"shrunk_from": shrinking.chain[0].size, "shrink_seeds": seeds}
        return facts

    def words(self, failure: Failure) -> tuple[str, ...]:
        limit = number_text(self.search.log.limit or 0)
        return failure.problems or (f"the run did not end within {limit} rounds",)

    def first_find(self) -> tuple[SmallGraph, Failure] | None:
        if self.shrinking and (failure := self.search.log[self.shrinking.chain[0]].failure):
            return self.shrinking.chain[0], failure
        return None

    def other_kinds(self) -> Iterator[tuple[SmallGraph, Failure]]:
        """Each kind of complaint but the reported one, on the smallest graph that drew it. The
        commonest come first."""
        log = self.search.log
        smallest: dict[Complaint, tuple[SmallGraph, Failure]] = {}
        for candidate in sorted(log.tallies, key=lambda graph: graph.rank):
            for complaint, failure in log.tallies[candidate].examples.items():
                smallest.setdefault(complaint, (candidate, failure))
        if self.candidate and not log.target.metric:
            del smallest[next(iter(log[self.candidate].examples))]
        for complaint in sorted(smallest, key=lambda kind: -log.total.counts[kind]):
            yield smallest[complaint]

    def caveats(self) -> list[str]:
        """Give the caveats of the runs that measured the mean, and of those that led to it."""
        log = self.search.log
        if not (metric := log.target.metric):
            return []
        if self.sample and (measuring := self.sample.caveats(metric)):
            return measuring
        return [f"In the whole hunt, {sentence}" for sentence in log.total.caveats(metric)]

    def notes(self) -> Iterator[str]:
        log, space, estimate = self.search.log, self.search.space, self.estimate
        if space.named:
            labels = listed(list(map(str, sorted(space.named))))
            yield f"every graph has the nodes that a fault or an input names: {labels}"
        if log.target.metric:
            yield from self._notes_on_a_metric()
            return
        if log.target.problem.check is None and not self.found:
            yield "there is no check, so no output counted as wrong: see --check"
        failure = log[self.candidate].failure if self.candidate else None
        if failure and failure.kind == "endless":
            yield self._advice_on_endless_runs()
        if failure and failure.kind == "invalid" and (rounds := self._stable_rounds()):
            yield (
                f"runs stop after {counted(rounds, 'round')} without a change, and a slower "
                "repair counts as a failure: to tell, raise the R of --until stable:R"
            )
        if failure and self.candidate and space.max_start and not self.candidate.starts:
            yield "this failure needs none of the wake-up rounds that the hunt searched"
        if failure and log.code.has_generator:
            yield "the code holds a random generator, whose draws no seed repeats: use node.rng"
        if self.found and self.shrinking and not log.complaint:
            yield "no one kind of complaint accounts for this, so any failure counted"
        if self.candidate and not estimate:
            yield "its failure rate has not been measured"
        elif estimate and not self.found and estimate.high > self.tolerate:
            yield f"that rate may be above {percent(self.tolerate)} or below: try more --runs"
        elif estimate and not self.tolerate and estimate.value < 0.01:
            yield (
                "a randomised protocol may be allowed to fail so rarely. The search ended with "
                "this find: --tolerate 0.01 would look for commoner failures"
            )

    def _advice_on_endless_runs(self) -> str:
        if rounds := self._stable_rounds():
            calm = counted(rounds, "round")
            return f"it never went {calm} without a change: raise --max-rounds if it needs longer"
        return (
            "raise --max-rounds if it needs longer, or add --until decided if it never stops "
            "(--until stable:R if it only reports)"
        )

    def _notes_on_a_metric(self) -> Iterator[str]:
        log = self.search.log
        if self.candidate and not self.estimate:
            tally = log[self.candidate]
            cause = "no new seed gave it a value" if self.sample else "it was not measured anew"
            yield (
                f"{cause}. In the search it had a mean of "
                f"{number_text(tally.mean)} in {counted(len(tally.values), 'run')}, "
                "which luck will have raised"
            )
        if log.total.failures:
            yield "runs failed: hunt without --maximize to look into it"
