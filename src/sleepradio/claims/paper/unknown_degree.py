"""What it costs not to know Δ. Paper: a remark in Section 1.1, which gives no constants."""

from typing import Any

import attrs

from ...problems.statistics import Estimate, mean
from ...protocols.paper.mis_no_cd import MisNoCD
from ...protocols.paper.mis_unknown_degree import MisUnknownDegree, guesses
from ...topology import with_size
from ...workers.task import Task
from .. import probes
from ..claim import Claim, Data, Evidence, Panel, experiment
from ..scales import SPARSE, Scale
from ..verdicts import mean_at_most, rate_at_most
from ..wording import interval

_PAPER, _KNOWING = MisUnknownDegree(), MisNoCD()
_FAMILIES = (SPARSE, "gnp:p=0.5", "star", "clique")  # small guesses can fail on the last three

ROUNDS_FACTOR = 4
"""The first guess that reaches Δ has a log below 2 log Δ, and the earlier ones halve."""


@attrs.frozen
class UnknownDegreeCost(Claim):
    id = "unknown-degree-cost"
    statement = (
        "Guessing Δ as 2^(2^i) gives an MIS, for O(log log n) times the energy of Algorithm 2 "
        "and O(1) times its rounds."
    )
    bound = (
        "with our constants, on average: energy × the number of guesses, ⌈log log n⌉ + 1; "
        f"rounds × {ROUNDS_FACTOR}; and failure ≤ 1/n"
    )

    protocol: Any = _PAPER
    knowing: Any = _KNOWING
    """The guessing protocol is set against this one, on the same graphs and seeds."""

    def experiments(self, scale: Scale) -> dict[Any, Task]:
        return {
            (family, n, knows): experiment(
                probes.cost, protocol, with_size(family, n), seeds, n="exact"
            )
            for family in _FAMILIES
            for n, seeds in scale.unknown_degree.items()
            for knows, protocol in ((False, self.protocol), (True, self.knowing))
        }

    def read(self, data: Data) -> Evidence:
        guessing = {(family, n): runs for (family, n, knows), runs in data.items() if not knows}
        bounds = {
            "energy": {n: len(guesses(n)) for _, n in guessing},
            "rounds": {n: ROUNDS_FACTOR for _, n in guessing},
        }
        tests = [
            rate_at_most(f"{with_size(*key)}: failure rate", [r["failed"] for r in x], 1 / key[1])
            for key, x in guessing.items()
        ]
        panels, worst = [], []
        for field, bound in bounds.items():
            lines: dict[str, dict[int, Estimate]] = {}
            for (family, n), runs in guessing.items():
                pairs = zip(runs, data[family, n, True], strict=True)
                factors = [run[field] / known[field] for run, known in pairs]
                label = f"{with_size(family, n)}: factor on the {field}"
                tests.append(mean_at_most(label, factors, bound[n]))
                lines.setdefault(family, {})[n] = mean(factors)
            family, n = max(guessing, key=lambda key: lines[key[0]][key[1]].value)
            worst.append(
                f"the {field} by at most {interval(lines[family][n])}, on {with_size(family, n)}, "
                f"against {bound[n]}"
            )
            title = "Maximum energy" if field == "energy" else "Rounds"
            panels.append(Panel(title, "Nodes n", "Factor over a known Δ", lines, {"bound": bound}))
        failures = [run["failed"] for runs in guessing.values() for run in runs]
        return Evidence(
            f"Run to the end, guessing multiplied {', and '.join(worst)}. {sum(failures):,} of "
            f"{len(failures):,} runs failed.",
            tests,
            [
                "The paper omits the details, so this is about our completion of its remark.",
                "The factors rise in steps, one a guess, and these sizes span too few steps to fit "
                "a growth. The bounds allow one run of Algorithm 2 for each guess, and for the "
                "rounds, no guess after the first that reaches Δ.",
                "The larger sizes have few runs, whose intervals can miss a rare further guess.",
            ],
            panels,
        )
