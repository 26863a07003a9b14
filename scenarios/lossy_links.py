"""Each MIS protocol's failure rate and energy against the share of transmissions that links lose.

It takes a few minutes, and resumes if it is stopped. `--quick` is a trial.
"""

import sys
from itertools import cycle

from matplotlib import style
from matplotlib.figure import Figure

import sleepradio as sr

QUICK = "--quick" in sys.argv
TOPOLOGY, SEEDS = ("udg:n=12,degree=4", 2) if QUICK else ("udg:n=64,degree=10", 100)
RATES = [0, 0.5] if QUICK else [0, 0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
# mis-budget works only on the lower bound's graph, and mis-beacon never returns.
# benchmarks/rollcall.py measures mis-rollcall under loss.
LEFT_OUT = ("mis-budget", "mis-beacon", "mis-rollcall")
PROTOCOLS = {p: p for p in sr.protocols.names() if p.startswith("mis-") and p not in LEFT_OUT}
PROTOCOLS["mis-lean, confidence=6"] = sr.protocols.MisLean(confidence=6)
# The cheapest of them, again on a larger graph.
CHEAPEST = ["mis-lean", "mis-lean, confidence=6", "mis-no-cd-backoff"]
LARGER, MORE_SEEDS = (TOPOLOGY, 2) if QUICK else ("udg:n=256,degree=10", 300)

if __name__ == "__main__":
    groups = sr.sweep(
        PROTOCOLS,
        TOPOLOGY,
        constants="tight",
        vary_faults=[sr.Loss(rate) for rate in RATES],
        seeds=SEEDS,
        store="lossy_links.sqlite",
    ).summary()

    style.use("tableau-colorblind10")
    figure = Figure(figsize=(11, 4.4), layout="constrained")
    failures, energy = figure.subplots(1, 2)
    print(f"{'failed runs at loss':<24}", *(f"{rate:>5}" for rate in RATES))
    for protocol, marker in zip(PROTOCOLS, cycle("os^vD<x+*")):
        own = [group for group in groups if group.protocol == protocol]
        print(f"{protocol:<24}", *(f"{group.invalid + group.errors:>5}" for group in own))
        for axes, points in (
            (failures, [group.failure_rate for group in own]),
            (energy, [group.energy_max for group in own]),
        ):
            (line,) = axes.plot(RATES, [p.value for p in points], marker=marker, label=protocol)
            lows, highs = [p.low for p in points], [p.high for p in points]
            axes.fill_between(RATES, lows, highs, color=line.get_color(), alpha=0.12, linewidth=0)
    failures.set(xlabel="loss rate", ylabel="share of runs without a valid MIS")
    energy.set(xlabel="loss rate", ylabel="max energy (awake rounds)", yscale="log")
    figure.legend(handles=failures.lines, loc="outside right center", frameon=False)
    figure.suptitle(f"{TOPOLOGY}, tight constants, {SEEDS} runs a point, 95% intervals")
    figure.savefig("lossy_links.png", dpi=130)
    print("drew lossy_links.png")

    for rate in (0.5, 0.7):
        print(f"{LARGER} at loss {rate}")
        for group in sr.sweep(
            {protocol: PROTOCOLS[protocol] for protocol in CHEAPEST},
            LARGER,
            constants="tight",
            faults=[sr.Loss(rate)],
            seeds=MORE_SEEDS,
            store="lossy_links.sqlite",
        ).summary():
            spent, failed = group.energy_max, group.invalid + group.errors
            print(
                f"  {group.protocol:<24}max energy {spent.value:>5,.0f} "
                f"± {spent.high - spent.value:<4.0f}failed {failed}/{group.runs}"
            )
