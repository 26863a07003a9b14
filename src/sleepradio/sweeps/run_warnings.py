"""What a sweep warns of. It all comes from the store, so a later report can repeat it."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from ..base.errors import BoundWarning, ReproducibilityWarning
from ..base.text import printable
from ..workers.store import Store
from ..workers.usercode.lost_changes import lost_change_warning
from .audit import failed_seed
from .combinations import Cell
from .plan.one_run import PASSED_ON
from .report.caveats import without_numbers

_Value = TypeVar("_Value")
_KINDS = {**PASSED_ON, ReproducibilityWarning.__name__: ReproducibilityWarning}
_LOW = "the bound {}={} is below the true value, which reaches {}, so no guarantee holds"
_OWN_DRAWS = (
    "Each run got draws of its own, but no command repeats its row. "
    "Use node.rng (or the rng that your function is given), or a generator seeded from it"
)


class RunWarnings:
    """It gathers one warning of each kind for each protocol, however many runs had it."""

    def __init__(self, store: Store, seeds: range, audit: bool = True) -> None:
        self._store, self._seeds, self._audit = store, seeds, audit
        self._warnings: dict[object, dict[str, Warning]] = defaultdict(dict)
        """Each kind of warning as each cell had it, by identity: their figures may differ."""
        self._low_bounds: dict[tuple[str, int], dict[str, int]] = defaultdict(dict)
        """For the name and value of each bound, the true value in each cell that exceeds it."""

    def read(self, cell: Cell) -> Iterator[dict[str, Any]]:
        """Yield the cell's outcomes, and take note of them, so that one reading serves both."""
        global_rng_used, true = None, {"n": 0, "max_degree": 0}
        passed_on: dict[str, Warning] = {}
        for _, outcome in self._store.outcomes(cell.identity, self._seeds):
            global_rng_used = global_rng_used or outcome.get("drew")
            if name := outcome.get("changed"):
                lost = lost_change_warning(printable(cell.protocol), printable(name), _others(cell))
                passed_on.setdefault(f"changes of {cell.protocol}", lost)
            for kind, text in outcome.get("warnings", {}).items():
                if (key := without_numbers(text)) not in passed_on:
                    passed_on[key] = _KINDS.get(kind, UserWarning)(printable(text))
            for name, column in (("n", "nodes"), ("max_degree", "max_degree")):
                true[name] = max(true[name], outcome.get(column, 0))
            yield outcome
        for name, value in true.items():
            if isinstance(bound := cell.options.get(name), int) and value > bound:
                self._low_bounds[name, bound][cell.identity] = value
                passed_on = {key: x for key, x in passed_on.items() if type(x) is not BoundWarning}
        for key, warning in passed_on.items():
            self._warnings[key][cell.identity] = warning
        seed = failed_seed(self._store, cell.identity) if self._audit else None
        if cause := _cause(cell, global_rng_used, seed):
            warning = ReproducibilityWarning(printable(cause))
            self._warnings[cell.protocol, cell.superseded][cell.identity] = warning

    def found(self, cell: Cell | None = None) -> list[Warning]:
        """One warning of each kind, for all that has been read, or one cell's own."""

        def among(by_cell: dict[str, _Value]) -> list[_Value]:
            if cell is None:
                return list(by_cell.values())
            return [by_cell[cell.identity]] if cell.identity in by_cell else []

        low = [
            BoundWarning(_LOW.format(*bound, max(true)))
            for bound, by_cell in self._low_bounds.items()
            if (true := among(by_cell))
        ]
        return [*low, *(x for by_cell in self._warnings.values() for x in among(by_cell)[:1])]


def warnings_of(cells: Iterable[Cell], seeds: range, store: Store, audit: bool) -> list[Warning]:
    warnings = RunWarnings(store, seeds, audit)
    for cell in cells:
        deque(warnings.read(cell), maxlen=0)  # read to the end, and keep no outcome
    return warnings.found()


def _others(cell: Cell) -> str:
    """The user's code besides the protocol, as the words that follow its name."""
    others = ["its problem"]
    others += ["a fault's function"] * cell.has_fault_code
    others += ["the family of graphs"] * cell.has_family
    return "".join(f", {other}" for other in others[:-1]) + f" or {others[-1]}"


def _cause(cell: Cell, rng: str | None, seed: int | None) -> str | None:
    """Say why a cell's runs do not repeat, if there is a reason."""
    who = cell.protocol + _others(cell)
    if rng:
        return f"{who} draws from the global generator of {rng}. {_OWN_DRAWS}"
    if cell.has_generator:
        return (
            f"{who} holds a Random or Generator that all nodes share, at module level or "
            f"as a parameter. {_OWN_DRAWS}"
        )
    if seed is not None:
        return (
            f"{cell.protocol} failed its audit: on {cell.topology}, seed {seed} gave another "
            "result with the nodes in another order, so no command repeats its rows. Most likely "
            "its nodes share state (a global, or an attribute of the protocol or its class), or it "
            "uses a clock or randomness other than node.rng"
        ) + ". A fault's function may be the cause too" * cell.has_fault_code
    return None
