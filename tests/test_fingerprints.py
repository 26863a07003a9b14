"""The same seed gives the same numbers in every release.

Each digest in fingerprints.json was computed by the first release that could run its case: 0.1,
and 0.2 for real air, waiting, duplex, hopping and movement. A digest may change only with a
corrected wrong result, which docs/upgrading.md then lists. `python tests/test_fingerprints.py`
prints the digests of whichever sleepradio is imported.
"""

import json
from functools import partial
from hashlib import sha256
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import networkx as nx
import pytest

import sleepradio as sr

PINNED = Path(__file__).with_name("fingerprints.json")
SEEDS = (0, 1, 2)
PROTOCOLS = """
    mis-cd mis-no-cd mis-lean mis-davies mis-unknown-degree mis-cd-naive mis-no-cd-naive
    mis-no-cd-backoff mis-budget broadcast cluster
"""
GENERATORS = """
    udg:n=40 udg:n=40,radius=0.3 udg:n=2500 gnp:n=40 gnp:n=40,p=0.3 path:n=9 cycle:n=9 star:n=40
    clique:n=9 grid:n=14 tree:n=40 tree:n=40,children=3 regular:n=40 barabasi-albert:n=40
    bipartite:n=11 lower-bound:n=18
"""
CONDITIONS = {
    "plain": {},
    "cd": {"model": "cd"},
    "no-cd": {"model": "no-cd"},
    "beep": {"model": "beep"},
    "loss": {"faults": ["loss:p=0.2"]},
    "jam": {"faults": ["jam:share=0.3,p=0.1", "jam:nodes=1+2,rounds=5:60"], "model": "cd"},
    "deaths": {"faults": ["battery:awake=30", "crash:share=0.3,rounds=0:40"]},
    "late": {"faults": ["late:share=0.5,rounds=0:50"], "max_rounds": 3000},
    "bounds": {"n": 20, "max_degree": 16, "until": "decided"},
}
PROPAGATIONS = """
    graph links links:lost=silence links:capture_db=3 disk disk:interference=1.5,edge_pdr=0.5
    disk:edge_pdr=0.5,lost=silence sinr sinr:alpha=4,beta=1.5,reach=1,sense=2
"""
AIR_CONDITIONS = {
    **{name: CONDITIONS[name] for name in ("cd", "no-cd", "beep", "loss", "jam", "deaths", "late")},
    "duplex": {"duplex": True},
    "duplex beep loss": {"duplex": True, "model": "beep", "faults": ["loss:p=0.2"]},
    "hopping": {"frequencies": 3},
    "hopping duplex jam": {"frequencies": 3, "duplex": True, "faults": ["jam:frequencies=1,p=0.5"]},
}
WAYPOINTS = """
    waypoint:n=10,radius=0.3,speed=0.02,rounds=80 waypoint:n=10,speed=0.05,pause=7,rounds=80
"""
MOVING_FILES = {
    "ns2": """
        $node_(0) set X_ 0; $node_(0) set Y_ 0; $node_(1) set X_ -30; $node_(1) set Y_ 2
        $node_(2) set X_ 4; $node_(2) set Y_ 25
        $ns_ at 1.5 "$node_(1) setdest 30 -3 2.5"
        $ns_ at 3 "$node_(2) setdest -2 -20 1.7"
        $ns_ at 20 "$node_(1) set X_ 1"
    """,
    "bonnmotion": "0 0 0\n0 -30 2 24 30 -3\n0 4 25 3 4 25 30 -2 -20",
    "cooja-positions": "0 0 0 0\n1 0 -30 2\n2 0 4 25\n1 6.2 -5 1\n2 11 1 6\n1 23 30 0",
    "one": "2.2 CONN 0 1 up\n7 CONN 1 2 up\n15.1 CONN 0 1 down\n19 CONN 0 2 up\n25 CONN 1 2 down",
    "contacts": "20 0 1\n40 1 2\n60 0 1\n60 0 2",
}
FIELDS = "output transmits listens started_at decided_at finished_at died_at died_of"


def outcome(graph, protocol, seed, scheduler, **options):
    problem = "broadcast" if protocol is relay else getattr(protocol, "problem", None)
    inputs = {"broadcast": {0: 7}, "cluster": {v: v for v in graph}}.get(problem)
    result = sr.run(graph, protocol, seed=seed, inputs=inputs, scheduler=scheduler, **options)
    nodes = [[getattr(result.nodes[v], name) for name in FIELDS.split()] for v in sorted(graph)]
    return result.rounds, result.stopped, nodes


def of_protocol(name, constants, options, size, seed, scheduler):
    graph = sr.load_topology(f"udg:n={size},degree=4", seed=seed)
    return outcome(graph, sr.protocols.get(name, constants), seed, scheduler, **options)


def of_generator(spec, seed, scheduler):
    graph = sr.load_topology(spec, seed=seed)
    places = [[round(x, 9) for x in pos or ()] for _, pos in sorted(graph.nodes(data="pos"))]
    run = outcome(graph, sr.protocols.get("mis-cd"), seed, scheduler, max_rounds=60)
    return sorted(map(sorted, graph.edges)), places, run


def heard(signal):
    if signal is None:
        return None
    strength = None if signal.strength is None else round(signal.strength, 6)
    return str(signal.kind), signal.message, strength


async def every_call(node, channel):
    """Makes the channel's calls at random. Its output is all that it heard, and when."""
    log = []

    def offsets(length):
        return {offset for offset in range(length) if node.rng.random() < 0.25}

    for message in range(1, 15):
        sends = offsets(8)
        if node.frequencies > 1 and message % 4 == 1:
            await channel.tune(
                [node.rng.randrange(node.frequencies) for _ in range(message % 3 + 1)]
            )
        match node.rng.randrange(6):
            case 0:
                log.append(heard(await channel.transmit(message)))
            case 1:
                log.append(heard(await channel.listen()))
            case 2:
                await channel.sleep(node.rng.randrange(4))
            case 3:
                listens = set(range(8)) - sends
                signals = await channel.window(8, sends, listens, message, message % 2 == 0)
                log.append([(offset, heard(signal)) for offset, signal in signals.items()])
            case 4:
                log.append(heard(await channel.receive(12)))
            case 5:
                listens = offsets(12) - sends
                signal = await channel.receive(12, transmit=sends, listen=listens, message=message)
                log.append(heard(signal))
        log.append(node.round)
    return log


async def relay(node, channel):
    """Waits without a timeout, so that a run ends as quiet if the message gets lost."""
    signal = None if node.input else await channel.receive()
    await channel.window(6, transmit=[node.rng.randrange(6)], message=7)
    return heard(signal)


def with_measured_links(graph, seed, frequencies):
    """Gives each direction of each edge a ratio and a strength on each frequency."""
    draw = Random(seed).random
    links = graph.graph["links"] = nx.DiGraph()
    links.add_nodes_from(sorted(graph))
    for sender, listener in sorted(graph.to_directed().edges):
        pdr = [min(1, 0.3 + draw()) for _ in range(frequencies)]
        rssi = [-90 + int(30 * draw()) for _ in range(frequencies)]
        links.add_edge(sender, listener, pdr=pdr, rssi=rssi)
    return graph


def in_air(propagation, protocol, options, seed, scheduler):
    graph = sr.load_topology("udg:n=10,degree=4", seed=seed)
    if propagation.startswith("links"):
        graph = with_measured_links(graph, seed, options.get("frequencies", 1))
    return outcome(graph, protocol, seed, scheduler, propagation=propagation, **options)


def in_motion(graph, seed, scheduler):
    links = graph.graph["links"].edges(data="up")
    contacts = sorted((u, v, [(span.start, span.stop) for span in up]) for u, v, up in links)
    runs = [
        outcome(graph, protocol, seed, scheduler, propagation="links", **options)
        for protocol, options in [(every_call, {}), (every_call, CONDITIONS["loss"]), (relay, {})]
    ]
    return contacts, runs


def of_waypoints(spec, seed, scheduler):
    return in_motion(sr.load_topology(spec, seed=seed), seed, scheduler)


def of_moving_file(format, seed, scheduler):
    radius = None if format in ("one", "contacts") else 10
    with TemporaryDirectory() as folder:
        file = Path(folder, "moving.txt")
        file.write_text(MOVING_FILES[format], encoding="utf-8")
        graph = sr.load_topology(file, format=format, radius=radius, round_seconds=0.5)
    return in_motion(graph, seed, scheduler)


CASES = {spec: partial(of_generator, spec) for spec in GENERATORS.split()}
for name in PROTOCOLS.split():
    CASES[f"{name} paper"] = partial(of_protocol, name, "paper", {"n": 8}, 6)
    for condition, options in CONDITIONS.items():
        CASES[f"{name} {condition}"] = partial(of_protocol, name, "tight", options, 12)
for air in PROPAGATIONS.split():
    for condition, options in AIR_CONDITIONS.items():
        CASES[f"{air} {condition}"] = partial(in_air, air, every_call, options)
    CASES[f"{air} relay"] = partial(in_air, air, relay, {"model": "no-cd"})
    for name in ("mis-cd", "mis-lean"):
        CASES[f"{air} {name}"] = partial(in_air, air, sr.protocols.get(name, "tight"), {})
CASES |= {spec: partial(of_waypoints, spec) for spec in WAYPOINTS.split()}
CASES |= {f"moving {format}": partial(of_moving_file, format) for format in MOVING_FILES}


def digest(case):
    runs = [CASES[case](seed, "direct" if seed else "trio") for seed in SEEDS]
    return sha256(json.dumps(runs).encode()).hexdigest()[:16]


@pytest.mark.parametrize("case", CASES)
def test_a_seed_gives_the_numbers_that_it_gave_when_released(case):
    assert digest(case) == json.loads(PINNED.read_text(encoding="utf-8"))[case]


if __name__ == "__main__":
    print(json.dumps({case: digest(case) for case in CASES}, indent=0))
