"""Algorithm 2, its departures from the paper, and its form for an unknown degree."""

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.protocols import get

GRAPH = sr.load_topology("udg:n=64,degree=10")


def test_the_paper_preset_has_the_constants_of_the_proofs():
    protocol = get("mis-no-cd")
    assert (protocol.rank_factor, protocol.degree_factor) == (4, 5)
    assert (protocol.phase_factor, protocol.backoff_factor) == (177, 26)
    assert (protocol.quiet_when_beaten, protocol.energy_cap) == (False, None)


def test_members_announce_through_every_phase(logged):
    protocol = get("mis-no-cd")
    result, log = logged(nx.empty_graph(1), protocol)
    phases, iterations = 177 * 6, 26 * 6
    later = [sent for _, start, _, sent, _ in log.windows if start >= result.nodes[0].decided_at]
    assert sum(sent.bit_count() for sent in later) == (2 * phases - 1) * iterations + phases
    assert result.rounds == protocol.duration(64, 1)


def test_every_node_starts_each_phase_in_step(logged):
    protocol = get("mis-no-cd", C=2)
    result, log = logged(GRAPH, protocol)
    length = protocol.duration(result.n, result.max_degree) // 12
    starts = {(fields["phase"], round) for _, round, text, fields in log.notes if text == "phase"}
    assert len(starts) > 1
    assert all(round == (phase - 1) * length for phase, round in starts)


def test_low_degree_mis_is_taken_and_settles_nodes_both_ways(logged):
    result, log = logged(GRAPH, get("mis-no-cd"), until="decided")
    last_stage = {
        node: fields["stage"]
        for node, round, _, fields in log.notes
        if "stage" in fields and round < result.nodes[node].decided_at
    }
    settled = [result.nodes[node] for node, stage in last_stage.items() if stage == "LowDegreeMIS"]
    assert {node.output for node in settled} == {True, False}
    assert all(node.finished_at == node.decided_at for node in settled if not node.output)


@pytest.mark.parametrize(("min_slots", "valid"), [(1, False), (2, True)])
def test_the_printed_backoff_fails_on_a_cycle(min_slots, valid):
    cycle, protocol = nx.cycle_graph(64), get("mis-no-cd", min_slots=min_slots)
    for seed in range(5):
        result = sr.run(cycle, protocol, seed=seed, until="decided", scheduler="direct")
        assert sr.check_mis(cycle, result).valid == valid


@pytest.mark.parametrize("quiet", [False, True])
def test_a_local_maximum_always_wins_only_if_beaten_nodes_keep_quiet(logged, quiet):
    protocol = get("mis-no-cd", quiet_when_beaten=quiet, C=0.1)  # one phase
    beaten = set()
    for seed in range(5):
        _, log = logged(GRAPH, protocol, seed=seed)
        rank = {node: fields["rank"] for node, _, _, fields in log.notes if "rank" in fields}
        maxima = {v for v in GRAPH if all(rank[v] > rank[u] for u in GRAPH[v])}
        beaten |= maxima - log.nodes_with("won the competition")
    assert bool(beaten) != quiet


@pytest.mark.parametrize("quiet", [False, True])
def test_a_beaten_committed_node_goes_on_listening_unless_it_keeps_quiet(logged, quiet):
    protocol = get("mis-no-cd", quiet_when_beaten=quiet, C=0.1)  # one phase
    _, log = logged(GRAPH, protocol)
    end = min(round for _, round, text, _ in log.notes if text == "deep check")
    full = 26 * 6 * 5  # the listens of a backoff that hears nothing
    beaten = log.nodes_with("committed") - log.nodes_with("won the competition")
    later = []
    for v in beaten:
        listens = [x.bit_count() for u, at, _, _, x in log.windows if u == v and at < end and x]
        later += listens[[count < full for count in listens].index(True) + 1 :]
    assert beaten
    assert bool(later) != quiet


def test_the_unknown_degree_protocol_never_reads_the_degree(logged):
    async def blindfolded(node, channel):
        del node.max_degree
        return await get("mis-unknown-degree", "tight")(node, channel)

    clique = nx.complete_graph(40)
    result, log = logged(clique, blindfolded, model="no-cd")
    assert sr.check_mis(clique, result)
    assert max(fields["guess"] for _, _, text, fields in log.notes if text == "guess") > 2
