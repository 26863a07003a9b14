"""The graph's type, for annotations. It is text, since importing networkx would slow ``--help``."""

from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    import networkx as nx

NxGraph: TypeAlias = "nx.Graph[Any]"
