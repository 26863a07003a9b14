"""One metric's value in each run of a group, for what needs more than their mean."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from ...base.errors import OptionError
from ...base.text import value_text
from .rows import COSTS, Group

FAILED = "failed"
_TOO_LARGE = 1e100
"""From here on, the squares in a variance may overflow a float."""


@attrs.frozen
class Sample:
    group: Group
    values: Mapping[int, float]
    """By seed, for the runs that have the metric."""
    graphs: Mapping[int, object]
    """By seed, something that is equal for runs on the same graph."""


def analysed_name(own: str) -> str:
    """A problem's metric has ``metric_`` in front if its name is taken, as in an export."""
    return f"metric_{own}" if own in (*COSTS, FAILED) else own


def own_metrics(group: Group) -> dict[str, str]:
    """The names of the problem's metrics, by those that analyses take."""
    return {analysed_name(name): name for name in group.metrics}


def metrics_of(groups: Sequence[Group]) -> list[str]:
    """The metrics that any of these runs has. The problem's come first."""
    own = dict.fromkeys(name for group in groups for name in own_metrics(group))
    costs = [name for name in COSTS if any(getattr(group, name) for group in groups)]
    return [*own, *costs, *[FAILED] * any(group.failure_rate for group in groups)]


def check_metric(metric: object, groups: Sequence[Group]) -> None:
    if not groups:
        raise OptionError("there is nothing to analyse: the store has no finished run")
    if metric not in (known := metrics_of(groups)):
        why = {
            FAILED: " (there is no check, and no run raised)",
            **dict.fromkeys(("joules_max", "joules_mean"), " (joules need a radio)"),
        }.get(str(metric), "")
        advice = f"choose from {', '.join(known)}" if known else "no run has a measurement"
        raise OptionError(f"no run has the metric {value_text(metric)}{why}: {advice}")


def sample_of(group: Group, outcomes: Iterable[tuple[int, dict[str, Any]]], metric: str) -> Sample:
    own = own_metrics(group).get(metric)
    values, graphs = {}, {}
    for seed, outcome in outcomes:
        if metric == FAILED:
            valid = outcome.get("valid", False)
            is_judged = group.failure_rate and not (valid is None and "error_in" in outcome)
            value = valid is False if is_judged else None
        else:
            value = outcome.get(metric) if metric in COSTS else outcome.get("metrics", {}).get(own)
        if value is not None:
            values[seed] = _as_float(value)
        if "edges" in outcome:
            graphs[seed] = hash((outcome["nodes"], outcome["edges"], outcome["max_degree"]))
    return Sample(group, values, graphs)


def _as_float(value: float) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def unusable(sample: Sample) -> str | None:
    """Say why it has no mean to work with, if it has none."""
    if not sample.values:
        return "has no run with the metric"
    if max(map(abs, sample.values.values())) >= _TOO_LARGE:
        return "has values that are too large to work with"
    return None


def current(samples: Sequence[Sample]) -> tuple[list[Sample], list[str]]:
    """Give the samples that are not superseded, and a sentence if there are others."""
    kept = [sample for sample in samples if not sample.group.superseded]
    if not kept:
        raise OptionError("there is nothing to analyse: all the runs are superseded")
    return kept, ["The superseded runs are left out."] * (len(kept) < len(samples))
