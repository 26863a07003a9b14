"""The lemmas on one Luby phase of Algorithm 2, from Sections 5.3 and 5.4 of the paper.

The nodes of one run are not independent trials, but runs are. So each lemma is tested by the
share of runs in which it is ever broken, against the union bound over its chances to be.
"""

from collections.abc import Mapping
from statistics import fmean
from typing import Any, ClassVar

import attrs

from ...problems.statistics import mean
from ...protocols.paper.mis_no_cd import MisNoCD
from ...protocols.parameters import times_log
from ...workers.task import Task
from .. import probes
from ..claim import Claim, Data, Evidence
from ..scales import PHASE_FAMILIES, Scale
from ..verdicts import rate_at_most
from ..wording import interval
from .shared import all_runs, on_families, read_edge_decay

_PAPER = MisNoCD()


@attrs.frozen
class _AboutAPhase(Claim):
    protocol: Any = _PAPER

    def experiments(self, scale: Scale) -> dict[Any, Task]:
        return on_families(probes.no_cd_phases, self.protocol, PHASE_FAMILIES, scale.phases)


class _CountedLemma(_AboutAPhase):
    """A lemma that is tested on the counts of ``probes.no_cd_phases``, which it names."""

    breach: ClassVar[str]
    """What a run has if it breaks the lemma, in words."""
    breaches: ClassVar[str]
    chances: ClassVar[str]
    risk: ClassVar[tuple[int, int]]
    """With ``(c, k)``, each of the ``chances`` is a breach with probability c/n^k at most."""
    needs: ClassVar[str]
    """If this count is 0 in all of a topology's runs, they are no test of the lemma."""
    totals: ClassVar[str]
    """The measurement, with places for the number of runs and for each count's total."""
    notes: ClassVar[tuple[str, ...]] = ()

    def read(self, data: Data) -> Evidence:
        factor, power = self.risk
        tests = [
            rate_at_most(
                f"{spec}: share of runs with {self.breach}",
                [self._broken(run) for run in runs] if any(run[self.needs] for run in runs) else [],
                min(1, fmean(run[self.chances] for run in runs) * (factor / runs[0]["n"] ** power)),
            )
            for spec, runs in data.items()
        ]
        return Evidence(self._measurement(data), tests, list(self.notes))

    def _broken(self, run: Mapping[str, Any]) -> bool:
        return bool(run[self.breaches])

    def _measurement(self, data: Data) -> str:
        counts = {name: _total(data, name) for name in (self.breaches, self.chances, self.needs)}
        return self.totals.format(runs=len(all_runs(data)), **counts)


def _total(data: Data, field: str) -> int:
    return sum(run[field] for run in all_runs(data))


class CommittedSameBit(_CountedLemma):
    id = "committed-same-bit"
    statement = "Neighbours that both commit do so at the same bit of their ranks."
    bound = "probability ≥ 1 − 2/n⁵ for each such pair"
    breach, breaches = "a pair at different bits", "split_edges"
    chances = needs = "committed_edges"
    risk = (2, 5)
    totals = (
        "{split_edges:,} of {committed_edges:,} such pairs committed at different bits, "
        "in {runs:,} runs."
    )


class CommittedDegree(_CountedLemma):
    id = "committed-degree"
    statement = (
        "When a node commits, at most κ log n of its neighbours are still in the competition."
    )
    bound = "broken with probability ≤ 4/n⁴ a competition"
    breach, chances, needs = "too many rivals", "competitions", "committed"
    risk = (4, 4)

    def _broken(self, run: Mapping[str, Any]) -> bool:
        return bool(run["most_rivals"] > times_log(_PAPER.degree_factor, run["n"]))

    def _measurement(self, data: Data) -> str:
        runs = all_runs(data)
        worst = max(runs, key=lambda run: run["most_rivals"])
        return (
            f"Of {_total(data, 'committed'):,} committing nodes in {len(runs):,} runs, none "
            f"had more than {worst['most_rivals']} such neighbours. κ log n is "
            f"{times_log(_PAPER.degree_factor, worst['n'])}, and degrees reach "
            f"{max(run['max_degree'] for run in runs)}."
        )


class WinnersIndependent(_CountedLemma):
    id = "winners-independent"
    statement = "No two neighbours both win a competition."
    bound = "probability ≤ 6/n⁴ for each edge"
    breach, breaches = "two such winners", "winning_edges"
    chances, needs = "contested_edges", "winners"
    risk = (6, 4)
    totals = (
        "Both ends won on {winning_edges:,} of {contested_edges:,} contested edges, with "
        "{winners:,} winners in {runs:,} runs."
    )


class CommittedDecide(_CountedLemma):
    id = "committed-decide"
    statement = "A node that wins or commits decides by the end of that phase."
    bound = "always"
    breach, breaches = "such a node undecided", "left_undecided"
    chances = needs = "bound_to_decide"
    risk = (0, 0)
    totals = (
        "{left_undecided:,} of {bound_to_decide:,} such nodes were left undecided, "
        "in {runs:,} runs."
    )
    notes = (
        "LowDegreeMIS is a reconstruction here. It has a fixed length, so it can in "
        "principle run out of time, and then hands a node on to the next phase.",
    )


class NoCdEdgeDecay(_AboutAPhase):
    id = "no-cd-edge-decay"
    statement = (
        "Each phase of Algorithm 2 removes a constant share of the edges among the nodes that are "
        "not out, in expectation."
    )
    bound = "expected share of edges left ≤ 63/64"

    def read(self, data: Data) -> Evidence:
        return read_edge_decay(data, 63 / 64, "63/64")


class LocalMaximumWins(_CountedLemma):
    id = "local-maximum-wins"
    statement = "In the competition as printed, a node whose rank is above all its rivals' wins."
    bound = "probability ≥ 1 − 1/n² for each such node"
    breach, breaches = "a beaten local maximum", "beaten_maxima"
    chances = needs = "maxima"
    risk = (1, 2)
    notes = (
        "As printed, a committed node that has heard a rival still sends its later 1 bits, and the "
        "rival can hear those. Both have committed, so they still decide in that phase.",
    )

    def _measurement(self, data: Data) -> str:
        maxima, beaten = _total(data, "maxima"), _total(data, "beaten_maxima")
        count = len(all_runs(data))
        text = f"{maxima - beaten:,} of {maxima:,} local maxima won, in {count:,} runs."
        shares = {
            spec: mean(1 - run["beaten_maxima"] / run["maxima"] for run in runs)
            for spec, runs in data.items()
            if all(run["maxima"] for run in runs)
        }
        if beaten and shares:
            spec = min(shares, key=lambda spec: shares[spec].value)
            text += f" The mean share of a run was lowest on {spec}: {interval(shares[spec])}."
        return text


@attrs.frozen
class LocalMaximumWinsQuiet(LocalMaximumWins):
    id = "local-maximum-wins-quiet"
    statement = "The same lemma holds if a node stops sending once it is beaten."
    notes = ("This is `mis-no-cd` with `--set quiet_when_beaten=true`.",)

    protocol: Any = attrs.evolve(_PAPER, quiet_when_beaten=True)
