"""What ``sleepradio trace`` prints."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from decimal import Decimal
from heapq import nsmallest
from typing import Any

from ...base.text import counted, listed, natural
from ...trace.api import Trace
from ...trace.explain.phrases import cost_words, counting
from ...trace.explain.why import waiting_words
from ...trace.format.events import Tally, total
from ...trace.format.radio_facts import RadioFacts
from ...trace.format.values import short_repr
from ...trace.summary import NO_STAGE, NodeSummary
from ..output import say, say_table

_MOST_NODES = 5
_MOST_STAGES = 20
_MOST_NEIGHBOURS = 30
_MOST_OUTPUTS = 4
_STOPS = {
    "done": "until every node had returned",
    "decided": "until every node had decided",
    "max_rounds": "stopped by --max-rounds",
    "quiet": "until all that still ran were waiting in vain",
    "stable": "until the outputs had stopped changing",
}
_DEATHS = {"crash": "crashed", "battery": "ran flat", "outage": "went down"}


def incompleteness(trace: Trace) -> str:
    if error := trace.info.get("error"):
        return f"the run was broken off by {error}"
    return "the run was killed, or is still going"


def say_summary(trace: Trace, span: slice | None) -> None:
    info, radio = trace.info, RadioFacts.among(trace.info)
    nodes = trace.summary(rounds=span)
    tally = total(node.tally for node in nodes.values())
    most = max((node.tally.awake for node in nodes.values()), default=0)
    # A wait can be longer than any float.
    mean = tally.awake / (len(nodes) or 1) if most < 2**53 else Decimal(tally.awake // len(nodes))
    ending = _STOPS[info["stopped"]] if trace.complete else f"INCOMPLETE: {incompleteness(trace)}"
    rows = [
        ("protocol", f"{info['protocol']}, {info['model']} model, seed {info['seed']}"),
        ("graph", f"{counted(len(nodes), 'node')}, {counted(info['edges'], 'edge')}"),
        ("radio", ", ".join(radio.words)),
        ("faults", " ".join(info["faults"])),
        ("rounds", f"{trace.rounds:,}, {ending}"),
        ("trace", f"{counted(trace.records, 'record')}, by sleepradio {info['version']}"),
        ("counting", f"rounds {_span_text(span)} only" if span else ""),
        (
            "energy",
            f"max {most:,}, mean {mean:,.1f}, total {tally.awake:,} "
            f"awake rounds ({tally.transmits:,} transmitting, {tally.listens:,} listening)",
        ),
        ("joules", _joules(nodes.values(), info)),
        ("listening", _listening(tally, radio)),
        ("adversary", _adversary(nodes.values(), info, span)),
        ("air", _air(nodes.values())),
        ("decisions", _decisions(nodes.values())),
        ("reports", _reports(nodes.values())),
        ("woken", _wakings(nodes)),
        ("outages", _outages(nodes.values())),
        ("dead", _deaths(nodes)),
        ("waiting", waiting_words(info.get("waiting", {}))),
        *_radio_notes(trace),
    ]
    say_table(row for row in rows if row[1])
    if tally.awake:
        _say_most_awake(nodes)
        _say_stages(nodes.values(), tally.awake)


def _radio_notes(trace: Trace) -> list[tuple[str, str]]:
    return [("note", note) for note in trace.info.get("radio_notes", ())]


def _span_text(span: slice) -> str:
    return f"{span.start}:{'' if span.stop is None else span.stop}"


def _air(nodes: Collection[NodeSummary]) -> str:
    causes: Counter[str] = Counter()
    for node in nodes:
        causes.update(node.air)
    return ", ".join(f"{count:,} {cause}" for cause, count in sorted(causes.items()))


def _listening(tally: Tally, radio: RadioFacts) -> str:
    empty = tally.listens - tally.deliveries - tally.collisions - tally.jammed
    sound = {"no-cd": " (heard as silence)", "beep": " (heard as beeps)"}.get(radio.model, "")
    deliveries = f"{tally.deliveries:,} {'delivery' if tally.deliveries == 1 else 'deliveries'}"
    clashes = counting(radio).outcomes["collisions"][tally.collisions != 1].removeprefix("hidden ")
    parts = [deliveries, f"{tally.collisions:,} {clashes}{sound}"]
    if tally.jammed:
        parts.append(f"{tally.jammed:,} jammed")
    parts.append(f"{empty:,} with nothing to hear")
    lost = f"; link loss dropped {counted(tally.lost, 'transmission')}" if tally.lost else ""
    return ", ".join(parts) + lost


def _decisions(nodes: Collection[NodeSummary]) -> str:
    outputs = Counter(short_repr(node.output) for node in nodes if node.decided_at is not None)
    parts = _values(outputs)
    if undecided := len(nodes) - outputs.total():
        parts.append(f"{undecided:,} undecided")
    return ", ".join(parts)


def _reports(nodes: Collection[NodeSummary]) -> str:
    if not (reports := sum(node.reports for node in nodes)):
        return ""
    outputs = Counter(short_repr(node.output) for node in nodes if _has_reported(node))
    standing = f"; standing at the end: {', '.join(_values(outputs))}" if outputs else ""
    return f"{reports:,} by {counted(sum(node.reports > 0 for node in nodes), 'node')}{standing}"


def _has_reported(node: NodeSummary) -> bool:
    """Whether its output is a provisional one."""
    return node.decided_at is None and node.reported_at is not None


def _values(outputs: Counter[str]) -> list[str]:
    if len(outputs) > _MOST_OUTPUTS:
        return [f"{len(outputs):,} different values"]
    return [f"{count:,} × {output}" for output, count in sorted(outputs.items())]


def _wakings(nodes: Mapping[str, NodeSummary]) -> str:
    parts = []
    if woken := [node.woken_at for node in nodes.values() if node.woken_at is not None]:
        parts.append(f"{counted(len(woken), 'node')} by a signal, the last in round {max(woken):,}")
    if dormant := [label for label, node in nodes.items() if node.dormant]:
        parts.append(f"{listed(sorted(dormant, key=natural))} still waited for a signal")
    return "; ".join(parts)


def _outages(nodes: Collection[NodeSummary]) -> str:
    outages = [node.outages for node in nodes if node.outages]
    return f"{sum(outages):,}, of {counted(len(outages), 'node')}" if outages else ""


def _adversary(nodes: Collection[NodeSummary], info: Mapping[str, Any], span: slice | None) -> str:
    listens = sum(node.adversary for node in nodes)
    if "jammed_rounds" not in info and not listens:
        return ""
    words = f"its noise met {counted(listens, 'listen')}"
    if span or "jammed_rounds" not in info:
        return words
    return f"jammed in {counted(info['jammed_rounds'], 'round')}, and {words}"


def _joules(nodes: Collection[NodeSummary], info: Mapping[str, Any]) -> str:
    if not (joules := [node.cost["joules"] for node in nodes if node.cost]):
        return ""
    kbps = info["radio"].get("kbps")
    frames = f", by the frame at {kbps:g} kbit/s" if kbps else ""
    return f"max {max(joules):.4g}, mean {sum(joules) / len(joules):.4g}{frames}"


def _deaths(nodes: Mapping[str, NodeSummary]) -> str:
    parts = []
    for cause, verb in _DEATHS.items():
        if dead := [label for label, node in nodes.items() if node.ended == cause]:
            parts.append(f"{listed(sorted(dead, key=natural))} {verb}")
    return "; ".join(parts)


def _outcome(node: NodeSummary) -> str:
    outcome = "undecided"
    if node.decided_at is not None:
        outcome = f"decided {short_repr(node.output)} in round {node.decided_at}"
    elif _has_reported(node):
        outcome = f"reported {short_repr(node.output)} in round {node.reported_at}"
    if node.ended in _DEATHS:
        outcome += f", {_DEATHS[node.ended]} in round {node.ended_at}"
    return outcome


def _say_most_awake(nodes: Mapping[str, NodeSummary]) -> None:
    rows = [["hungriest", "awake", "transmits", "listens", "deliveries", "collisions", ""]]
    for label in nsmallest(_MOST_NODES, nodes, lambda v: (-nodes[v].tally.awake, natural(v))):
        tally = nodes[label].tally
        rows.append([label, *(f"{n:,}" for n in (tally.awake, *tally[:4])), _outcome(nodes[label])])
    say("")
    say_table(rows, align="<>>>>>")


def _say_stages(nodes: Collection[NodeSummary], awake: int) -> None:
    stages = defaultdict(list)
    for node in nodes:
        for stage, energy in node.stages.items():
            stages[stage].append(energy)
    if list(stages) == [NO_STAGE]:
        return
    ranked = sorted(stages.items(), key=lambda entry: (-sum(entry[1]), entry[0]))
    rows = [["stage", "awake", "share", "nodes", "most at a node"]]
    for stage, each in ranked[:_MOST_STAGES]:
        share = f"{sum(each) / awake:.1%}"
        rows.append([stage, f"{sum(each):,}", share, f"{len(each):,}", f"{max(each):,}"])
    say("")
    say_table(rows, align="<>>>>")
    if len(ranked) > _MOST_STAGES:
        say(f"and {counted(len(ranked) - _MOST_STAGES, 'more stage')}")


def say_story(trace: Trace, label: str, span: slice | None, fold: bool) -> None:
    ((label, node),) = trace.summary([label], span).items()
    neighbours = trace.neighbours(label)
    more = len(neighbours) - _MOST_NEIGHBOURS
    names = ", ".join(neighbours[:_MOST_NEIGHBOURS]) + (f" and {more:,} more" if more > 0 else "")
    tally = node.tally
    energy = f"{counted(tally.awake, 'awake round')}{f' in {_span_text(span)}' if span else ''}"
    stages = sorted(node.stages.items(), key=lambda entry: -entry[1])[:_MOST_STAGES]
    by_stage = ", ".join(f"{stage} {awake:,}" for stage, awake in stages)
    rows = [
        ("node", f"{label}, {_outcome(node)}"),
        ("neighbours", names or "none"),
        ("energy", f"{energy} ({tally.transmits:,} transmitting, {tally.listens:,} listening)"),
        ("cost", cost_words(node.cost)),
        ("by stage", by_stage if node.stages.keys() - {NO_STAGE} else ""),
        *_radio_notes(trace),
    ]
    say_table(row for row in rows if row[1])
    say("", *trace.story(label, span, fold=fold))
