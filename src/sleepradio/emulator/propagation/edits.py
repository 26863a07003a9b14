"""Links and paths for a graph that may have been edited since it was loaded.

networkx relabels and cuts a graph, but not the links and paths among its attributes. So a loaded
graph's nodes have the attribute ``loaded_as``, as do those of its links, which also remember their
``neighbours`` and ``pos``. Labels and subgraphs are followed. Any other edit gets a warning, since
only the user knows what it should do to the air.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

from ...base.text import safe_repr
from ...base.types import NxGraph
from ...base.values import to_jsonable
from ..network import label_texts
from .link_table import meaning

_EDIT_LINKS = 'edit graph.graph["links"] as you mean it, and pass that to Links(...)'


def links_of(graph: NxGraph) -> Any:
    """``graph.graph["links"]``, between the nodes that the graph has now, under their labels."""
    links = graph.graph["links"]
    loaded = _loaded_as(links)
    if not loaded:
        return links
    # Whoever has relabelled the links as well has matched them to the graph.
    as_loaded = all(label == name for label, name in loaded.items())
    now = _labels_now(graph, links) if as_loaded else _same_labels(graph, links)
    if len(now) == len(links) and all(old == new for old, new in now.items()):
        return links
    followed = type(links)()
    followed.graph.update(links.graph)
    followed.add_nodes_from((new, links.nodes[old]) for old, new in now.items())
    followed.add_edges_from(
        (now[u], now[v], data) for u, v, data in links.edges(data=True) if u in now and v in now
    )
    return followed


def paths_of(graph: NxGraph) -> dict[Hashable, Any]:
    """``graph.graph["paths"]``, for the nodes that the graph has now, under their labels."""
    paths = graph.graph.get("paths")
    if not isinstance(paths, dict):
        return {}
    now = _labels_now(graph, paths)
    return {now[old]: path for old, path in paths.items() if old in now}


def mismatched_nodes(graph: NxGraph, links: Any) -> Iterator[str]:
    """A warning if a label means one node of a file in the graph, and another in the links."""
    ours, theirs = _loaded_as(graph), _loaded_as(links)
    known = set(theirs.values())
    wrong = [v for v, name in ours.items() if name in known and theirs.get(v) not in (None, name)]
    if wrong:
        yield (
            f"{len(wrong):,} of the graph's nodes, such as {_example(wrong)}, run on the links of "
            "other nodes: give the links the same labels as the graph"
        )


def unfollowed_edits(graph: NxGraph, links: Any) -> Iterator[str]:
    """A warning for each kind of edit that the graph's own ``links_of`` do not reflect."""
    label_of = {name: label for label, name in _loaded_as(links).items()}
    added: list[tuple[Hashable, Hashable]] = []
    removed: list[tuple[Hashable, Hashable]] = []
    moved = []
    as_loaded = all(name == label for name, label in label_of.items())
    for u, adjacent in graph.adjacency():
        was = links.nodes[u] if u in links else {}
        if not (label_of and "neighbours" in was):
            added += [(u, v) for v in adjacent if u != v and not _between(links, u, v)]
            continue
        if not (as_loaded and tuple(adjacent) == was["neighbours"]):
            before = {label_of[name] for name in was["neighbours"] if name in label_of}
            loaded = (v for v in adjacent.keys() - before - {u} if _was_loaded(links, v))
            added += [(u, v) for v in loaded]
            removed += [(u, v) for v in before - adjacent.keys() if _between(links, u, v)]
        pos = graph.nodes[u].get("pos")
        if "pos" in was and pos is not None and not _same_place(pos, was["pos"]):
            moved.append(u)
    if added:
        yield (
            f"{_count_edges(added)} of the graph's edges have no link, or were added after it was "
            f"loaded, and the run does not link them anew: {_EDIT_LINKS}"
        )
    if removed:
        yield (
            f"{_count_edges(removed)} of the graph's edges were removed after it was loaded, "
            f"but their links still carry: {_EDIT_LINKS}"
        )
    if moved:
        yield (
            f"{len(moved):,} of the graph's nodes, such as {_example(moved)}, have a new pos, but "
            "the links and any paths are still those of the positions that were loaded"
        )
    if names := _unread_attributes(graph, links):
        yield f"the run ignores {', '.join(names)} on the graph's own edges: {_EDIT_LINKS}"


def _loaded_as(graph: Any) -> dict[Hashable, Hashable]:
    return {label: name for label, name in graph.nodes(data="loaded_as") if name is not None}


def _was_loaded(links: Any, label: Hashable) -> bool:
    return label in links and "neighbours" in links.nodes[label]


def _labels_now(graph: NxGraph, known: Mapping[Any, Any]) -> dict[Hashable, Hashable]:
    """The graph's label for each of the ``known`` nodes that it still has."""
    loaded = _loaded_as(graph)
    now = {name: label for label, name in loaded.items()}
    if len(now) < len(loaded) or not all(name in known for name in now):  # from several files
        return _same_labels(graph, known)
    return {label: label for label in graph if label in known and label not in loaded} | now


def _same_labels(graph: NxGraph, known: Mapping[Any, Any]) -> dict[Hashable, Hashable]:
    """As everywhere, a label's text may stand for it."""
    labels: dict[Hashable, Hashable] = dict(zip(label_texts(graph), graph, strict=True))
    labels |= {label: label for label in graph}
    return {name: labels[name] for name in known if name in labels}


def _between(links: Any, u: Hashable, v: Hashable) -> list[Mapping[str, Any]]:
    """The attributes of the links that join two nodes, in either direction."""
    return [links[a][b] for a, b in ((u, v), (v, u)) if links.has_edge(a, b)]


def _unread_attributes(graph: NxGraph, links: Any) -> list[str]:
    """Those of the graph's edges that describe a link, and that their links do not share."""
    return sorted(
        {
            safe_repr(name)
            for u, adjacent in graph.adjacency()
            for v, data in adjacent.items()
            if data
            for name, value in data.items()
            if meaning(name) in ("pdr", "rssi", "up", "quality")
            and all(
                to_jsonable(link.get(name)) != to_jsonable(value) for link in _between(links, u, v)
            )
        }
    )


def _same_place(pos: Any, before: Iterable[float]) -> bool:
    return pos is before or (isinstance(pos, Iterable) and list(pos) == list(before))


def _count_edges(pairs: Iterable[tuple[Hashable, Hashable]]) -> str:
    return f"{len(set(map(frozenset, pairs))):,}"


def _example(labels: list[Hashable]) -> str:
    """One of the labels, in a choice that does not depend on the graph's order."""
    return min(map(safe_repr, labels))
