"""Which stored runs still hold, after an upgrade or an edit.

A run's identity leaves out most of sleepradio's source, which every release changes. The store
notes which source made the runs instead. If that is not today's, some of them are repeated, and
the rest are kept only if those give the same numbers.
"""

import json
from collections import defaultdict
from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path

import attrs

from .. import __version__
from ..workers import task as tasks
from ..workers.dispatch import Dispatcher
from ..workers.store import ALL_SEEDS, RETIRED, Finished, Origin, Store
from ..workers.task import Task
from ..workers.usercode.ownership import own_sources
from .audit import is_same_run
from .combinations import Cell

_SAMPLE_SECONDS = 1.0
"""Beside the runs that stand out, a sample has as many as took this long when they were stored."""
_ALL_SECONDS = 10.0
"""Runs that would all have to be repeated are simply done again if they took longer than this.
That shows its progress, and can be interrupted without loss."""


@attrs.frozen
class _Stored:
    """Runs that may be a task's."""

    identity: str
    repeat_all: bool = False
    """There are signs of an edit or a correction, which may show in only a few of them."""
    unproven: bool = False
    """Nothing but the repeats shows that they came from the user's present code and graph."""


def resume(
    work: Iterable[tuple[Task, Cell | None]], store: Store, dispatcher: Dispatcher, audit: bool
) -> list[str]:
    """Leave under each task's identity the stored runs that hold for it, and no others.

    ``audit`` also repeats one run of a user's code when nothing is known to have changed.
    Returns notes for the user.
    """
    source = sha256(json.dumps(own_sources()).encode()).hexdigest()[:16]
    history, planned = _History(store), {task.identity: (task, cell) for task, cell in work}
    older: dict[Task, _Stored] = {}
    samples: dict[Task, list[Finished]] = {}
    for identity, (task, cell) in planned.items():
        if history.is_from(identity, source):
            if audit and task.has_user_code and (run := store.sample(identity)):
                samples[task] = [Finished(*run, seconds=0)]
        elif (stored := history.take(task, cell)) and (sample := _sample(store, stored, task)):
            older[task], samples[task] = stored, sample
    kept, stale = {}, []
    seeds = {task: [run.seed for run in sample] for task, sample in samples.items()}
    for task, repeats in dispatcher.repeat(seeds).items():
        pairs = zip(samples[task], repeats, strict=True)
        outputs = task not in older  # another sleepradio may show its own objects otherwise
        if not all(is_same_run(old.outcome, new.outcome, outputs=outputs) for old, new in pairs):
            stale.append(task)
            store.retire(task.identity)
        elif task in older:
            kept[task] = len(repeats)
            store.adopt(older[task].identity, task.identity)
            store.commit((task.identity, run) for run in repeats)  # with today's digests and notes
    store.note_origins(
        {key: Origin(task.basis, __version__, source) for key, (task, _) in planned.items()}
    )
    return [*_stale_notes(stale, older), *_kept_notes(kept, older, store)]


class _History:
    """What a store knows of where its runs came from."""

    def __init__(self, store: Store) -> None:
        self._origins = store.origins()
        self._untaken = {key for key in store.identities() if RETIRED not in key}
        self._written = store.written_as_version_1()
        self._by_basis: dict[str, list[str]] = defaultdict(list)
        for identity, origin in self._origins.items():
            self._by_basis[origin.basis].append(identity)
        self._by_name: dict[str, list[tuple[int, Cell]]] = defaultdict(list)
        for label, identity, details, visit in store.cells():
            if identity not in self._origins:  # it is from a store of version 1 or 2
                cell = Cell(identity=identity, **label, **details)
                for name in cell.names():
                    self._by_name[name].append((visit, cell))

    def is_from(self, identity: str, source: str) -> bool:
        origin = self._origins.get(identity)
        return identity in self._untaken and origin is not None and origin.source == source

    def take(self, task: Task, cell: Cell | None) -> _Stored | None:
        """The runs that are most likely the task's. No other task is given the same."""
        found = [_Stored(task.identity)]
        # A built-in protocol's code differs. Within one version, someone has edited it.
        for identity in reversed(self._by_basis[task.basis]):
            found.append(_Stored(identity, self._origins[identity].version == __version__))
        found += self._by_description(task, cell) if cell else []
        stored = next((x for x in found if x.identity in self._untaken), None)
        if stored:
            self._untaken.remove(stored.identity)
        return stored

    def _by_description(self, task: Task, cell: Cell) -> list[_Stored]:
        """The identities of versions 1 and 2 cannot be worked out without the source of then."""
        earlier = [pair for name in sorted(cell.names()) for pair in self._by_name[name]]
        found = []
        for visit, old in sorted(earlier, key=lambda pair: -pair[0]):
            if old.model != cell.model:
                continue
            if visit:
                same_files = set(cell.files.values()) <= set(old.files.values())
            else:  # version 1 kept no digests of files
                same_files = all(Path(f).stat().st_mtime <= self._written for f in cell.files)
            same_parameters = old.parameters.items() <= cell.parameters.items()
            # Version 1 capped each guess of mis-unknown-degree, and not a node's whole run.
            corrected = not visit and old.parameters.get("energy_cap") is not None
            trusted = same_files and same_parameters and not corrected
            in_memory = cell.arguments is None
            unproven = in_memory or (not visit and bool(cell.files))
            found.append(_Stored(old.identity, not trusted or tasks.RESULTS_VERSION > 1, unproven))
        return sorted(found, key=lambda stored: stored.repeat_all)


def _sample(store: Store, stored: _Stored, task: Task) -> list[Finished]:
    """The runs to repeat, by seed: the first to end in each way, the task's first, the costliest,
    and as many others as are cheap. It is empty if they are better done again."""
    chosen: dict[object, Finished] = {}
    seconds, costliest = 0.0, -1
    for run in store.finished(stored.identity):
        seconds += run.seconds
        if stored.repeat_all and seconds > _ALL_SECONDS:
            return []
        if stored.repeat_all or seconds <= _SAMPLE_SECONDS or run.seed == task.seeds[0]:
            chosen[run.seed] = run
        outcome = run.outcome
        chosen.setdefault(("error" in outcome, outcome.get("valid"), outcome.get("stopped")), run)
        if (cost := outcome.get("energy_total", -1)) > costliest:
            costliest, chosen["costliest"] = cost, run
    by_seed = {run.seed: run for run in chosen.values()}
    return [by_seed[seed] for seed in sorted(by_seed)]


def _stale_notes(stale: list[Task], older: dict[Task, _Stored]) -> Iterable[str]:
    unseen = "Something that it reads, such as a file or an environment variable, may have changed."
    return dict.fromkeys(
        f"A stored run of {task.name} no longer gave the same result, so its runs were done again. "
        + ("It is from before an edit or an upgrade." if task in older else unseen)
        for task in stale
    )


def _kept_notes(repeated: dict[Task, int], older: dict[Task, _Stored], store: Store) -> list[str]:
    if not repeated:
        return []
    counts = {task: store.count(task.identity, ALL_SEEDS) for task in repeated}
    note = (
        f"Kept {sum(counts.values()):,} runs from before an edit or an upgrade of sleepradio: "
        f"{sum(repeated.values()):,} of them were repeated, and gave the same numbers."
    )
    if any(older[task].unproven and repeated[task] < counts[task] for task in repeated):
        note += (
            " That can miss an edit of yours that changes only a few runs. If you have changed "
            "your code or graph since they were stored, sweep into a new store."
        )
    return [note]
