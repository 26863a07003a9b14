"""Runs on the Grenoble testbed's links, against the file as the csv module reads it."""

import csv
import gzip
from collections import Counter, defaultdict
from statistics import fmean

import networkx as nx
import pytest
from scipy.stats import binom

import sleepradio as sr

CHANNELS = range(11, 27)


@pytest.fixture(scope="module")
def grenoble(corpus):
    with pytest.warns(sr.TopologyWarning):
        return sr.load_topology(corpus / "grenoble.k7.gz", threshold=0.9)


@pytest.fixture(scope="module")
def pdrs(corpus):
    """For each (sender, listener) in the file, its mean PDR on each channel."""
    rows = defaultdict(lambda: defaultdict(list))
    with gzip.open(corpus / "grenoble.k7.gz", "rt", encoding="utf-8") as file:
        next(file)  # the header, in JSON
        for row in csv.DictReader(file):
            rows[int(row["src"]), int(row["dst"])][int(row["channel"])].append(float(row["pdr"]))
    return {link: [fmean(on[c] or [0]) for c in CHANNELS] for link, on in rows.items()}


def probe(graph, rounds, **options):
    """Each node in turn sends for so many rounds. Counts (sender, listener, frequency) decoded."""

    async def take_turns(node, channel):
        await channel.tune(range(node.frequencies))
        decoded = Counter()
        for sender in sorted(graph):
            start = node.round
            if sender == node.input:
                await channel.window(rounds, transmit=range(rounds), message=sender)
                continue
            for offset, signal in (await channel.window(rounds, listen=range(rounds))).items():
                if signal.kind == "message":
                    decoded[signal.message, node.input, (start + offset) % node.frequencies] += 1
        return decoded

    result = sr.run(graph, take_turns, inputs={v: v for v in graph}, scheduler="direct", **options)
    return Counter({key: n for node in result.nodes.values() for key, n in node.output.items()})


def assert_within_sampling_error(decoded, expected, trials):
    """Each count is in its exact binomial range, with a 0.1% risk for all together. So that a
    small bias cannot hide in those, the sum and the spread of the errors must be right too."""
    assert decoded.keys() <= expected.keys()
    counts, chances = [decoded[key] for key in expected], list(expected.values())
    lows, highs = binom.interval(1 - 0.001 / len(expected), trials, chances)
    ranges = zip(expected, lows, counts, highs, strict=True)
    assert [key for key, low, count, high in ranges if not low <= count <= high] == []
    errors = [count - trials * pdr for count, pdr in zip(counts, chances, strict=True)]
    variance = sum(trials * pdr * (1 - pdr) for pdr in chances)
    assert abs(sum(errors)) <= 3.3 * variance**0.5
    assert sum(error**2 for error in errors) == pytest.approx(variance, rel=0.3)


@pytest.mark.parametrize("propagation", ["links", "links:lost=silence"])
def test_a_probe_on_one_frequency_gives_back_each_links_mean_pdr(grenoble, pdrs, propagation):
    expected = {(*link, 0): fmean(each) for link, each in pdrs.items()}
    with pytest.warns(sr.PropagationWarning, match="averages each link over 16 channels"):
        decoded = probe(grenoble, 400, propagation=propagation)
    assert_within_sampling_error(decoded, expected, 400)


@pytest.mark.slow
def test_a_probe_on_one_channel_gives_back_that_channels_pdr(corpus, pdrs):
    with pytest.warns(sr.TopologyWarning):
        graph = sr.load_topology(corpus / "grenoble.k7.gz", threshold=0.9, channel=13)
    expected = {(*link, 0): each[2] for link, each in pdrs.items()}
    assert_within_sampling_error(probe(graph, 400, propagation="links"), expected, 400)


def test_a_hopping_probe_gives_back_each_links_pdr_on_each_frequency(grenoble, pdrs):
    expected = {(*link, f): pdr for link, each in pdrs.items() for f, pdr in enumerate(each)}
    decoded = probe(grenoble, 16 * 50, propagation="links", frequencies=16)
    assert_within_sampling_error(decoded, expected, 50)


def test_single_times_are_spread_evenly_over_each_channels_rows(scenario, tmp_path):
    rows = ["0,a,b,1,1", "100,a,b,1,0.5", "200,a,b,1,0", "0,a,b,2,0.25"]
    path = tmp_path / "links.csv"
    path.write_text("\n".join(["time,src,dst,channel,pdr", *rows]))
    means, moments = scenario("real_air").single_channels(path, 0.2, [1, 2], 2)
    assert [graph.graph["links"]["a"]["b"]["pdr"] for graph in means] == [0.5, 0.5, 0.25, 0.25]
    assert [graph.graph["links"]["a"]["b"]["pdr"] for graph in moments] == [1, 0.5, 0.25, 0.25]


def test_a_link_that_is_dead_half_the_time_fails_half_the_single_times(scenario, tmp_path, capsys):
    rows = [f"{t},{ends},1,{int(t == 0)}" for t in (0, 50, 100) for ends in ("a,b", "b,a")]
    path = tmp_path / "links.csv"
    path.write_text("\n".join(["time,src,dst,channel,pdr", *rows]))
    scenario("real_air").compare_channels(path, 0.3, [1], ["mis-lean"], 4)
    assert capsys.readouterr().out.splitlines()[-1].split()[:3] == ["mis-lean", "2", "2"]


def test_strays_are_the_nodes_with_no_member_beside_them(scenario):
    async def first_joins(node, channel):
        return bool(node.input)

    graph = nx.path_graph(4)
    result = sr.run(graph, first_joins, inputs={0: 1})
    assert scenario("real_air").strays(graph, result) == {"strays": 0.5}
