"""Bounds on the size of a topology."""

import attrs

from ..base.public import public
from .errors import InputError, TopologyError

_MEASURES = {
    "nodes": "nodes",
    "edges": "edges",
    "bytes": "bytes when unpacked",
    "nesting": "levels of nesting",
    "waypoints": "waypoints",
    "changes": "link changes",
}


def _positive(_: object, field: "attrs.Attribute[int]", value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, int) or value < 1:
        raise TopologyError(f"the {field.name} limit is {value!r}, expected a positive integer")


@public
@attrs.frozen(kw_only=True)
class Limits:
    """The size of the largest topology that is loaded. A larger one is refused before it is built.

    Attributes:
        nodes: The most nodes.
        edges: The most edges as they are listed, duplicates included.
        bytes: The largest size of a file when it is unpacked.
        nesting: The greatest depth of XML, JSON and GML.
        waypoints: The most waypoints of all nodes together, in a moving network.
        changes: The most times that a link comes or goes, which is twice a contact.

    Example:
        >>> import sleepradio as sr
        >>> len(sr.load_topology("cycle:n=8", limits=sr.Limits(nodes=100)))
        8
    """

    nodes: int = attrs.field(default=10_000_000, validator=_positive)
    edges: int = attrs.field(default=50_000_000, validator=_positive)
    bytes: int = attrs.field(default=2**30, validator=_positive)
    nesting: int = attrs.field(default=100, validator=_positive)
    waypoints: int = attrs.field(default=10_000_000, validator=_positive)
    changes: int = attrs.field(default=20_000_000, validator=_positive)


def enforce(limits: Limits, name: str, amount: int, line: int | None = None) -> None:
    """Refuse an ``amount`` above the limit called ``name``."""
    limit = getattr(limits, name)
    if amount > limit:
        raise InputError(
            f"has more than the limit of {limit:,} {_MEASURES[name]}; if that is intended, "
            f"raise it with --limit {name}=VALUE (in Python, limits=Limits({name}=...))",
            line,
        )
