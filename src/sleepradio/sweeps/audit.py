"""Finding out by experiment what no fingerprint can see in the code behind a run."""

import json
import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import attrs

from ..workers.store import Store
from ..workers.task import Task
from .plan.digests import are_comparable

# These may follow the order of a set, and each release has words of its own.
_WORDING = frozenset({"problem", "warnings", "notes", "changed"})
_ADDED_IN_VERSION_2 = frozenset({"n_bound", "degree_bound"})  # a row works them out if need be


def reorderings(tasks: Iterable[Task], store: Store) -> list[Task]:
    """Give each task that has had no audit its first run again, with the nodes in another order."""
    return [
        attrs.evolve(task, call=partial(task.call, reordered=True), seeds=task.seeds[:1])
        for task in {task.identity: task for task in tasks if task.has_user_code}.values()
        if store.audit(task.identity) is None
    ]


def failed_seed(store: Store, identity: str) -> int | None:
    """The seed that gave another result in another order, if one did."""
    seed, run, repeat = store.audit(identity) or (None, {}, {})
    first, second = run.get("digest"), repeat.get("digest")
    # A run that raised outside the protocol has no digest at all.
    comparable = are_comparable(first, second) or (second is None and first is not None)
    return seed if comparable and first != second else None


def is_same_run(stored: dict[str, Any], repeat: dict[str, Any], *, outputs: bool) -> bool:
    """Do two outcomes have the same numbers? ``outputs`` compares what each node did as well."""
    repeat = json.loads(json.dumps(repeat))
    digests = stored.get("digest"), repeat.get("digest")
    if outputs and are_comparable(*digests) and digests[0] != digests[1]:
        return False
    ignored = _WORDING | {"digest"} | (_ADDED_IN_VERSION_2 - stored.keys())
    one, other = (
        {name: name == "error" or x for name, x in outcome.items() if name not in ignored}
        for outcome in (stored, repeat)
    )
    return _agree(one, other)


def _agree(one: Any, other: Any) -> bool:
    """A sum over a set may round differently in another process."""
    if isinstance(one, float) and isinstance(other, float):
        both_nan = math.isnan(one) and math.isnan(other)
        return both_nan or math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-300)
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_agree(one[name], other[name]) for name in one)
    return bool(one == other)
