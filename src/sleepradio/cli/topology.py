"""``sleepradio topology``."""

from typing import Any

from ..base.text import counted
from ..base.types import NxGraph
from ..topology.options import TopologyOptions
from . import options
from .flags import flags_of
from .output import say, say_json, say_table


@flags_of(TopologyOptions, "topology_options")
def topology(
    source: options.Topology,
    *,
    topology_options: dict[str, Any],
    seed: options.Seed = 0,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Describe a topology file or generator."""
    import networkx as nx

    from ..plots.contacts import plot_contacts
    from ..plots.figures import check_plot_path
    from ..plots.graphs import plot_topology
    from ..topology import files_of, load_topology

    if plot:
        check_plot_path(plot, inputs=files_of(source))
    graph = load_topology(source, seed=seed, **TopologyOptions(**topology_options).given())
    facts: dict[str, float] = {**graph_facts(graph)}
    facts["mean_degree"] = round(2 * facts["edges"] / max(1, len(graph)), 2)
    facts["components"] = nx.number_connected_components(graph)
    facts["isolated"] = nx.number_of_isolates(graph)
    reading = graph.graph.get("reading")
    moving = _moving_facts(graph) if "moving" in graph.graph else None
    if json:
        say_json({**facts, "reading": reading, **({"moving": moving} if moving else {})})
    else:
        rows = [(name.replace("_", " "), f"{value:,}") for name, value in facts.items()]
        say_table([("read as", reading)] * bool(reading) + rows + _moving_rows(moving))
        if moving:
            say(
                "The edges are all pairs that ever meet. "
                "For links that come and go, run with --propagation links."
            )
    if plot:
        (plot_contacts if moving else plot_topology)(graph, plot)


def _moving_facts(graph: NxGraph) -> dict[str, Any]:
    from ..topology.moving.link_counts import link_counts, mean_links

    moving, counts = graph.graph["moving"], link_counts(graph)
    return {
        "seconds": None,
        **moving,
        "mean_links": round(mean_links(counts, moving["rounds"]), 2),
        "max_links": max(count for _, count in counts),
    }


def _moving_rows(moving: dict[str, Any] | None) -> list[tuple[str, str]]:
    if moving is None:
        return []
    duration, contacts = counted(moving["rounds"], "round"), f"{moving['contacts']:,}"
    if length := moving["round_seconds"]:
        duration += f" of {length:.12g} s: {moving['seconds']:,.12g} s"
        duration += f", from {moving['start']:.16g} s" * bool(moving["start"])
    if missed := moving["missed_contacts"]:
        contacts += f", besides {missed:,} too short to hold a round"
    links = f"mean {moving['mean_links']:,}, max {moving['max_links']:,}"
    return [("duration", duration), ("contacts", contacts), ("links up", links)]


def graph_facts(graph: NxGraph) -> dict[str, int]:
    degrees = [len(adjacent) for _, adjacent in graph.adjacency()]
    return {"nodes": len(graph), "edges": sum(degrees) // 2, "max_degree": max(degrees, default=0)}
