"""The SQLite file that keeps finished runs.

It uses a rollback journal rather than a write-ahead log. That works on a cluster's network file
system, and leaves every committed run in the one file even after ``kill -9``.
"""

import json
import os
import sqlite3
import weakref
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import attrs

from .. import __version__
from ..base.errors import OptionError
from ..base.outputs import SWEEP_STORE_ID, PathName, sqlite_address

VERSION = 3
ALL_SEEDS = range(-(2**63), 2**63)
RETIRED = "~"
"""This mark is added to the identity of runs that an audit found stale."""

_PAGE = 500  # rows read at a time, so that neither memory nor a writer's wait grows with the store

_RUNS = """CREATE TABLE runs (
    identity TEXT NOT NULL,  -- a digest of all that determines the outcome, but the seed
    seed INTEGER NOT NULL,
    outcome TEXT NOT NULL,  -- JSON
    seconds REAL NOT NULL,
    retry INTEGER NOT NULL,  -- the machine failed, and not the protocol
    PRIMARY KEY (identity, seed)
) WITHOUT ROWID"""
_SINCE_VERSION_2 = (
    """CREATE TABLE cells (
    label TEXT NOT NULL,  -- JSON: the combination as the user named it
    identity TEXT NOT NULL,  -- one of the things that this has meant
    details TEXT NOT NULL,  -- JSON
    visit INTEGER NOT NULL,  -- the last in which it meant that
    UNIQUE (label, identity)
)""",
    """CREATE TABLE audits (  -- a run that was repeated with its nodes in another order
    identity TEXT PRIMARY KEY,
    seed INTEGER NOT NULL,
    outcome TEXT NOT NULL
)""",
    """CREATE TABLE visits (  -- each time that it was opened for writing
    visit INTEGER PRIMARY KEY,
    version TEXT NOT NULL  -- of sleepradio
)""",
)
_SINCE_VERSION_3 = (
    """CREATE TABLE origins (  -- the sleepradio that last made or confirmed an identity's runs
    identity TEXT PRIMARY KEY,
    basis TEXT NOT NULL,  -- the identity without the code of built-in protocols
    version TEXT NOT NULL,
    source TEXT NOT NULL  -- a digest of all its source files
)""",
    """CREATE TABLE adoptions (  -- for a Sweep that was pickled before its runs were adopted
    earlier TEXT PRIMARY KEY,  -- an identity of version 1 or 2
    identity TEXT NOT NULL  -- where its runs are now
)""",
    "CREATE TABLE migration (written REAL NOT NULL)  -- when it was last written as version 1",
    f"PRAGMA user_version = {VERSION}",
)
_STEPS_FROM = {
    0: (_RUNS, *_SINCE_VERSION_2, *_SINCE_VERSION_3, f"PRAGMA application_id = {SWEEP_STORE_ID}"),
    1: (
        "ALTER TABLE cells RENAME TO earlier",
        *_SINCE_VERSION_2,
        "INSERT INTO cells SELECT label, identity, details, 0 FROM earlier ORDER BY rowid",
        "DROP TABLE earlier",
        *_SINCE_VERSION_3,
    ),
    2: _SINCE_VERSION_3,
}


@attrs.frozen
class Origin:
    """A row of the table ``origins``."""

    basis: str
    version: str
    source: str


@attrs.frozen
class Finished:
    seed: int
    outcome: dict[str, Any]
    seconds: float
    retry: bool = False


@contextmanager
def open_store(path: PathName, *, create: bool = False) -> Iterator["Store"]:
    """``create`` opens it for writing, which makes it or brings it to today's version.

    A store that it made is removed again if bad input leaves it without a run, unless another
    sweep has opened it meanwhile.
    """
    path = Path(path)
    try:
        is_new = _is_new(path, create)
        with closing(_connect(path, create)) as connection:
            try:
                yield Store(connection)
            except ValueError:
                if is_new:
                    _remove_if_unused(connection, path)
                raise
    except sqlite3.Error as error:
        raise OptionError(f"cannot use {path} as a sweep's store: {error}") from None


def memory_store() -> "Store":
    """A store that lasts as long as the object."""
    connection = sqlite3.connect(":memory:", check_same_thread=False)
    connection.execute("PRAGMA temp_store = MEMORY")
    _visit(connection, Path())
    weakref.finalize(store := Store(connection), connection.close)
    return store


def _is_new(path: Path, create: bool) -> bool:
    if os.path.isdir(path):  # noqa: PTH112 (false for any odd name)
        raise OptionError(f"cannot use {path} as a store: it is a folder")
    if os.path.exists(path):  # noqa: PTH110
        return False
    if create and os.path.isdir(path.parent):  # noqa: PTH112
        return True
    missing = f"folder {path.parent}" if create else "such file"
    raise OptionError(f"cannot open the store {path}: there is no {missing}")


def _connect(path: Path, create: bool) -> sqlite3.Connection:
    address = sqlite_address(path, "rwc" if create else "rw")
    connection = sqlite3.connect(address, uri=True, timeout=120)
    try:
        _visit(connection, path) if create else _version(connection, path)
    except BaseException as error:
        connection.close()
        if getattr(error, "sqlite_errorname", "") == "SQLITE_READONLY_DBMOVED":
            return _connect(path, create)  # its maker removed it just as we came
        raise
    return connection


def _visit(connection: sqlite3.Connection, path: Path) -> None:
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        used = _number(connection, "SELECT count(*) FROM sqlite_master")
        blank = not used and not _number(connection, "PRAGMA application_id")
        version = 0 if blank else _version(connection, path)
        written = path.stat().st_mtime if version == 1 else None
        for statement in _STEPS_FROM.get(version, ()):
            connection.execute(statement)
        if written is not None:
            connection.execute("INSERT INTO migration VALUES (?)", [written])
        connection.execute("INSERT INTO visits (version) VALUES (?)", [__version__])


def _version(connection: sqlite3.Connection, path: Path) -> int:
    if _number(connection, "PRAGMA application_id") != SWEEP_STORE_ID:
        raise OptionError(f"{path} is not a sweep's store, so it was left alone")
    if not 1 <= (version := _number(connection, "PRAGMA user_version")) <= VERSION:
        raise OptionError(
            f"{path} is a store of version {version}, and this sleepradio reads only up to version "
            f"{VERSION}: upgrade sleepradio"
        )
    return version


def _remove_if_unused(connection: sqlite3.Connection, path: Path) -> None:
    with connection:
        connection.execute("BEGIN EXCLUSIVE")  # no other sweep can record a visit now
        query = "SELECT EXISTS (SELECT 1 FROM runs) OR (SELECT count(*) FROM visits) > 1"
        if _number(connection, query):
            return
        if os.name == "posix":
            path.unlink(missing_ok=True)
            return
    connection.close()
    with suppress(OSError):  # Windows removes no file that someone has open
        path.unlink()


def _number(connection: sqlite3.Connection, query: str, *values: object) -> int:
    return int(connection.execute(query, values).fetchone()[0])


@attrs.frozen
class Store:
    _connection: sqlite3.Connection

    def commit(
        self, runs: Iterable[tuple[str, Finished]], audits: Iterable[tuple[str, Finished]] = ()
    ) -> None:
        rows = [(key, r.seed, json.dumps(r.outcome), r.seconds, r.retry) for key, r in runs]
        repeats = [(key, r.seed, json.dumps(r.outcome)) for key, r in audits if not r.retry]
        with self._connection:
            self._connection.executemany("INSERT OR REPLACE INTO runs VALUES (?,?,?,?,?)", rows)
            self._connection.executemany("INSERT OR REPLACE INTO audits VALUES (?,?,?)", repeats)

    def count(self, identity: str, seeds: range, *, retries: bool = False) -> int:
        """``retries`` includes the runs that are to be tried again."""
        query = "SELECT count(*) FROM runs WHERE identity=? AND seed BETWEEN ? AND ? AND retry<=?"
        identity = self._current(identity)
        return _number(self._connection, query, identity, seeds.start, seeds.stop - 1, retries)

    def missing(self, identity: str, seeds: range) -> Iterator[int]:
        query = "SELECT seed FROM runs WHERE identity=? AND seed BETWEEN ? AND ? AND NOT retry"
        for start in range(0, len(seeds), _PAGE):
            page = seeds[start : start + _PAGE]
            done = {x for (x,) in self._connection.execute(query, (identity, page[0], page[-1]))}
            yield from (seed for seed in page if seed not in done)

    def outcomes(self, identity: str, seeds: range) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each seed with its outcome, in the order of the seeds."""
        return ((run.seed, run.outcome) for run in self._runs(self._current(identity), seeds))

    def finished(self, identity: str) -> Iterator[Finished]:
        """The runs that are not to be tried again, in the order of their seeds."""
        return (run for run in self._runs(identity, ALL_SEEDS) if not run.retry)

    def _runs(self, identity: str, seeds: range) -> Iterator[Finished]:
        query = (
            "SELECT seed, outcome, seconds, retry FROM runs WHERE identity=? "
            f"AND seed BETWEEN ? AND ? ORDER BY seed LIMIT {_PAGE}"
        )
        first, last = seeds.start, seeds.stop - 1
        while first <= last:
            page = self._connection.execute(query, (identity, first, last)).fetchall()
            for seed, outcome, seconds, retry in page:
                yield Finished(seed, json.loads(outcome), seconds, bool(retry))
            first = page[-1][0] + 1 if len(page) == _PAGE else last + 1

    def sample(self, identity: str) -> tuple[int, dict[str, Any]] | None:
        """One finished run: if possible one that did not raise, since that says more."""
        query = "SELECT seed, outcome FROM runs WHERE identity=? AND NOT retry {} LIMIT 1"
        for condition in ("""AND NOT instr(outcome, '"error": "')""", ""):
            if row := self._connection.execute(query.format(condition), [identity]).fetchone():
                return row[0], json.loads(row[1])
        return None

    def audit(self, identity: str) -> tuple[int, dict[str, Any], dict[str, Any]] | None:
        """The audited seed, with the outcomes of its run and of the repeat."""
        query = (
            "SELECT seed, runs.outcome, audits.outcome FROM audits JOIN runs "
            "USING (identity, seed) WHERE identity=? AND NOT retry"
        )
        if self._is_of_version_1():
            return None
        row = self._connection.execute(query, [identity]).fetchone()
        return (row[0], json.loads(row[1]), json.loads(row[2])) if row else None

    def retire(self, identity: str) -> None:
        """Keep these runs under another identity, so that they are done again."""
        with self._connection:
            self._connection.execute("BEGIN IMMEDIATE")
            query = "SELECT count(DISTINCT identity) FROM runs WHERE identity GLOB ?"
            turn = _number(self._connection, query, f"{identity}{RETIRED}*") + 1
            self._rename(identity, f"{identity}{RETIRED}{turn}")

    def adopt(self, earlier: str, identity: str) -> None:
        """Move runs to the identity that they have now. Their order is to be audited anew."""
        with self._connection:
            self._connection.execute("DELETE FROM audits WHERE identity=?", [earlier])
            self._connection.execute(
                "INSERT OR IGNORE INTO adoptions SELECT :old, :old "
                "WHERE :old NOT IN (SELECT identity FROM origins)",
                {"old": earlier},
            )
            self._rename(earlier, identity)

    def _current(self, identity: str) -> str:
        if _number(self._connection, "PRAGMA user_version") < 3:
            return identity
        query = "SELECT identity FROM adoptions WHERE earlier=?"
        return str((self._connection.execute(query, [identity]).fetchone() or [identity])[0])

    def _rename(self, old: str, new: str) -> None:
        for table in ("runs", "cells", "audits", "origins", "adoptions"):
            query = f"UPDATE OR REPLACE {table} SET identity=? WHERE identity=?"
            self._connection.execute(query, (new, old))

    def origins(self) -> dict[str, Origin]:
        """Each identity's origin, with the latest last. Runs from before version 3 have none."""
        query = "SELECT identity, basis, version, source FROM origins ORDER BY rowid"
        return {key: Origin(*fields) for key, *fields in self._connection.execute(query)}

    def note_origins(self, origins: dict[str, Origin]) -> None:
        rows = [(key, *attrs.astuple(origin)) for key, origin in origins.items()]
        with self._connection:
            self._connection.executemany("INSERT OR REPLACE INTO origins VALUES (?,?,?,?)", rows)

    def written_as_version_1(self) -> float:
        """The file's time when it was migrated from version 1, or 0 if that is not known."""
        return float(self._connection.execute("SELECT total(written) FROM migration").fetchone()[0])

    def identities(self) -> list[str]:
        """The identities that have runs."""
        found = [""]
        query = "SELECT min(identity) FROM runs WHERE identity > ?"  # DISTINCT would read them all
        while following := self._connection.execute(query, found[-1:]).fetchone()[0]:
            found.append(following)
        return found[1:]

    def name_cells(self, cells: Iterable[tuple[object, str, object]]) -> None:
        """Note what each label means now. What it meant before is kept."""
        query = (
            "INSERT INTO cells VALUES (?,?,?,(SELECT max(visit) FROM visits)) "
            "ON CONFLICT (label, identity) "
            "DO UPDATE SET details=excluded.details, visit=excluded.visit"
        )
        rows = ((json.dumps(label), key, json.dumps(details)) for label, key, details in cells)
        with self._connection:
            self._connection.executemany(query, rows)

    def cells(self) -> list[tuple[Any, str, Any, int]]:
        """Each label, identity, details and visit, in the order in which they first came."""
        visit = "0" if self._is_of_version_1() else "visit"
        query = f"SELECT label, identity, details, {visit} FROM cells ORDER BY rowid"
        rows = self._connection.execute(query).fetchall()
        return [(json.loads(label), key, json.loads(more), at) for label, key, more, at in rows]

    def _is_of_version_1(self) -> bool:
        return _number(self._connection, "PRAGMA user_version") == 1
