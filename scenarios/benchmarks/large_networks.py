"""SINR and single-hop networks of up to 100,000 nodes.

    python scenarios/benchmarks/large_networks.py OTHER/src    # in about three minutes

OTHER is a checkout of 0.2, whose SINR sums every sender at every listener. Each run has a process
of its own, and the times are CPU times. `--quick` is a trial, of this checkout against itself.
"""

import json
import os
import resource
import subprocess
import sys
from hashlib import sha256
from pathlib import Path
from statistics import median
from time import process_time

import sleepradio as sr

QUICK = "--quick" in sys.argv
ELECTION = f"{Path(__file__).parents[1] / 'leader_election.py'}:elect"


async def aloha(node: sr.Node, channel: sr.Channel) -> list:
    decoded = []
    for round in range(30):
        if node.rng.random() < 0.1:
            await channel.transmit(node.input)
        elif signal := await channel.listen():
            decoded += [(round, signal.message, signal.strength)] if signal.strength else [round]
    return decoded


def sinr(nodes: int) -> dict:
    """The time includes SINR's set-up and its imports, but not the making of the graph."""
    graph = sr.load_topology(f"udg:n={nodes}")
    start = process_time()
    inputs = {label: label for label in graph}
    result = sr.run(graph, aloha, inputs=inputs, propagation="sinr", scheduler="direct")
    seconds = process_time() - start
    heard = sha256()
    for node in result.nodes.values():
        heard.update(repr(node.output).encode())
    return {"seconds": seconds, "heard": heard.hexdigest()}


def election(nodes: int) -> dict:
    """Five seeds, each with its graph and its check. Their lengths are a matter of chance."""
    sr.solve("single-hop:n=2", ELECTION)  # imports would flatter the ratio
    start, rounds = process_time(), 0
    for seed in range(5):
        solution = sr.solve(f"single-hop:n={nodes}", ELECTION, seed=seed, scheduler="direct")
        assert solution.valid
        rounds += solution.result.rounds
        del solution
    return {"seconds": process_time() - start, "rounds": rounds}


def measure(source: object, work: str, nodes: int) -> dict:
    command = [sys.executable, __file__, "--one", work, str(nodes)]
    return json.loads(
        subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(source)})
    )


def compare(here: Path, other: object) -> None:
    small, medium, large = (20, 40, 200) if QUICK else (10_000, 20_000, 100_000)
    new, old = measure(here, "sinr", medium), measure(other, "sinr", medium)
    assert new["heard"] == old["heard"], "the signals differ"
    print(
        f"SINR, {medium:,} nodes: {new['seconds']:.2f} s against {old['seconds']:.2f} s, or "
        f"{old['seconds'] / new['seconds']:.1f}× the speed, with the same signals and strengths"
    )
    if not QUICK:
        run = measure(here, "sinr", large)
        print(f"SINR, {large:,} nodes: {run['seconds']:.1f} s, {run['mib']:,.0f} MiB")
    turns = range(1 if QUICK else 3)
    pairs = [[measure(here, "election", nodes) for nodes in (small, large)] for _ in turns]
    for nodes, runs in zip((small, large), zip(*pairs, strict=True), strict=True):
        print(
            f"Five elections, {nodes:,} nodes: {median(run['seconds'] for run in runs):.2f} s for "
            f"{runs[0]['rounds']} rounds, {max(run['mib'] for run in runs):,.0f} MiB"
        )
    ratio = median(more["seconds"] / fewer["seconds"] for fewer, more in pairs)
    per_round = ratio * pairs[0][0]["rounds"] / pairs[0][1]["rounds"]
    print(f"Ten times the nodes: {ratio:.1f}× the time, and {per_round:.1f}× for each round")


if "--one" in sys.argv:
    figures = {"sinr": sinr, "election": election}[sys.argv[2]](int(sys.argv[3]))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps(figures | {"mib": peak / (2**20 if sys.platform == "darwin" else 2**10)}))
elif len(sys.argv) != 2 or not (QUICK or Path(sys.argv[1], "sleepradio").is_dir()):
    sys.exit(__doc__)
else:
    here = Path(sr.__file__).parents[1]
    compare(here, here if QUICK else sys.argv[1])
