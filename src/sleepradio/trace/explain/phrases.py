"""The causes that an explanation can give, and its sentences. They are defined here alone.

why.py applies them for ``why``. The page is given them as data, and viewer/words.js applies
them in the same few steps. Both first state a round as *facts*:

- Of a node: ``sent``, ``listened`` or ``slept``; ``overheard`` if it sent under duplex, and
  ``woken`` if a signal woke it; ``hearing`` for either or for listening; ``clear``, ``clashed``,
  ``jammed``, ``adversary`` and ``strength``; ``absent`` if it is not in a moving network; and
  ``had:CAUSE`` for each cause that its record gives for any sender.
- Of a sender and a listener: all the listener's facts; each cause that its record gives for this
  sender, and ``named`` if there is one; ``unlinked``, ``down`` and ``detuned``; ``away`` if
  the other node is absent; and ``unrecorded`` if the trace lacks its round.

A condition lists the facts that must hold. ``-a`` is a fact that must not, and ``a|b`` is either.
"""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from ...base.text import counted
from ..format.links import Way
from ..format.radio_facts import RadioFacts


class FateRule(NamedTuple):
    when: str
    fate: str
    mark: str | None = None
    """The colour of the viewer's arrow for it."""


FATES = (
    FateRule("unrecorded -named", "unknown"),
    FateRule("hearing down away", "away"),
    FateRule("hearing down", "down"),
    FateRule("hearing detuned -unlinked", "detuned", "detuned"),
    FateRule("lost", "lost", "lost"),
    FateRule("faded", "faded", "lost"),
    FateRule("decoded clear", "decoded", "received"),
    FateRule("drowned clashed -jammed", "drowned", "collision"),
    FateRule("hearing unlinked", "unlinked"),
    FateRule("unlinked|down", "apart"),
    FateRule("jammed", "jammed", "jammed"),
    FateRule("captured garbled", "wasted", "collision"),
    FateRule("garbled", "garbled", "collision"),
    FateRule("captured", "captured", "received"),
    FateRule("uncaptured", "uncaptured", "collision"),
    FateRule("drowned", "drowned", "collision"),
    FateRule("had:captured|had:decoded", "outdone", "outdone"),
    FateRule("clear", "received", "received"),
    FateRule("clashed|had:drowned", "collided", "collision"),
    FateRule("sent", "busy"),
    FateRule("slept", "missed"),
)
"""What became of a transmission at another node: the first of these whose condition holds."""

_DECODED = "received captured decoded"
_ARRIVED = f"{_DECODED} wasted garbled uncaptured drowned outdone collided"


class Clause(NamedTuple):
    """It is said if the node's facts meet ``when``, and is about others with the fates ``of``."""

    words: tuple[str, ...]
    """The words for none of those others, one, two, and so on. The last serves for any more."""
    of: str = ""
    when: str = ""
    each: str = "{name}"
    """How ``{names}`` lists one of them."""
    having: str = ""
    """A condition on the facts of each of those others' transmissions."""


class Passage(NamedTuple):
    when: str
    way: Way
    head: tuple[Clause, ...]
    """These are strung together as they are."""
    joint: str
    causes: tuple[Clause, ...]
    otherwise: str = ""


def _say(words: str, when: str = "") -> Clause:
    return Clause((words,), when=when)


def _of(fates: str, *words: str, each: str = "{name}", when: str = "", having: str = "") -> Clause:
    return Clause(("", *words), fates, when, each, having)


_UNKNOWN = _of("unknown", "nothing is recorded here of {names}")
_ABSENT = _say("it was not in the network", "absent")
_SAME = "{names} sent the same message"

CLASH = {"cd": "a collision", "no-cd": "silence", "beep": "a beep"}
_MERGING = {"cd": "", "no-cd": ", and no-CD hides collisions", "beep": ", and beeps merge"}
_NOISE = {
    "cd": "which sounds like a collision",
    "no-cd": "which no-CD cannot tell from silence",
    "beep": "which sounds like a beep",
}


@cache
def passages(radio: RadioFacts) -> tuple[Passage, ...]:
    """An explanation is each of these whose condition holds.

    In their words, ``{message}``, ``{received}``, ``{strength}`` and ``{frequency}`` are the
    node's. ``{name}``, ``{theirs}`` (a frequency) and a cause's name (its figure) are the other's.
    """
    tuned = " on frequency {frequency}" if radio.frequencies > 1 else ""
    sending = (_say("transmitted {message}" + tuned),)
    got = "heard a beep" if radio.model == "beep" else "received {received}"
    sources = (got, got + " from {name}", *[got] * radio.concurrent)
    decoded = (Clause(sources, _DECODED), _say(" at {strength}", "strength"))
    sounds = (_say(f"heard {CLASH[radio.model]}", "clashed"), _say("heard silence", "-clashed"))
    missed = _of(
        "missed", "it missed the transmission of {names}", "it missed the transmissions of {names}"
    )
    causes, nobody = _at_a_listener(radio), "no neighbour transmitted"
    found = [
        Passage("sent", "out", sending, ": ", _from_a_sender(radio), "no neighbour listened"),
        Passage("slept", "in", (_say("slept"),), ": ", (missed, _UNKNOWN), "it missed nothing"),
    ]
    leads = {
        "listened": f"listened{tuned} and ",
        "overheard": "while sending, it ",
        "woken": "was woken, as it ",
    }
    for when, lead in leads.items():
        found.append(Passage(f"{when} clear", "in", (_say(lead), *decoded), "; ", causes))
        found.append(Passage(f"{when} -clear", "in", (_say(lead), *sounds), ": ", causes, nobody))
    return tuple(found)


def _at_a_listener(radio: RadioFacts) -> tuple[Clause, ...]:
    both, every = "{names} both transmitted", "{names} all transmitted"
    several = ("several transmitted", "several transmitted", both, every)
    if radio.concurrent:
        several = (*several[:2], f"{both} different messages", f"{every}, and not all the same")
    merged = tuple(words + _MERGING[radio.model] for words in several)
    garbled = "but was garbled, on a link that delivers {garbled}"
    margin = "but its margin was {uncaptured} dB, " + _below(radio.capture_db)
    sinr = "but the SINR was {drowned}, " + _below(radio.beta)
    far = ("{name} transmitted, but was out of range", "{names} transmitted, but were out of range")
    unlinked = (
        "{name} transmitted, but has no link to it",
        "{names} transmitted, but have no link to it",
    )
    return (
        _ABSENT,
        _say(f"a jammer made noise, {_NOISE[radio.model]}", "jammed -adversary"),
        _say(f"an adversary made noise, {_NOISE[radio.model]}", "adversary"),
        _of(
            "jammed",
            "it drowned the transmission of {names}",
            "it drowned the transmissions of {names}",
        ),
        Clause(merged, _ARRIVED, "clashed -jammed -had:garbled -had:drowned"),
        _of(_ARRIVED, "", both, every, when="had:captured|had:decoded|had:drowned"),
        # Only concurrent transmissions share one of the next fates.
        _of("received decoded", "", _SAME + ", and it was received"),
        _of(
            "captured",
            "{name} was {captured} dB stronger, and was received",
            _SAME + ", and it was received, being {captured} dB stronger than the rest",
        ),
        _of(
            "wasted",
            "{name} was {captured} dB stronger, " + garbled,
            _SAME + ", which was {captured} dB stronger, but was garbled on each link",
            each="{name} (PDR {garbled})",
        ),
        _of(
            "garbled",
            "{name} transmitted, " + garbled,
            _SAME + ", but it was garbled on each link",
            each="{name} (PDR {garbled})",
        ),
        _of(
            "uncaptured",
            "{name} was the strongest, " + margin,
            _SAME + ", which was the strongest, " + margin,
        ),
        _of("decoded", "the SINR was {decoded}"),
        _of(
            "drowned",
            "{name} was the strongest sender, " + sinr,
            _SAME + ", which was the strongest, " + sinr,
        ),
        _of(
            "lost",
            "link loss dropped the transmission of {names}",
            "link loss dropped the transmissions of {names}",
        ),
        _of(
            "faded",
            "{name} transmitted, but faded away, on a link that delivers {faded}",
            "{names} transmitted, but faded away",
            each="{name} (PDR {faded})",
        ),
        _of(
            "detuned",
            "{name} transmitted on frequency {theirs}, and it listened on {frequency}",
            "{names} transmitted on other frequencies",
            each="{name} (on {theirs})",
        ),
        _of(
            "away",
            "{name} transmitted, but was not in the network",
            "{names} transmitted, but were not in the network",
        ),
        _of("down", *far, when="-absent"),
        _of("down", "{name} transmitted", both, every, when="absent"),
        _of("unlinked", *(far if radio.beta else unlinked)),
        _UNKNOWN,
    )


def _from_a_sender(radio: RadioFacts) -> tuple[Clause, ...]:
    far = ("{name} listened, but was out of range", "{names} listened, but were out of range")
    unlinked = ("{names} listened, but it has no link there",)
    return (
        _ABSENT,
        _of("received", "it reached {names}"),
        _of("decoded", "it reached {names}", each="{name} (SINR {decoded})"),
        _of(
            "captured",
            "at {name} it was {captured} dB stronger than the rest, and was received",
            "it was the strongest, and was received, at {names}",
            each="{name} (by {captured} dB)",
        ),
        _of("outdone", "another was stronger at {names}"),
        _of("collided uncaptured", "it collided with another at {names}"),
        _of("garbled wasted", "it was garbled at {names}", each="{name} (PDR {garbled})"),
        _of(
            "drowned",
            "at {name} the SINR was {drowned}, " + _below(radio.beta),
            f"the SINR was {_below(radio.beta)} at {{names}}",
            each="{name} ({drowned})",
        ),
        _of("jammed", "a jammer drowned it at {names}", having="-adversary"),
        _of("jammed", "an adversary drowned it at {names}", having="adversary"),
        _of(_ARRIVED, "it woke {names}", having="woken"),
        _of("lost", "link loss kept it from {names}"),
        _of("faded", "it faded away before {names}", each="{name} (PDR {faded})"),
        _of(
            "detuned",
            "{name} listened on frequency {theirs}",
            "{names} listened on other frequencies",
            each="{name} (on {theirs})",
        ),
        _of(
            "away",
            "{name} listened, but was not in the network",
            "{names} listened, but were not in the network",
        ),
        _of("down", *far, when="-absent"),
        _of("down", "{names} listened", when="absent"),
        _of("unlinked", *(far if radio.beta else unlinked)),
        _of("busy", "{names} transmitted too"),
        _UNKNOWN,
    )


def _below(limit: float | None) -> str:
    return f"below {limit or 0:.15g}"


def figure_text(radio: RadioFacts, cause: str, figure: float | None) -> str:
    """The figure is rounded, but not to 0, nor across the limit that it met or missed."""
    if figure is None:
        return ""
    if cause in ("faded", "garbled"):
        return f"{100 * min(figure, 0.999):.3g}%"
    limit = radio.beta or radio.capture_db or 0
    missed = cause in ("uncaptured", "drowned")
    for digits in range(1, 17):
        text = f"{figure:.{digits}f}"
        if (float(text) < limit) == missed and bool(float(text)) == bool(figure):
            return text
    return f"{figure:.3g}"


def strength_text(radio: RadioFacts, strength: float) -> str:
    return f"{strength:.1f} dB over the noise" if radio.beta else f"{strength:.1f} dBm"


def cost_words(cost: Mapping[str, float]) -> str:
    """A node's joules and frames, if the trace has them."""
    if not cost:
        return ""
    sent, got = (counted(int(cost[name]), "byte") for name in ("bytes_sent", "bytes_received"))
    return (
        f"{cost['joules']:.4g} J, radio on {100 * cost['duty_cycle']:.3g}% of the time; "
        f"sent {sent}, and received {got} in {counted(int(cost['received']), 'message')}"
    )


class Counting(NamedTuple):
    """The words for many rounds at once. Each pair is a singular and a plural."""

    transmits: str
    listens: str
    outcomes: dict[str, tuple[str, str]]
    """The keys are fields of ``Tally``. The page counts ``lossy`` rounds instead of ``lost``."""
    nothing: str


@cache
def counting(radio: RadioFacts) -> Counting:
    hidden = "hidden " if radio.model == "no-cd" else ""
    clash, clashes = ("collision", "collisions") if radio.ideal else ("clash", "clashes")
    outcomes = {
        "deliveries": ("clear signal", "clear signals"),
        "collisions": (hidden + clash, hidden + clashes),
        "jammed": ("round jammed", "rounds jammed"),
        "lost": ("transmission dropped by link loss", "transmissions dropped by link loss"),
        "lossy": ("round with link loss", "rounds with link loss"),
    }
    nothing = "nothing arrived" if radio.selective else "no neighbour transmitted"
    return Counting(
        "transmitted{message} in {rounds}", "listened in {rounds} ({outcomes})", outcomes, nothing
    )
