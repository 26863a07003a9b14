"""Algorithm 1, with collision detection. Paper: Section 3."""

from typing import Any

import attrs

from ...protocols.paper.mis_baselines import MisCDNaive
from ...protocols.paper.mis_cd import MisCD
from ...radio import log2
from ...topology import with_size
from ...workers.task import Task
from .. import probes
from ..claim import Claim, Data, Evidence, Panel, column, experiment, means, part
from ..scales import FAMILIES, SPARSE, Scale
from ..verdicts import built_in, exponent, growth, rate_at_most
from ..wording import interval
from .shared import all_runs, on_families, read_edge_decay, read_failures

_PAPER = MisCD()
_BETA, _C = _PAPER.rank_factor, _PAPER.phase_factor
_OURS, _NAIVE = "Algorithm 1", "naive Luby"


@attrs.frozen
class _AboutAlgorithm1(Claim):
    protocol: Any = _PAPER

    def experiments(self, scale: Scale) -> dict[Any, Task]:
        """Unless a claim has its own, run Algorithm 1 and naive Luby as n grows."""
        return {
            (name, n): experiment(probes.cost, protocol, with_size(SPARSE, n), seeds)
            for name, protocol in ((_OURS, self.protocol), (_NAIVE, MisCDNaive()))
            for n, seeds in scale.cd.items()
        }


def _panel(data: Data, field: str, y_label: str, **options: Any) -> Panel:
    lines = {name: means(part(data, name), field) for name in (_OURS, _NAIVE)}
    return Panel(SPARSE, "Nodes n", y_label, lines, **options)


class CdCorrect(_AboutAlgorithm1):
    id = "cd-correct"
    statement = "With collision detection, Algorithm 1 outputs an MIS."
    bound = "failure ≤ 1/n"

    def experiments(self, scale: Scale) -> dict[Any, Task]:
        growing = on_families(probes.cost, self.protocol, [SPARSE], scale.cd)
        return growing | on_families(probes.cost, self.protocol, FAMILIES, scale.cd_families)

    def read(self, data: Data) -> Evidence:
        return read_failures(data)


class CdEnergy(_AboutAlgorithm1):
    id = "cd-energy"
    statement = "In Algorithm 1, no node is awake for more than O(log n) rounds."
    bound = "O(log n); by the proof, (9C + β) log n in all but 1/n of the runs"

    def read(self, data: Data) -> Evidence:
        ours, naive = (column(part(data, name), "energy") for name in (_OURS, _NAIVE))
        factor = 9 * _C + _BETA
        tests = [growth("growth of energy / log n", ours, log2)]
        for n, spent in ours.items():
            over = [energy > factor * log2(n) for energy in spent]
            tests.append(
                rate_at_most(f"n = {n:,}: share of runs above {factor} log n", over, 1 / n)
            )
        most = max(max(spent) / log2(n) for n, spent in ours.items())
        panels = [
            _panel(data, "energy", "Maximum energy (awake rounds)"),
            _panel(data, "mean_energy", "Mean energy (awake rounds)"),
        ]
        peak, usual, n = panels[0].points, panels[1].points, max(ours)
        wins = sum(peak[_NAIVE][size].value < peak[_OURS][size].value for size in ours)
        return Evidence(
            f"From n = {min(ours):,} to {n:,}, the maximum energy grew as log n to the power "
            f"{interval(exponent(ours))}, to {interval(peak[_OURS][n])}. No run exceeded "
            f"{most:.1f} log n.",
            tests,
            [
                f"Naive Luby grew with the power {interval(exponent(naive))}, to "
                f"{interval(peak[_NAIVE][n])}. It spent less at {wins} of the {len(ours)} sizes.",
                f"The mean energy of a node at n = {n:,} was {interval(usual[_OURS][n])}, and "
                f"{interval(usual[_NAIVE][n])} for naive Luby.",
            ],
            panels,
        )


class CdRounds(_AboutAlgorithm1):
    id = "cd-rounds"
    statement = "Algorithm 1 takes O(log² n) rounds."
    bound = "O(log² n); by the pseudocode, never above C log n (β log n + 1)"

    def read(self, data: Data) -> Evidence:
        ours, naive = (column(part(data, name), "rounds") for name in (_OURS, _NAIVE))
        limit = {n: _C * log2(n) * (_BETA * log2(n) + 1) for n in ours}
        tests = [growth("growth of rounds / log² n", ours, lambda n: log2(n) ** 2)]
        for n, rounds in ours.items():
            over = [taken > limit[n] for taken in rounds]
            label = f"n = {n:,}: share of runs above {limit[n]:,} rounds"
            tests.append(built_in(rate_at_most(label, over, 0)))
        panel = _panel(
            data, "rounds", "Rounds", curves={"C log n (β log n + 1)": limit}, log_y=True
        )
        same = sum(a == b for n in ours for a, b in zip(ours[n], naive[n], strict=True))
        n = max(ours)
        return Evidence(
            f"From n = {min(ours):,} to {n:,}, the rounds grew as log n to the power "
            f"{interval(exponent(ours))}, to {interval(panel.points[_OURS][n])}. The limit there "
            f"is {limit[n]:,}.",
            tests,
            [
                f"Naive Luby took exactly as long in {same:,} of "
                f"{sum(map(len, ours.values())):,} runs with the same seeds.",
                "The limit holds by construction: the loops end there. The evidence is how the "
                "rounds that are really used grow.",
            ],
            [panel],
        )


class CdEdgeHalving(_AboutAlgorithm1):
    id = "cd-edge-halving"
    statement = (
        "Each phase of Algorithm 1 at least halves the edges among undecided nodes, in expectation."
    )
    bound = "expected share of edges left ≤ 1/2"

    def experiments(self, scale: Scale) -> dict[Any, Task]:
        families = [SPARSE, *(name for name in FAMILIES if name != "lower-bound")]
        return on_families(probes.cd_phases, self.protocol, families, scale.phases)

    def read(self, data: Data) -> Evidence:
        return read_edge_decay(data, 1 / 2, "1/2")


class CdBeep(_AboutAlgorithm1):
    id = "cd-beep"
    statement = "Algorithm 1 works in the beeping model, at the same cost."
    bound = "with the same seed, no node's output, energy or timing differs"

    def experiments(self, scale: Scale) -> dict[Any, Task]:
        smallest = dict([min(scale.beep.items())])
        growing = on_families(probes.under_beeping, self.protocol, [SPARSE], scale.beep)
        return growing | on_families(probes.under_beeping, self.protocol, FAMILIES, smallest)

    def read(self, data: Data) -> Evidence:
        differing = column(data, "differing")
        runs = all_runs(data)
        return Evidence(
            f"{sum(run['differing'] for run in runs):,} of {sum(run['nodes'] for run in runs):,} "
            f"nodes differed between the two models, in {len(runs):,} pairs of runs with n up to "
            f"{max(run['nodes'] for run in runs):,}.",
            [
                built_in(rate_at_most(f"{spec}: share of runs that differ", x, 0))
                for spec, x in differing.items()
            ],
            [
                "This holds by construction: Algorithm 1 asks only whether a round was silent, "
                "which the two models answer alike."
            ],
        )
