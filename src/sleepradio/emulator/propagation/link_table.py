"""From a graph of links to the checked table that a run uses."""

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from statistics import fmean
from typing import Any

from ...base.constants import FOREVER
from ...base.errors import OptionError
from ...base.text import safe_repr
from ...base.values import to_jsonable
from ..network import Network
from .reach import Link
from .rule import is_number

_MOST_STRIDES = 10**6  # a range with a step is stored round by round

_READ = frozenset({"pdr", "rssi", "up"})
_MEAN, _UNIT = "(?:mean|avg|average|median)?", "(?:mean|avg|pct|percent|percentage|dbm)?"
_MEANINGS = {
    "pdr": f"{_MEAN}(pdr|prr|psr|(packet)?(delivery|reception|success)(ratio|rate|prob.*)){_UNIT}",
    "rssi": f"{_MEAN}(rssi?|rxpower|signalstrength){_UNIT}",
    "up": "up",
    "quality": f"{_MEAN}(p|per|ber|fer|plr|prob|probability|gain){_UNIT}|.*(pdr|prr|rssi|lqi|etx"
    "|snr|sinr|quality|loss|deliver|success|reliab|error|drop|strength|signal|attenuation).*",
    "weight": "weight",
}


@lru_cache(maxsize=256)
def meaning(name: Hashable) -> str | None:
    """What an edge's attribute is, by its name. A ``quality`` or ``weight`` has no known scale."""
    letters = re.sub(r"[\W_]", "", str(name).casefold())
    return next((kind for kind, names in _MEANINGS.items() if re.fullmatch(names, letters)), None)


def standard(data: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """A link's attributes, with ``pdr`` for ``prr`` and so on, unless it has both."""
    if data.keys() <= _READ:
        return data
    found: dict[str, Any] = {}
    for name, value in data.items():
        if (kind := meaning(name)) not in _READ or kind in data:
            continue
        if to_jsonable(found.setdefault(kind, value)) != to_jsonable(value):
            raise OptionError(
                f"a link has {safe_repr(name)} and another name for its {kind}: keep one"
            )
    return {**data, **found}


def unread_qualities(links: Any) -> Iterator[str]:
    """A warning if links count as perfect, though they have what seems to be a quality."""
    names = {
        safe_repr(name)
        for _, adjacent in links.adjacency()
        for data in adjacent.values()
        if data and not data.keys() <= _READ and "pdr" not in standard(data)
        for name in data
        if meaning(name) in ("quality", "weight")
    }
    if names:
        yield (
            f"links with {', '.join(sorted(names))} but no pdr count as perfect: "
            "give each a pdr from 0 to 1"
        )


def read_links(links: Any, network: Network, frequencies: int) -> list[dict[int, Link]]:
    """The table of a run, which has each listener's links by sender."""
    table: list[dict[int, Link]] = [{} for _ in network.labels]
    perfect = _link({}, frequencies)
    find, both_ways = network.find, not links.is_directed()
    for u, v, data in links.edges(data=True):
        try:
            sender, listener = find(u, "a link"), find(v, "a link")
        except OptionError as error:
            advice = "for a part of a network, pass Links(links.subgraph(graph))"
            raise OptionError(f"{error}: {advice}") from None
        try:
            if sender in table[listener]:
                raise OptionError("it is given twice")
            link = _link(standard(data), frequencies) if data else perfect
        except OptionError as error:
            raise OptionError(f"the link from {u!r} to {v!r}: {error}") from None
        if sender != listener:
            table[listener][sender] = link
            if both_ways:
                table[sender][listener] = link
    return table


def _link(data: Mapping[str, Any], frequencies: int) -> Link:
    up = data.get("up")
    return Link(
        _by_frequency("pdr", data.get("pdr", 1.0), frequencies),
        _by_frequency("rssi", data.get("rssi"), frequencies),
        None if up is None else _changes(up),
    )


def _by_frequency(name: str, given: Any, frequencies: int) -> tuple[Any, ...]:
    given = given.tolist() if hasattr(given, "tolist") else given
    if type(given) is float or not isinstance(given, Sequence) or isinstance(given, str):
        return (_number(name, given),) * frequencies
    values = [_number(name, value) for value in given]
    if len(values) < frequencies:
        raise OptionError(
            f"its {name} has {len(values)} values, but needs one for each of the run's "
            f"{frequencies} frequencies"
        )
    if frequencies > 1:
        return tuple(values[:frequencies])
    known = [value for value in values if value is not None]
    return (fmean(known) if known else None,)


def _number(name: str, value: Any) -> float | None:
    number = type(value) is float or is_number(value)
    if name == "pdr":
        if not (number and 0 <= value <= 1):
            raise OptionError(f"its pdr must be a number from 0 to 1, not {safe_repr(value)}")
    elif value is None:
        return None
    elif not (number and -1000 <= value <= 1000):
        raise OptionError(f"its rssi must be a number of dBm, or None, not {safe_repr(value)}")
    return float(value)


def _changes(up: Any) -> tuple[int, ...]:
    spans: list[tuple[int, int]] = []
    for part in up if isinstance(up, Iterable) and not isinstance(up, range | str) else [up]:
        if not isinstance(part, range):
            raise OptionError(
                f"its up must hold ranges, such as range(5, 20), not {safe_repr(part)}"
            )
        if part.step == 1:
            spans += [(part.start, part.stop)] if part else []
        elif part[_MOST_STRIDES:]:
            raise OptionError(f"its up has {part}, which goes up over {_MOST_STRIDES:,} times")
        else:
            spans += [(round, round + 1) for round in part]
    changes: list[int] = []
    for start, stop in sorted(spans):
        if changes and start <= changes[-1]:
            changes[-1] = max(changes[-1], stop)
        else:
            changes += (start, stop)
    return tuple(changes[:-1] if changes[-1:] == [FOREVER] else changes)
