"""What a sweep found: a view of its store."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from ..base.errors import OptionError
from ..base.options import choice
from ..base.outputs import PathName
from ..base.public import public
from ..base.text import printable, value_text
from ..problems.statistics import Estimate
from ..workers.store import ALL_SEEDS, Store, memory_store, open_store
from .analysis import comparisons, fits
from .analysis.comparisons import Comparison
from .analysis.fits import Fit
from .analysis.printing import Analysis
from .analysis.quantiles import quantiles
from .audit import failed_seed
from .combinations import Cell, cells_in
from .plan.axes import as_list
from .report.caveats import caveats
from .report.export import data_frame, export_csv
from .report.markup import write_table
from .report.plots import Curve, plot_groups
from .report.rows import Group, Row, group_of, measured, shared_by
from .report.samples import Sample, check_metric, sample_of
from .report.table import SummaryTable
from .report.tail_plot import plot_tails, tail_metrics
from .run_warnings import RunWarnings

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

PLOT_KINDS = ("means", "tail")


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
    """The runs of a sweep, as ``sweep`` and ``open_sweep`` return them. It prints as a table.

    It is a view of a store. Iterating gives a ``Row`` for each run, without loading them all.

    Attributes:
        path: The store's file, or ``None`` if the runs are only in memory.
        executed: How many runs the call that returned this had to do.
        notes: Notes on runs that were done again or superseded. Each group has its own too.

    Example:
        >>> import sleepradio as sr
        >>> runs = sr.sweep("mis-cd", "cycle:n=8", seeds=3, jobs=0, progress=False)
        >>> len(runs), [row.seed for row in runs]
        (3, [0, 1, 2])
    """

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
        self.notes = notes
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
        """Sum up the runs that differ only in their seed.

        Returns:
            A ``Group`` for each combination that has any runs.
        """
        return [group for _, group in self._groups()]

    def _groups(self) -> list[tuple[Cell, Group]]:
        with self._shelf.open() as store:
            warnings = RunWarnings(store, self._seeds)
            groups = [(cell, group_of(cell, warnings.read(cell))) for cell in self._cells]
        return [
            (cell, attrs.evolve(group, warnings=tuple(map(str, warnings.found(cell)))))
            for cell, group in groups
            if group.runs
        ]

    def caveats(self) -> list[str]:
        """List what a reader of the summary should know. Its table and its plot say the same.

        Returns:
            The caveats, in words.
        """
        return caveats(self.summary())

    def to_pandas(self) -> "pandas.DataFrame":
        """Put the runs in a table.

        Returns:
            A ``pandas.DataFrame`` with one row a run, and the columns of ``export``.
        """
        return data_frame(self)

    def export(self, path: PathName) -> None:
        """Write a CSV file with one row a run.

        Args:
            path: The file.
        """
        export_csv(self, path, self._files())

    def compare(self, metric: str, baseline: str | None = None) -> Analysis[Comparison]:
        """Compare each protocol with a baseline, wherever all else is equal, seed by seed.

        If there is only one protocol, each of its settings is compared with the first.

        Args:
            metric: ``energy_max``, ``energy_mean``, ``rounds``, ``joules_max``, ``joules_mean``,
                ``failed``, or one of the problem's.
            baseline: A protocol's name. By default the first.

        Returns:
            A list of ``Comparison``. It prints their sentences, and says what found no partner.

        Raises:
            OptionError: No run has the metric, or there is nothing to pair.

        Example:
            >>> import sleepradio as sr
            >>> protocols = ["mis-cd-naive", "mis-cd"]
            >>> runs = sr.sweep(protocols, "cycle:n=8", seeds=5, jobs=0, progress=False)
            >>> runs.compare("energy_mean")[0].ratio.high < 1
            True
        """
        return comparisons.compare(self._samples(metric), metric, baseline)

    def fit(self, metric: str, of: str = "log n") -> Analysis[Fit]:
        """Fit factor × (log₂ n)^power to a metric's mean, for each series of three or more sizes.

        Args:
            metric: As for ``compare``.
            of: With ``"n"``, the curve is factor × n^power.

        Returns:
            A list of ``Fit``. It prints their sentences, and says which series have none.

        Raises:
            OptionError: No run has the metric, or no series has three sizes and means above 0.

        Example:
            >>> import sleepradio as sr
            >>> sizes = [4, 8, 16]
            >>> runs = sr.sweep("mis-cd", "cycle", sizes=sizes, seeds=3, jobs=0, progress=False)
            >>> [group.nodes for group in runs.fit("rounds")[0].groups]
            [4, 8, 16]
        """
        return fits.fit(self._samples(metric), metric, of)

    def quantile(self, metric: str, q: float) -> Analysis[Estimate | None]:
        """Estimate the value of a metric that a share ``q`` of the runs do not exceed.

        Args:
            metric: As for ``compare``.
            q: A share between 0 and 1, such as 0.99.

        Returns:
            A list with an ``Estimate`` for each group of ``summary``, or ``None`` if none of its
            runs has the metric. An end that the runs cannot give is infinite. It prints as a table.

        Raises:
            OptionError: No run has the metric, or ``q`` is no share.

        Example:
            >>> import sleepradio as sr
            >>> runs = sr.sweep("mis-cd", "cycle:n=8", seeds=5, jobs=0, progress=False)
            >>> runs.quantile("rounds", 0.99)[0].high
            inf
        """
        return quantiles(self._samples(metric), metric, q)

    def table(self, path: PathName | None = None) -> str:
        """Give the summary and its caveats as a table for a paper.

        Args:
            path: A file to save it in: ``.md``, or ``.tex`` for LaTeX with booktabs.

        Returns:
            The table's text, which is Markdown unless ``path`` ends in ``.tex``.

        Raises:
            OptionError: There are no runs, or the file cannot be written.

        Example:
            >>> import sleepradio as sr
            >>> sr.sweep("mis-cd", "cycle:n=8", seeds=2, jobs=0, progress=False).table()[:21]
            '| protocol | topology'
        """
        return write_table(SummaryTable.of(self.summary()), path, self._files())

    def plot(
        self,
        path: PathName | None = None,
        kind: str = "means",
        *,
        fit: str | Fit | Iterable[Fit] = (),
    ) -> "Figure":
        """Draw the metrics, energy, rounds and failure rate.

        Args:
            path: A file to save it in: ``.png``, ``.svg`` or ``.pdf``.
            kind: ``"means"``, or ``"tail"`` for the share of runs above each value.
            fit: Fits to draw among the means, or the name of a metric to fit a power of log n to.

        Returns:
            The matplotlib figure.

        Raises:
            OptionError: There is nothing to draw, or the file cannot be written.
        """
        if choice("kind", kind, choices=PLOT_KINDS) == "means":
            curves = [Curve(x.metric, x.groups, x.at, x.lines()) for x in self._fits(fit)]
            return plot_groups(self.summary(), path, self._files(), curves)
        if fit:
            raise OptionError("a fit is drawn among the means, and not in a tail plot")
        pairs = self._groups()
        groups = [group for _, group in pairs]
        panels = {metric: self._samples(metric, pairs) for metric in tail_metrics(groups)}
        return plot_tails(groups, panels, path, self._files())

    def _fits(self, given: Any) -> list[Fit]:
        found = self.fit(given) if isinstance(given, str) else as_list(given)
        if not all(isinstance(item, Fit) for item in found):
            raise OptionError(f"fit takes a metric's name or fits, not {value_text(given)}")
        return found

    def _samples(self, metric: str, pairs: list[tuple[Cell, Group]] | None = None) -> list[Sample]:
        pairs = pairs or self._groups()
        check_metric(metric, [group for _, group in pairs])
        with self._shelf.open() as store:
            return [
                sample_of(group, store.outcomes(cell.identity, self._seeds), metric)
                for cell, group in pairs
            ]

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
    """Open all the sweeps in a store, finished or not.

    Where an edit or an upgrade came between two sweeps of a combination, it gives only the later
    one's rows.

    Args:
        path: The store's file.
        history: Whether to give the earlier rows too, marked as ``superseded``.

    Returns:
        A ``Sweep``.

    Example:
        >>> import tempfile
        >>> import sleepradio as sr
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = f"{folder}/runs.db"
        ...     runs = sr.sweep("mis-cd", "cycle:n=8", seeds=3, store=path, jobs=0, progress=False)
        ...     print(len(sr.open_sweep(path)))
        3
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
