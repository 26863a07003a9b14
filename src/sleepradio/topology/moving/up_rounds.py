"""From contacts to the rounds in which each link is up, and to a graph's facts."""

from collections.abc import Iterable, Iterator
from typing import Any

from ...base.text import counted
from ..builder import Arc, GraphBuilder
from ..clock import MOST_ROUNDS, SECOND, Clock, seconds
from ..errors import InputError
from ..limits import Limits, enforce

_UNIX_MILLISECONDS = 10**11 * SECOND  # as seconds, it is after the year 5000

Contact = tuple[int, int, int, int]
"""Two nodes, the first round of their contact, and the first round after it."""


class Schedule:
    """When each pair is ``up``, from its contacts in order. Those in no round are ``missed``."""

    def __init__(self, contacts: Iterable[Contact], limits: Limits, *, keep_missed: bool = False):
        self.up: dict[tuple[int, int], list[range]] = {}
        self.found = self.missed = 0
        for u, v, first, stop in contacts:
            first = max(0, first)
            self.found += 1
            if first >= stop and not keep_missed:
                self.missed += 1
            elif (ranges := self.up.get((u, v))) is None:
                self.up[u, v] = [range(first, stop)]
                if len(self.up) > limits.edges:
                    enforce(limits, "edges", len(self.up))
            elif first <= ranges[-1].stop:  # no round saw the gap
                ranges[-1] = range(ranges[-1].start, stop)
            else:
                ranges.append(range(first, stop))

    def facts(self, start: float, round_seconds: float | None, rounds: int) -> dict[str, Any]:
        """Give the entries that a moving network adds to ``graph.graph``."""
        moving = {
            "start": start,
            "round_seconds": round_seconds,
            "rounds": rounds,
            "contacts": sum(map(len, self.up.values())),
            "missed_contacts": self.missed,
        }
        return {"moving": moving}

    def arcs(self) -> Iterator[Arc]:
        for (u, v), ranges in self.up.items():
            yield u, v, {"up": ranges}
            yield v, u, {"up": ranges}


def clock_for(builder: GraphBuilder, first: int, last: int) -> Clock:
    """Give the user's clock, if it suits the file's ``first`` and ``last`` time."""
    clock = Clock(builder.options, first)
    advice = f"give --start {seconds(first)}"
    if max(clock.first_round(last), -clock.first_round(first)) > MOST_ROUNDS:
        raise InputError(
            f"its times, {seconds(first)} to {seconds(last)} s, lie more than 2^53 rounds from "
            f"the start; {advice}, or a longer --round-seconds"
        )
    if first >= _UNIX_MILLISECONDS:
        builder.notes.append(
            f"took times such as {seconds(first)} for seconds, though they look like Unix times "
            "in milliseconds or less (if they are, convert them to seconds)"
        )
    if clock.start > last:
        builder.notes.append(f"its last time is {seconds(last)} s, before --start")
    elif not clock.start and first < 0:
        builder.notes.append(f"left out what happens before time 0; to keep it, {advice}")
    elif not clock.start and first >= 3600 * SECOND:  # probably a date or a time of day
        builder.notes.append(
            f"nothing changes before round {clock.first_round(first):,}; to begin there, {advice}"
        )
    return clock


def add_schedule(
    builder: GraphBuilder, clock: Clock, contacts: Iterable[Contact], last: int
) -> None:
    """Join the pairs that meet. With rounds, also say when. The file ends at the time ``last``."""
    options = builder.options
    schedule = Schedule(contacts, builder.limits, keep_missed=options.round_seconds is None)
    for u, v in schedule.up:
        builder.edge(u, v)
    duration = max(0, last - clock.start)
    if options.round_seconds is None:
        builder.notes.append(
            f"is a moving network with {counted(schedule.found, 'contact')}, until "
            f"{seconds(last)} s, and this is the graph of all pairs that ever meet; for links that "
            "come and go, give --round-seconds and run with --propagation links"
        )
        return
    # An arrival that was worked out from a speed may come a hair after the file's round number.
    rounds = max(0, clock.first_round(last - min(duration // 10**14, SECOND // 10**10)))
    builder.links = schedule.arcs
    builder.facts |= schedule.facts(options.start, options.round_seconds, rounds)
    builder.facts["moving"]["seconds"] = duration / SECOND
    if 20 * schedule.missed > schedule.found:  # a few short ones are missed on any clock
        builder.notes.append(
            f"left out {schedule.missed:,} of {counted(schedule.found, 'contact')}, "
            "too short to hold a round"
        )
