"""When mis-beacon's output is a valid MIS, through late starts, crashes and movement.

    python scenarios/self_repair.py

The nodes start one by one. Later a fifth of them crash, and later still the others all walk to
new places. The picture goes to self_repair.png. ``--quick`` is a trial.
"""

import argparse
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import sleepradio as sr

STARTS, CRASH, WALK = range(300), 3000, range(6000, 8000)


def walking_network(nodes, rng):
    """Each node stands in the unit square, with about ten in range, but for one straight walk."""
    lines = []
    for _ in range(nodes):
        here, there = (f"{rng.random():.4f} {rng.random():.4f}" for _ in range(2))
        lines.append(f"0 {here} {WALK.start} {here} {WALK.stop} {there}\n")
    with TemporaryDirectory() as folder:
        file = Path(folder, "walk.movements")
        file.write_text("".join(lines))
        return sr.load_topology(file, radius=(10 / 3.14 / nodes) ** 0.5, round_seconds=1)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--quick", action="store_true", help="a dozen nodes")
    args = parser.parse_args()

    graph = walking_network(12 if args.quick else 100, Random(args.seed))
    faults = [
        sr.LateStart(share=1, rounds=STARTS),
        sr.Crash(share=0.2, rounds=range(CRASH, CRASH + 1)),
    ]
    options = {"propagation": "links", "scheduler": "direct", "seed": args.seed}
    solution = sr.solve(graph, "mis-beacon", faults=faults, **options)
    print(solution.timeline)

    picture = sr.plot_progress(graph, solution)
    (axes,) = picture.axes
    axes.axvspan(WALK.start, WALK.stop, ymin=0.1, ymax=0.13, color="black", label="walking")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    picture.savefig("self_repair.png")
    print("wrote self_repair.png")


if __name__ == "__main__":
    main()
