"""How the benchmarks take times: CPU time, in interleaved turns, with like garbage collection."""

import gc
import sys
from collections.abc import Callable, Mapping
from statistics import fmean, median
from time import process_time

from sleepradio.emulator.memory import rare_collections  # the name that every release knows

QUICK = "--quick" in sys.argv


def seconds(work: Callable[[], object], nodes: int, at_least: float = 1) -> float:
    """Short work is repeated for ``at_least`` seconds, since a machine's speed swings."""
    times = []
    while not times or (sum(times) < at_least and not QUICK):
        gc.collect()
        with rare_collections(nodes):
            start = process_time()
            work()
            times.append(process_time() - start)
    return fmean(times)


def medians(contenders: Mapping[str, Callable[[], object]], nodes: int, turns: int) -> dict:
    rounds = [
        [seconds(work, nodes) for work in contenders.values()] for _ in range(1 if QUICK else turns)
    ]
    return dict(zip(contenders, map(median, zip(*rounds, strict=True)), strict=True))


if __name__ == "__main__":
    print(__doc__)
