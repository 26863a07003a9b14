"""Concurrent transmissions: those with the same message count as one arrival."""

from collections.abc import Hashable
from math import fsum, inf, log10

from ...radio import Signal
from ..calls.signals import COLLISION, SILENCE, decoded, identity
from .rule import TIE_DB, Reaching, Rule, Scene

Group = dict[int, Reaching]
"""The senders of one message, of those that arrive at a listener."""


def concurrent_round(
    rule: Rule,
    now: int,
    frequency: int,
    listeners: list[int],
    sent: dict[int, Signal],
    scene: Scene,
) -> list[Signal]:
    """``rule.round``, in a run with ``concurrent``."""
    numbers: dict[Hashable, int] = {}
    message_of = {
        sender: numbers.setdefault(identity(signal.message), len(numbers))
        for sender, signal in sent.items()
    }
    if len(numbers) == len(sent):
        return rule.round(now, frequency, listeners, sent, scene)
    if rule.reaches_everywhere:
        return rule.joined_round(now, listeners, sent, message_of, scene)
    audible, heard = set(sent).intersection, []
    for listener in listeners:
        groups: dict[int, Group] = {}
        for sender in sorted(audible(rule.sources[listener]), key=rule.texts.__getitem__):
            if reaching := rule.reaching(sender, listener, frequency, now, scene):
                groups.setdefault(message_of[sender], {})[sender] = reaching
        arrived = list(groups.values())
        heard.append(_verdict(rule, now, listener, arrived, sent, scene) if arrived else SILENCE)
    return heard


def _verdict(
    rule: Rule, now: int, listener: int, groups: list[Group], sent: dict[int, Signal], scene: Scene
) -> Signal:
    group = groups[0]
    if len(groups) > 1:
        if not rule.capture_db or not (contest := _strongest(groups)):
            return COLLISION
        group, margin = contest
        captured = margin >= rule.capture_db - TIE_DB and margin > 0
        for sender in group if scene.recording else ():
            cause = "captured" if captured else "uncaptured"
            scene.record_fate(listener, now, 1, sender, cause, margin)
        if not captured:
            return COLLISION
    if any(reaching.passes for reaching in group.values()):
        return decoded(sent[next(iter(group))].message, _strength(group))
    for sender in group if scene.recording else ():
        scene.record_fate(listener, now, 1, sender, "garbled", group[sender].pdr)
    return COLLISION


def _strongest(groups: list[Group]) -> tuple[Group, float] | None:
    """The strongest group, and its dB over all the others, if every strength is known."""
    levels = [level for level in map(_strength, groups) if level is not None]
    if len(levels) < len(groups):
        return None
    at = levels.index(top := max(levels))
    others = fsum(10 ** ((level - top) / 10) for level in levels[:at] + levels[at + 1 :])
    return groups[at], 0.0 - 10 * log10(others) if others else inf


def _strength(group: Group) -> float | None:
    """The sum of the powers in dBm, if all are known."""
    levels = [reaching.rssi for reaching in group.values() if reaching.rssi is not None]
    if len(levels) < len(group):
        return None
    top = max(levels)
    return top + 10 * log10(fsum(10 ** ((level - top) / 10) for level in levels))
