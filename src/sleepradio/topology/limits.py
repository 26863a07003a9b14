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
    """The largest topology that is loaded. A larger one is refused before it is built.

    ``edges`` counts edges as listed, duplicates included. ``bytes`` is the size of a file when
    unpacked. ``nesting`` is the depth of XML, JSON and GML. In a moving network, ``waypoints``
    counts those of all nodes, and ``changes`` how often a link comes or goes: twice a contact.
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
