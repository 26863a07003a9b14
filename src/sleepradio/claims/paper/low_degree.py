"""LowDegreeMIS, as reconstructed here, on whole graphs. Paper: Sections 4.2 and 5.2."""

from collections.abc import Mapping
from statistics import fmean
from typing import Any

import attrs

from ...protocols.paper.mis_davies import MisDavies
from ...radio import log2
from ...topology import with_size
from ...workers.task import Task
from .. import probes
from ..claim import Claim, Data, Evidence, Panel, experiment, means, part
from ..scales import FAMILIES, SPARSE, Scale
from ..verdicts import exponent, growth
from ..wording import interval
from .shared import all_runs, on_families, read_failures, rounds_per_log_degree

_PAPER = MisDavies()
_GROWING = (SPARSE, "gnp:p=0.1")  # on the second, Δ grows with n
_RECONSTRUCTED = "The paper only sketches LowDegreeMIS, so this is about our reconstruction."


@attrs.frozen
class _AboutLowDegreeMis(Claim):
    protocol: Any = _PAPER


class LowDegreeCorrect(_AboutLowDegreeMis):
    id = "low-degree-correct"
    statement = "LowDegreeMIS outputs an MIS within its fixed number of rounds."
    bound = "failure ≤ 1/n²"

    def experiments(self, scale: Scale) -> dict[Any, Task]:
        """Only a very small n, which nodes are told exactly, puts 1/n² within reach of runs."""
        families, sizes = ("regular:degree=4", *FAMILIES), scale.low_degree_families
        return on_families(probes.cost, self.protocol, families, sizes, n="exact")

    def read(self, data: Data) -> Evidence:
        reading = read_failures(data, power=2)
        return attrs.evolve(reading, notes=[*reading.notes, _RECONSTRUCTED])


class LowDegreeRounds(_AboutLowDegreeMis):
    id = "low-degree-rounds"
    statement = "LowDegreeMIS takes O(log² n log Δ) rounds."
    bound = "O(log² n log Δ)"

    def experiments(self, scale: Scale) -> dict[Any, Task]:
        return {
            (family, n): experiment(
                probes.cost, self.protocol, with_size(family, n), seeds, n="exact"
            )
            for family in _GROWING
            for n, seeds in scale.low_degree_rounds.items()
        }

    def read(self, data: Data) -> Evidence:
        rounds = {family: rounds_per_log_degree(part(data, family)) for family in _GROWING}
        powers = [f"{interval(exponent(taken))} on {family}" for family, taken in rounds.items()]
        lines = {family: means(part(data, family), "rounds") for family in _GROWING}
        used = []
        for family in _GROWING:
            shares = [fmean(map(_share_used, runs)) for runs in part(data, family).values()]
            used.append(f"from {shares[0]:.0%} to {shares[-1]:.0%} on {family}")
        most = max(map(_share_used, all_runs(data)))
        return Evidence(
            f"From n = {min(lines[SPARSE]):,} to {max(lines[SPARSE]):,}, the rounds until every "
            f"node had returned, divided by log Δ, grew as log n to the power "
            f"{', and '.join(powers)}.",
            [
                growth(f"{family}: growth of rounds / (log² n log Δ)", x, lambda n: log2(n) ** 2)
                for family, x in rounds.items()
            ],
            [
                "Its timetable has that length by construction. The evidence is how the rounds "
                "that are really used grow, and `low-degree-correct`, that they suffice.",
                f"As n grew, the mean share of the timetable that was used went "
                f"{', and '.join(used)}. No run used more than {most:.0%}.",
                _RECONSTRUCTED,
            ],
            [Panel("", "Nodes n", "Rounds", lines)],
        )


def _share_used(run: Mapping[str, int]) -> float:
    return run["rounds"] / _PAPER.duration(run["n"], run["max_degree"])
