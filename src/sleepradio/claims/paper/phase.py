"""The lemmas on one Luby phase of Algorithm 2. Paper: Sections 5.3 and 5.4.

The nodes of one run are not independent trials, but runs are. So each lemma is tested by the
share of runs in which it is ever broken, against the union bound over its chances to be.
"""

from collections.abc import Callable, Mapping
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
from ..verdicts import Test, rate_at_most
from ..wording import interval
from .shared import on_families, read_edge_decay

_PAPER = MisNoCD()


@attrs.frozen
class _AboutAPhase(Claim):
    protocol: Any = _PAPER

    def experiments(self, scale: Scale) -> dict[Any, Task]:
        return on_families(probes.no_cd_phases, self.protocol, PHASE_FAMILIES, scale.phases)


def _ever(
    data: Data,
    what: str,
    broken: Callable[[Mapping[str, Any]], object],
    chances: str,
    each: Callable[[int], float],
    needs: str,
) -> list[Test]:
    """A run has ``run[chances]`` chances to be broken, of probability ``each(n)`` at most.

    Runs that never have anything of what the lemma ``needs`` are no test of it.
    """
    return [
        rate_at_most(
            f"{spec}: share of runs with {what}",
            [broken(run) for run in runs] if any(run[needs] for run in runs) else [],
            min(1, fmean(run[chances] for run in runs) * each(runs[0]["n"])),
        )
        for spec, runs in data.items()
    ]


def _all(data: Data) -> list[Mapping[str, Any]]:
    return [run for runs in data.values() for run in runs]


def _total(data: Data, field: str) -> int:
    return sum(run[field] for run in _all(data))


class CommittedSameBit(_AboutAPhase):
    id: ClassVar[str] = "committed-same-bit"
    statement: ClassVar[str] = "Neighbours that both commit do so at the same bit of their ranks."
    bound: ClassVar[str] = "probability ≥ 1 − 2/n⁵ for each such pair"

    def read(self, data: Data) -> Evidence:
        return Evidence(
            f"{_total(data, 'split_edges'):,} of {_total(data, 'committed_edges'):,} such pairs "
            f"committed at different bits, in {len(_all(data)):,} runs.",
            _ever(
                data,
                "a pair at different bits",
                lambda run: run["split_edges"],
                "committed_edges",
                lambda n: 2 / n**5,
                "committed_edges",
            ),
        )


class CommittedDegree(_AboutAPhase):
    id: ClassVar[str] = "committed-degree"
    statement: ClassVar[str] = (
        "When a node commits, at most κ log n of its neighbours are still in the competition."
    )
    bound: ClassVar[str] = "broken with probability ≤ 4/n⁴ a competition"

    def read(self, data: Data) -> Evidence:
        def limit(run: Mapping[str, Any]) -> int:
            return times_log(_PAPER.degree_factor, run["n"])

        def broken(run: Mapping[str, Any]) -> bool:
            return bool(run["most_rivals"] > limit(run))

        worst = max(_all(data), key=lambda run: run["most_rivals"])
        return Evidence(
            f"Of {_total(data, 'committed'):,} committing nodes in {len(_all(data)):,} runs, none "
            f"had more than {worst['most_rivals']} such neighbours. κ log n is {limit(worst)}, "
            f"and degrees reach {max(run['max_degree'] for run in _all(data))}.",
            _ever(data, "too many rivals", broken, "competitions", lambda n: 4 / n**4, "committed"),
        )


class WinnersIndependent(_AboutAPhase):
    id: ClassVar[str] = "winners-independent"
    statement: ClassVar[str] = "No two neighbours both win a competition."
    bound: ClassVar[str] = "probability ≤ 6/n⁴ for each edge"

    def read(self, data: Data) -> Evidence:
        return Evidence(
            f"Both ends won on {_total(data, 'winning_edges'):,} of "
            f"{_total(data, 'contested_edges'):,} contested edges, with "
            f"{_total(data, 'winners'):,} winners in {len(_all(data)):,} runs.",
            _ever(
                data,
                "two such winners",
                lambda run: run["winning_edges"],
                "contested_edges",
                lambda n: 6 / n**4,
                "winners",
            ),
        )


class CommittedDecide(_AboutAPhase):
    id: ClassVar[str] = "committed-decide"
    statement: ClassVar[str] = "A node that wins or commits decides by the end of that phase."
    bound: ClassVar[str] = "always"

    def read(self, data: Data) -> Evidence:
        return Evidence(
            f"{_total(data, 'left_undecided'):,} of {_total(data, 'bound_to_decide'):,} such nodes "
            f"were left undecided, in {len(_all(data)):,} runs.",
            _ever(
                data,
                "such a node undecided",
                lambda run: run["left_undecided"],
                "bound_to_decide",
                lambda n: 0,
                "bound_to_decide",
            ),
            [
                "LowDegreeMIS is a reconstruction here. It has a fixed length, so it can in "
                "principle run out of time, and then hands a node on to the next phase."
            ],
        )


class NoCdEdgeDecay(_AboutAPhase):
    id: ClassVar[str] = "no-cd-edge-decay"
    statement: ClassVar[str] = (
        "Each phase of Algorithm 2 removes a constant share of the edges among the nodes that are "
        "not out, in expectation."
    )
    bound: ClassVar[str] = "expected share of edges left ≤ 63/64"

    def read(self, data: Data) -> Evidence:
        return read_edge_decay(data, 63 / 64, "63/64")


class LocalMaximumWins(_AboutAPhase):
    id: ClassVar[str] = "local-maximum-wins"
    statement: ClassVar[str] = (
        "In the competition as printed, a node whose rank is above all its rivals' wins."
    )
    bound: ClassVar[str] = "probability ≥ 1 − 1/n² for each such node"
    remark: ClassVar[str] = (
        "As printed, a committed node that has heard a rival still sends its later 1 bits, and the "
        "rival can hear those. Both have committed, so they still decide in that phase."
    )

    def read(self, data: Data) -> Evidence:
        maxima, beaten = _total(data, "maxima"), _total(data, "beaten_maxima")
        text = f"{maxima - beaten:,} of {maxima:,} local maxima won, in {len(_all(data)):,} runs."
        shares = {
            spec: mean(1 - run["beaten_maxima"] / run["maxima"] for run in runs)
            for spec, runs in data.items()
            if all(run["maxima"] for run in runs)
        }
        if beaten and shares:
            spec = min(shares, key=lambda spec: shares[spec].value)
            text += f" The mean share of a run was lowest on {spec}: {interval(shares[spec])}."
        return Evidence(
            text,
            _ever(
                data,
                "a beaten local maximum",
                lambda run: run["beaten_maxima"],
                "maxima",
                lambda n: 1 / n**2,
                "maxima",
            ),
            [self.remark],
        )


@attrs.frozen
class LocalMaximumWinsQuiet(LocalMaximumWins):
    id: ClassVar[str] = "local-maximum-wins-quiet"
    statement: ClassVar[str] = "The same lemma holds if a node stops sending once it is beaten."
    remark: ClassVar[str] = "This is `mis-no-cd` with `--set quiet_when_beaten=true`."

    protocol: Any = attrs.evolve(_PAPER, quiet_when_beaten=True)
