import json
import os
import random
import subprocess
import sys

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sleepradio as sr

SCRIPT = """
import json, networkx as nx, sleepradio as sr
labels = {"a", "b", "c", frozenset("xyz"), frozenset("pq"), ("t", frozenset("uv"))}
faults = [sr.Loss(0.1), sr.Jammer(labels, p=0.01), sr.LateStart(share=0.5, rounds=range(3))]
protocol = sr.protocols.get("mis-no-cd", "tight")
print(json.dumps(sr.run(nx.complete_graph(labels), protocol, seed=5, faults=faults).to_dict()))
"""


def test_processes_with_different_hash_seeds_agree():
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", SCRIPT], env={**os.environ, "PYTHONHASHSEED": hash_seed}
        )
        for hash_seed in "123"
    }
    (output,) = outputs
    assert json.loads(output)["energy"]["total"] > 0


@settings(max_examples=40)
@given(st.sampled_from(sr.protocols.names()), st.integers(), st.booleans())
def test_neither_node_order_nor_scheduler_changes_a_result(name, seed, faulty):
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(10, 0.3, seed=rng)
    shuffled = nx.empty_graph(rng.sample(list(graph), len(graph)))
    shuffled.add_edges_from(rng.sample(list(graph.edges), len(graph.edges)))
    protocol = sr.protocols.get(name, "tight")
    options = {
        "seed": seed,
        "inputs": {0: 7} if name == "broadcast" else {v: v for v in graph},
        "faults": ["loss:p=0.1", "crash:share=0.2,rounds=0:200"] if faulty else [],
    }
    expected = sr.run(graph, protocol, **options)
    actual = sr.run(shuffled, protocol, scheduler="direct", **options)
    assert actual == expected
    assert json.dumps(actual.to_dict()) == json.dumps(expected.to_dict())


@pytest.mark.parametrize("seed", [0, -3, 2**80])
def test_a_nodes_rng_is_keyed_on_the_seed_and_its_labels_text(seed):
    async def protocol(node, channel):
        return node.rng.random()

    result = sr.run(nx.path_graph([7, "mote"]), protocol, seed=seed)
    for label, node in result.nodes.items():
        assert node.output == random.Random(f"{seed}:{label}").random()
