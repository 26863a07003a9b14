"""Time and memory of loading topologies, as ratios within one run.

    python scenarios/benchmark_topologies.py            # a small edge list
    python scenarios/benchmark_topologies.py 1000000    # every source, at 10^5 and 10^6 edges
    python scenarios/benchmark_topologies.py 1000000 net.txt udg

Each load runs in a fresh process, one at a time. Memory is the growth of the peak resident size.
"""

import json
import math
import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import networkx as nx

from sleepradio.topology import load_topology


def rows(graph, head, row):
    yield head.format(n=len(graph), m=graph.size())
    yield from (row.format(u + 1, v + 1) for u, v in graph.edges)


def metis(graph):
    yield f"{len(graph)} {graph.size()}\n"
    yield from (" ".join(str(v + 1) for v in graph[u]) + "\n" for u in graph)


WRITERS = {
    "net.txt": lambda graph: rows(graph, "", "{} {}\n"),
    "net.csv": lambda graph: rows(graph, "source,target\n", "{},{}\n"),
    "links.txt": lambda graph: rows(graph, "src dst pdr\n", "{0} {1} 0.9\n{1} {0} 0.8\n"),
    "places.txt": lambda graph: (f"{u} {x} {y}\n" for u, (x, y) in graph.nodes(data="pos")),
    "net.col": lambda graph: rows(graph, "p edge {n} {m}\n", "e {} {}\n"),
    "net.graph": metis,
    "net.graphml": nx.generate_graphml,
    "net.gml": lambda graph: (line + "\n" for line in nx.generate_gml(graph)),
    "net.json": lambda graph: [json.dumps(nx.node_link_data(graph, edges="links"))],
}


def write(path, spec):
    graph = load_topology(spec)
    if path.name == "net.graphml":  # which has no tuples
        for _, attributes in graph.nodes(data=True):
            attributes["x"], attributes["y"] = attributes.pop("pos")
    with path.open("w") as stream:
        stream.writelines(WRITERS[path.name](graph))


def measure(load, source, **options):
    """CPU seconds, and the growth of the peak size in MB."""
    unit = 1e6 if sys.platform == "darwin" else 1e3
    peak, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    load(source, **options)
    seconds = time.process_time() - start
    return seconds, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - peak) / unit


def read_edgelist(path):
    return nx.read_edgelist(path, nodetype=int)


def apart(function, *arguments, **options):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(function, *arguments, **options).result()


def cost(name, edges, folder):
    n = edges // 5
    radius = math.sqrt(10 / (math.pi * n))
    if name not in WRITERS:
        return apart(measure, load_topology, f"{name}:n={n},degree=10")
    apart(write, folder / name, f"udg:n={n},radius={radius}")
    options = {"links.txt": {"threshold": 0.5}, "places.txt": {"radius": radius}}.get(name, {})
    return apart(measure, load_topology, folder / name, **options)


def main(edges="10000", *names):
    edges = int(edges)
    print(f"{'source':12} {edges:>11,} edges   against a tenth of them")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name in names or ([*WRITERS, "udg", "gnp"] if sys.argv[1:] else ["net.txt"]):
            (less_time, less_memory), (seconds, memory) = (
                cost(name, size, folder) for size in (edges // 10, edges)
            )
            print(
                f"{name:12} {seconds:6.2f} s {memory:5.0f} MB   time x{seconds / less_time:.1f}, "
                f"memory x{memory / max(less_memory, 0.1):.1f}"
            )
            if name == "net.txt":
                theirs, _ = apart(measure, read_edgelist, folder / name)
                print(f"  {seconds / theirs:.2f} times the time of networkx.read_edgelist")


if __name__ == "__main__":
    main(*sys.argv[1:])
