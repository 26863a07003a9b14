import random
import sys

import pytest

from sleepradio.workers.dask_sizeof import stop_random_sampling

dask_sizeof = pytest.importorskip("dask.sizeof")

ITEMS = [b"x" * 1000] * 100


def test_dasks_own_estimate_still_draws_from_the_global_generator():
    before = random.getstate()
    dask_sizeof.sizeof_python_collection(ITEMS)
    assert random.getstate() != before


def test_a_workers_estimate_draws_nothing():
    stop_random_sampling()
    before = random.getstate()
    assert dask_sizeof.sizeof(ITEMS) == sys.getsizeof(ITEMS) + 100_000
    assert random.getstate() == before
