"""Algorithm 2 beside our own protocols, like for like: the same graphs, seeds and stopping point.

Algorithm 2's members keep announcing long after everyone has decided, so it has two energy figures.
This takes a few minutes, and resumes if it is stopped. `--quick` is a trial.
"""

import sys

import sleepradio as sr

NODES, SEEDS = (32, 2) if "--quick" in sys.argv else (1024, 100)
TIGHT = {
    "mis-rollcall": sr.protocols.MisRollcall(),
    "mis-lean": sr.protocols.MisLean(),
    "mis-no-cd-backoff, tight": sr.protocols.MisNoCDBackoff.preset("tight"),
    "mis-no-cd, tight": sr.protocols.MisNoCD.preset("tight"),
}
PAPER = {"mis-no-cd, paper": sr.protocols.MisNoCD()}

if __name__ == "__main__":
    # One hub is enough to raise the bound Δ that every node has to allow for.
    hub = sr.load_topology(f"regular:n={NODES - 1},degree=20", seed=0)
    hub.add_edges_from([(NODES - 1, node) for node in hub])

    for title, topology, until, protocols in [
        ("Unit-disk, to the last decision", f"udg:n={NODES},degree=10", "decided", TIGHT | PAPER),
        ("Hub, to the last decision", hub, "decided", TIGHT | PAPER),
        ("Hub, to the end", hub, "done", TIGHT),
    ]:
        results = sr.sweep(
            protocols,
            topology,
            until=until,
            seeds=SEEDS,
            first_seed=1_000_000,
            store="algorithm_2.sqlite",
        )
        print(f"{title:<34}{'max energy':>12}{'95% interval':>20}{'failed':>10}")
        for group in results.summary():
            energy, failed = group.energy_max, f"{group.invalid + group.errors}/{group.runs}"
            spread = f"{energy.low:,.0f} to {energy.high:,.0f}"
            print(f"  {group.protocol:<32}{energy.value:>12,.0f}{spread:>20}{failed:>10}")
