"""Whether a run's outputs are a matching, in which each node names its partner."""

from collections.abc import Hashable, Mapping

from ..base.text import safe_repr, scalar
from ..base.types import NxGraph
from ..emulator.network import label_texts
from ..emulator.result import Result

_LEAST_MUTUAL = 0.75  # the share of choices that must be returned, unless the name says "match"


def partners(graph: NxGraph, result: Result, name: str) -> dict[Hashable, Hashable]:
    """The neighbour that each node's output names, or nothing if this is no matching.

    An output may be the neighbour's input or its label. A node without a partner outputs
    ``None``, itself, or one value that names nobody. Cluster heads never name their members back,
    and colours soon name a node that is no neighbour. On a tiny graph a colouring can look
    exactly like a matching, and then ``name``, the problem's or the protocol's, decides.
    """
    name = name.casefold()
    if "colo" in name and "match" not in name:
        return {}
    labels = list(result.nodes)
    for names in ([node.input for node in result.nodes.values()], labels, label_texts(labels)):
        by_name = dict(zip(map(_key, names), labels, strict=True))
        chosen = _choices(graph, result, by_name) if len(by_name) == len(labels) else {}
        mutual = sum(v in chosen and chosen[v] == u for u, v in chosen.items())
        clear = mutual > 2 and mutual > _LEAST_MUTUAL * len(chosen)
        if clear or (mutual and "match" in name):
            return chosen
    return {}


def _key(value: object) -> str:
    """Outputs need not be hashable, and ``True`` must not name node 1."""
    return safe_repr(scalar(value))


def _choices(
    graph: NxGraph, result: Result, by_name: Mapping[str, Hashable]
) -> dict[Hashable, Hashable]:
    chosen, nobody = {}, set()
    for label, node in result.nodes.items():
        if node.output is None:
            continue
        if (key := _key(node.output)) not in by_name:
            nobody.add(key)
        elif by_name[key] != label:
            chosen[label] = by_name[key]
    neighbours = all(graph.has_edge(u, v) for u, v in chosen.items())
    return chosen if neighbours and len(nobody) <= 1 else {}
