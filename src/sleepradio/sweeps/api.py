"""``sweep``: plan the cells, and complete them."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from types import EllipsisType
from typing import Any, TypeAlias, TypeVar

import attrs

from ..base.errors import warn
from ..base.outputs import PathName
from ..emulator.faults import Fault
from ..emulator.options import RunOptions
from ..emulator.power import Radio
from ..emulator.propagation.rule import Propagation
from ..topology import Limits
from ..topology.options import TopologyOptions
from ..workers.dispatch import Dispatcher
from ..workers.local_pools import Pool, choose_pool
from ..workers.progress import Report, reporter
from .audit import reorderings
from .combinations import cells_in
from .plan.planning import Plan, plan_sweep
from .results import StoreLocation, Sweep, superseded_note
from .resuming import resume
from .run_warnings import warnings_of

_Value = TypeVar("_Value")
_Several: TypeAlias = _Value | Iterable[_Value]


def sweep(
    protocols: Any,
    topologies: Any,
    *,
    seeds: int,
    store: PathName | None = None,
    first_seed: int = 0,
    sizes: Iterable[int] = (),
    constants: _Several[str] = "paper",
    parameters: Mapping[str, Any] | None = None,
    vary_faults: Iterable[_Several[Fault | str]] = (),
    check: object = None,
    inputs: object = None,
    radio: Radio | str | None = None,
    model: _Several[str | None] = None,
    n: _Several[int | str | None] = None,
    max_degree: _Several[int | None] = None,
    propagation: _Several[Propagation | str] = "graph",
    duplex: bool | None = None,
    concurrent: bool | None = None,
    frequencies: int = 1,
    faults: Iterable[Fault | str] = (),
    until: str | None = None,
    max_rounds: int | None = None,
    message_bits: int | EllipsisType | None = ...,
    radius: float | None = None,
    threshold: float | None = None,
    channel: float | None = None,
    links: str = "both",
    round_seconds: float | None = None,
    start: float = 0,
    presence: str | None = None,
    motion: str | None = None,
    contact_seconds: float | None = None,
    format: str | None = None,
    columns: str | Iterable[str] | None = None,
    sheet: str | int | None = None,
    limits: Limits | None = None,
    jobs: int | None = None,
    dask: Any = None,
    audit: bool = True,
    progress: bool | Report = True,
) -> Sweep:
    """Run every combination of protocols, topologies, sizes and parameters, on many seeds.

    Runs that ``store`` has already are not done again. A run that raises becomes a row with an
    ``error``, and the others go on.

    Args:
        protocols: Built-in names, ``"file.py:name"``, or protocols and their classes. One, a list,
            or a dict whose keys name them in the results.
        topologies: Generator specs, files or networkx graphs, in the same three forms. A random
            generator draws a new graph from each run's seed. ``"udg:degree=5,10"`` is two specs. A
            family of your own is a function of ``(n, rng)``, or ``"file.py:name"``.
        seeds: How many runs each combination gets, from ``first_seed`` upwards.
        store: The SQLite file that keeps the runs. It is made if it does not exist. With ``None``
            they are kept only in memory.
        first_seed: The first of the seeds.
        sizes: Node counts for generators and families.
        constants: One preset or several, for the built-in protocols that are given by name.
        parameters: A list of values for each name. It applies to the protocols that have it.
        vary_faults: Alternatives to compare, on top of ``faults``: each a fault or a list of them.
        check: The problem, as for ``solve``. By default each protocol's own.
        inputs: As for ``solve``.
        radio: A ``Radio`` or its spec, which gives the rows joules.
        model: As for ``run``, or a list to compare.
        n: As for ``run``, or a list to compare.
        max_degree: As for ``run``, or a list to compare.
        propagation: As for ``run``, or a list to compare.
        duplex: As for ``run``.
        concurrent: As for ``run``.
        frequencies: As for ``run``.
        faults: As for ``run``.
        until: As for ``run``.
        max_rounds: As for ``run``.
        message_bits: As for ``run``.
        radius: As for ``load_topology``.
        threshold: As for ``load_topology``.
        channel: As for ``load_topology``.
        links: As for ``load_topology``.
        round_seconds: As for ``load_topology``.
        start: As for ``load_topology``.
        presence: As for ``load_topology``.
        motion: As for ``load_topology``.
        contact_seconds: As for ``load_topology``.
        format: As for ``load_topology``.
        columns: As for ``load_topology``.
        sheet: As for ``load_topology``.
        limits: As for ``load_topology``.
        jobs: Local processes: by default one a core. 0 runs in this process, for a debugger.
        dask: A scheduler's address, or a ``distributed.Client``, in place of local processes.
        audit: Whether to test that a user's code gives the same run again.
        progress: Whether to show it on stderr, or a function to call with a ``SweepProgress``.

    Returns:
        A ``Sweep``, which prints as a table.

    Raises:
        OptionError, ParameterError, TopologyError: Bad input. Finished runs stay in the store.

    Example:
        >>> import sleepradio as sr
        >>> runs = sr.sweep("mis-cd", "cycle", sizes=[4, 8], seeds=3, jobs=0, progress=False)
        >>> [(group.nodes, group.runs, group.invalid) for group in runs.summary()]
        [(4, 3, 0), (8, 3, 0)]
    """
    given = locals()
    start_pool = choose_pool(jobs, dask)
    plan = plan_sweep(
        protocols,
        topologies,
        seeds=seeds,
        first_seed=first_seed,
        sizes=sizes,
        constants=constants,
        parameters=parameters,
        vary_faults=vary_faults,
        check=check,
        inputs=None if isinstance(inputs, Mapping) else inputs,
        changes=inputs if isinstance(inputs, Mapping) else {},
        radio=radio,
        run_options={name: given[name] for name in attrs.fields_dict(RunOptions)},
        topology_options=TopologyOptions.among(given),
    )
    return carry_out(plan, store, start_pool, audit, progress)


def carry_out(
    plan: Plan,
    path: PathName | None,
    start_pool: Callable[[], Pool],
    audit: bool,
    progress: bool | Report,
) -> Sweep:
    cells, tasks = [cell for cell, _ in plan.tasks], [task for _, task in plan.tasks]
    location = StoreLocation(path)
    with location.open(create=True) as store:
        with reporter(progress) as report, closing(Dispatcher(start_pool, report)) as dispatcher:
            notes = resume([(task, cell) for cell, task in plan.tasks], store, dispatcher, audit)
            store.name_cells(cell.to_store() for cell in cells)
            end = dispatcher.complete(tasks, store, reorderings(tasks, store) if audit else ())
        names = {name for cell in cells for name in cell.names()}
        notes += superseded_note(store, [c for c in cells_in(store) if c.names() & names])
        found = warnings_of(cells, plan.seeds, store, audit)
    for warning in found:
        warn(warning)
    return Sweep(location, cells, plan.seeds, end.total - end.reused, notes)
