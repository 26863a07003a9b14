"""The search for a metric's highest mean.

One run says little of a graph, and the best of a thousand single runs is mostly luck. So each
generation of new graphs races: the better half goes on, with twice the runs. Only the winners
become parents, and they race each other at the end.
"""

import math
from collections.abc import Iterable
from itertools import islice
from statistics import fmean, stdev

from ..graphs.small_graph import SmallGraph
from .failures import Search
from .runs import RunLog

_FIELD = 32  # the new graphs of one generation
_WINNERS = 3
_PARENTS = 4
_FINALISTS = 16
_FINAL_SHARE = 0.5  # of the budget


def costliest_graph(search: Search) -> SmallGraph | None:
    log, budget = search.log, search.log.budget

    def size() -> int:
        return search.space.most if search.rng.random() < 0.7 else search.any_size()

    list(search.atlas(budget / 100))
    search.run(search.classics(), budget / 40)
    field = list(log.tallies)
    elite: list[SmallGraph] = []
    while True:
        before = log.spent
        parents = ranked(log, elite, caution=1)[:_PARENTS] if before > budget / 5 else []
        new = list(islice(search.mutants(parents), _FIELD * 3 // 4))
        new += islice(search.draws(size), _FIELD - len(new))
        search.run(new, budget / 8)
        field = ranked(log, dict.fromkeys(field + new))[: _FIELD // 2]
        elite += [g for g in _race(search, field, 2, _WINNERS) if g not in elite]
        field = []
        leaders = ranked(log, elite)[:_PARENTS]  # a lucky winner must not stay a parent
        unsure = [g for g in leaders if log[g].runs < (64 if _spread(log, [g]) else 8)]
        search.run(unsure * 8)
        reserve = _FINAL_SHARE if _spread(log, leaders) else 0
        if not elite or log.spent == before or log.spent >= (1 - reserve) * budget:
            break
    if not (finalists := ranked(log, elite)[:_FINALISTS]):
        return None
    cost = sum(map(log.cost, finalists))
    runs = fmean(log[candidate].runs for candidate in finalists) + (budget - log.spent) / 2.5 / cost
    _race(search, finalists, math.ceil(runs), 2)
    return ranked(log, log.tallies, caution=3)[0]


def _race(search: Search, field: list[SmallGraph], runs: int, winners: int) -> list[SmallGraph]:
    """The field is brought to that many runs, its better half to twice as many, and so on."""
    log = search.log
    while True:
        search.run([g for level in range(runs) for g in field if log[g].runs <= level])
        field = ranked(log, field)
        if len(field) <= winners or (runs >= 4 and not _spread(log, field)):
            return field[:winners]
        field, runs = field[: max(winners, len(field) // 2)], 2 * runs


def ranked(log: RunLog, candidates: Iterable[SmallGraph], caution: float = 0) -> list[SmallGraph]:
    """Rank graphs with a value by mean less ``caution`` standard errors, and then by size."""
    valued = sorted((g for g in candidates if log[g].values), key=lambda g: -log[g].runs)
    spread = _spread(log, valued[:_FINALISTS]) if caution else 0

    def rank(candidate: SmallGraph) -> tuple[float, tuple[int, ...]]:
        tally = log[candidate]
        return caution * spread / math.sqrt(len(tally.values)) - tally.mean, candidate.rank

    return sorted(valued, key=rank)


def _spread(log: RunLog, candidates: Iterable[SmallGraph]) -> float:
    """The standard deviation from run to run."""
    spreads = [stdev(log[g].values) for g in candidates if len(log[g].values) > 1]
    return math.hypot(*spreads) / math.sqrt(len(spreads) or 1)
