"""Keeping a Dask worker from drawing from Python's global generator.

Dask estimates the size of its messages, heartbeats included, from a random sample of their items.
Every long run would be suspected of those draws, and repeated slowly to clear it. So a worker's
process gets an estimate that needs no draws, through Dask's public ``sizeof.register``.
tests/workers/test_dask_sizeof.py fails when Dask no longer needs this.
"""

import sys
from collections.abc import Collection
from itertools import islice

_SAMPLE_SIZE = 10  # as in Dask's own estimate


def stop_random_sampling() -> None:
    from dask.sizeof import sizeof

    @sizeof.register((list, tuple, set, frozenset))  # type: ignore[no-untyped-call, untyped-decorator]
    def estimated_bytes(items: Collection[object]) -> int:
        sample = list(islice(items, 0, None, len(items) // _SAMPLE_SIZE + 1))
        return sys.getsizeof(items) + sum(map(sizeof, sample)) * len(items) // max(len(sample), 1)
