"""The tables of docs/evidence/beacon.md: mis-beacon's start-up, its repairs, and its cost.

    python scenarios/benchmarks/beacon.py grenoble.k7.gz

Without the k7 file, its rows are left out. ``--quick`` is a trial.
"""

import argparse
from statistics import fmean, stdev

import networkx as nx

import sleepradio as sr

NEVER = 10**9
STARTS = 300
LATE = sr.LateStart(share=1, rounds=range(STARTS))


def settling(protocol):
    """The rounds that a network is given before it counts as steady."""
    return 2000 + 2 * protocol.period**2


def start_and_repair(graph, protocol, loss, **options):
    """Start the nodes one by one, and once they are steady let a fifth of them crash."""
    crash = settling(protocol)
    faults = [LATE, *loss, sr.Crash(share=0.2, rounds=range(crash, crash + 1))]
    for end in ({"until": "done", "max_rounds": crash + 50 * protocol.period}, {}):
        line = sr.timeline(graph, sr.run(graph, protocol, faults=faults, **end, **options))
        if line.settled_at is not None:  # most repairs need only the shorter run
            break
    else:
        raise SystemExit(f"not repaired, with {options}")

    def first_valid(since):
        return min(max(spell.start, since) for spell in line.spells if spell.stop > since)

    return {"until valid": first_valid(STARTS), "to repair": first_valid(crash) - crash}


def quiet(graph, protocol, loss, rounds, **options):
    """What the steady rounds add to a run that stops before them."""
    steady = settling(protocol)
    before, after = (
        sr.run(graph, protocol, faults=[LATE, *loss], until="done", max_rounds=end, **options).nodes
        for end in (steady, steady + rounds)
    )
    duty = [100 * (after[v].awake - before[v].awake) / rounds for v in graph]
    return {
        "mean duty %": fmean(duty),
        "busiest %": max(duty),
        "changes": sum(round > steady for v in graph for round, _ in after[v].history),
    }


def show(title, *experiments):
    """Print each measure's mean and standard error."""
    cells = [title]
    for runs in experiments:
        for measure in runs[0] if runs else ():
            values = [run[measure] for run in runs]
            error = f" ± {stdev(values) / len(values) ** 0.5:,.2f}" if values[1:] else ""
            cells.append(f"{measure} {fmean(values):,.2f}{error}")
    print(*cells, sep=" | ", flush=True)


def row(title, topology, args, period=32, loss=0.0, propagation="graph", **loading):
    from_file = sr.load_topology(topology, **loading) if loading else None

    def runs(experiment, count, *more):
        return [
            experiment(
                from_file or sr.load_topology(topology, seed=seed),
                sr.protocols.MisBeacon(period=period),
                [sr.Loss(loss)] if loss else [],
                *more,
                seed=seed,
                propagation=propagation,
                scheduler="direct",
            )
            for seed in range(args.first_seed, args.first_seed + count)
        ]

    rounds = 1000 if args.quick else 100_000
    show(title, runs(start_and_repair, args.runs), runs(quiet, args.quiet_runs, rounds))


def losses(name, topology, args, **options):
    for loss in [0.3] if args.quick else [0, 0.1, 0.3]:
        row(f"{name}, loss {loss:.0%}", topology, args, loss=loss, **options)


def disks(args):
    losses("unit disks", args.disks, args)


def links(args):
    if args.links:
        losses("links", args.links, args, propagation="links", threshold=0.9)


def sinr(args):
    losses("SINR", args.disks, args, propagation="sinr")


def periods(args):
    for period in [16] if args.quick else [16, 32, 64, 128]:
        row(f"period {period}", args.small_disks, args, period=period)


def settling_times(title, graph, air, args, since, rounds, **constants):
    """A run has settled if it ends valid, with no change in the last fifth of its rounds."""
    protocol, times = sr.protocols.MisBeacon(**constants), []
    end = since + (1000 if args.quick else rounds)
    for seed in range(args.first_seed, args.first_seed + args.hard_runs):
        options = {"until": "done", "max_rounds": end, "scheduler": "direct"}
        result = sr.run(graph, protocol, propagation=air, seed=seed, **options)
        last = max(node.history[-1][0] for node in result.nodes.values())
        if sr.check_mis(graph, result) and last < 0.8 * end:
            times.append(last - since)
    mean = f", after a mean of {fmean(times):,.0f} rounds" if times else ""
    print(f"{title} {constants or ''}: {len(times)} of {args.hard_runs} settled{mean}", flush=True)


def cycles(args):
    for size in (3, 5):
        graph, air = nx.empty_graph(size), sr.Links(nx.cycle_graph(size, nx.DiGraph))
        for constants in ({}, {"stubborn_after": NEVER}):
            settling_times(f"one-way cycle of {size}", graph, air, args, 0, 100_000, **constants)


def crowds(args):
    """Nodes are alone, and so all members, until they suddenly form a clique."""
    cases = [(128, {}), (128, {"crowd": NEVER}), (256, {})]
    for size, constants in [(8, {})] if args.quick else cases:
        graph, meeting = nx.complete_graph(size), 600
        edges = nx.complete_graph(size)
        nx.set_edge_attributes(edges, [range(meeting, 2**63 - 1)], "up")
        air = sr.Links(edges)
        settling_times(f"{size} members meet", graph, air, args, meeting, 10_000, **constants)


def main():
    tables = {table.__name__: table for table in (disks, links, sinr, periods, cycles, crowds)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("links", nargs="?", help="a k7 file of measured links")
    parser.add_argument("--only", choices=tables, help="print one table")
    parser.add_argument("--runs", type=int, default=20, help="of starts and repairs, in each row")
    parser.add_argument("--quiet-runs", type=int, default=2, help="of 100,000 quiet rounds")
    parser.add_argument("--hard-runs", type=int, default=5, help="of each hard case")
    parser.add_argument("--first-seed", type=int, default=1_000_000)
    parser.add_argument("--quick", action="store_true", help="small networks and two runs")
    args = parser.parse_args()
    args.disks, args.small_disks = "udg:n=256,degree=10", "udg:n=64,degree=10"
    if args.quick:
        args.disks = args.small_disks = "udg:n=12,degree=4"
        args.runs = args.quiet_runs = args.hard_runs = 2
    for name, table in tables.items():
        if args.only in (None, name):
            table(args)


if __name__ == "__main__":
    main()
