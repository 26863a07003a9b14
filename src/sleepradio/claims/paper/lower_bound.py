"""The lower bound on energy. Paper: Section 2."""

import math
from collections.abc import Callable
from typing import Any

import attrs

from ...problems.statistics import proportion
from ...protocols.paper.budget import STRATEGIES, MisBudget
from ...radio import log2
from ...workers.task import Task
from .. import probes
from ..claim import Claim, Data, Evidence, Panel, experiment
from ..scales import Scale
from ..verdicts import rate


def least_failure(n: int, budget: int) -> float:
    return -math.expm1(-n / 4 ** (budget + 1))


def _budgets(n: int) -> list[int]:
    """Try every budget to just past ½ log n, where the bound falls, and every second one after."""
    half = log2(n) // 2
    return [*range(1, half + 2), *range(half + 3, log2(n) + 6, 2)]


@attrs.frozen
class LowerBound(Claim):
    id = "lower-bound"
    statement = (
        "On n/4 disjoint edges and n/2 isolated nodes, every algorithm that is awake for at most "
        "b rounds a node often fails, unless b is above ½ log n."
    )
    bound = "failure ≥ 1 − exp(−n/4^(b+1))"

    protocol: Callable[..., Any] = MisBudget
    """It is called with ``budget`` and ``strategy``."""
    strategies: tuple[str, ...] = tuple(STRATEGIES)

    def experiments(self, scale: Scale) -> dict[Any, Task]:
        return {
            (n, strategy, budget): experiment(
                probes.cost,
                self.protocol(budget=budget, strategy=strategy),
                f"lower-bound:n={n}",
                seeds,
            )
            for n, seeds in scale.lower_bound.items()
            for strategy in self.strategies
            for budget in _budgets(n)
        }

    def read(self, data: Data) -> Evidence:
        tests = []
        points: dict[int, dict[str, dict[int, Any]]] = {}
        for (n, strategy, budget), runs in data.items():
            failed = sum(run["failed"] for run in runs)
            spent = max(budget, *(run["energy"] for run in runs))  # overspending proves nothing
            label = f"{strategy}, n = {n:,}, b = {spent}: failure rate"
            tests.append(rate(label, failed, len(runs), "≥", least_failure(n, spent)))
            line = points.setdefault(n, {}).setdefault(strategy, {})
            line[budget] = proportion(failed, len(runs))
        panels, sentences, notes = [], [], []
        for n, lines in points.items():
            half, budgets = log2(n) // 2, list(lines[self.strategies[0]])
            best = {b: min(line[b].value for line in lines.values()) for b in budgets}
            sentences.append(
                f"At n = {n:,} and b = ½ log n = {half}, the best strategy failed in "
                f"{best[half]:.0%} of {lines[self.strategies[0]][half].count:,} runs, where the "
                f"bound is {least_failure(n, half):.0%}."
            )
            if enough := [b for b in budgets if best[b] < 0.1]:
                notes.append(
                    f"At n = {n:,}, the least budget tried that failed in under a tenth of the "
                    f"runs was b = {enough[0]}, or {enough[0] / log2(n):.1f} log n."
                )
            curve = {b: least_failure(n, b) for b in range(budgets[-1] + 1)}
            curves = {"1 − exp(−n/4^(b+1))": curve}
            panels.append(
                Panel(f"n = {n:,}", "Budget b", "Failure rate", lines, curves, log_x=False)
            )
        notes.append("The theorem is about all algorithms. Runs can try only a few strategies.")
        return Evidence(" ".join(sentences), tests, notes, panels)
