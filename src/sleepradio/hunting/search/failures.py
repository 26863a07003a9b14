"""Where a hunt looks: all small graphs, then families and hard shapes, then mutations."""

import math
from collections.abc import Callable, Iterable, Iterator
from heapq import nlargest
from random import Random

import attrs

from ..graphs.by_edges import ATLAS_NODES, between
from ..graphs.small_graph import SmallGraph
from ..graphs.space import Space
from .runs import STEP, RunLog

# Runs of each graph in one pass, by its nodes. A rare failure is worth most on a small graph.
_ATLAS_RUNS = {1: 32, 2: 32, 3: 32, 4: 16, 5: 8, 6: 2, 7: 1}
_PASS = 5_000  # runs in one pass over the three stages
_MOST_MISSES = 200  # draws in a row that fall outside the space
_LEADERS = 8  # the most promising graphs, which get more runs and are mutated


def doubling_sizes(space: Space) -> list[int]:
    """Sizes that double from the least to the most."""
    return sorted({min(space.most, space.least << k) for k in range(space.most.bit_length() + 1)})


@attrs.define
class Search:
    log: RunLog
    space: Space
    rng: Random
    exhausted: int = 0
    """Every graph of up to this many nodes has been run."""
    _step: int = 8

    def pilots(self) -> list[SmallGraph]:
        """Choose a sparse graph and a dense one of every order of size."""
        found: list[SmallGraph] = []
        for n in doubling_sizes(self.space):
            draws = (self.space.drawn(self.rng, n) for _ in range(4))
            graphs = [*self.space.classics(n), *filter(None, draws)]
            found += dict.fromkeys(graphs[:1] + sorted(graphs, key=lambda g: g.size)[-1:])
        return found

    def suspects(self, tolerate: float) -> Iterator[SmallGraph]:
        """Yield the graphs that seem to fail too often, and at the end the likeliest one."""
        log, pursued, offered = self.log, 0.0, set()
        for _ in self._passes():
            while failed := self.failed():
                if sure := [g for g in failed if log[g].convincing(tolerate) and g not in offered]:
                    offered.add(suspect := min(sure, key=lambda graph: graph.rank))
                    yield suspect
                    break
                open_ = [g for g in failed if log[g].bound(1.5) > tolerate]
                had_their_half = pursued > log.spent / 2 + STEP  # the rest is for new graphs
                if not open_ or had_their_half or log.spent >= log.budget:
                    break
                before = log.spent
                self._double(nlargest(_LEADERS, open_, self._promise))
                pursued += log.spent - before
        if last := self.likeliest():
            yield last

    def likeliest(self) -> SmallGraph | None:
        return max(self.failed(), key=lambda candidate: self.log[candidate].bound(-2), default=None)

    def failed(self) -> list[SmallGraph]:
        return [candidate for candidate, tally in self.log.tallies.items() if tally.failures]

    def _promise(self, candidate: SmallGraph) -> tuple[float, float]:
        """Where nothing has failed, long runs are the nearest thing to trouble."""
        tally = self.log[candidate]
        return tally.failures / (tally.runs + 4), tally.mean

    def _passes(self) -> Iterator[None]:
        """Search until the budget is spent, and pause after each step."""
        log, first = self.log, True
        while log.spent < log.budget:
            before = log.spent
            share = min(_PASS, log.budget - before) / 5
            yield from self.atlas(2 * share)
            if first:
                yield from self.steps(self.classics(), share / 2)
            yield from self.steps(self.draws(self.any_size), share * (1.5 if first else 2))
            for _ in range(math.ceil(share / STEP)):
                worst = nlargest(_LEADERS, log.tallies, self._promise)
                others = self.rng.sample(list(log.tallies), len(worst))
                yield from self.steps(self.mutants(2 * worst + others), min(share, STEP))
            first = False
            if log.spent == before:
                return

    def _double(self, candidates: Iterable[SmallGraph]) -> None:
        """Double the runs of each graph, adding at least 3 and at most half a step."""
        self.run([g for g in candidates for _ in range(min(STEP // 2, max(3, self.log[g].runs)))])

    def run(self, candidates: Iterable[SmallGraph], allowance: float = math.inf) -> None:
        """Take all the ``steps`` without a pause."""
        for _ in self.steps(iter(candidates), allowance):
            pass

    def steps(self, candidates: Iterator[SmallGraph], allowance: float) -> Iterator[None]:
        """Run them until the allowance is spent. The first steps are short, as much may fail."""
        log = self.log
        while (left := min(allowance, log.budget - log.spent)) > 0:
            step, cost = [], 0.0
            for candidate in candidates:
                step.append(candidate)
                cost += log.cost(candidate)
                if len(step) >= self._step or cost >= left:
                    break
            if not step:
                return
            log.run(step)
            allowance -= cost
            self._step = min(STEP, 2 * self._step)
            yield

    def atlas(self, allowance: float) -> Iterator[None]:
        """Run all graphs of as many sizes as fit. A small budget gives each fewer runs."""
        log, scale = self.log, min(1, allowance / 1_000)
        for n in range(1, min(ATLAS_NODES, self.space.most) + 1):
            repeats = range(math.ceil(_ATLAS_RUNS[n] * scale))
            graphs = [g for _ in repeats for g in self.space.smallest(self.rng, n)]
            cost = sum(map(log.cost, graphs))
            if cost > min(1.1 * allowance, log.budget - log.spent):
                return
            allowance -= cost
            yield from self.steps(iter(graphs), math.inf)
            if not self.space.placed and n >= self.space.least and all(log[g].runs for g in graphs):
                self.exhausted = max(self.exhausted, n)

    def classics(self) -> Iterator[SmallGraph]:
        """Yield the classic shapes in sizes far apart, odd and even, and then in all others."""
        least, most = self.space.least, self.space.most
        sizes = [n - odd for n in doubling_sizes(self.space) for odd in (1, 0) if n - odd >= least]
        for n in dict.fromkeys([*sizes, *range(least, most + 1)]):
            yield from (self.space.with_starts(self.rng, g) for g in self.space.classics(n))

    def any_size(self) -> int:
        least, most = self.space.least, self.space.most
        low = least if self.space.placed else min(most, max(least, ATLAS_NODES + 1))
        return self.rng.choice([most, between(self.rng, low, most), self.rng.randint(low, most)])

    def draws(self, size: Callable[[], int]) -> Iterator[SmallGraph]:
        return _hits(lambda: self.space.drawn(self.rng, size()))

    def mutants(self, parents: list[SmallGraph]) -> Iterator[SmallGraph]:
        return _hits(
            lambda: self.space.mutated(self.rng, self.rng.choice(parents)) if parents else None
        )


def _hits(draw: Callable[[], SmallGraph | None]) -> Iterator[SmallGraph]:
    while candidate := next(filter(None, (draw() for _ in range(_MOST_MISSES))), None):
        yield candidate
