"""Measure mis-rollcall beside mis-lean, for the tables of docs/evidence/rollcall.md.

python scenarios/benchmarks/rollcall.py    # in about ten CPU-minutes
python scenarios/benchmarks/rollcall.py --quick
"""

from timing import QUICK

import sleepradio as sr

FIRST_SEED = 1_000_000  # the constants were chosen on lower ones
LARGE, SMALL = (32, 32) if QUICK else (1024, 256)


def measure(title, topology, seeds, **options):
    options |= {"seeds": 2 if QUICK else seeds, "first_seed": FIRST_SEED, "jobs": 0}
    results = sr.sweep(["mis-lean", "mis-rollcall"], topology, **options)
    for name in ("mis-lean", "mis-rollcall"):
        rows = [row for row in results if row.protocol == name]
        most, mean, rounds = (
            sr.mean(getattr(row, column) for row in rows)
            for column in ("energy_max", "energy_mean", "rounds")
        )
        print(
            f"{title:<28} {name:<13} max {most:.0f}, mean {mean.value:.1f}, "
            f"rounds {rounds.value:.0f}, failed {sum(not row.valid for row in rows)}/{len(rows)}",
            flush=True,
        )


hub = sr.load_topology(f"regular:n={LARGE - 1},degree=20", seed=0)
hub.add_edges_from([(LARGE - 1, node) for node in hub])
measure("Unit disk", f"udg:n={LARGE},degree=10", 300)
measure("Hub", hub, 300)
for loss in (0.1, 0.3, 0.5):
    measure(f"Loss of {loss:.0%}", f"udg:n={SMALL},degree=10", 300, faults=[sr.Loss(loss)])
careful = {"parameters": {"confidence": [6]}, "faults": [sr.Loss(0.5)]}
measure("Loss of 50%, confidence=6", f"udg:n={SMALL},degree=10", 300, **careful)
measure("SINR", f"udg:n={SMALL},degree=10", 100, propagation="sinr")
