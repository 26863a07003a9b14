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
    """What the runs of a group have in common. ``Row`` and ``Group`` both have these fields.

    Attributes:
        protocol: The protocol's name.
        constants: The preset, for a protocol that has presets.
        settings: The parameters that were set.
        parameters: All the parameters, whether set or not.
        topology: The topology's spec or name.
        faults: The faults, each as its spec.
        model: ``"cd"``, ``"no-cd"`` or ``"beep"``.
        options: The sweep's other options, where they are not the defaults.
        propagation: What the air did, as text.
        superseded: For what an edit or an upgrade has replaced: a tag that tells its versions
            apart.
    """

    protocol: str
    constants: str | None
    settings: Mapping[str, Any]
    parameters: Mapping[str, Any]
    topology: str
    faults: tuple[str, ...]
    model: str
    options: Mapping[str, Any]
    propagation: str = "graph"
    superseded: str | None = None


@public
@attrs.frozen(kw_only=True)
class Row(Combination):
    """One run of a sweep. If the protocol raised, it has an ``error`` and no measurements.

    It also has the fields of its ``Combination``: ``protocol``, ``constants``, ``settings``,
    ``parameters``, ``topology``, ``faults``, ``model``, ``options``, ``propagation`` and
    ``superseded``.

    Attributes:
        seed: The run's seed.
        nodes: The graph's number of nodes.
        edges: Its number of edges.
        max_degree: Its largest degree.
        n_bound: The bound on the node count that the nodes were told.
        degree_bound: The bound on the degree that they were told.
        valid: Whether the output was right. ``None`` if there is no check, or it did not come to a
            verdict.
        stopped: Why the run stopped, as in ``Result``.
        rounds: How many rounds it took.
        energy_max: The most awake rounds of any node.
        energy_mean: The nodes' mean awake rounds.
        energy_total: The sum of their awake rounds.
        joules_max: The most joules of any node, if the sweep has a ``radio``.
        joules_mean: The nodes' mean joules, if the sweep has a ``radio``.
        dead: The number of nodes that a fault silenced.
        metrics: The problem's metrics, by name.
        problem: The first thing that is wrong with an invalid output.
        error: What was raised, in words.
        error_in: ``"inputs"``, ``"check"`` or ``"metrics"`` if the error is the problem's, and
            ``"fault"`` if it is that of an adversary or of a fault's function.
        command: A command that repeats this run alone, with a trace. ``None`` if no command line is
            sure to.

    Example:
        >>> import sleepradio as sr
        >>> (row,) = sr.sweep("mis-cd", "cycle:n=8", seeds=1, jobs=0, progress=False)
        >>> row.protocol, row.seed, row.nodes, row.valid
        ('mis-cd', 0, 8, True)
    """

    seed: int
    nodes: int | None = None
    edges: int | None = None
    max_degree: int | None = None
    n_bound: int | None = None
    degree_bound: int | None = None
    valid: bool | None = False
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
    error: str | None = None
    error_in: str | None = None
    command: str | None


@public
@attrs.frozen(kw_only=True)
class Group(Combination):
    """A summary of the runs of a sweep that differ only in their seed.

    Each mean is an ``Estimate`` with a 95% interval. It is over the runs that have its value, valid
    or not, and is ``None`` if none has.

    It also has the fields of its ``Combination``: ``protocol``, ``constants``, ``settings``,
    ``parameters``, ``topology``, ``faults``, ``model``, ``options``, ``propagation`` and
    ``superseded``.

    Attributes:
        family: The topology without its size.
        nodes: The number of nodes, or its mean if it varies.
        n_bound: The bound on the node count that the nodes were told.
        runs: The number of runs.
        invalid: How many had a wrong output.
        errors: How many raised.
        problem_errors: Those of the errors that are the problem's or a fault's, and not the
            protocol's.
        fault_errors: Those of the ``problem_errors`` that are a fault's.
        cut_short: Runs that ``max_rounds`` stopped.
        quiet: Runs in which all that were left waited for ever.
        failure_rate: The share that was invalid or in which the protocol raised, of the runs that
            were judged. ``None`` if there is no check and none raised.
        energy_max: The mean of the runs' ``energy_max``.
        energy_mean: The mean of their ``energy_mean``.
        rounds: The mean of their ``rounds``.
        joules_max: The mean of their ``joules_max``.
        joules_mean: The mean of their ``joules_mean``.
        metrics: The mean of each of the problem's metrics, by name.
        notes: What a reader of these numbers should know.
        warnings: Those of the sweep's warnings that concern these runs, such as a failed audit.

    Example:
        >>> import sleepradio as sr
        >>> (group,) = sr.sweep("mis-cd", "cycle:n=8", seeds=5, jobs=0, progress=False).summary()
        >>> group.runs, f"{group.failure_rate:.0%}"
        (5, '0% (0% to 52%)')
    """

    family: str
    nodes: int | None
    n_bound: int | None = None
    runs: int
    invalid: int
    errors: int
    problem_errors: int = 0
    fault_errors: int = 0
    cut_short: int
    quiet: int = 0
    failure_rate: Estimate | None
    energy_max: Estimate | None
    energy_mean: Estimate | None
    rounds: Estimate | None
    joules_max: Estimate | None = None
    joules_mean: Estimate | None = None
    metrics: Mapping[str, Estimate] = attrs.field(factory=dict)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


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
