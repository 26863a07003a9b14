"""Time a flood whose nodes wait in `receive`, beside SimPy with its waiting nodes parked on events.

A node waits for the message, and then sends it in one random slot of each of 40 frames of 16.
Needs `pip install simpy`. It takes about seven minutes; `--quick` is a trial.
"""

import sys
from collections.abc import Collection
from functools import partial
from random import Random

import networkx as nx
import simpy
from timing import QUICK, medians

import sleepradio as sr

FRAMES, SLOTS = 40, 16


def slots_of(rng: Random) -> list[int]:
    return [start + rng.getrandbits(4) for start in range(0, FRAMES * SLOTS, SLOTS)]


async def flood(node: sr.Node, channel: sr.Channel) -> None:
    if node.input is None:
        await channel.receive()
    node.decide(node.round)
    await channel.window(FRAMES * SLOTS, transmit=slots_of(node.rng))


def ours(graph: nx.Graph, scheduler: str) -> sr.Result:
    return sr.run(graph, flood, model="no-cd", inputs={0: 1}, scheduler=scheduler)


def in_simpy(graph: nx.Graph, skipping: bool = False) -> dict[int, int]:
    """One event for each transmission, and one for each round in which a waiting node is reached.
    With ``skipping``, a sender stops once no neighbour waits, as if it knew.
    Returns the round in which each node had the message."""
    env = simpy.Environment()
    parked = {label: env.event() for label in graph if label}
    reached: dict[int, bool] = {}  # by just one sender?
    informed = {}

    def deliver(_: simpy.Event) -> None:
        for label, alone in reached.items():
            if alone:
                parked.pop(label).succeed()
        reached.clear()

    def node(me: int, neighbours: Collection[int]):
        if me:
            yield parked[me]
            yield env.timeout(0.5)
        informed[me], clock = round(env.now), 0
        for offset in slots_of(Random(f"0:{me}")):
            yield env.timeout(offset - clock)
            clock = offset
            if neighbours and (neighbours := parked.keys() & neighbours):
                if not reached:
                    env.timeout(0.5).callbacks.append(deliver)
                for label in neighbours:
                    reached[label] = label not in reached
            elif skipping:
                return

    for label, adjacent in graph.adjacency():
        env.process(node(label, tuple(adjacent)))
    env.run()
    return informed


def compare(nodes: int, turns: int) -> dict[str, float]:
    graph = sr.load_topology(f"udg:n={nodes},degree=12")
    informed = {v: node.output for v, node in ours(graph, "direct").nodes.items()}
    models = {"SimPy": partial(in_simpy, graph), "skipping": partial(in_simpy, graph, True)}
    if any(
        model() != {v: t for v, t in informed.items() if t is not None} for model in models.values()
    ):
        sys.exit("SimPy's flood differs")
    took = medians(models | {s: partial(ours, graph, s) for s in ("trio", "direct")}, nodes, turns)
    print(f"n = {nodes:,}")
    for name, time in took.items():
        print(f"  {name:<8} {time:7.3f} s  {took['SimPy'] / time:5.2f}× SimPy's speed")
    print(f"  direct has {took['skipping'] / took['direct']:.2f}× the speed of skipping")
    return took


size = 50 if QUICK else 10_000
small, large = compare(size, 7), compare(10 * size, 3)
for name in small:
    print(f"{name}: 10× the nodes take {large[name] / small[name] / 10:.2f}× the time for each")
