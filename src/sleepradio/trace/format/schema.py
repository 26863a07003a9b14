"""The file format, which docs/reference/traces.md describes for those who read it with SQL.

A record is the JSON of ``[round, length, kind, detail]``. A row of ``batches`` holds some of one
node's records as a JSON array, one to a line. A row for each record would be plainer, but
inserting and indexing one takes longer than the direct scheduler needs for a radio call.

Each format only adds to the one before, so one reader serves them all.
"""

import json

APPLICATION_ID = int.from_bytes(b"SlRt")
VERSION = 3

TABLES = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {VERSION};
CREATE TABLE run (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE nodes (
    node INTEGER PRIMARY KEY, label TEXT NOT NULL, neighbours TEXT, x REAL, y REAL
);
CREATE TABLE links (
    sender INTEGER, listener INTEGER, pdr TEXT, rssi TEXT, up TEXT, PRIMARY KEY (listener, sender)
) WITHOUT ROWID;
CREATE INDEX links_by_sender ON links (sender);
CREATE TABLE paths (node INTEGER PRIMARY KEY, points TEXT NOT NULL);
CREATE TABLE costs (node INTEGER PRIMARY KEY, cost TEXT NOT NULL);
CREATE TABLE batches (node INTEGER, round INTEGER, until INTEGER, count INTEGER, records TEXT);
CREATE VIEW events (node, round, length, kind, detail) AS
    SELECT node, json_extract(value, '$[0]'), json_extract(value, '$[1]'),
        json_extract(value, '$[2]'), json_extract(value, '$[3]')
    FROM batches, json_each(records);
"""
INDEX = "CREATE INDEX batches_by_node ON batches (node, until)"
SEPARATOR = ",\n"
LAST_ROUND = 10**4000  # Python refuses to write or read an integer of over 4,300 digits

to_json = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode


def store_round(round: int) -> int | str:
    """SQLite's integers end at 2^63, but a sleep need not. Later rounds become text, which
    SQLite sorts after all numbers, and which the length in front keeps in order."""
    if round < 2**63:
        return round
    digits = f"{round:x}"
    return f"{len(digits):08}:{digits}"


def load_round(stored: int | str) -> int:
    return int(stored.partition(":")[2], 16) if isinstance(stored, str) else stored


def extent(record: str) -> tuple[int, int]:
    """A record's first round and the round after its last, without parsing the rest."""
    round, length, _ = record.split(",", 2)
    start = int(round[1:])
    return start, start + int(length)
