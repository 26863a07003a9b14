"""A sweep's summary as a table, for a terminal or a notebook."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import attrs

from ...base.table import html_table, text_table
from ...base.text import printable
from ...problems.statistics import Estimate, proportion
from .captions import aspects, metric_names, naming, shared_text
from .caveats import caveats, stopped_early
from .rows import Group, Row

_COSTS = {"energy_max": "max energy", "energy_mean": "mean energy", "rounds": "rounds"}
_JOULES = {"joules_max": "max joules", "joules_mean": "mean joules"}
_MOST_FAILURES = 5


@attrs.frozen
class SummaryTable:
    rows: list[list[str]]
    """The headings come first."""
    names: int
    """How many columns name the group. The others are numbers."""
    remarks: list[str]
    failed_runs: list[str]

    @classmethod
    def of(
        cls,
        groups: Sequence[Group],
        executed: int | None = None,
        notes: Sequence[str] = (),
        runs: Iterable[Row] = (),
    ) -> "SummaryTable":
        """A table for a paper needs only the ``groups``: where the runs came from is no result."""
        if not groups:
            return cls([], 0, ["There are no runs.", *notes], [])
        described = aspects(groups)
        named = naming(described)
        joules = _JOULES if any(group.joules_max for group in groups) else {}
        metrics = metric_names(groups)
        own = [*named, *_COSTS.values(), *joules.values()]
        last = ["failed", "failure rate"]
        rows = [[*own, *(f"metric {m}" if m in own + last else m for m in metrics), *last]]
        for group, words in zip(groups, described, strict=True):
            row = [words[name] or "-" for name in named]
            row += [_cost(group, name, 0) for name in _COSTS]
            row += [_cost(group, name, 3) for name in joules]
            row += [_metric(group, name) for name in metrics]
            rows.append([*row, *_failures(group)])
        count = sum(group.runs for group in groups)
        total = f"{count:,} runs"
        if executed is not None:
            total += f": {executed:,} new, {count - executed:,} from the store"
        total += f".{shared_text(described, named)}"
        remarks = [total, *_legend(groups), *caveats(groups), *notes]
        return cls(rows, len(named), remarks, list(_failed_runs(groups, runs)))

    def text(self) -> str:
        below = map(printable, [*self.remarks, *self.failed_runs])
        if not self.rows:
            return "\n".join(below)
        align = ("<" * self.names).ljust(len(self.rows[0]) - 1, ">")
        return "\n".join([*text_table(self.rows, align), "", *below])

    def html(self) -> str:
        return html_table(self.rows, below=[*self.remarks, *filter(None, self.failed_runs)])


def _legend(groups: Sequence[Group]) -> Iterator[str]:
    yield "Intervals have 95% confidence: Student's t for means, exact binomial for failure rates."
    if any(_is_rate(metric) for group in groups for metric in group.metrics.values()):
        yield "A metric that is 0 or 1 in every run has the interval of a rate."
    if any(e and e.count < g.runs for g in groups for e in (g.rounds, *g.metrics.values())):
        yield "A mean that leaves some runs out has the number of the others in brackets."
    if any(map(stopped_early, groups)):
        yield "A mean with a * has runs that stopped early."


def _failed_runs(groups: Sequence[Group], rows: Iterable[Row]) -> Iterator[str]:
    """The first few of each kind. ``rows`` is read again for each kind that occurred."""
    problem_errors = sum(group.problem_errors for group in groups)
    fault_errors = sum(group.fault_errors for group in groups)
    raised = ((row, row.error) for row in rows if row.error and not row.error_in)
    in_problem = ((row, row.error) for row in rows if row.error_in not in (None, "fault"))
    in_fault = ((row, row.error) for row in rows if row.error_in == "fault")
    invalid = ((row, row.problem) for row in rows if row.problem is not None)
    for what, count, found in (
        ("raised", sum(group.errors for group in groups) - problem_errors, raised),
        ("met an error in the problem's code", problem_errors - fault_errors, in_problem),
        ("met an error in a fault's code", fault_errors, in_fault),
        ("gave an invalid output", sum(group.invalid for group in groups), invalid),
    ):
        if count:
            yield from ("", f"{count:,} of the runs {what}:")
        for row, words in islice(found, min(count, _MOST_FAILURES)):
            earlier = " (superseded)" if row.superseded else ""
            yield f"  {row.protocol} on {row.topology}, seed {row.seed}{earlier}: {words}"
            if row.command:
                yield f"    {row.command}"
        if count > _MOST_FAILURES:
            yield f"  and {count - _MOST_FAILURES:,} more: --export has them all"


def _mean(estimate: Estimate | None, figures: int) -> str:
    """Write a mean with at least that many significant ``figures``."""
    if estimate is None:
        return "-"
    size, half = abs(estimate.value), estimate.high - estimate.value
    if not math.isfinite(size):
        return "too large"
    decimals = 1 if size < 1000 else 0
    if figures and size:
        decimals = max(decimals, figures - 1 - math.floor(math.log10(size)))
    form = f",.{decimals}f" if size < 1e15 and decimals < 9 else ".3g"
    if not math.isfinite(half):
        return f"{estimate.value:{form}}"
    return f"{estimate.value:{form}} ± {half:{form}}"


def _cost(group: Group, name: str, figures: int) -> str:
    estimate = getattr(group, name)
    return _mean(estimate, figures) + _marks(group, estimate)


def _metric(group: Group, name: str) -> str:
    estimate = group.metrics.get(name)
    text = f"{estimate:.3f}" if estimate and _is_rate(estimate) else _mean(estimate, 3)
    return text + _marks(group, estimate)


def _marks(group: Group, estimate: Estimate | None) -> str:
    if estimate is None:
        return ""
    return "*" * stopped_early(group) + f" [{estimate.count:,}]" * (estimate.count < group.runs)


def _is_rate(metric: Estimate) -> bool:
    hits = metric.value * metric.count
    return 0 <= metric.value <= 1 and metric == proportion(round(hits), metric.count)


def _failures(group: Group) -> tuple[str, str]:
    if (rate := group.failure_rate) is None:
        return f"-/{group.runs:,}", "not checked"
    failed = f"{round(rate.value * rate.count):,}/{rate.count:,}"
    return failed, f"{100 * rate.low:.3g}% to {100 * rate.high:.3g}%"
