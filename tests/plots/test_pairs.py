import networkx as nx
import pytest

import sleepradio as sr

GRAPH = sr.load_topology("udg:n=60,degree=6")
PAIRS = nx.maximal_matching(GRAPH)
PARTNER = {u: v for pair in PAIRS for u, v in (pair, pair[::-1])}


def legend(graph, outputs, identifiers=None, name=None, **options):
    identifiers = identifiers or {v: v for v in graph}
    by_identifier = {identifiers[v]: output for v, output in outputs.items()}

    async def answer(node, channel):
        await channel.listen()
        return by_identifier.get(node.input)

    problem = sr.Problem(name=name)
    solution = sr.solve(graph, answer, inputs=identifiers, check=problem, **options)
    box = sr.plot_run(graph, solution).axes[0].get_legend()
    return [text.get_text() for text in box.texts] if box else []


@pytest.mark.parametrize("single", [lambda v: None, lambda v: -1, lambda v: False, lambda v: v])
def test_outputs_that_name_each_other_are_drawn_as_pairs(single):
    outputs = {v: PARTNER.get(v, single(v)) for v in GRAPH}
    assert legend(GRAPH, outputs) == [f"pair ({len(PAIRS)})", "matched", "not matched"]


def test_a_partner_may_be_named_by_its_input():
    identifiers = {v: (7 * v + 3) % 60 for v in GRAPH}
    outputs = {u: identifiers[v] for u, v in PARTNER.items()}
    assert legend(GRAPH, outputs, identifiers)[0] == f"pair ({len(PAIRS)})"


def test_a_choice_that_is_not_returned_is_marked():
    found = legend(GRAPH, PARTNER, faults=[sr.Crash({min(PARTNER): 0})])
    assert found[:2] == [f"pair ({len(PAIRS) - 1})", "choice not returned"]


def test_cluster_heads_and_colourings_are_no_matchings():
    heads = nx.maximal_independent_set(GRAPH, seed=0)
    clusters = {v: head for head in heads for v in (head, *GRAPH[head])}
    for graph, outputs, name in [
        (GRAPH, clusters, None),
        (GRAPH, nx.greedy_color(GRAPH), None),
        (nx.path_graph(3), {0: 1, 1: 0, 2: 1}, None),
        (nx.complete_graph(4), {0: 1, 1: 0, 2: 3, 3: 2}, "colouring"),
    ]:
        assert "matched" not in legend(graph, outputs, name=name)


def test_a_single_pair_is_drawn_if_the_problem_is_called_a_matching():
    assert legend(nx.path_graph(2), {0: 1, 1: 0}, name="Matching") == ["pair (1)", "matched"]
