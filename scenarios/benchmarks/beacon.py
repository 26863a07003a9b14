"""The tables of docs/beacon.md: how soon mis-beacon is valid, repairs itself, and what it costs.

    python scenarios/benchmarks/beacon.py grenoble.k7.gz

Without the k7 file, its rows are left out. ``--quick`` is a trial.
"""

import argparse
from statistics import fmean, stdev

import networkx as nx

import sleepradio as sr

STARTS = 300
LATE = sr.LateStart(share=1, rounds=range(STARTS))


def settling(protocol):
    """The rounds that a network is given before it counts as steady."""
    return 2000 + 4 * protocol.period**2


def start_and_repair(graph, protocol, loss, **options):
    """Start the nodes one by one, and once they are steady let a fifth of them crash."""
    crash = settling(protocol)
    faults = [LATE, *loss, sr.Crash(share=0.2, rounds=range(crash, crash + 1))]
    result = sr.run(graph, protocol, faults=faults, **options)
    spells = sr.timeline(graph, result).spells

    def first_valid(since):
        return min(max(spell.start, since) for spell in spells if spell.stop > since)

    return {
        "until valid": first_valid(STARTS),
        "to repair": first_valid(crash) - crash,
        "valid at the end %": 100 * sr.check_mis(graph, result).valid,
    }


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
        for measure in runs[0]:
            values = [run[measure] for run in runs]
            error = stdev(values) / len(values) ** 0.5
            cells.append(f"{measure} {fmean(values):,.2f} ± {error:,.2f}")
    print(*cells, sep=" | ", flush=True)


def row(title, topology, args, period=32, loss=0.0, propagation="graph", **loading):
    def runs(experiment, count, *more):
        return [
            experiment(
                sr.load_topology(topology, seed=seed, **loading),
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


def airs(args):
    rows = [("unit disk", args.disks, {}), ("SINR", args.disks, {"propagation": "sinr"})]
    if args.links:
        rows.append(("links", args.links, {"propagation": "links", "threshold": 0.9}))
    for name, topology, options in rows:
        for loss in [0.3] if args.quick else [0, 0.1, 0.3]:
            row(f"{name}, loss {loss:.0%}", topology, args, loss=loss, **options)


def periods(args):
    for period in [16] if args.quick else [8, 16, 64, 128]:
        row(f"period {period}", args.disks, args, period=period)


def meeting(size, round):
    """Nodes that are alone, and so all members, until that round makes them a clique."""
    links = nx.complete_graph(size)
    nx.set_edge_attributes(links, [range(round, 2**63 - 1)], "up")
    return nx.complete_graph(size), sr.Links(links)


def hard_cases(args):
    """Crowds and one-way cycles, with the rule against each and without it."""
    never, start, end = 10**9, 1000, 3000 if args.quick else 41_000

    def settles(graph, air, seed, **constants):
        protocol = sr.protocols.MisBeacon(**constants)
        options = {"until": "done", "max_rounds": end, "scheduler": "direct"}
        result = sr.run(graph, protocol, propagation=air, seed=seed, **options)
        last = max(node.history[-1][0] for node in result.nodes.values())
        return last if sr.check_mis(graph, result) and last < end - 4000 else None

    def report(title, graph, air, since, **constants):
        seeds = range(args.first_seed, args.first_seed + args.hard_runs)
        ends = [settles(graph, air, seed, **constants) for seed in seeds]
        times = [last - since for last in ends if last is not None]
        mean = f", after a mean of {fmean(times):,.0f} rounds" if times else ""
        print(f"{title} {constants or ''}: {len(times)} of {len(ends)} settled{mean}", flush=True)

    for size in [3] if args.quick else [3, 5]:
        air = sr.Links(nx.cycle_graph(size, nx.DiGraph))
        for constants in ({}, {"stubborn_after": never}):
            report(f"one-way cycle of {size}", nx.empty_graph(size), air, 0, **constants)
    crowds = [(64, {}), (128, {}), (128, {"crowd": never}), (256, {})]
    for size, constants in [(8, {})] if args.quick else crowds:
        report(f"{size} members meet", *meeting(size, start), start, **constants)


def main():
    tables = {"airs": airs, "periods": periods, "hard": hard_cases}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("links", nargs="?", help="a k7 file of measured links")
    parser.add_argument("--only", choices=tables, help="print one table")
    parser.add_argument("--runs", type=int, default=10, help="of starts and repairs, in each row")
    parser.add_argument("--quiet-runs", type=int, default=3, help="of 100,000 quiet rounds")
    parser.add_argument("--hard-runs", type=int, default=5, help="of each hard case")
    parser.add_argument("--first-seed", type=int, default=1_000_000)
    parser.add_argument("--quick", action="store_true", help="small networks and two runs")
    args = parser.parse_args()
    args.disks = "udg:n=20,degree=6" if args.quick else "udg:n=256,degree=10"
    if args.quick:
        args.runs = args.quiet_runs = args.hard_runs = 2
    if min(args.runs, args.quiet_runs) < 2:
        parser.error("a standard error needs at least two runs")
    for name, table in tables.items():
        if args.only in (None, name):
            table(args)


if __name__ == "__main__":
    main()
