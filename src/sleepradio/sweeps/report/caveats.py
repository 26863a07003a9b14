"""What a reader of means over many runs should know, in the words that every report uses."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from ...base.text import listed, printable, truncate
from .rows import Group
from .samples import FAILED, own_metrics

_MOST_OF_A_KIND = 6
_LOW_BOUND = re.compile(r"(bound \w+)(?:=\d+ is)? below the true value")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")


def run_caveats(
    runs: int,
    *,
    raised: int = 0,
    endless: int = 0,
    problem_errors: int = 0,
    fault_errors: int = 0,
    cut_short: int = 0,
    quiet: int = 0,
    lacking: Mapping[str, int] | None = None,
    figure: str = "mean",
) -> list[str]:
    """A sentence for each count that is not 0.

    ``raised`` and ``endless`` runs have no measurements. ``lacking`` counts, for each metric, the
    runs that were measured but do not have it. ``figure`` is what was worked out from the runs.
    """
    sentences = [
        (raised, f"raised, and the {figure}s leave them out"),
        (endless, f"did not end, and the {figure}s leave them out"),
        (problem_errors, "met an error in the problem's code, which is not the protocol's failure"),
        (fault_errors, "met an error in a fault's code, which is not the protocol's failure"),
        (cut_short, f"were stopped by --max-rounds, so the {figure}s understate their cost"),
        (
            quiet,
            "went quiet, with nodes that would wait for ever. "
            f"The {figure}s count up to that round",
        ),
    ]
    metrics_by_count: dict[int, list[str]] = {}
    for name, count in (lacking or {}).items():
        metrics_by_count.setdefault(count, []).append(truncate(printable(name), 60))
    for count, names in metrics_by_count.items():
        which = f"metrics {listed(names)}, so each" if names[1:] else f"metric {names[0]}, so its"
        sentences.append((count, f"lack the {which} {figure} leaves them out"))
    return [f"{count:,} of {runs:,} runs {words}." for count, words in sentences if count]


def caveats(groups: Sequence[Group], metric: str | None = None, figure: str = "mean") -> list[str]:
    """All that qualifies these groups' numbers, or only those of one cost or metric."""
    lacking: Counter[str] = Counter()
    for group in groups:
        measured = group.rounds.count if group.rounds else 0
        # A group in which no run has a metric gives no mean of it, so that misleads nobody.
        for name in group.metrics if metric is None else group.metrics.keys() & {metric}:
            lacking[name] += measured - group.metrics[name].count
    counted = run_caveats(
        sum(group.runs for group in groups),
        raised=sum(group.errors - group.problem_errors for group in groups),
        problem_errors=sum(group.problem_errors - group.fault_errors for group in groups),
        fault_errors=sum(group.fault_errors for group in groups),
        cut_short=sum(group.cut_short for group in groups),
        quiet=sum(group.quiet for group in groups),
        lacking=lacking,
        figure=figure,
    )
    return [*counted, *_warnings_and_notes(groups)]


def metric_caveats(groups: Sequence[Group], metric: str, figure: str = "mean") -> list[str]:
    """What qualifies an analysis of one metric, which has no column of failures beside it."""
    runs = sum(group.runs for group in groups)
    if metric != FAILED:
        own = {name: x for group in groups for name, x in own_metrics(group).items()}
        counts = [
            (
                sum(g.invalid for g in groups),
                "gave an invalid output, and are included all the same",
            )
        ]
        # A cost has no runs that lack it, whatever a metric of the same name does.
        others = caveats(groups, own.get(metric, ""), figure)
    else:
        judged = sum(group.failure_rate.count for group in groups if group.failure_rate)
        counts = [
            (sum(g.errors - g.problem_errors for g in groups), "raised, and count as failed"),
            (runs - judged, "have no verdict, and are left out"),
            (
                sum(g.cut_short for g in groups),
                "were stopped by --max-rounds, and judged as they stood",
            ),
            (sum(g.quiet for g in groups), "went quiet, and were judged as they stood"),
        ]
        others = _warnings_and_notes(groups)
    return [*(f"{count:,} of {runs:,} runs {words}." for count, words in counts if count), *others]


def _warnings_and_notes(groups: Sequence[Group]) -> list[str]:
    warnings = [text for group in groups for text in group.warnings]
    # A run keeps some of its warnings among its notes too, at times without the advice at the end.
    said = {_point(x) for text in warnings for x in (text, text.rpartition(": ")[0])}
    kinds = set(map(without_numbers, warnings))
    notes: list[str] = []
    for text in dict.fromkeys(text for group in groups for text in group.notes):
        if _point(text) not in said:
            (warnings if without_numbers(text) in kinds else notes).append(text)
    return [*_labelled("Warning", warnings), *_labelled("Note", notes)]


def _point(text: str) -> str:
    """What a warning and a note have in common if they say the same thing."""
    return low[1] if (low := _LOW_BOUND.search(text)) else printable(text)


def stopped_early(group: Group) -> bool:
    """Did some runs stop with nodes still at work? Their numbers count only up to that round."""
    return bool(group.cut_short or group.quiet)


def without_numbers(text: str) -> str:
    """Give the same text for two runs that say the same thing with other figures."""
    return _NUMBER.sub("#", text)


def _labelled(label: str, texts: Iterable[str]) -> list[str]:
    """A note may have each run's own figures, and there may be a million runs."""
    alike: dict[str, list[str]] = {}
    for text in dict.fromkeys(texts):
        alike.setdefault(without_numbers(text), []).append(printable(text).removesuffix("."))
    lines = []
    for first, *others in alike.values():
        if len(others) < 3:
            lines += [f"{label}: {text}." for text in (first, *others)]
        else:
            lines.append(f"{label}: {first}. Other runs have this with other figures.")
    if (more := len(lines) - _MOST_OF_A_KIND) > 1:
        lines[-more:] = [f"{more:,} more {label.lower()}s are in the groups of --json (summary())."]
    return lines
