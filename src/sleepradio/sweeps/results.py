"""What a sweep found: a view of its store."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from ..base.outputs import PathName
from ..base.public import public
from ..base.text import printable
from ..workers.store import ALL_SEEDS, Store, memory_store, open_store
from .audit import failed_seed
from .combinations import Cell, cells_in
from .report.caveats import caveats
from .report.export import data_frame, export_csv
from .report.plots import plot_groups
from .report.rows import Group, Row, group_of, measured, shared_by
from .report.table import SummaryTable
from .run_warnings import RunWarnings

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure


class StoreLocation:
    """Where a store is: in a file, which is open only while it is used, or in memory."""

    def __init__(self, path: PathName | None) -> None:
        self.path = None if path is None else Path(path).absolute()
        self._memory = memory_store() if path is None else None

    def open(self, create: bool = False) -> AbstractContextManager[Store]:
        if self.path is None:
            assert self._memory is not None
            return nullcontext(self._memory)
        here = self.path.is_relative_to(Path.cwd())  # an error then names it as the user did
        return open_store(self.path.relative_to(Path.cwd()) if here else self.path, create=create)


Shelf = StoreLocation  # its name in the pickles of 0.2


@public
class Sweep:
    """A view of a store. Iterating gives a ``Row`` for each run, without loading them all."""

    def __init__(
        self,
        location: StoreLocation,
        cells: Sequence[Cell],
        seeds: range,
        executed: int,
        notes: list[str],
    ) -> None:
        self.path = location.path
        self.executed = executed
        """How many runs the call that returned this had to do."""
        self.notes = notes
        """Notes on runs that were done again or superseded. Each group has its own too."""
        self._shelf = location  # pickles know it by this name
        self._cells = cells
        self._seeds = seeds

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from 0.1 has neither ``notes`` nor ``_shelf``."""
        vars(self).update({"notes": [], "_shelf": StoreLocation(state["path"])} | state)

    def __iter__(self) -> Iterator[Row]:
        with self._shelf.open() as store:
            for cell in self._cells:
                yield from self._rows(store, cell)

    def __len__(self) -> int:
        with self._shelf.open() as store:
            return sum(store.count(c.identity, self._seeds, retries=True) for c in self._cells)

    def __repr__(self) -> str:
        place = printable(self.path.name) if self.path else "memory"
        return f"<sweep of {len(self._cells):,} combinations in {place}>"

    def __str__(self) -> str:
        return SummaryTable.of(self.summary(), self.executed, self.notes, self).text()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return SummaryTable.of(self.summary(), self.executed, self.notes, self).html()

    def summary(self) -> list[Group]:
        """A group for each combination that has any runs."""
        with self._shelf.open() as store:
            warnings = RunWarnings(store, self._seeds)
            groups = [(cell, group_of(cell, warnings.read(cell))) for cell in self._cells]
        return [
            attrs.evolve(group, warnings=tuple(map(str, warnings.found(cell))))
            for cell, group in groups
            if group.runs
        ]

    def caveats(self) -> list[str]:
        """What a reader of the summary should know. Its table and its plot say the same."""
        return caveats(self.summary())

    def to_pandas(self) -> "pandas.DataFrame":
        """One row a run, with the columns of ``export``."""
        return data_frame(self)

    def export(self, path: PathName) -> None:
        """Write a CSV file with one row a run."""
        export_csv(self, path, self._files())

    def plot(self, path: PathName | None = None) -> "Figure":
        """Draw the metrics, energy, rounds and failure rate, and save that if there is a ``path``:
        a ``.png``, ``.svg`` or ``.pdf`` file."""
        return plot_groups(self.summary(), path, self._files())

    def _files(self) -> list[PathName | None]:
        return [self.path, *{file for cell in self._cells for file in cell.files}]

    def _rows(self, store: Store, cell: Cell) -> Iterator[Row]:
        shared = shared_by(cell)
        line = cell.command() if failed_seed(store, cell.identity) is None else None
        for seed, outcome in store.outcomes(cell.identity, self._seeds):
            command = None
            if line and "drew" not in outcome:
                command = f"{line} --seed {seed} --trace run-{cell.identity[:6]}-{seed}.trace"
            yield Row(**shared, **measured(cell, outcome), seed=seed, command=command)


def open_sweep(path: PathName, *, history: bool = False) -> Sweep:
    """All the sweeps in a store, finished or not.

    Where an edit or an upgrade came between two sweeps of a combination, it has only the later
    one's rows. With ``history`` it has the earlier ones too, marked as ``superseded``.
    """
    location = StoreLocation(Path(path))
    with location.open() as store:
        cells = cells_in(store)
        notes = [] if history else superseded_note(store, cells)
    return Sweep(location, [c for c in cells if history or not c.superseded], ALL_SEEDS, 0, notes)


def superseded_note(store: Store, cells: Iterable[Cell]) -> list[str]:
    identities = {cell.identity for cell in cells if cell.superseded}
    if not (count := sum(store.count(key, ALL_SEEDS, retries=True) for key in identities)):
        return []
    return [
        f"The store also has {count:,} runs of these combinations from before an edit or an "
        "upgrade: --history (open_sweep with history=True) shows them."
    ]
