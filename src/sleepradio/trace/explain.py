"""The truth about one round, which the node itself could not see.

viewer/words.js says the same in the page, and a test holds the two to the same sentences.
"""

from collections.abc import Mapping

from .errors import TraceError
from .events import Event
from .store import Store
from .text import brief, listed, natural

_CLASH = {"cd": "a collision", "no-cd": "silence", "beep": "a beep"}
_MERGING = {"cd": "", "no-cd": ", and no-CD hides collisions", "beep": ", and beeps merge"}
_NOISE = {
    "cd": "which sounds like a collision",
    "no-cd": "which no-CD cannot tell from silence",
    "beep": "which sounds like a beep",
}
_ENDINGS = {
    "returned": "did nothing: it had returned in round {}",
    "crash": "was dead: it crashed in round {}",
    "battery": "was dead: its battery ran flat in round {}",
}


def why(store: Store, node: str, round: int) -> str:
    if not 0 <= round <= store.rounds:
        raise TraceError(f"there is no round {round} in {store.path}: it has 0 to {store.rounds}")
    neighbours = store.neighbours(node)
    calls = store.calls_at([node, *neighbours], round)
    call = calls.pop(node, None)
    if call is None:
        return _absent(store, node, round)
    calls = {label: calls[label] for label in sorted(calls, key=natural)}
    senders = [label for label, other in calls.items() if other.masks.sent]
    horizons = ((label, store.horizon(label)) for label in neighbours if label not in calls)
    unknown = sorted((v for v, end in horizons if end is not None and end <= round), key=natural)
    if call.masks.sent:
        action, causes = f"transmitted {brief(call.value)}", _audience(node, calls)
    elif call.masks.listened:
        action, causes = _listening(call, senders)
    else:
        action, causes = "slept", [f"it missed {_transmissions(senders)}"] if senders else []
    if unknown:
        causes.append(f"nothing is recorded here of {listed(unknown)}")
    elif not causes and not call.masks.clear:
        others = "listened" if call.masks.sent else "transmitted"
        causes = ["it missed nothing" if action == "slept" else f"no neighbour {others}"]
    if call.masks.clear:
        return "; ".join([action, *causes])
    return f"{action}: {'; '.join(causes)}"


def _absent(store: Store, node: str, round: int) -> str:
    ends = store.first_and_last(node)
    if ends and ends[1].kind == "end" and ends[1].round <= round:
        return _ENDINGS[ends[1].value].format(ends[1].round)
    if ends and ends[0].kind == "start" and round < ends[0].round:
        return f"had not started: a late start held it back until round {ends[0].round}"
    if (not ends and store.rounds) or (ends and ends[0].kind == "end"):
        return "had not started: a late start held it back"
    if store.complete:
        return "did nothing: the run stopped before this round"
    return "is not recorded: the trace is incomplete"


def _listening(call: Event, senders: list[str]) -> tuple[str, list[str]]:
    masks, model = call.masks, call.masks.model
    arrived = [label for label in senders if label not in masks.lost]
    heard, causes = "heard silence", []
    if masks.jammed:
        heard = f"heard {_CLASH[model]}"
        causes.append(f"a jammer made noise, {_NOISE[model]}")
        if arrived:
            causes.append(f"it drowned {_transmissions(arrived)}")
    elif masks.clashed:
        heard = f"heard {_CLASH[model]}"
        who = f"{listed(arrived)} {'both' if len(arrived) == 2 else 'all'}"
        causes.append(f"{who if len(arrived) > 1 else 'several'} transmitted{_MERGING[model]}")
    elif masks.clear:
        heard = "heard a beep" if model == "beep" else f"received {brief(masks.received[0])}"
        heard += f" from {arrived[0]}" if arrived else ""
    if masks.lost:
        causes.append(f"link loss dropped {_transmissions(sorted(masks.lost, key=natural))}")
    return f"listened and {heard}", causes


def _audience(sender: str, calls: Mapping[str, Event]) -> list[str]:
    fates: dict[str, list[str]] = {
        "it reached {}": [],
        "it collided with another at {}": [],
        "a jammer drowned it at {}": [],
        "link loss kept it from {}": [],
        "{} transmitted too": [],
    }
    reached, collided, jammed, lost, busy = fates.values()
    for label, call in calls.items():
        masks = call.masks
        if masks.sent:
            busy.append(label)
        elif sender in masks.lost:
            lost.append(label)
        elif masks.listened:
            (jammed if masks.jammed else collided if masks.clashed else reached).append(label)
    return [words.format(listed(labels)) for words, labels in fates.items() if labels]


def _transmissions(senders: list[str]) -> str:
    return f"the transmission{'s' if len(senders) > 1 else ''} of {listed(senders)}"
