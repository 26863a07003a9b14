"""Collecting a run's records, and committing them to the trace in batches."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from time import monotonic

from .format.schema import LAST_ROUND, SEPARATOR, extent, store_round

_LONGEST_BATCH = 256  # records: a question about one round reads a whole batch
# In characters. The buffer grows with the network, so that a batch still holds several records.
_LEAST_BUFFER, _BUFFER_A_NODE, _MOST_BUFFER = 2**18, 600, 2**25
_FLUSH_SECONDS = 1


class Batches:
    """Commits every second, so a run that is killed leaves all but its last records."""

    def __init__(self, db: sqlite3.Connection, nodes: int) -> None:
        self._db = db
        self._buffer: defaultdict[int, list[str]] = defaultdict(list)
        self._written = 0  # batches, before the buffer's
        self._room = self._capacity = min(_LEAST_BUFFER + _BUFFER_A_NODE * nodes, _MOST_BUFFER)
        self._flush_at = 0.0
        self.failure: sqlite3.Error | str | None = None
        """Why the trace cannot be finished. Once this is set, all records are dropped."""

    def add(self, node: int, start: int, length: int, kind_and_detail: str) -> None:
        if start + length >= LAST_ROUND:
            self.give_up()
            return
        record = f"[{start},{length},{kind_and_detail}]"
        self._buffer[node].append(record)
        self._room -= len(record)
        if self._room < 0 or monotonic() >= self._flush_at:
            self.flush()

    def give_up(self) -> None:
        """Keep the records so far and no more, since the rounds have become too large to write."""
        self.flush()
        self.failure = "its rounds end at 10^4000"

    def flush(self) -> None:
        """Ctrl-C can strike anywhere in here, so the file is asked how far the last try came."""
        db, written = self._db, self._written
        count = "SELECT ifnull(max(rowid), 0) FROM batches"
        if not self.failure:
            try:
                db.rollback()
                db.execute("BEGIN")
                if db.execute(count).fetchone()[0] == written:
                    db.executemany("INSERT INTO batches VALUES (?, ?, ?, ?, ?)", self._rows())
                (written,) = db.execute(count).fetchone()
                db.commit()
            except sqlite3.Error as error:  # a full disk must not cost the run its result
                self.failure = error
        self._buffer, self._written = defaultdict(list), written
        self._room, self._flush_at = self._capacity, monotonic() + _FLUSH_SECONDS

    def _rows(self) -> Iterator[tuple[int | str, ...]]:
        for node, records in self._buffer.items():
            for at in range(0, len(records), _LONGEST_BATCH):
                batch = records[at : at + _LONGEST_BATCH]
                first, until = store_round(_first_round(batch)), store_round(extent(batch[-1])[1])
                yield node, first, until, len(batch), f"[{SEPARATOR.join(batch)}]"


def _first_round(batch: list[str]) -> int:
    """A call is recorded as it ends, which is after any notes that a second task made during it."""
    first, until = extent(batch[0])
    if until == first:
        for record in batch:
            start, until = extent(record)
            if until > start:
                return min(first, start)
    return first
