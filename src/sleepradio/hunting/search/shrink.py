"""Making a failing graph smaller, until no node or edge can go and no node can start sooner."""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations, islice

from ..graphs import starts
from ..graphs.small_graph import SmallGraph
from ..graphs.space import Space
from .estimates import runs_to_tell
from .runs import STEP, RunLog

_EXPECTED_FAILURES = 12  # a smaller graph that fails a third as often is missed once in 50
_LEAST_ALLOWANCE = 5_000
_MOST_RUNS = 2_000


class _OutOfRuns(Exception):
    pass


class Shrinking:
    """``chain`` has the failing graphs so far, and the smallest is last."""

    def __init__(self, log: RunLog, space: Space, start: SmallGraph, tolerate: float) -> None:
        self.chain = [start]
        self.seeds: int | None = None
        """Once it has finished: the fewest seeds on which a removal was tried, or 0 if none is
        allowed."""
        self._log, self._space, self._tolerate = log, space, tolerate
        self._allowance = max(log.budget, _LEAST_ALLOWANCE)
        self._end = log.spent + self._allowance
        self._replayed: set[tuple[SmallGraph, int]] = set()

    def finish(self) -> None:
        """Each kind of move goes on while it works, and they take turns until none does.

        The first turns give up early, since a graph that can still shrink does so in many ways.
        """
        moves = [self._classics, self._nodes]
        if not self._space.placed:
            moves += [self._edges, self._contractions]
        moves.append(self._starts)
        try:
            for patience in (1, _EXPECTED_FAILURES):
                length = 0
                while length < (length := len(self.chain)):
                    for move in moves:
                        while smaller := self._failing(move(self.chain[-1]), patience):
                            self.chain.append(smaller)
        except _OutOfRuns:
            return
        last = self.chain[-1]
        nearest = [self._space.without(last, [node]) for node in range(len(last))]
        nearest += [] if last.points else [last.edited(drop=[edge]) for edge in last.edges()]
        nearest += self._starts(last)
        tried = (max(1, self._log[g].runs) for g in nearest if g and self._space.admits(g))
        self.seeds = min(tried, default=0)

    def _failing(self, offers: Iterable[SmallGraph | None], patience: int) -> SmallGraph | None:
        """Find an offer that fails, with the seed that failed so far or with ever more others."""
        log, current = self._log, self.chain[-1]
        known: dict[SmallGraph, None] = {}
        fresh = (g for g in offers if g and g not in known and self._space.admits(g))
        failure = log[current].failure
        assert failure
        while step := list(islice(fresh, 16)):
            known |= dict.fromkeys(step)
            untried = [g for g in step if (g, failure.seed) not in self._replayed]
            if not self._tolerate and not self._first(step):  # it keeps the draws of kept labels
                self._replayed.update((candidate, failure.seed) for candidate in untried)
                self._check_allowance()
                log.replay(untried, failure.seed)
            if found := self._first(step):
                return found
        if not known:
            return None
        fair_share = self._allowance / 4 / len(known) / log.cost(current)
        most, level = min(self._runs_needed(patience), math.ceil(fair_share)), 1
        while level < most * 4:
            hopeful = [g for g in known if log[g].bound(2) > self._tolerate]
            runs = (g for g in hopeful for _ in range(min(level, most) - log[g].runs))
            while step := list(islice(runs, min(STEP, 16 * level))):
                self._check_allowance()
                log.run(step)
                if found := self._first(step):
                    return found
            level *= 4
        return None

    def _first(self, candidates: list[SmallGraph]) -> SmallGraph | None:
        def fails(candidate: SmallGraph) -> bool:
            tally = self._log[candidate]
            return tally.convincing(self._tolerate) if self._tolerate else bool(tally.failure)

        return min(filter(fails, candidates), key=lambda graph: graph.rank, default=None)

    def _runs_needed(self, patience: int) -> int:
        """Give the runs for each smaller graph, or 0 if the failure is too rare to meet again."""
        log, current = self._log, self.chain[-1]
        while log[current].failures < 4 and log[current].runs < min(_MOST_RUNS, log.budget):
            self._check_allowance()
            log.run([current] * min(STEP, max(4, log[current].runs)))
        tally = log[current]
        if tally.failures < 2:
            return 0
        rate = (tally.failures - 1) / (tally.runs - 1)  # the first failure is why it was picked
        needed = math.ceil(patience / rate)
        if self._tolerate:
            needed = max(needed, runs_to_tell(rate, self._tolerate) * (1 if patience == 1 else 4))
        return min(needed, _MOST_RUNS)

    def _check_allowance(self) -> None:
        if self._log.spent >= self._end:
            raise _OutOfRuns

    def _classics(self, candidate: SmallGraph) -> Iterator[SmallGraph]:
        """A dense graph may fail as a plain path or star does, which no removal reaches."""
        for n in range(self._space.least, len(candidate) + 1):
            nearby, power_of_two = len(candidate) - n in (0, 1, 2, 4, 8), n.bit_count() == 1
            if n <= 32 or nearby or power_of_two:
                smaller = (g for g in self._space.classics(n) if g.size < candidate.size)
                yield from (g.starting(candidate.starts[:n]) for g in smaller)

    def _nodes(self, candidate: SmallGraph) -> Iterator[SmallGraph | None]:
        """Remove nodes from the end, which keeps the other labels, and so their draws."""
        free = [node for node in reversed(range(len(candidate))) if node not in self._space.named]
        for gone in _chunks(len(free)):
            yield self._space.without(candidate, set(free[gone]))

    def _edges(self, candidate: SmallGraph) -> Iterator[SmallGraph]:
        edges = candidate.edges()
        return (candidate.edited(drop=edges[gone]) for gone in _chunks(len(edges)))

    def _starts(self, candidate: SmallGraph) -> Iterator[SmallGraph]:
        offers = map(candidate.starting, starts.earlier(candidate.starts))
        return (offer for offer in offers if offer.rank < candidate.rank)

    def _contractions(self, candidate: SmallGraph) -> Iterator[SmallGraph | None]:
        """Merging nodes shortens a path or a cycle without breaking it. Three in a row, or two with
        a common neighbour, keep it odd."""
        thin = [v for v in range(len(candidate)) if 0 < candidate.rows[v].bit_count() <= 3]
        groups = [[u, v] for v in thin for u in candidate.neighbours(v)]
        for v in thin:
            for ends in combinations(candidate.neighbours(v), 2):
                groups += [[*ends], [v, *ends]]
        for kept, *gone in groups:
            merged = candidate.edited((kept, u) for v in gone for u in candidate.neighbours(v))
            yield self._space.without(merged, gone)


def _chunks(count: int) -> Iterator[slice]:
    """Yield halves, quarters and so on, down to single items."""
    for halvings in range(1, max(2, count.bit_length())):
        size = max(1, count >> halvings)
        yield from (slice(at, at + size) for at in range(0, count, size))
