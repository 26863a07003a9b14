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
_AXIS_FORMS = ("{}", "pos{}", "{}pos", "position{}", "{}position", "coord{}", "{}coord", "{}m")
_X, _Y, _Z = ([form.format(axis) for form in _AXIS_FORMS] for axis in "xyz")
_DEGREES = [("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat")]
_PAIRS = [("u", "v"), ("i", "j"), ("1", "2"), ("a", "b"), ("tail", "head"), ("from", "to")]
IDS = ["id", "nodeid", "moteid", "sensorid", "deviceid", "node", "mote", "mac", "eui64"]
LABELS = ["label", "name"]
QUALITIES = ["pdr", "prr", "quality", "linkquality", "deliveryratio", "lqi", "rssi", "meanrssi"]
QUALITIES += ["avgrssi", "rssidbm", "rss", "snr", "gain"]
WEIGHTS = ["weight", "probability", "prob", "value"]
# The rest are regular expressions, which are matched against simplified names.
_MEAN, _UNIT = "(mean|avg|average|median)?", "(mean|avg|pct|percent|percentage|dbm)?"
PDR = f"{_MEAN}(pdr|prr|psr|(packet)?(delivery|reception|success)(ratio|rate)){_UNIT}"
RSSI = f"{_MEAN}(rssi?|gain|rxpower|signalstrength){_UNIT}"
GOOD = "|".join([*QUALITIES, *WEIGHTS, PDR, RSSI, r"deliver|success|signal|strength|score|^\d+$"])
CHANNEL = "(channel|chan|ch|frequency|freq)(id|no|mhz)?"
TIME = "t|ts|(unix|date|start|sim)?time(stamp|step|slot)?(s|ms|us|sec|seconds)?|date|epoch|seconds"
START = "(t|time)?(start|begin|onset|from)(s|sec|time(stamp)?|date)?"
END = "(t|time)?(end|stop|terminus|until|to)(s|sec|time(stamp)?|date)?"
BOOKKEEPING = (
    rf"{TIME}|{CHANNEL}|unnamed\d*|index|idx|edge|edgeid|linkid|seq(no|num)?|round|asn"
    "|(begin|end|stop)time(stamp)?|time(start|begin|end|stop)|onset|terminus|tick|step|slot|frame"
)
_COST = (
    "etx|cost|^dist|distance|loss(?!less|free)|lost|delay|latency|attenuation|rtt|hops|hopcount"
    "|error(?!free)|jitter|dist(k?m)?$|^length|drop|retries|retrans|outage"
    f"|^{_MEAN}(per|ber|fer|plr|pl)(db)?{_UNIT}$"
)


@functools.lru_cache(maxsize=1024)
def simplify(name: str) -> str:
    """``" Node ID"`` is ``nodeid`` and ``"X (m)"`` is ``x``."""
    return re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[\W_]", "", name.casefold())


def find(names: Sequence[str], wanted: Iterable[str]) -> int | None:
    return next((names.index(name) for name in wanted if name in names), None)


def matching(names: Sequence[str], pattern: str) -> int | None:
    return next((at for at, name in enumerate(names) if re.fullmatch(pattern, name)), None)


def is_cost(heading: str) -> bool:
    """Tell whether lower is better."""
    return re.search(_COST, simplify(heading)) is not None


def place(names: Sequence[str]) -> list[int]:
    """Give the columns of a position, in degrees or else as x and y, or none."""
    return degrees(names) or axes(names)


def ends(names: Sequence[str]) -> list[int]:
    """Give the columns of an edge's two ends, or none."""
    for form in _END_FORMS:
        for pair in _ENDS:
            tail, head = map(form.format, pair)
            if tail in names and head in names:
                return [names.index(tail), names.index(head)]
    return []


def is_an_end(name: str) -> bool:
    """Tell whether a name is that of a source or a target, even without its partner."""
    return any(name == form.format(word) for form in _END_FORMS for pair in _ENDS for word in pair)


def degrees(names: Sequence[str]) -> list[int]:
    """Give the columns of longitude and latitude, or none."""
    longitude, latitude = (find(names, words) for words in zip(*_DEGREES, strict=True))
    if longitude is None or latitude is None:
        return _alike(names, _DEGREES)
    return [longitude, latitude]


def axes(names: Sequence[str]) -> list[int]:
    """Give the columns of x, y and perhaps z, or none."""
    x, y, z = (find(names, axis) for axis in ([*_X, "easting"], [*_Y, "northing"], _Z))
    if x is None or y is None:
        return []
    return [x, y] if z is None else [x, y, z]


def likely_axes(names: Sequence[str]) -> list[int]:
    """Also ``node_x`` or ``x_km``, which is too loose a rule to tell a header from data."""
    return axes(names) or _alike(names, [("x", "y", "z")])


def pair(names: Sequence[str]) -> list[int]:
    """Two columns such as ``u`` and ``v``, or ``node1`` and ``node2``, or none."""
    return _alike(names[:3], _PAIRS)


def _alike(names: Sequence[str], families: Sequence[tuple[str, ...]]) -> list[int]:
    """Columns named the same but for a family's words, as ``stop_lon`` and ``stop_lat`` are."""
    places = {name: at for at, name in enumerate(names)}
    for first, *others in families:
        found = []
        for name in places:
            if first in name:
                for before, _, after in (name.partition(first), name.rpartition(first)):
                    partners = [before + word + after for word in others]
                    if partners[0] in places:
                        found.append([places[key] for key in (name, *partners) if key in places])
                        break
        if len(found) == 1:
            return found[0]
    return []
