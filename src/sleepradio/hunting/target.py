"""What is hunted, loaded and ready to be sent to a worker."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import attrs

from ..problems.catalogue import PROBLEMS
from ..problems.problem import Problem
from ..problems.solving import Solution
from ..sweeps.plan.one_run import solve_fast
from .graphs.small_graph import SmallGraph

_shared_graph = lru_cache(maxsize=1)(SmallGraph.graph)


class ChangedInputs(NamedTuple):
    """``--inputs`` together with ``--input``, which ``inputs=`` takes only one at a time."""

    spec: object
    changes: Mapping[Any, object]


@attrs.frozen
class Target:
    """All that decides a run, but the graph and the seed."""

    protocol: Any
    problem: Problem
    changes: Mapping[Any, object]
    """The inputs that replace those of single nodes."""
    options: Mapping[str, Any]
    metric: str | None

    def solve(self, candidate: SmallGraph, seed: int, **more: Any) -> Solution:
        untouched = self.problem in PROBLEMS.values()  # a user's check may change its graph
        return solve_fast(
            _shared_graph(candidate) if untouched else candidate.graph(),
            self.protocol,
            check=self.problem,
            inputs=self.changes,
            seed=seed,
            **{**self.options, **more},
        )
