"""What the claims on different algorithms have in common."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

from ...problems.statistics import Estimate, mean, proportion
from ...radio import log2
from ...topology import with_size
from ...workers.task import Task
from ..claim import Data, Evidence, Panel, column, experiment
from ..verdicts import mean_at_most, rate_at_most
from ..wording import interval, number

_FEWEST_RUNS_A_PHASE = 10  # a t interval from fewer ratios, most of them 0, would mean little


def on_families(
    probe: Any, protocol: Any, families: Iterable[str], seeds: Mapping[int, int], **options: Any
) -> dict[str, Task]:
    """Plan an experiment for each family at each size, keyed by the topology's spec."""
    specs = {with_size(family, n): count for family in families for n, count in seeds.items()}
    return {spec: experiment(probe, protocol, spec, n, **options) for spec, n in specs.items()}


def all_runs(data: Data) -> list[Mapping[str, Any]]:
    return [run for runs in data.values() for run in runs]


def read_failures(data: Data, power: int = 1) -> Evidence:
    """Compare each topology's failure rate with a probability of 1/n^power."""
    failures = column(data, "failed")
    tests = [
        rate_at_most(f"{spec}: failure rate", failed, 1 / data[spec][0]["n"] ** power)
        for spec, failed in failures.items()
    ]
    count, runs = sum(map(sum, failures.values())), sum(map(len, failures.values()))
    sizes = [outcomes[0]["n"] for outcomes in data.values()]
    # Topologies share their seeds, so their runs cannot be pooled into one interval.
    spec, failed = max(failures.items(), key=lambda item: len(item[1]))
    return Evidence(
        f"{count:,} of {runs:,} runs failed, on {len(data)} topologies with n from {min(sizes):,} "
        f"to {max(sizes):,}. On {spec}, with {len(failed):,} runs, the rate was "
        f"{interval(proportion(sum(failed), len(failed)))}, against "
        f"{number(1 / data[spec][0]['n'] ** power)}.",
        tests,
        ["Showing a rate below p takes several times 1/p runs, so large n can only agree with it."],
    )


def rounds_per_log_degree(data: Data) -> dict[Any, list[float]]:
    return {
        key: [run["rounds"] / log2(run["max_degree"]) for run in runs] for key, runs in data.items()
    }


def read_edge_decay(data: Data, bound: float, name: str) -> Evidence:
    """Compare the share of edges that each phase leaves with ``bound``.

    The lemmas bound its expectation whatever came before the phase. They therefore bound the mean
    share over the runs that reach that phase with any edges.
    """
    tests = []
    lines: dict[str, dict[int, Estimate]] = {}
    for spec, counts in column(data, "edges").items():
        shares: dict[int, list[float]] = {1: []}
        for edges in counts:
            for phase, (before, after) in enumerate(pairwise(edges), 1):
                if before:
                    shares.setdefault(phase, []).append(after / before)
        for phase, values in shares.items():
            if phase == 1 or len(values) >= _FEWEST_RUNS_A_PHASE:
                tests.append(mean_at_most(f"{spec}, phase {phase}: share left", values, bound))
                if values:
                    lines.setdefault(spec, {})[phase] = mean(values)
    points = [(e, spec, phase) for spec, line in lines.items() for phase, e in line.items()]
    if not points:
        return Evidence("The protocol noted no phase.", tests)
    worst, spec, phase = max(points, key=lambda point: point[0].value)
    curve = dict.fromkeys(range(1, max(2, *(phase for _, _, phase in points)) + 1), bound)
    return Evidence(
        f"The largest mean share of edges that a phase left was {interval(worst)}, in phase "
        f"{phase} on {spec}, against {number(bound)}.",
        tests,
        [f"A later phase counts if at least {_FEWEST_RUNS_A_PHASE} runs began it with edges."],
        [Panel("", "Luby phase", "Share of edges left", lines, {name: curve}, log_x=False)],
    )
