"""Links whose pdr or rssi is a dict of rounds."""

import pickle
import random

import networkx as nx
import numpy as np
import pytest

import sleepradio as sr


def star(*links, **options):
    """Node 0 hears nodes 1, 2, ... over these links."""
    edges = [(sender, 0, link) for sender, link in enumerate(links, 1)]
    return nx.empty_graph(len(links) + 1), sr.Links(nx.DiGraph(edges), **options)


def play(graph, air, rounds, plain=False, first=0, sends=None, **options):
    """Node 0 gives what it hears by round, while the others send their labels."""

    async def protocol(node, channel):
        await channel.tune(range(node.frequencies))
        await channel.sleep(first)
        mine = (sends or {}).get(node.input, range(rounds))
        heard = {}
        if plain:
            for at in range(rounds):
                if not node.input:
                    heard[at] = await channel.listen()
                else:
                    await (channel.transmit(node.input) if at in mine else channel.sleep(1))
        elif node.input:
            await channel.window(rounds, transmit=mine, message=node.input)
        else:
            heard = await channel.window(rounds, listen=range(rounds))
        return {at: (signal.message, signal.strength) for at, signal in heard.items() if signal}

    inputs = {label: label for label in graph}
    return sr.run(graph, protocol, inputs=inputs, propagation=air, scheduler="direct", **options)


@pytest.mark.parametrize("plain", [False, True])
def test_a_value_holds_until_the_next_and_the_first_also_before(plain):
    link = {"pdr": {6: 1, 2: 1, 4: 0}, "rssi": {np.int64(1): -60, 7: -70}}
    heard = play(*star(link, lost="silence"), 8, plain).nodes[0].output
    assert heard == {**dict.fromkeys([0, 1, 2, 3, 6], (1, -60)), 7: (1, -70)}


@pytest.mark.parametrize("concurrent", [False, True])
def test_capture_goes_by_the_strengths_of_each_round(concurrent):
    graph, air = star({"rssi": {0: -50, 2: -60, 3: -70}}, {"rssi": -60}, capture_db=3)
    heard = play(graph, air, 4, concurrent=concurrent).nodes[0].output
    assert [heard[at][0] for at in range(4)] == [1, 1, None, 2]


@pytest.mark.parametrize("lost", ["noise", "silence"])
def test_a_window_equals_its_plain_loop(lost):
    rng = random.Random(1)

    def changing(values):
        return {at: rng.choices(values, k=2) for at in rng.sample(range(70), rng.randint(1, 20))}

    for seed in range(15):
        links = [{"pdr": changing([0, 0.5, 1]), "rssi": changing([-50, -60, None])} for _ in "abc"]
        links[0]["up"] = [range(10, 40)]
        sends = {v: sorted(rng.sample(range(60), 25)) for v in (1, 2, 3)}
        graph, air = star(*links, lost=lost, capture_db=3)
        options = {"first": 5, "sends": sends, "frequencies": 2, "seed": seed}
        fast, plain = (play(graph, air, 60, plain, **options) for plain in (False, True))
        assert fast.nodes[0].output == plain.nodes[0].output


def test_a_change_after_a_trillion_rounds_is_reached_at_once():
    graph, air = star({"pdr": {0: 0, 10**12: 1}}, lost="silence")
    assert list(play(graph, air, 4, first=10**12 - 2).nodes[0].output) == [2, 3]


def test_a_link_that_works_only_after_the_run_is_not_decodable():
    result = play(*star({"pdr": {0: 0, 3: 1}}, {"pdr": {0: 0, 100: 1}}), 10)
    assert result.decodable(0) == pickle.loads(pickle.dumps(result)).decodable(0) == {1}


def test_a_trace_gives_the_dicts_back(tmp_path):
    link = {"pdr": {0: 1, 3: 0.5}, "rssi": -60}
    play(*star(link), 5, trace=tmp_path / "run.trace")
    with sr.Trace(tmp_path / "run.trace") as trace:
        assert dict(trace.graph().graph["links"]["1"]["0"]) == link


def test_a_sweep_tells_dicts_apart_by_their_values_and_not_their_order():
    def needs(pdr):
        graph, air = star({"pdr": pdr})
        return repr(air.needs(graph))

    assert needs({0: 1, 5: 0.5}) == needs({np.int64(5): 0.5, 0: 1})
    assert needs({0: 1, 5: 0.5}) not in (needs({0: 1, 6: 0.5}), needs({0: 1, 5: 0.4}))


@pytest.mark.parametrize(
    ("pdr", "error"),
    [
        *(({round: 1}, "whole numbers") for round in (0.5, "3", -1, True, None)),
        ({}, "empty dict"),
        ({0: 1, 9: 2}, "from 0 to 1, not 2"),
        ({0: (0.5, float("nan"))}, "from 0 to 1, not nan"),
    ],
)
def test_a_bad_dict_is_refused_with_its_link(pdr, error):
    with pytest.raises(sr.OptionError, match=f"the link from 1 to 0: .*{error}"):
        play(*star({"pdr": pdr}), 1)


@pytest.mark.parametrize("pdr", [[0.2, 0.8], {0: 1, 5: [0.2, 0.8]}])
def test_only_a_run_that_averages_channels_says_so(pdr):
    with pytest.warns(sr.PropagationWarning, match="averages .* --channel .* --frequencies 2"):
        result = play(*star({"pdr": pdr}), 1)
    assert "averages" in result.notes[-1]
    assert not play(*star({"pdr": pdr}), 1, frequencies=2).notes
    assert not play(*star({"pdr": [0.5, 0.5]}), 1).notes
