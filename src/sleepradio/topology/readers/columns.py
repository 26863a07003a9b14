"""The names that people give to columns and attributes, most telling first."""

import functools
import re
from collections.abc import Iterable, Sequence

_ENDS = [
    ("source", "target"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("src", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("from", "to"),
    ("sender", "receiver"),
    ("transmitter", "receiver"),
    ("tx", "rx"),
    ("origin", "destination"),
    ("start", "end"),
    ("parent", "child"),
    ("node", "neighbor"),
    ("node", "neighbour"),
]
_END_FORMS = ("{}", "{}id", "{}node", "{}nodeid", "{}mac", "{}addr", "node{}", "id{}")
_AXIS_FORMS = ("{}", "pos{}", "{}pos", "position{}", "{}position", "loc{}", "{}loc", "{}m")
_AXIS_FORMS_MORE = ("coord{}", "{}coord", "{}coordinate", "{}meters", "{}metres")


def _axis(letter: str, *others: str) -> list[str]:
    return [*(form.format(letter) for form in _AXIS_FORMS + _AXIS_FORMS_MORE), *others]


X, Y, Z = _axis("x", "easting"), _axis("y", "northing"), _axis("z")
LATITUDE = ["latitude", "lat", "latitudedeg", "latdeg", "gpslat", "decimallatitude"]
LONGITUDE = [
    "longitude",
    "lon",
    "lng",
    "long",
    "longitudedeg",
    "londeg",
    "gpslon",
    "decimallongitude",
]
IDS = ["id", "nodeid", "moteid", "sensorid", "deviceid", "node", "mote", "mac", "eui64"]
LABELS = ["label", "name"]
QUALITIES = ["pdr", "prr", "quality", "linkquality", "deliveryratio", "lqi", "rssi", "meanrssi"]
QUALITIES += ["avgrssi", "rssidbm", "rss", "snr", "gain"]
WEIGHTS = ["weight", "probability", "prob", "value"]
COSTS = ["etx", "cost", "distance", "dist", "loss", "pathloss", "per", "delay", "latency"]


@functools.lru_cache(maxsize=1024)
def simplify(name: str) -> str:
    """``" Node ID"`` is ``nodeid`` and ``"X (m)"`` is ``x``."""
    return re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[\W_]", "", name.casefold())


def find(names: Sequence[str], wanted: Iterable[str]) -> int | None:
    return next((names.index(name) for name in wanted if name in names), None)


def ends(names: Sequence[str]) -> list[int]:
    """The columns of an edge's two ends, or none."""
    for form in _END_FORMS:
        for pair in _ENDS:
            tail, head = map(form.format, pair)
            if tail in names and head in names:
                return [names.index(tail), names.index(head)]
    return []


def degrees(names: Sequence[str]) -> list[int]:
    """The columns of longitude and latitude, or none."""
    longitude, latitude = find(names, LONGITUDE), find(names, LATITUDE)
    return [] if longitude is None or latitude is None else [longitude, latitude]


def axes(names: Sequence[str]) -> list[int]:
    """The columns of x, y and perhaps z, or none."""
    x, y, z = (find(names, axis) for axis in (X, Y, Z))
    if x is None or y is None:
        return []
    return [x, y] if z is None else [x, y, z]
