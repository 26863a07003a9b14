"""How many links of a moving graph are up in each round."""

import itertools
from collections import Counter
from typing import Any

from ...base.constants import FOREVER
from ..assembly import Graph


def link_counts(graph: Graph, links: Any = None) -> list[tuple[int, int]]:
    """A round and the number of linked pairs from then on, for round 0 and for each change.

    ``links`` must have the graph's labels. By default they are its own.
    """
    links = graph.graph["links"] if links is None else links
    pairs = (links[u][v] for u, v in graph.edges if links.has_edge(u, v))
    ranges = [rounds for link in pairs for rounds in link["up"]]
    changes = Counter({0: 0})
    changes.update(rounds.start for rounds in ranges)
    changes.subtract(Counter(rounds.stop for rounds in ranges if rounds.stop != FOREVER))
    rounds = sorted(changes)
    return list(zip(rounds, itertools.accumulate(map(changes.__getitem__, rounds)), strict=True))


def mean_links(counts: list[tuple[int, int]], rounds: int) -> float:
    """The mean count over the first ``rounds`` rounds, or that of round 0 if there are none."""
    rounds = max(1, rounds)
    steps = itertools.pairwise([*(step for step in counts if step[0] < rounds), (rounds, 0)])
    return sum(count * (stop - first) for (first, count), (stop, _) in steps) / rounds
