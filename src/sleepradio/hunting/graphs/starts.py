"""Wake-up rounds to try, and ways to vary and to simplify them."""

from collections.abc import Iterator, Sequence
from random import Random

from .by_edges import between


def drawn(rng: Random, n: int, latest: int) -> list[int]:
    """Draw each node's wake-up round. A spread of a few rounds is as likely as one of hundreds."""
    spread, share = between(rng, 1, latest), rng.random()
    patterns = [
        lambda node: rng.randint(0, spread),
        lambda node: spread if rng.random() < share else 0,
        lambda node: rng.randint(1, spread) if rng.random() < share else 0,
        lambda node: min(latest, node * spread),
    ]
    return list(map(rng.choice(patterns), range(n)))


def mutated(rng: Random, starts: Sequence[int], latest: int) -> list[int]:
    """Some nodes wake up earlier or later, all by the same number of rounds."""
    some = set(rng.sample(range(len(starts)), between(rng, 1, len(starts) // 2)))
    shift = rng.choice([-1, 1]) * between(rng, 1, latest)
    return [
        min(latest, max(0, round + shift)) if node in some else round
        for node, round in enumerate(starts)
    ]


def earlier(starts: Sequence[int]) -> Iterator[list[int]]:
    """Yield ways to start sooner: all nodes, then those that start together, then single ones."""
    rounds = sorted(set(starts))
    yield from ([min(round, cap) for round in starts] for cap in _below(max(starts, default=0)))
    yield [rounds.index(round) for round in starts]
    for old in rounds:
        yield from ([new if round == old else round for round in starts] for new in _below(old))
    for node, old in enumerate(starts):
        yield from ([*starts[:node], new, *starts[node + 1 :]] for new in _below(old))


def _below(round: int) -> list[int]:
    """Earlier rounds, which lie densest near 0 and near this one.

    >>> _below(20)
    [0, 1, 2, 4, 8, 12, 16, 18, 19]
    """
    steps = [1 << k for k in range(round.bit_length())]
    return sorted({0, *steps, *(round - step for step in steps)} - {round})
