"""What a sweep warns of. It all comes from the store, so a later report can repeat it."""

from collections.abc import Iterable, Iterator
from typing import Any

from ..base.errors import BoundWarning, ReproducibilityWarning
from ..base.text import printable
from ..workers.store import Store
from ..workers.usercode.lost_changes import lost_change_warning
from .audit import failed_seed
from .combinations import Cell
from .plan.one_run import PASSED_ON
from .plan.planning import Plan
from .report.caveats import without_numbers

_KINDS = {**PASSED_ON, ReproducibilityWarning.__name__: ReproducibilityWarning}
_USE_NODE_RNG = "Use node.rng (or the rng of a problem's inputs), or a generator seeded from it"


def doubts(plan: Plan, store: Store, audit: bool) -> Iterator[Warning]:
    """One of each kind for each protocol, however many runs had it."""
    for warning, _ in warnings_of([cell for cell, _ in plan.tasks], plan.seeds, store, audit):
        yield warning


def warnings_of(
    cells: Iterable[Cell], seeds: range, store: Store, audit: bool = True
) -> list[tuple[Warning, set[str]]]:
    """Each warning, with the identities of the cells that it concerns."""
    found: dict[object, tuple[Warning, set[str]]] = {}
    low: dict[tuple[str, int], tuple[int, set[str]]] = {}  # by the bound that is too low
    for cell in cells:
        drew, passed_on, true = _seen(cell.protocol, store.outcomes(cell.identity, seeds))
        for name, value in true.items():
            if isinstance(bound := cell.options.get(name), int) and value > bound:
                greatest, concerned = low.get((name, bound), (0, set()))
                low[name, bound] = max(value, greatest), concerned | {cell.identity}
                passed_on = {key: x for key, x in passed_on.items() if type(x) is not BoundWarning}
        for key, warning in passed_on.items():
            found.setdefault(key, (warning, set()))[1].add(cell.identity)
        seed = failed_seed(store, cell.identity) if audit else None
        if cause := _cause(drew, cell.has_generator, seed, cell.topology):
            warning = ReproducibilityWarning(printable(f"{cell.protocol} {cause}"))
            _, concerned = found.setdefault((cell.protocol, cell.superseded), (warning, set()))
            concerned.add(cell.identity)
    words = "the bound {}={} is below the true value, which reaches {}"
    return [
        *((BoundWarning(words.format(*bound, x)), some) for bound, (x, some) in low.items()),
        *found.values(),
    ]


def _seen(
    protocol: str, outcomes: Iterable[tuple[int, dict[str, Any]]]
) -> tuple[str | None, dict[str, Warning], dict[str, int]]:
    """Whose global generator the runs drew from, their own warnings, and their largest graph."""
    drew, true = None, {"n": 0, "max_degree": 0}
    passed_on: dict[str, Warning] = {}
    for _, outcome in outcomes:
        drew = drew or outcome.get("drew")
        if name := outcome.get("changed"):
            lost = lost_change_warning(printable(protocol), printable(name))
            passed_on.setdefault(f"changes of {protocol}", lost)
        for kind, text in outcome.get("warnings", {}).items():
            if (key := without_numbers(text)) not in passed_on:
                passed_on[key] = _KINDS.get(kind, UserWarning)(printable(text))
        for name, column in (("n", "nodes"), ("max_degree", "max_degree")):
            true[name] = max(true[name], outcome.get(column, 0))
    return drew, passed_on, true


def _cause(drew: str | None, has_generator: bool, seed: int | None, topology: str) -> str | None:
    fresh = "Each run got draws of its own, but no command repeats its row"
    if drew:
        return f"or its problem draws from the global generator of {drew}. {fresh}. {_USE_NODE_RNG}"
    if has_generator:
        return (
            "or its problem holds a Random or Generator that all nodes share, at module level or "
            f"as a parameter. {fresh}. {_USE_NODE_RNG}"
        )
    if seed is not None:
        return (
            f"failed its audit: on {topology}, seed {seed} gave another result with the nodes in "
            "another order, so no command repeats its rows. Most likely its nodes share state (a "
            "global, or an attribute of the protocol or its class), or it uses a clock or "
            "randomness other than node.rng"
        )
    return None
