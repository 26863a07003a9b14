"""What is hunted, loaded and ready to be sent to a worker."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import attrs

from ..base.values import protocol_name
from ..emulator.options import RunOptions
from ..emulator.setup import set_up
from ..problems.catalogue import PROBLEMS
from ..problems.problem import Problem
from ..problems.solving import Solution
from ..sweeps.plan.one_run import solve_fast
from ..workers.usercode.copying import pack, unpack
from ..workers.usercode.fingerprint import fingerprint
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

    @property
    def has_fault_code(self) -> bool:
        return any(fault.function for fault in self.options.get("faults", ()))

    @property
    def until(self) -> str:
        """When its runs stop, as given or as the protocol has it."""
        options = RunOptions(until=self.options.get("until"))
        return set_up(SmallGraph.of(1, ()).graph(), self.protocol, 0, None, options).until

    def copy(self) -> "Target":
        """Copy it with the user's code and data, so that one run leaves nothing for the next."""
        modules = fingerprint(self).user_modules
        return unpack(pack(self, modules, protocol_name(self.protocol)))[0] if modules else self

    def solve(self, candidate: SmallGraph, seed: int, **more: Any) -> Solution:
        # A user's check may change its graph, and a fault's function the attributes of its nodes.
        untouched = self.problem in PROBLEMS.values() and not self.has_fault_code
        faults = (*self.options.get("faults", ()), *candidate.faults)
        return solve_fast(
            _shared_graph(candidate) if untouched else candidate.graph(),
            self.protocol,
            check=self.problem,
            inputs=self.changes,
            seed=seed,
            **{**self.options, "faults": faults, **more},
        )
