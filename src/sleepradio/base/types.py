"""The graph's type and kind, without importing networkx, which would slow ``--help``."""

from typing import TYPE_CHECKING, Any, TypeAlias

from .errors import OptionError

if TYPE_CHECKING:
    import networkx as nx

NxGraph: TypeAlias = "nx.Graph[Any]"

_MOST_WALKED_NODES = 10_000  # the largest clique that the default limits let a topology store


def is_single_hop(graph: object) -> bool:
    """Whether it is a clique that stores no edges, and so may have far too many to walk."""
    return getattr(graph, "single_hop", False) is True


def refuse_large_single_hop(nodes: int, work: str) -> None:
    """Call it before ``work`` that may take a step for each pair of a single-hop network."""
    if nodes > _MOST_WALKED_NODES:
        edges = nodes * (nodes - 1) // 2
        raise OptionError(
            f"this single-hop network has {edges:,} edges, which are too many for {work}: "
            f"that takes at most {_MOST_WALKED_NODES:,} nodes"
        )
