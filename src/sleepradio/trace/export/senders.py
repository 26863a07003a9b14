"""Who transmitted around a node, round by round."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from heapq import nsmallest

from ..database import Database
from ..format.links import StoredLink


class Senders:
    """A count is ``None`` where an incomplete trace cannot tell it. In a clique it takes no walk
    over the neighbours."""

    def __init__(self, trace: Database) -> None:
        self._trace = trace
        self._last_known = cache(trace.recorded_until)
        self._neighbours, self._links = cache(self._read_neighbours), cache(self._read_links)
        # Of a clique's two earliest, one is a neighbour of any node.
        cut_off = (v for v in trace.labels if trace.clique and self._last_known(v) is not None)
        self._first_cut_off = nsmallest(2, cut_off, key=lambda v: self._last_known(v) or 0)
        self.turn_to(0, {})

    def turn_to(self, round: int, frequencies: Mapping[str, int]) -> None:
        """Take up a round, given the frequency of each of its senders."""
        self._round, self._all = round, set(frequencies)
        self._on: defaultdict[int, set[str]] = defaultdict(set)
        for sender, frequency in frequencies.items():
            self._on[frequency].add(sender)

    def among_neighbours(self, node: str) -> int | None:
        near, until = self._neighbours(node)
        if until is not None and self._round >= until:
            return None
        return len(self._all) - (node in self._all) if near is None else len(self._all & near)

    def arriving(self, node: str, frequency: int, gone: set[str]) -> tuple[int | None, str | None]:
        """How many transmissions reached a node, and whose if there was just one."""
        sending = self._on[frequency]
        if self._trace.clique and self._trace.radio.ideal:
            _, until = self._neighbours(node)
            gone = sending & {node, *gone}
            count, arrivals = len(sending) - len(gone), (v for v in sending if v not in gone)
        else:
            links, until = self._links(node)
            up = [v for v in (links.keys() & sending) - gone if links[v].is_up(self._round)]
            count, arrivals = len(up), (v for v in up)
        if until is not None and self._round >= until:
            return None, None
        return count, next(arrivals) if count == 1 else None

    def _read_neighbours(self, node: str) -> tuple[frozenset[str] | None, int | None]:
        if self._trace.clique:
            return None, self._known_until(v for v in self._first_cut_off if v != node)
        near = frozenset(self._trace.neighbours(node))
        return near, self._known_until(near)

    def _read_links(self, node: str) -> tuple[dict[str, StoredLink], int | None]:
        links = self._trace.links(node, "in")
        return links, self._known_until(links)

    def _known_until(self, others: Iterable[str]) -> int | None:
        return min((r for r in map(self._last_known, others) if r is not None), default=None)
