"""Edges that pass a threshold only because what was not heard has no rows."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean

from ...base.text import counted, quoted
from ..builder import GraphBuilder

Pair = tuple[int, int]
Ratios = Mapping[Pair, Sequence[Sequence[float]]]  # for each link, each channel's delivery ratios


def note_unheard(ratios: Ratios, name: str, builder: GraphBuilder, in_bursts: bool) -> None:
    """Warn of the edges that would fail if all that has no row counted as 0.

    That is a channel without rows, or, if the links were measured ``in_bursts``, any burst.
    """
    means = _over_all_bursts(ratios) if in_bursts else _over_all_channels(ratios)
    threshold = builder.options.threshold or 0
    enough = any if builder.options.links == "either" else all
    doubtful = []
    for u, v in zip(builder.tails, builder.heads, strict=True):
        ways = [(*means.get(pair, (0, False)), pair) for pair in ((u, v), (v, u))]
        passing = [mean >= threshold * (1 - 1e-12) for mean, _, _ in ways]
        gaps = [way for way, passes in zip(ways, passing, strict=True) if way[1] and not passes]
        if gaps and not enough(passing):
            doubtful.append(min(gaps))
    if doubtful:
        mean, _, (u, v) = min(doubtful)
        names = list(builder.index)
        some, unit = ("unheard", "bursts") if in_bursts else ("some", "channels")
        builder.notes.append(
            f"kept {counted(len(doubtful), 'edge')} passing --threshold only because {some} "
            f"{unit} have no rows (over all {unit}, the {name} from "
            f"{quoted(names[u])} to {quoted(names[v])} is {mean:.2g})"
        )


def _over_all_channels(ratios: Ratios) -> dict[Pair, tuple[float, bool]]:
    """Give each link's mean, and whether it lacks any rows."""
    return {
        pair: (fmean(fmean(each or [0]) for each in channels), not all(channels))
        for pair, channels in ratios.items()
    }


def _over_all_bursts(ratios: Ratios) -> dict[Pair, tuple[float, bool]]:
    """The same. A sender sent as many bursts on a channel as its best listener has rows.

    Times cannot tell, since each listener logs one burst at a time of its own.
    """
    counts = defaultdict(list)
    for (sender, _), channels in ratios.items():
        counts[sender].append(map(len, channels))
    sent = {}
    for sender, listeners in counts.items():
        most = [max(each) for each in zip(*listeners, strict=True)]
        sent[sender] = sum(count or max(most) for count in most) or 1  # if none heard a channel
    return {
        pair: (sum(map(sum, channels)) / sent[pair[0]], sum(map(len, channels)) < sent[pair[0]])
        for pair, channels in ratios.items()
    }
