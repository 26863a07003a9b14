"""A cell is one combination of protocol, parameters, topology and options. Its runs are seeds."""

import json
import os
from collections.abc import Iterator
from functools import lru_cache
from hashlib import file_digest
from operator import itemgetter
from pathlib import Path
from typing import Any

import attrs

from ..base.options import command_text
from ..base.public import filling_defaults
from ..topology.generators.own import family_spec
from ..workers.store import RETIRED, Store

_LABEL = ("protocol", "constants", "settings", "topology", "faults", "options")


@filling_defaults
@attrs.frozen(kw_only=True)
class Cell:
    """Its fields are JSON values. A store of version 1 lacks those that have a default."""

    protocol: str
    constants: str | None
    settings: dict[str, Any]
    topology: str
    faults: list[str]
    options: dict[str, Any]
    identity: str
    family: str
    model: str
    parameters: dict[str, Any]
    arguments: list[str] | None
    """What ``sleepradio run`` takes to repeat its runs, if a command line can."""
    files: dict[str, str] = attrs.field(factory=dict)
    """The user's files that it comes from, with their digests."""
    note: str | None = None
    has_generator: bool = False
    """Whether the user's code holds a random generator that all nodes share."""
    has_fault_code: bool = False
    """Whether a fault holds a function of the user's."""
    has_family: bool = False
    """Whether its graphs come from a function of the user's."""
    absolute: str = attrs.field()
    """Its label with each path in one spelling."""
    superseded: bool = False

    @absolute.default
    def _absolute(self) -> str:
        label = self.label()
        label["options"] = {name: _place(value) for name, value in self.options.items()}
        if self.has_fault_code:
            label["faults"] = list(map(_placed_fault, self.faults))
        if self.has_family and (parts := family_spec(self.topology)):
            label["topology"] = [os.path.realpath(parts.file), parts.name, parts.settings]
        return json.dumps({name: _place(value) for name, value in label.items()}, sort_keys=True)

    def label(self) -> dict[str, Any]:
        label = {name: getattr(self, name) for name in _LABEL}
        return label | {"settings": dict(sorted(self.settings.items()))}

    def names(self) -> set[str]:
        """Cells that share a name are the same combination, even if their folder was moved."""
        return {json.dumps(self.label(), sort_keys=True), self.absolute}

    def to_store(self) -> tuple[dict[str, Any], str, dict[str, Any]]:
        fields = attrs.asdict(self, recurse=False)
        apart = (*_LABEL, "identity", "superseded")
        return self.label(), self.identity, {k: x for k, x in fields.items() if k not in apart}

    def command(self) -> str | None:
        """How the line that repeats a run begins, unless what it names has been edited since."""
        edited = any(digest_of(file) not in (None, digest) for file, digest in self.files.items())
        if self.arguments is None or self.superseded or edited:
            return None
        return command_text("run", self.arguments[:2], self.arguments[2:])


def _place(spec: object) -> object:
    if not isinstance(spec, str):
        return spec
    for file, name in ((spec, ""), spec.rpartition(":")[::2]):
        if os.path.isfile(file):  # noqa: PTH113 (false for any odd name)
            return [os.path.realpath(file), name]
    return spec


def _placed_fault(spec: str) -> list[object]:
    kind, _, settings = spec.partition(":")
    return [kind, *map(_place, settings.split(","))]


def digest_of(file: str) -> str | None:
    try:
        about = Path(file).stat()
        return _read_digest(file, about.st_size, about.st_mtime_ns, about.st_ctime_ns)
    except OSError:
        return None


@lru_cache
def _read_digest(file: str, *version: int) -> str | None:
    if not Path(file).is_file():  # a pipe can be read only once
        return None
    with Path(file).open("rb") as opened:
        return file_digest(opened, "sha256").hexdigest()[:16]


def cells_in(store: Store) -> list[Cell]:
    """The cells that have runs. All but the last swept of a combination are ``superseded``."""
    with_runs, stored = set(store.identities()), store.cells()
    combinations: list[list[tuple[int, Cell]]] = []
    by_name: dict[str, list[tuple[int, Cell]]] = {}
    for label, identity, details, visit in stored:
        cell = Cell(identity=identity, **label, **details)
        versions = next((by_name[name] for name in sorted(cell.names()) if name in by_name), [])
        if not versions:
            combinations.append(versions)
        versions.append((visit, cell))
        by_name |= dict.fromkeys(cell.names(), versions)
    cells = [cell for versions in combinations for cell in _in_turn(versions, with_runs)]
    nameless = sorted(with_runs - {identity for _, identity, _, _ in stored})
    return cells + [_nameless(key) for key in nameless if _is_a_sweeps(store, key)]


def _in_turn(versions: list[tuple[int, Cell]], with_runs: set[str]) -> Iterator[Cell]:
    """One combination's cells, from the oldest visit on, with each identity once."""
    ordered = sorted(versions, key=itemgetter(0))
    latest = {cell.identity: (visit, cell) for visit, cell in ordered if cell.identity in with_runs}
    last = max((visit for visit, _ in latest.values()), default=0)
    for visit, cell in sorted(latest.values(), key=itemgetter(0)):
        yield attrs.evolve(cell, superseded=visit < last or RETIRED in cell.identity)


def _is_a_sweeps(store: Store, identity: str) -> bool:
    """``claims`` keeps runs without cells too."""
    _, outcome = store.sample(identity) or (0, {})
    return "edges" in outcome and ("energy_total" in outcome or "error" in outcome)


def _nameless(identity: str) -> Cell:
    """Version 1 kept the runs that an edit superseded, but not what they were of."""
    texts: dict[str, Any] = dict.fromkeys(("protocol", "topology", "family", "model"), "unknown")
    return Cell(
        **texts,
        constants=None,
        settings={},
        faults=[],
        options={},
        identity=identity,
        parameters={},
        arguments=None,
        superseded=True,
    )
