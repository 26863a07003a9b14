"""Each MIS protocol's failure rate and energy on ideal graphs, on measured links and under SINR.

    python scenarios/real_air.py grenoble.k7.gz --threshold 0.9 --channels 11 26 \\
        --positions mote_locs.txt --radius 10.1

With ``--channels`` it also runs on each channel alone, and on each at single times. Without the
files it uses random unit-disk graphs, with links that fade as in ``sr.Disk``. It takes some
minutes, and resumes from real_air.sqlite if it is stopped. ``--quick`` is a trial.
"""

import argparse
import warnings
from statistics import fmean

import sleepradio as sr

# mis-budget works only on the lower bound's graph, and mis-beacon never returns.
LEFT_OUT = ("mis-budget", "mis-beacon")
PROTOCOLS = [p for p in sr.protocols.names() if p.startswith("mis-") and p not in LEFT_OUT]


def strays(graph, result):
    """The share of nodes with no member beside them in the graph. The check lets them pass if
    they can decode one at all, however weak that link is."""
    members = {label for label, node in result.nodes.items() if node.output is True}
    return {"strays": sum(members.isdisjoint({v, *graph[v]}) for v in graph) / len(graph)}


def compare(topology, propagation, **options):
    """Print one table for the ideal graph, and one for that propagation."""
    groups = sr.sweep(
        topologies=topology,
        propagation=["graph", propagation],
        constants="tight",
        check=sr.Problem(check=sr.check_mis, metrics=strays),
        store="real_air.sqlite",
        **options,
    ).summary()
    for air in dict.fromkeys(group.propagation for group in groups):
        print(f"\n{topology}, propagation {air}")
        print(f"{'':<20}{'failed':<8}{'failure rate':<28}{'max energy':<26}strays")
        for group in (group for group in groups if group.propagation == air):
            print(
                f"{group.protocol:<20}{group.invalid + group.errors:<8}"
                f"{f'{group.failure_rate:.1%}':<28}{f'{group.energy_max:,.0f}':<26}"
                f"{group.metrics['strays']:.1%}"
            )


def at_round(replayed, now):
    """A copy of a replayed network whose links stay as they are in that round."""
    graph = replayed.copy()
    graph.graph["links"] = links = replayed.graph["links"].copy()
    for _, _, link in links.edges(data=True):
        for name, values in link.items():
            link[name] = values[max(round for round in values if round <= now)]
    return graph


def single_channels(file, threshold, channels, times):
    """Two lists of networks, with ``times`` for each channel: its means, and its single times."""
    means, moments = [], []
    for channel in channels:
        with warnings.catch_warnings(action="ignore", category=sr.TopologyWarning):
            means += [sr.load_topology(file, threshold=threshold, channel=channel)] * times
            replayed = sr.load_topology(file, threshold=threshold, channel=channel, round_seconds=1)
        step = replayed.graph["replay"]["rounds"] / times
        moments += [at_round(replayed, int((k + 0.5) * step)) for k in range(times)]
    return means, moments


def compare_channels(file, threshold, channels, protocols, seeds):
    """Print a table for single channels, and one for single times. Each run has its own seed.

    A run is checked twice: in its channel's own graph, and in that of the mean of all channels.
    """
    with warnings.catch_warnings(action="ignore", category=sr.TopologyWarning):
        mean_graph = sr.load_topology(file, threshold=threshold)
    both = single_channels(file, threshold, channels, -(-seeds // len(channels)))
    for title, graphs in zip(("single channels", "and at single times"), both, strict=True):
        print(f"\n{file}, {title}, {len(graphs)} runs each")
        print(f"{'':<20}{'failed':<8}{'in the mean graph':<19}{'max energy':<12}strays")
        for name in protocols:
            protocol = sr.protocols.get(name, constants="tight")
            failed, failed_in_mean, energies, shares = 0, 0, [], []
            for seed, graph in enumerate(graphs):
                result = sr.run(graph, protocol, seed=seed, propagation="links", scheduler="direct")
                failed += not sr.check_mis(graph, result).valid
                failed_in_mean += not sr.check_mis(mean_graph, result).valid
                energies.append(max(node.awake for node in result.nodes.values()))
                shares.append(strays(graph, result)["strays"])
            print(
                f"{name:<20}{failed:<8}{failed_in_mean:<19}"
                f"{fmean(energies):<12,.0f}{fmean(shares):.1%}"
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("links", nargs="?", help="a file of measured links")
    parser.add_argument("--threshold", type=float, help="the least quality of its edges")
    parser.add_argument("--channels", type=int, nargs=2, help="its first and its last channel")
    parser.add_argument("--positions", help="a file of positions, for SINR")
    parser.add_argument("--radius", type=float, help="the longest of its edges")
    parser.add_argument("--seeds", type=int, default=300, help="default: %(default)s")
    parser.add_argument("--jobs", type=int, help="processes, by default one a core")
    parser.add_argument("--quick", action="store_true", help="two protocols and three seeds")
    args = parser.parse_args()
    runs = {"protocols": PROTOCOLS, "seeds": args.seeds, "jobs": args.jobs}
    if args.quick:
        runs = {"protocols": ["mis-cd", "mis-lean"], "seeds": 3, "jobs": 0}

    print(f"Tight constants, {runs['seeds']} runs each, 95% intervals")
    generated = "udg:n=50,degree=8"
    air = "links" if args.links else "disk:interference=2,edge_pdr=0.5"
    try:
        compare(args.links or generated, air, threshold=args.threshold, **runs)
        if args.links and args.channels:
            channels = range(min(args.channels), max(args.channels) + 1)
            compare_channels(args.links, args.threshold, channels, runs["protocols"], runs["seeds"])
        compare(args.positions or generated, "sinr", radius=args.radius, **runs)
    except (sr.TopologyError, sr.OptionError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
