"""The truth about one round, which the node itself could not see, in the words of phrases.py."""

import re
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import NamedTuple

from ...base.text import listed, natural
from ..database import Database, Span
from ..errors import TraceError
from ..format.events import Event
from ..format.links import PERFECT, StoredLink, Way
from ..format.values import short_repr
from .phrases import FATES, Clause, figure_text, passages, strength_text

_MOST_TO_ASK = 100
_ENDINGS = {
    "returned": "did nothing: it had returned in round {}",
    "crash": "was dead: it crashed in round {}",
    "battery": "was dead: its battery ran flat in round {}",
    "outage": "was down: an outage began in round {}",
}
OUTPUT_VERBS = {"decide": "decided", "report": "reported"}

Values = Mapping[str, object]


class _Encounter(NamedTuple):
    """What became of a transmission between the node and another."""

    fate: str | None
    values: Values
    facts: frozenset[str]


def why(trace: Database, node: str, round: int) -> str:
    if not 0 <= round <= trace.rounds:
        raise TraceError(
            f"there is no round {short_repr(round)} in {trace.path}: "
            f"it has 0 to {short_repr(trace.rounds)}"
        )
    call = trace.calls_at([node], round).get(node)
    if call is None:
        return [words for since, words in absences(trace, node) if since <= round][-1]
    facts, masks = _facts(trace, call), call.masks
    values = {"message": short_repr(call.value), "frequency": call.frequency()}
    if masks.received:
        values["received"] = short_repr(masks.received[0])
    if masks.strengths and masks.strengths[0] is not None:
        values["strength"] = strength_text(trace.radio, masks.strengths[0])
    told = []
    for passage in passages(trace.radio):
        if _holds(passage.when, facts):
            others = _encounters(trace, call, passage.way)
            head = "".join(_said(clause, facts, values, others) for clause in passage.head)
            said = (_said(clause, facts, values, others) for clause in passage.causes)
            causes = "; ".join(filter(None, said)) or passage.otherwise
            told.append(head + passage.joint + causes if causes else head)
    return "; ".join(told)


def explanation(trace: Database, node: str, round: int) -> list[str]:
    """An output is set between rounds, so the last awake round is the one that explains it."""
    words = why(trace, node, round)
    sentences = [f"In round {round}, node {node} {words}."]
    lives = [event for event in trace.lives(node) if event.round <= round]
    since = max((event.round for event in lives if event.kind == "restart"), default=0)
    if lives and lives[-1].kind == "restart":
        sentences.append(f"It restarted in round {since}, so its own clock read {round - since}.")
    events = trace.events([node], Span(round, round + 1))
    for event in [event for event in events if event.kind in OUTPUT_VERBS][-1:]:
        verb, value = OUTPUT_VERBS[event.kind], short_repr(event.value)
        sentences.append(f"It {verb} {value} as that round began.")
        if (awake := _last_awake(trace, node, Span(since, round))) is not None:
            words = why(trace, node, awake)
            sentences.append(f"It was last awake in round {awake}, when it {words}.")
    return sentences


def _last_awake(trace: Database, node: str, span: Span) -> int | None:
    last = None
    for event in trace.events([node], span):
        masks = event.masks
        if awake := masks.waited or (masks.sent | masks.listened).bit_length():
            last = event.round + awake - 1
    return last


def absences(trace: Database, node: str) -> list[tuple[int, str]]:
    """Why a node is in no call. Each reason holds from its round until the next one's."""
    stopped = "did nothing: the run stopped before this round"
    if (since := trace.facts.get("waiting", {}).get(node)) is not None:
        stopped = f"had waited since round {since}, and nothing could reach it any more"
    elif not trace.complete:
        stopped = "is not recorded: the trace is incomplete"
    late = "had not started: a late start held it back"
    lives = trace.lives(node)
    reasons = [(0, late if lives or trace.rounds else stopped)]
    dormant = "had not started: it waited for a signal to wake it"
    following = {"dormant": dormant, "restore": late, "start": stopped, "restart": stopped}
    joints = {late: "", dormant: ","}
    for event in lives:
        since, words = reasons.pop()
        if event.kind == "restore":
            words += f", and lasted until round {event.round}"
        elif event.kind in ("start", "restart") and words in joints:
            words += f"{joints[words]} until round {event.round}"
        if since < event.round:
            reasons.append((since, words))
        words = following.get(event.kind) or _ENDINGS[event.value].format(event.round)
        reasons.append((event.round, words))
    return reasons


def waiting_words(waiting: Mapping[str, int]) -> str:
    """Who was waiting when a run went quiet, if anyone was."""
    if not waiting:
        return ""
    first, last = min(waiting.values()), max(waiting.values())
    since = f"round {first}" if first == last else f"rounds {first} to {last}"
    return f"{listed(sorted(waiting, key=natural))}, since {since}"


def _facts(trace: Database, call: Event) -> set[str]:
    """The facts, as phrases.py lists them, of a call that is cut to one round."""
    masks = call.masks
    known = {
        "sent": masks.sent,
        "listened": masks.tally.listens,
        "slept": not masks.tally.awake and not masks.woken,
        "woken": masks.woken,
        "overheard": masks.duplex,
        "hearing": masks.tally.listens or masks.duplex or masks.woken,
        "clear": masks.clear,
        "clashed": masks.clashed,
        "jammed": masks.jammed,
        "adversary": masks.adversary,
        "absent": trace.is_absent(call.node, call.round),
        "strength": masks.strengths and masks.strengths[0] is not None,
    }
    return _true(known) | {f"had:{fate.cause}" for fate in masks.fates}


def _true(known: Values) -> set[str]:
    return {fact for fact, holds in known.items() if holds}


class _Listener(NamedTuple):
    """What a node's call, cut to one round, tells of the transmissions that came its way."""

    facts: set[str]
    figures: dict[str, dict[str, str]]
    """They are keyed by sender, and then by cause."""


def _listener(trace: Database, call: Event | None) -> _Listener:
    figures: dict[str, dict[str, str]] = {}
    for sender, cause, _, _, figure in call.masks.fates if call else ():
        figures.setdefault(sender, {})[cause] = figure_text(trace.radio, cause, figure)
    return _Listener(_facts(trace, call) if call else set(), figures)


def _ties_that_matter(trace: Database, call: Event, way: Way) -> dict[str, StoredLink | None]:
    """In a large clique, one search for all senders is quicker than asking each neighbour."""
    large = trace.clique and len(trace.labels) > _MOST_TO_ASK
    if large and way == "in" and trace.complete and trace.radio.ideal:
        return dict.fromkeys(trace.sending_around(call.round) - {call.node}, PERFECT)
    return trace.ties(call.node, way)


def _encounters(trace: Database, call: Event, way: Way) -> list[_Encounter]:
    round, own = call.round, _listener(trace, call)
    named = own.figures if way == "in" else {}
    ties = dict.fromkeys(named) | _ties_that_matter(trace, call, way)
    calls, found = trace.calls_at(ties, round), []
    for name in sorted(ties, key=natural):
        link, other = ties[name], calls.get(name)
        until = None if other else trace.recorded_until(name)
        unrecorded = until is not None and until <= round
        may_have_sent = unrecorded or name in named or (other and other.masks.sent)
        if way == "in" and not may_have_sent:
            continue
        listener, sender = (own, name) if way == "in" else (_listener(trace, other), call.node)
        figures = listener.figures.get(sender, {})
        theirs = other and other.frequency()
        down = link is not None and not link.is_up(round)
        known = {
            "named": figures,
            "unlinked": link is None,
            "down": down,
            "away": down and trace.is_absent(name, round),
            "detuned": other and theirs != call.frequency(),
            "unrecorded": unrecorded,
        }
        facts = frozenset(listener.facts | figures.keys() | _true(known))
        found.append(_Encounter(_fate(facts), {**figures, "name": name, "theirs": theirs}, facts))
    return found


@lru_cache(maxsize=1024)
def _fate(facts: frozenset[str]) -> str | None:
    return next((rule.fate for rule in FATES if _holds(rule.when, facts)), None)


def _holds(condition: str, facts: Collection[str]) -> bool:
    return all(
        term[1:] not in facts if term[0] == "-" else any(fact in facts for fact in term.split("|"))
        for term in condition.split()
    )


def _said(clause: Clause, facts: set[str], values: Values, others: list[_Encounter]) -> str:
    if not _holds(clause.when, facts):
        return ""
    fates = clause.of.split()
    meant = [e.values for e in others if e.fate in fates and _holds(clause.having, e.facts)]
    names = listed([_filled(clause.each, other) for other in meant])
    words = clause.words[min(len(meant), len(clause.words) - 1)]
    return _filled(words, {**values, **(meant[0] if meant else {}), "names": names})


def _filled(words: str, values: Values) -> str:
    return re.sub(r"\{(\w+)\}", lambda gap: str(values[gap[1]]), words)
