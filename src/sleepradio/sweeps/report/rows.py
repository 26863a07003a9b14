"""A run as a row, and the runs of a combination as a group."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from ...base.public import public
from ...emulator.setup import SMALLEST_DEFAULT_N
from ...problems.statistics import Estimate, RunningMean, proportion
from ...workers.store import RETIRED
from ..combinations import Cell

COSTS = ("energy_max", "energy_mean", "rounds", "joules_max", "joules_mean")

FLOOR_NOTE = (
    f"Nodes of smaller graphs were told n = {SMALLEST_DEFAULT_N}, the least by default. "
    '--n-bound exact (n="exact") tells them the true count.'
)
VARYING_NOTE = "The number of nodes varies from seed to seed, and is given as its mean."
STABLE_NOTE = (
    "Runs that stopped as stable had first waited for a change, and their rounds and energy "
    "include that wait."
)


@attrs.frozen(kw_only=True)
class Combination:
    """What the runs of a group have in common."""

    protocol: str
    constants: str | None
    """The preset, for a protocol that has presets."""
    settings: Mapping[str, Any]
    """The parameters that were set."""
    parameters: Mapping[str, Any]
    """All the parameters, whether set or not."""
    topology: str
    faults: tuple[str, ...]
    model: str
    options: Mapping[str, Any]
    """The sweep's other options, where they are not the defaults."""
    propagation: str = "graph"
    superseded: str | None = None
    """For what an edit or an upgrade has replaced: a tag that tells its versions apart."""


@public
@attrs.frozen(kw_only=True)
class Row(Combination):
    """One run. If the protocol raised, it has an ``error`` and no measurements."""

    seed: int
    nodes: int | None = None
    edges: int | None = None
    max_degree: int | None = None
    n_bound: int | None = None
    """What the nodes were told, as is ``degree_bound``."""
    degree_bound: int | None = None
    valid: bool | None = False
    """``None`` if there is no check, or it did not come to a verdict."""
    stopped: str | None = None
    rounds: int | None = None
    energy_max: int | None = None
    energy_mean: float | None = None
    energy_total: int | None = None
    joules_max: float | None = None
    joules_mean: float | None = None
    dead: int | None = None
    metrics: Mapping[str, float] = attrs.field(factory=dict)
    problem: str | None = None
    """The first thing that is wrong with an invalid output."""
    error: str | None = None
    error_in: str | None = None
    """``"inputs"``, ``"check"`` or ``"metrics"`` if the error is the problem's, and ``"fault"``
    if it is that of an adversary or of a fault's function."""
    command: str | None
    """Repeats this run alone, with a trace. ``None`` if no command line is sure to."""


@public
@attrs.frozen(kw_only=True)
class Group(Combination):
    """The runs that differ only in their seed. Intervals have 95% confidence.

    A mean is over the runs that have its value, valid or not, and is ``None`` if none has.
    """

    family: str
    """The topology without its size."""
    nodes: int | None
    n_bound: int | None = None
    runs: int
    invalid: int
    errors: int
    problem_errors: int = 0
    """Those of the errors that are the problem's or a fault's, and not the protocol's."""
    fault_errors: int = 0
    """Those of the ``problem_errors`` that are a fault's."""
    cut_short: int
    """Runs that ``max_rounds`` stopped."""
    quiet: int = 0
    """Runs in which all that were left waited for ever."""
    failure_rate: Estimate | None
    """The share that was invalid or in which the protocol raised, of the runs that were judged.
    ``None`` if there is no check and none raised."""
    energy_max: Estimate | None
    energy_mean: Estimate | None
    rounds: Estimate | None
    joules_max: Estimate | None = None
    joules_mean: Estimate | None = None
    metrics: Mapping[str, Estimate] = attrs.field(factory=dict)
    notes: tuple[str, ...] = ()
    """What a reader of these numbers should know."""
    warnings: tuple[str, ...] = ()
    """Those of the sweep's warnings that concern these runs, such as a failed audit."""


_MEASURED = attrs.fields_dict(Row).keys() - attrs.fields_dict(Combination).keys()


def is_same_combination(one: Combination, other: Combination) -> bool:
    return all(getattr(one, x) == getattr(other, x) for x in attrs.fields_dict(Combination))


def shared_by(cell: Cell) -> dict[str, Any]:
    """The fields of a ``Combination``."""
    identity, retired, turn = cell.identity.partition(RETIRED)
    return cell.label() | {
        "settings": cell.settings,
        "parameters": cell.parameters,
        "faults": tuple(cell.faults),
        "model": cell.model,
        "propagation": cell.options.get("propagation", "graph"),
        "superseded": f"{identity[:6]}{retired}{turn}" if cell.superseded else None,
    }


def measured(cell: Cell, outcome: dict[str, Any]) -> dict[str, Any]:
    """The fields of a ``Row`` that an outcome has."""
    fields = {name: value for name, value in outcome.items() if name in _MEASURED}
    if "rounds" in fields and "n_bound" not in fields and cell.protocol != "unknown":  # version 1
        fields["n_bound"] = cell.options.get("n", max(fields["nodes"], SMALLEST_DEFAULT_N))
        fields["degree_bound"] = cell.options.get("max_degree", max(fields["max_degree"], 1))
    return fields


class _Metric(RunningMean):
    """A metric that is always 0 or 1 is a rate, for which Student's interval is far too narrow."""

    _ones: int | None = 0

    def add(self, value: float) -> None:
        super().add(value)
        self._ones = self._ones + int(value) if self._ones is not None and value in (0, 1) else None

    def estimate(self, confidence: float = 0.95) -> Estimate:
        if self._ones is None:
            return super().estimate(confidence)
        return proportion(self._ones, self.count, confidence)


def group_of(cell: Cell, outcomes: Iterable[dict[str, Any]]) -> Group:
    costs = {name: RunningMean() for name in COSTS}
    metrics: dict[str, _Metric] = defaultdict(_Metric)
    notes = dict.fromkeys([cell.note] if cell.note else [])
    count: Counter[str] = Counter()
    sizes: Counter[int] = Counter()
    nodes = n_bound = None
    for outcome in outcomes:
        row = measured(cell, outcome)
        nodes, n_bound = row.get("nodes", nodes), row.get("n_bound", n_bound)
        sizes.update([row["nodes"]] if row.get("nodes") is not None else [])
        valid = row.get("valid", False)
        count["runs"] += 1
        count["errors"] += "error" in row
        count["problem_errors"] += "error_in" in row
        count["fault_errors"] += row.get("error_in") == "fault"
        count["unjudged"] += "error_in" in row and valid is None
        count["verdicts"] += valid is not None
        count["failed"] += valid is False
        count["invalid"] += valid is False and "rounds" in row
        count["cut_short"] += row.get("stopped") == "max_rounds"
        count["quiet"] += row.get("stopped") == "quiet"
        for name in costs.keys() & row.keys():
            costs[name].add(row[name])
        for name, value in row.get("metrics", {}).items():
            metrics[name].add(value)
        if row.get("stopped") == "stable":
            notes[STABLE_NOTE] = None
        notes |= dict.fromkeys(outcome.get("notes", ()))
    if "n" not in cell.options and (n_bound or 0) > (nodes or 0):
        notes[FLOOR_NOTE] = None
    if len(sizes) > 1:  # only a user's family does this
        nodes = round(sum(size * runs for size, runs in sizes.items()) / sizes.total())
        notes[VARYING_NOTE] = None
    judged = count["runs"] - count["unjudged"]
    counted = ("runs", "invalid", "errors", "problem_errors", "fault_errors", "cut_short", "quiet")
    fields: dict[str, Any] = {name: count[name] for name in counted}
    fields |= {name: mean.estimate() if mean.count else None for name, mean in costs.items()}
    return Group(
        **shared_by(cell),
        **fields,
        family=cell.family,
        nodes=nodes,
        n_bound=n_bound,
        failure_rate=proportion(count["failed"], judged) if count["verdicts"] else None,
        metrics={name: mean.estimate() for name, mean in metrics.items()},
        notes=tuple(notes),
    )
