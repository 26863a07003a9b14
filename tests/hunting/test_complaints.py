"""A hunt keeps to one kind of complaint, and reports the others."""

import json
import random
import string

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.hunting.complaints import kind_of


async def coin(node, channel):
    return node.rng.random()


def two_faults(common, rare):
    """A check for ``coin``: one fault needs a triangle, and the other only an edge."""

    def check(graph, result):
        toss = result.nodes[0].output
        if graph.size() and toss > 1 - rare:
            yield "neighbours {} and {} are both unmatched".format(*next(iter(graph.edges)))
        if any(nx.triangles(graph).values()) and toss < common:
            yield f"node {len(graph) - 1} chose {toss}, which chose {None if toss < 0.1 else 2}"

    return check


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("node 3 chose 4, which chose None", "node 10 chose -1.5e-3, which chose 7", True),
        ("node 3 (decided in round 7) is out", "node 4 is out", True),
        ("nodes 1, 2 and 3 are alone", "node 1 is alone", True),
        ("0 holds 'a b', not [(1, 'x')]", '1 holds "it\'s", not set()', True),
        ("node 1 isn't done, and can't be", "node 1 isn't ready, and can't be", False),
        ("node 1 has too many partners", "node 1 has too few partners", False),
    ],
)
def test_a_kind_is_the_wording_without_its_values(one, other, same):
    assert (kind_of(one) == kind_of(other)) == same


def test_partners_that_disagree_are_not_shrunk_to_an_unmatched_edge(quick):
    check = two_faults(0.6, 0.05)
    found = quick(coin, check=check, min_nodes=5, max_nodes=5)
    assert sorted(degree for _, degree in found.graph.degree) == [0, 0, 2, 2, 2]
    assert "which chose" in found.problems[0]
    assert found.failure_rate.low < 0.6 < found.failure_rate.high
    assert found.any_failure_rate.value > found.failure_rate.value
    [other] = found.other_failures
    assert "unmatched" in other.problems[0]
    assert len(other.edges) < 3
    for run in (found.first_find, other):
        again = eval(run.command, {"sr": sr, "coin": coin, "check": check})
        assert again.check.problems == run.problems
    assert other.command in str(found)
    assert "All failures together" in str(found)
    assert json.loads(json.dumps(found.to_dict()))["other_failures"][0]["seed"] == other.seed


def test_the_first_find_is_printed_if_it_was_shrunk(quick):
    found = quick(coin, check=lambda graph, result: graph.size() < 9, runs=60)
    assert (found.first_find.nodes, len(found.first_find.edges)) == found.shrunk_from
    assert len(found.first_find.edges) > len(found.edges) or found.first_find.nodes > found.nodes
    assert found.first_find.command in str(found)


def test_the_kept_kind_is_listed_and_explained_first(quick):
    def check(graph, result):
        if result.seed % 3:
            yield from (f"node 0 is idle in round {round}" for round in range(7))
        yield "node 1 is wrong"

    found = quick(coin, check=check, min_nodes=2, max_nodes=2, max_rounds=9, seed=1)
    assert found.problems[0] == "node 1 is wrong"
    assert found.problems[-1] == "and 3 more"
    assert "node 1" in found.why[0]


def test_an_exception_is_not_shrunk_to_one_from_another_line(quick):
    async def fragile(node, channel):
        if node.max_degree > 1:
            raise KeyError(node.rng.choice(string.ascii_letters))
        if node.rng.random() < 0.02:
            raise KeyError("rare")

    found = quick(fragile, min_nodes=4, max_nodes=4)
    assert (len(found.edges), found.failure_rate.value) == (2, 1)


def test_kinds_that_pass_the_tolerated_rate_only_together_are_still_found(quick):
    def check(graph, result):
        return ("heads", "tails", "edge", None)[int(4 * result.nodes[0].output)]

    found = quick(coin, check=check, tolerate=0.4, max_nodes=1)
    assert found
    assert found.failure_rate.low > 0.4
    assert "any failure counted" in str(found)


def test_a_wording_that_never_comes_twice_counts_as_any_failure(quick):
    def check(graph, result):
        return "".join(random.Random(result.seed).choices("abcdefgh", k=12))

    assert quick(coin, check=check, max_nodes=2).failure_rate.value == 1
