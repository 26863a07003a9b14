"""The energy-efficient backoffs. Paper: Section 4.1 and Appendix C."""

from collections.abc import Callable, Iterable
from functools import cache
from math import comb
from typing import Any, ClassVar, NamedTuple

import attrs

from ...problems.statistics import Estimate, mean, proportion
from ...protocols.backoff import Backoff
from ...protocols.paper.mis_no_cd import MisNoCD
from ...radio import log2
from ...workers.task import Task
from .. import probes
from ..claim import Claim, Data, Evidence, Outcomes, Panel, experiment
from ..scales import Scale
from ..verdicts import Test, built_in, rate
from ..wording import interval, number

_ITERATIONS = (1, 2, 4, 8)
_CYCLE = "cycle:n=64"


class Case(NamedTuple):
    degree: int
    estimate: int
    senders: int
    k: int

    def __str__(self) -> str:
        return f"Δ = {self.degree}, Δest = {self.estimate}, d = {self.senders}, k = {self.k}"


@cache
def exact_success(senders: int, slots: int, listened: int) -> float:
    """Give the chance that one of the first ``listened`` of ``slots`` slots has exactly one sender.

    Each sender that is left takes the next slot with probability 1/2, and the last for certain.

    >>> exact_success(2, 4, 4)
    0.65625
    """
    if not listened or not senders:
        return 0.0
    if slots == 1:
        return float(senders == 1)
    return sum(
        comb(senders, taken)
        / 2**senders
        * (1.0 if taken == 1 else exact_success(senders - taken, slots - 1, listened - 1))
        for taken in range(senders + 1)
    )


@attrs.frozen
class _AboutBackoff(Claim):
    backoff: Callable[..., Any] = Backoff
    """It is called as ``Backoff`` is."""
    min_slots: ClassVar[int] = 2

    def experiments(self, scale: Scale) -> dict[Any, Task]:
        return self._stars(scale.backoff_degrees, scale.backoff_trials)

    def _stars(self, degrees: Iterable[int], trials: int) -> dict[Any, Task]:
        cases = [
            Case(degree, estimate, senders, k)
            for degree in degrees
            for estimate in sorted({degree, min(degree, 8)}, reverse=True)
            for senders in sorted({0, 1, 2, estimate})
            for k in _ITERATIONS
        ]
        return {
            case: experiment(
                probes.backoffs,
                self.backoff(case.k, case.degree, min_slots=self.min_slots),
                f"star:n={case.senders + 1}",
                1,
                estimate=case.estimate,
                trials=trials,
            )
            for case in cases
        }

    def _slots(self, degree: int) -> int:
        return max(self.min_slots, log2(degree))

    def _exact(self, case: Case) -> float:
        once = exact_success(case.senders, self._slots(case.degree), self._slots(case.estimate))
        return 1 - (1 - once) ** case.k


def _least_success(k: int) -> float:
    """Give the lemma's bound, by which each of k iterations succeeds with probability 1/8."""
    return 1 - (7 / 8) ** k


def _lemma(case: Case, runs: Outcomes) -> Test:
    heard, trials = runs[0]["heard"], runs[0]["trials"]
    if not case.senders:
        return built_in(rate(f"{case}: false alarms", heard, trials, "≤", 0))
    return rate(f"{case}: success, against the lemma", heard, trials, "≥", _least_success(case.k))


def _successes(data: Data) -> dict[Case, Estimate]:
    return {c: proportion(r[0]["heard"], r[0]["trials"]) for c, r in data.items() if c.senders}


def _by_iterations(successes: dict[Case, Estimate], degree: int) -> Panel:
    lines: dict[str, dict[int, Estimate]] = {}
    for case, estimate in successes.items():
        if case.degree == case.estimate == degree:
            lines.setdefault(f"d = {case.senders}", {})[case.k] = estimate
    curves = {"1 − (7/8)^k": {k: _least_success(k) for k in range(1, max(_ITERATIONS) + 1)}}
    return Panel(f"Δ = {degree}", "Iterations k", "Success rate", lines, curves, log_x=False)


class BackoffCost(_AboutBackoff):
    id = "backoff-cost"
    statement = (
        "A k-fold backoff takes O(k log Δ) rounds. A sender is awake for k of them, and a "
        "receiver for O(k log Δest)."
    )
    bound = (
        "exactly k ⌈log Δ⌉ rounds; k awake to send; k ⌈log Δest⌉ to hear nothing, and no more to "
        "hear something; with at least two slots"
    )

    def read(self, data: Data) -> Evidence:
        wrong: dict[str, int] = {}
        calls: dict[str, int] = {}
        lines: dict[str, dict[int, Estimate]] = {}
        widest = max(case.degree for case in data)
        for case, (run,) in data.items():
            length, most = case.k * self._slots(case.degree), case.k * self._slots(case.estimate)
            allowed = {"sent": [case.k], "received": range(1, most + 1) if case.senders else [most]}
            for role, name in (("sent", "sender"), ("received", "receiver")):
                label = f"Δ = {case.degree}, {name}: calls with another cost"
                for rounds, awake, count in run[role]:
                    calls[label] = calls.get(label, 0) + count
                    differs = rounds != length or awake not in allowed[role]
                    wrong[label] = wrong.get(label, 0) + count * differs
                if case.degree == case.estimate == widest and run[role]:
                    line = name if role == "sent" else f"receiver, d = {case.senders}"
                    spent = (awake for _, awake, count in run[role] for _ in range(count))
                    lines.setdefault(line, {}).setdefault(case.k, mean(spent))
        curves = {"k ⌈log Δ⌉": {k: k * self._slots(widest) for k in _ITERATIONS}}
        panel = Panel(f"Δ = {widest}", "Iterations k", "Mean awake rounds", lines, curves, False)
        return Evidence(
            f"{sum(wrong.values()):,} of {sum(calls.values()):,} calls had another cost, in "
            f"{len(data)} cases of Δ, Δest, k and the number d of senders.",
            [built_in(rate(label, wrong[label], calls[label], "≤", 0)) for label in calls],
            ["This holds by construction: a backoff's slots are fixed before it starts."],
            [panel],
        )


class BackoffSuccess(_AboutBackoff):
    id = "backoff-success"
    statement = (
        "With at least two slots an iteration, a receiver with at most Δest sending neighbours "
        "learns whether it has any."
    )
    bound = "success ≥ 1 − (7/8)^k, and equal to the exactly computed value"

    def read(self, data: Data) -> Evidence:
        tests = [_lemma(case, runs) for case, runs in data.items()]
        successes = _successes(data)
        for case in successes:
            heard, trials = data[case][0]["heard"], data[case][0]["trials"]
            label = f"{case}: success, against the exact value"
            tests.append(rate(label, heard, trials, "=", self._exact(case)))
        worst = min((case for case in successes if case.k == 1), key=lambda c: successes[c].value)
        gap = max(abs(estimate.value - self._exact(case)) for case, estimate in successes.items())
        panels = []
        for degree in sorted({min(successes).degree, max(successes).degree}):
            panel = _by_iterations(successes, degree)
            crowded = Case(degree, degree, degree, 1)
            exact = {k: self._exact(crowded._replace(k=k)) for k in range(1, max(_ITERATIONS) + 1)}
            panels.append(attrs.evolve(panel, curves={**panel.curves, "exact, d = Δ": exact}))
        return Evidence(
            f"The lowest success of a single iteration was {interval(successes[worst])}, against "
            f"1/8 in the lemma and {number(self._exact(worst))} exactly ({worst}). Over "
            f"{len(successes)} cases of {successes[worst].count:,} trials, the largest gap to the "
            f"exact value was {number(gap)}.",
            tests,
            panels=panels,
        )


class BackoffAsPrinted(_AboutBackoff):
    id = "backoff-as-printed"
    statement = "The same lemma holds as printed, with ⌈log Δ⌉ slots, at Δ = 2."
    bound = "success ≥ 1 − (7/8)^k"
    min_slots: ClassVar[int] = 1

    def experiments(self, scale: Scale) -> dict[Any, Task]:
        seeds = min(100, *scale.no_cd_families.values())
        return self._stars([2], scale.backoff_trials) | {
            slots: experiment(probes.cost, MisNoCD(min_slots=slots), _CYCLE, seeds, until="decided")
            for slots in (1, 2)
        }

    def read(self, data: Data) -> Evidence:
        stars = {case: runs for case, runs in data.items() if isinstance(case, Case)}
        successes = _successes(stars)
        worst = min(successes, key=lambda case: (successes[case].value, -case.k))
        printed, repaired = (sum(run["failed"] for run in data[slots]) for slots in (1, 2))
        return Evidence(
            f"With {worst}, the success rate over {successes[worst].count:,} trials was "
            f"{interval(successes[worst])}, against {number(_least_success(worst.k))}.",
            [_lemma(case, runs) for case, runs in stars.items()],
            [
                "⌈log 2⌉ is a single slot, which all senders have to use.",
                f"On {_CYCLE}, Algorithm 2 failed in {printed} of {len(data[1])} runs with the "
                f"printed backoff, and in {repaired} with two slots, as `mis-no-cd` has them.",
            ],
            [_by_iterations(successes, 2)],
        )
