"""A hunt's report."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from ..base.text import counted, listed, number_text, printable, truncate, value_text
from ..problems.statistics import Estimate

_MOST_EDGES = 60
_MOST_NODES = 12
_MOST_OTHERS = 3
_LONGEST_COMMAND = 1_000


def report(hunt: Any) -> list[str]:
    """Give the lines that a ``Hunt`` prints as."""
    rows = [*_graph_rows(hunt)] if hunt.nodes else []
    rows += [*_other_rows(hunt), *_effort_rows(hunt)]
    rows += [("note", note) for note in hunt.notes]
    rows += [("wrote", " ".join(map(str, hunt.files)))] if hunt.files else []
    rows += [("error", error) for error in hunt.write_errors]
    if hunt.command and hunt.metric and len(hunt.command) > _LONGEST_COMMAND:
        kept = "its edges and wake-up rounds" if hunt.wake_ups else "its edges"
        rows.append(("repeat", f"--out DIR keeps this graph, and --json lists {kept}"))
    elif hunt.command:
        rows.append(("repeat", hunt.command))
    lines = [headline(hunt), *(f"{name:<9} {text}" for name, text in rows)]
    return list(map(printable, lines))


def headline(hunt: Any) -> str:
    start = "Interrupted. So far, " if hunt.interrupted else ""
    if hunt.found:
        size = _size(hunt.nodes, len(hunt.edges))
        if hunt.metric:
            return f"{start}{hunt.protocol} had its highest {hunt.metric} on {size}"
        return f"{start}{hunt.protocol} FAILS on {size}"
    if hunt.metric:
        return f"{start}{hunt.protocol} has given no {hunt.metric}"
    if hunt.tolerate:
        claim = f"was not shown to fail more than {percent(hunt.tolerate)} of the time on any graph"
        return f"{start}{hunt.protocol} {claim}. That is no proof."
    return f"{start}{hunt.protocol} did not fail in any run. That is no proof."


def percent(share: float) -> str:
    return f"{100 * share:.3g}%"


def _rounded(value: float) -> str:
    return number_text(float(f"{value:.4g}") if not 1000 <= abs(value) < 1e15 else round(value))


def _size(nodes: int, edges: int) -> str:
    return f"{counted(nodes, 'node')} and {counted(edges, 'edge')}"


def _interval(estimate: Estimate, text: Callable[[float], str]) -> str:
    ends = f" (95% interval {text(estimate.low)} to {text(estimate.high)})"
    return text(estimate.value) + (ends if math.isfinite(estimate.high) else "")


def _measured(estimate: Estimate, text: Callable[[float], str], runs: int | None = None) -> str:
    runs = runs or estimate.count
    part = f"only {estimate.count:,} of " if estimate.count < runs else ""
    return f"{_interval(estimate, text)}, in {part}{counted(runs, 'run')} with new seeds"


def _graph_rows(hunt: Any) -> Iterator[tuple[str, str]]:
    if not hunt.found:
        yield "worst", _size(hunt.nodes, len(hunt.edges))
    degrees = [degree for _, degree in hunt.graph.degree]
    if len(hunt.edges) > _MOST_EDGES:
        middle = sorted(degrees)[len(degrees) // 2]
        shape = f"degrees from {min(degrees)} to {max(degrees)}, median {middle}"
    else:
        alone = [str(node) for node, degree in enumerate(degrees) if not degree]
        edges = " ".join(f"{u}-{v}" for u, v in hunt.edges)
        shape = ", with ".join(filter(None, [edges, f"{listed(alone)} alone" if alone else ""]))
    if hunt.n_bound:
        shape += f" (nodes are told n ≤ {hunt.n_bound:,}, Δ ≤ {hunt.degree_bound:,})"
    yield "graph", shape
    if hunt.value:
        yield "mean", _measured(hunt.value, _rounded, hunt.measured_runs)
    yield from (("caveat", caveat) for caveat in hunt.caveats)
    for at, problem in enumerate(hunt.problems):
        yield ("failure", f"seed {hunt.seed}: {problem}") if not at else ("", problem)
    yield from _node_rows(hunt)
    if hunt.timeline:
        yield "timeline", hunt.timeline
    yield from (("" if at else "why", line) for at, line in enumerate(hunt.why))
    if hunt.failure_rate:
        yield "rate", _measured(hunt.failure_rate, percent)
    if hunt.any_failure_rate not in (None, hunt.failure_rate):
        overall = _interval(hunt.any_failure_rate, percent)
        yield "", f"That is for the first complaint's kind. All failures together: {overall}"
    if hunt.shrunk_from:
        yield "shrunk", _shrinking(hunt)
    if hunt.first_find and not _is_as_found(hunt):
        yield from _failed_run_rows("first", hunt.first_find)


def _node_rows(hunt: Any) -> Iterator[tuple[str, str]]:
    """What the seed dealt to each node of the failing run."""
    starts = [
        f"node {v} not by the end" if round is None else f"node {v} in round {round}"
        for v, round in (hunt.starts or dict(enumerate(hunt.wake_ups))).items()
    ]
    deaths = [f"node {v} in round {round} ({cause})" for v, (round, cause) in hunt.deaths.items()]
    inputs = [f"node {v} has {value_text(value, 40)}" for v, value in hunt.inputs.items()]
    outages = [
        f"node {v} from round {down} until {up}"
        for v, spans in hunt.outages.items()
        for down, up in spans
    ]
    rows = {"woke up": starts, "down": outages, "died": deaths, "inputs": inputs}
    for name, parts in rows.items():
        if (more := len(parts) - _MOST_NODES) > 0:
            parts[-more:] = [f"and {more:,} more (see --json)"]
        if parts:
            yield name, ", ".join(parts)


def _other_rows(hunt: Any) -> Iterator[tuple[str, str]]:
    for run in hunt.other_failures[:_MOST_OTHERS]:
        yield from _failed_run_rows("also", run)
    if hunt.other_failures[_MOST_OTHERS:]:
        yield "also", "further kinds of complaint (see --json)"


def _failed_run_rows(name: str, run: Any) -> Iterator[tuple[str, str]]:
    size = _size(run.nodes, len(run.edges))
    yield name, f"on {size}, seed {run.seed}: {truncate(run.problems[0], 200)}"
    yield "", run.command if len(run.command) <= _LONGEST_COMMAND else "--json has its command"


def _is_as_found(hunt: Any) -> bool:
    same_starts = not hunt.first_find or hunt.first_find.wake_ups == hunt.wake_ups
    return bool(same_starts and hunt.shrunk_from == (hunt.nodes, len(hunt.edges)))


def _shrinking(hunt: Any) -> str:
    same = _is_as_found(hunt)
    start = "no further" if same else f"from {_size(*hunt.shrunk_from)}"
    if not same and hunt.first_find and hunt.first_find.wake_ups:
        start += f", with wake-ups up to round {max(hunt.first_find.wake_ups):,}"
    if hunt.shrink_seeds is None:
        return "not at all" if same else f"{start}, but not to the end"
    if not hunt.shrink_seeds:
        return f"{start}: nothing can be removed"
    if hunt.shrink_seeds == 1:
        return f"{start}, as far as this seed fails: it is too rare to look for on new ones"
    change = "removal and earlier start" if hunt.wake_ups else "removal"
    return f"{start}: each {change} was tried on {counted(hunt.shrink_seeds, 'seed')} or more"


def _effort_rows(hunt: Any) -> Iterator[tuple[str, str]]:
    effort = hunt.effort
    runs = counted(sum(effort.runs.values()), "run")
    failed = f", of which {effort.failed_runs:,} failed," if effort.failed_runs else ""
    least = f"{effort.min_nodes} to " if effort.min_nodes < effort.max_nodes else ""
    sizes = least + counted(effort.max_nodes, "node")
    only = f" (only {effort.only})" if effort.only else ""
    every = f", with every shape of up to {effort.exhausted}" if effort.exhausted > 1 else ""
    yield "tried", f"{runs}{failed} on {counted(effort.graphs, 'graph')} of {sizes}{only}{every}"
    if len(stages := [f"{count:,} {stage}" for stage, count in effort.runs.items() if count]) > 1:
        yield "", f"{listed(stages)}: --runs is the budget for searching"
    if effort.max_start:
        yield "", f"with a sample of wake-up rounds from 0 to {effort.max_start:,}"
    if not hunt.found and not hunt.metric and effort.max_rounds is not None:
        wrong = "a wrong output, " if effort.checked else ""
        limit = number_text(effort.max_rounds)
        yield "sought", f"{wrong}an exception, or a run of over {limit} rounds"
