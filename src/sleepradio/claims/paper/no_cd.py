"""Algorithm 2, without collision detection. Paper: Section 5."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from ...problems.statistics import Estimate
from ...protocols.paper.mis_baselines import MisNoCDBackoff, MisNoCDNaive
from ...protocols.paper.mis_davies import MisDavies
from ...protocols.paper.mis_no_cd import MisNoCD
from ...protocols.parameters import times_log
from ...radio import log2
from ...topology import with_size
from ...workers.task import Task
from .. import probes
from ..claim import Claim, Data, Evidence, Panel, column, experiment, means, part
from ..scales import FAMILIES, SPARSE, Scale
from ..verdicts import built_in, exponent, growth
from ..wording import interval, number
from .shared import all_runs, on_families, read_failures, rounds_per_log_degree

_PAPER = MisNoCD()
_DONE, _DECIDED = "Algorithm 2, to the end", "Algorithm 2, to decision"
_BASELINES = {
    "Davies (reconstructed)": MisDavies(),
    "Algorithm 1 over backoffs": MisNoCDBackoff(),
    "Naive Luby over Decay": MisNoCDNaive(),
}

# A node goes by the bounds that it is told, not by the graph. So loose bounds on a small graph
# give a far wider range of log Δ than true degrees could.
_TOLD_GRAPH, _TOLD_NODES = "regular:n=64,degree=16", 2**16
_TOLD_DEGREES = (2**4, 2**7, 2**10, 2**13, 2**16)
_COMMITTED, _UNSHORTENED = "Committed nodes", "The same, listening to all slots"


@attrs.frozen
class _AboutAlgorithm2(Claim):
    protocol: Any = _PAPER
    baselines: Mapping[str, Any] = _BASELINES

    def experiments(self, scale: Scale) -> dict[Any, Task]:
        """The keys are ``((axis, line), size)``, where the axis is ``"n"`` or ``"Δ"``."""
        lines = [
            (_DONE, self.protocol, "done", scale.no_cd_done, scale.degree_done),
            (_DECIDED, self.protocol, "decided", scale.no_cd_decided, scale.degree_decided),
        ]
        for name, baseline in self.baselines.items():
            lines.append((name, baseline, "decided", scale.no_cd_baselines, scale.degree_baselines))
        found = {}
        for name, protocol, until, sizes, degrees in lines:
            specs = {("n", n): (with_size(SPARSE, n), seeds) for n, seeds in sizes.items()}
            for degree, seeds in degrees.items():
                specs["Δ", degree] = f"regular:n={scale.degree_nodes},degree={degree}", seeds
            for (axis, x), (spec, seeds) in specs.items():
                found[(axis, name), x] = experiment(probes.cost, protocol, spec, seeds, until=until)
        return found

    def _panels(self, data: Data, field: str, y_label: str) -> list[Panel]:
        def lines(axis: str) -> dict[str, dict[int, Estimate]]:
            names = (_DONE, _DECIDED, *self.baselines)
            return {name: means(part(data, (axis, name)), field) for name in names}

        nodes = all_runs(part(data, ("Δ", _DONE)))[0]["n"]
        return [
            Panel(SPARSE, "Nodes n", y_label, lines("n"), log_y=True),
            Panel(f"regular:n={nodes}", "Degree Δ", y_label, lines("Δ"), log_y=True),
        ]

    def _against_baselines(self, panels: list[Panel], less: str) -> Iterator[str]:
        """Say how often each baseline wins, and by how much at the far end of each axis."""
        for name in self.baselines:
            points, ends = [], []
            for panel, axis in zip(panels, "nΔ", strict=True):
                lines = [panel.points[line] for line in (name, _DONE, _DECIDED)]
                sizes = sorted(set(lines[0]).intersection(*lines))
                points += [[line[size] for line in lines] for size in sizes]
                theirs, _, decided = (number(estimate.value) for estimate in points[-1])
                ends.append(f"{theirs} against {decided} at {axis} = {sizes[-1]:,}")
            yield (
                f"{name} {less} than Algorithm 2 run to the end "
                f"{_wins([(point[0], point[1]) for point in points])}. Beside Algorithm 2 stopped "
                f"at its last decision, it does so {_wins([(p[0], p[2]) for p in points])}: "
                f"{', and '.join(ends)}."
            )


def _wins(pairs: list[tuple[Estimate, Estimate]]) -> str:
    lower = sum(theirs.value < ours.value for theirs, ours in pairs)
    unclear = sum(theirs.value < ours.value and theirs.high >= ours.low for theirs, ours in pairs)
    doubt = f" ({unclear} with overlapping intervals)" if unclear else ""
    return f"at {lower} of {len(pairs)} points{doubt}"


class NoCdCorrect(_AboutAlgorithm2):
    id = "no-cd-correct"
    statement = "Without collision detection, Algorithm 2 outputs an MIS."
    bound = "failure ≤ 1/n"

    def experiments(self, scale: Scale) -> dict[Any, Task]:
        """Decisions are irrevocable, so a run can stop at the last."""
        found: dict[str, Task] = {}
        regular = [(f"regular:degree={d}", k) for d, k in scale.degree_decided.items()]
        for families, seeds in (
            ([SPARSE], scale.no_cd_decided),
            (FAMILIES, scale.no_cd_families),
            *(([family], {scale.degree_nodes: count}) for family, count in regular),
        ):
            found |= on_families(probes.cost, self.protocol, families, seeds, until="decided")
        return found

    def read(self, data: Data) -> Evidence:
        return read_failures(data)


class NoCdEnergy(_AboutAlgorithm2):
    id = "no-cd-energy"
    statement = (
        "In Algorithm 2, no node is awake for more than O(log² n log log n) rounds, whatever Δ is."
    )
    bound = "O(log² n log log n)"

    def experiments(self, scale: Scale) -> dict[Any, Task]:
        # This puts κ log n above every Δ that is told, so committed nodes listen to all slots.
        unshortened = MisNoCD(degree_factor=10_000)
        return super().experiments(scale) | {
            (name, degree): experiment(
                probes.competitions,
                protocol,
                _TOLD_GRAPH,
                scale.competitions,
                n=_TOLD_NODES,
                max_degree=degree,
            )
            for name, protocol in ((_COMMITTED, self.protocol), (_UNSHORTENED, unshortened))
            for degree in _TOLD_DEGREES
        }

    def read(self, data: Data) -> Evidence:
        def shape(n: int) -> float:
            return log2(n) ** 2 * math.log2(log2(n))

        done, decided = (column(part(data, ("n", name)), "energy") for name in (_DONE, _DECIDED))
        dense = _high_degrees(part(data, ("Δ", _DONE)))
        told = {name: part(data, name) for name in (_COMMITTED, _UNSHORTENED)}
        committed, unshortened = map(_high_degrees, told.values())
        panels = self._panels(data, "energy", "Maximum energy (awake rounds)")
        competition = Panel(
            _TOLD_GRAPH,
            f"Bound Δ, with n ≤ {_TOLD_NODES:,}",
            "Maximum energy in a competition",
            {name: means(runs, "energy") for name, runs in told.items()},
        )
        n, lines = max(done.keys() & decided.keys()), panels[0].points
        return Evidence(
            f"At n = {n:,} the maximum energy was {interval(lines[_DONE][n])} to the end, and "
            f"{interval(lines[_DECIDED][n])} to the last decision. They grew as log n to the "
            f"powers {interval(exponent(done))} and {interval(exponent(decided))}. From Δ = "
            f"{min(committed):,} to {max(committed):,}, a committed node's energy in a competition "
            f"grew as log Δ to the power {interval(exponent(committed))}.",
            [
                growth("to the end: growth of energy / (log² n log log n)", done, shape),
                growth("to decision: growth of energy / (log² n log log n)", decided, shape),
                growth("to the end: growth of energy in log Δ", dense, lambda degree: 1),
                growth("committed nodes' competition: growth in log Δ", committed, lambda d: 1),
            ],
            [
                *self._against_baselines(panels, "spends less"),
                "Nodes cannot tell when the last has decided, so a real network pays the energy to "
                "the end: members keep announcing through all C log n phases.",
                "That announcing does not depend on Δ, and hides all that does. So the competition "
                "is measured by itself. If committed nodes listen to all slots "
                f"(`degree_factor=10000`), its power is {interval(exponent(unshortened))}.",
                f"For that, the nodes of {_TOLD_GRAPH} are told n ≤ {_TOLD_NODES:,} and a rising "
                "bound Δ. A node goes by these bounds, and not by the graph.",
                "Growth in log Δ is fitted from Δ = κ log n on. Below that, the proof allows it.",
                "log log n hardly changes over these sizes, so the runs cannot show that factor.",
            ],
            [*panels, competition],
        )


def _high_degrees(data: Data) -> dict[int, list[int]]:
    """Give the energies for each Δ from κ log n on."""
    return {
        degree: spent
        for degree, spent in column(data, "energy").items()
        if degree >= times_log(_PAPER.degree_factor, data[degree][0]["n"])
    }


class NoCdRounds(_AboutAlgorithm2):
    id = "no-cd-rounds"
    statement = "Algorithm 2 takes O(log³ n log Δ) rounds."
    bound = "O(log³ n log Δ)"

    def read(self, data: Data) -> Evidence:
        def shape(n: int) -> float:
            return log2(n) ** 3

        done, decided, by_degree = (
            rounds_per_log_degree(part(data, line))
            for line in (("n", _DONE), ("n", _DECIDED), ("Δ", _DONE))
        )
        panels = self._panels(data, "rounds", "Rounds")
        lines = panels[0].points
        n = max(lines[_DONE].keys() & lines[_DECIDED].keys())
        return Evidence(
            f"At n = {n:,} the last decision came after {interval(lines[_DECIDED][n])} rounds, of "
            f"{interval(lines[_DONE][n])} in all. Divided by log Δ, they grew as log n to the "
            f"powers {interval(exponent(decided))} and {interval(exponent(done))}.",
            [
                growth("to decision: growth of rounds / (log³ n log Δ)", decided, shape),
                built_in(growth("to the end: growth of rounds / (log³ n log Δ)", done, shape)),
                built_in(
                    growth("to the end: growth of rounds / log Δ in log Δ", by_degree, lambda d: 1)
                ),
            ],
            [
                "The rounds to the end hold by construction: they are the timetable, C log n "
                "phases of a fixed length. The evidence is how early in it everyone has decided.",
                *self._against_baselines(panels, "takes fewer rounds"),
            ],
            panels,
        )
