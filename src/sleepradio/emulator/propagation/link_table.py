"""From a graph of links to the checked table that a run uses."""

import math
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from numbers import Integral
from statistics import fmean
from typing import Any

from ...base.constants import FOREVER
from ...base.errors import OptionError
from ...base.text import safe_repr
from ...base.values import to_jsonable
from ..network import Network
from .reach import Link, Steps
from .rule import is_number

_MOST_STRIDES = 10**6  # a range with a step is stored round by round

_BOUNDS = {"pdr": (0, 1), "rssi": (-1000, 1000)}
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


def as_plain_data(value: Any) -> Any:
    """An attribute for a sweep's identity, to which the order of a dict's rounds means nothing."""
    if isinstance(value, dict) and all(map(is_number, value)):
        return [to_jsonable([round, value[round]]) for round in sorted(value)]
    return to_jsonable(value)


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


def averaged_channels(links: Any, frequencies: int) -> Iterator[str]:
    """A warning if a run on one frequency takes the mean of channels that differ."""
    if frequencies > 1:
        return
    for _, _, data in links.edges(data=True):
        for given in map(standard(data).get, ("pdr", "rssi")) if data else ():
            if given is None or type(given) is float:
                continue
            for value in given.values() if isinstance(given, dict) else [given]:
                if (each := _each(value)) and len(set(each)) > 1:
                    yield (
                        f"the run has one frequency, so it averages each link over {len(each)} "
                        "channels, as no real radio does: pick one with --channel (channel= in "
                        f"load_topology), or hop over them with --frequencies {len(each)}"
                    )
                    return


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
    pdr, rssi, up = data.get("pdr", 1.0), data.get("rssi"), data.get("up")
    changes = None if up is None else _changes(up)
    if isinstance(pdr, dict) or isinstance(rssi, dict):
        pdrs, rssis = _steps("pdr", pdr, frequencies), _steps("rssi", rssi, frequencies)
        return Link(pdrs.at(0), rssis.at(0), changes, (pdrs, rssis))
    return Link(
        _by_frequency("pdr", pdr, frequencies), _by_frequency("rssi", rssi, frequencies), changes
    )


def _steps(name: str, given: Any, frequencies: int) -> Steps:
    given = given if isinstance(given, dict) else {0: given}
    if not given:
        raise OptionError(f"its {name} is an empty dict: give a value for at least one round")
    for round in given:
        is_whole = type(round) is int or (isinstance(round, Integral) and is_number(round))
        if not (is_whole and 0 <= round < FOREVER):
            raise OptionError(
                f"its {name} has the round {safe_repr(round)}, but the rounds of a dict must be "
                "whole numbers (int) from 0 up, as in {0: a, 500: b}"
            )
    rounds = sorted(given)
    values = [_by_frequency(name, given[round], frequencies) for round in rounds]
    return Steps(tuple(map(int, rounds)), tuple(values))


def _each(given: Any) -> Sequence[Any] | None:
    """Give the values by frequency, or ``None`` if one value stands for all."""
    if type(given) is float:
        return None
    given = given.tolist() if hasattr(given, "tolist") else given
    return given if isinstance(given, Sequence) and not isinstance(given, str) else None


def _by_frequency(name: str, given: Any, frequencies: int) -> tuple[Any, ...]:
    if (values := _each(given)) is None:
        return (_number(name, given.tolist() if hasattr(given, "tolist") else given),) * frequencies
    if not _are_valid_floats(name, values):
        values = [_number(name, value) for value in values]
    if len(values) < frequencies:
        raise OptionError(
            f"its {name} has {len(values)} values, but needs one for each of the run's "
            f"{frequencies} frequencies"
        )
    if frequencies > 1:
        return tuple(values[:frequencies])
    known = [value for value in values if value is not None]
    return (fmean(known) if known else None,)


def _are_valid_floats(name: str, values: Sequence[Any]) -> bool:
    """A replayed file has millions of values, which are too many to check one by one."""
    if set(map(type, values)) != {float} or math.isnan(sum(values)):
        return False
    low, high = _BOUNDS[name]
    return bool(low <= min(values) and max(values) <= high)


def _number(name: str, value: Any) -> float | None:
    low, high = _BOUNDS[name]
    is_valid = (type(value) is float or is_number(value)) and low <= value <= high
    if name == "pdr":
        if not is_valid:
            raise OptionError(f"its pdr must be a number from 0 to 1, not {safe_repr(value)}")
    elif value is None:
        return None
    elif not is_valid:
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
