"""Adversaries, and the other faults that run users' own code."""

import sys
from functools import partial

import networkx as nx
import numpy as np
import pytest

import sleepradio as sr
from sleepradio.emulator.faults import FaultError
from sleepradio.emulator.specs import parse_fault


async def ends_talk(node, channel):
    await channel.sleep(3)
    if node.input:
        await channel.transmit(node.input)
        return None
    return (await channel.listen()).kind


def play(*faults, graph=None, **options):
    graph = graph or nx.Graph([("z", "b"), ("a", "c")])
    return sr.run(graph, ends_talk, inputs={"z": 1, "a": 2}, faults=faults, **options)


def answering(answer):
    return sr.Adversary(lambda graph, rng: lambda round, senders: answer)


def test_an_adversary_sees_the_senders_of_each_awake_round_in_a_fixed_order(scheduler):
    seen = []

    def strategy(graph, rng):
        return lambda round, senders: seen.append((round, list(senders.items())))

    play(sr.Adversary(strategy), scheduler=scheduler)
    assert seen == [(3, [("a", 2), ("z", 1)])]


@pytest.mark.parametrize(
    ("answer", "jammed"),
    [
        (True, "bc"),
        (np.True_, "bc"),
        (["b"], "b"),
        (iter("c"), "c"),
        (np.array(["c"]), "c"),
        (None, ""),
        (False, ""),
        (set(), ""),
    ],
)
def test_an_adversary_jams_the_listeners_that_it_returns(answer, jammed):
    result = play(answering(answer))
    assert "".join(v for v in "bc" if result.nodes[v].output == "collision") == jammed
    assert result.jammed_rounds == result.to_dict()["jammed_rounds"] == bool(jammed)


def test_a_round_that_two_adversaries_jam_counts_once():
    assert play(answering(["b"]), answering(["c"])).jammed_rounds == 1


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (answering(1), "returned 1 in round 3: return a collection of labels"),
        (answering("b"), "returned 'b' in round 3"),
        (answering([["b"]]), r"returned \[\['b'\]\]"),
        (answering(["q"]), "names node 'q', which is not in the graph"),
        (sr.Adversary(lambda graph, rng: None), "must return a function jam"),
        (sr.Adversary(lambda graph, rng: lambda *_: 1 / 0), "in round 3: ZeroDivisionError"),
        (sr.Adversary(lambda graph, rng: sys.exit(1)), "raised: SystemExit"),
        (sr.Crash(lambda graph: {}), "raised: TypeError"),
        (sr.Crash(lambda graph, rng: graph.add_node(1)), "Frozen graph"),
        (sr.Crash(lambda graph, rng: None), "needs a mapping from labels to rounds, not None"),
        (sr.LateStart(lambda graph, rng: {"q": 1}), "names node 'q'"),
        (sr.Outage(lambda graph, rng: {"a": 5}), "must be a range"),
    ],
)
def test_what_goes_wrong_in_a_faults_code_is_blamed_on_the_fault(fault, cause, scheduler):
    with pytest.raises(FaultError, match=f"the fault {fault.kind}:<lambda> .*{cause}") as caught:
        play(fault, scheduler=scheduler)
    assert (caught.value.__cause__ is not None) == (" raised" in str(caught.value))


def spread(graph, rng, latest=1000):
    return {label: rng.randrange(latest) for label in sorted(graph)}


def test_a_faults_function_draws_from_the_seed():
    def starts(seed):
        return [node.started_at for node in play(sr.LateStart(spread), seed=seed).nodes.values()]

    assert starts(0) == starts(0) != starts(1)


def test_a_functions_settings_tell_its_faults_apart():
    assert str(sr.Crash(partial(spread, latest=5))) == "crash:spread(latest=5)"


@pytest.mark.parametrize(
    ("spec", "field", "value"),
    [
        ("late:{}:times,wake=true", "started_at", 2),
        ("crash:{}:times", "died_at", 2),
        ("outage:{}:ranges", "outages", (range(1, 2),)),
        ("adversary:{}:always", "output", "collision"),
    ],
)
def test_a_spec_may_name_a_function_in_a_file(spec, field, value, tmp_path):
    (file := tmp_path / "mine.py").write_text(
        "times = lambda graph, rng: {'b': 2}\n"
        "ranges = lambda graph, rng: {'b': range(1, 2)}\n"
        "always = lambda graph, rng: lambda round, senders: True\n"
    )
    fault = parse_fault(spec := spec.format(file))
    assert str(fault) == spec
    assert fault.with_function(fault.function, fault.source) == fault
    assert getattr(play(fault).nodes["b"], field) == value
