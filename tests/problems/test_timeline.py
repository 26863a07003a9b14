import pickle
from random import Random

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.problems.solving import sweep_notes


async def scripted(node, channel):
    """The input is ``{round: report}``, and the node returns in round 20."""
    for round, value in sorted((node.input or {}).items()):
        await channel.sleep_until(round)
        node.report(value)
    await channel.sleep_until(20)


def solve(graph, scripts, check="mis", **options):
    return sr.solve(graph, scripted, inputs=dict(enumerate(scripts)), check=check, **options)


EDGE = nx.path_graph(2)
TWO_REPAIRS = [{2: True}, {0: False, 5: True, 6: False, 10: None, 14: False}]


def test_a_timeline_has_the_spells_and_what_follows_from_them():
    line = sr.timeline(EDGE, solve(EDGE, TWO_REPAIRS).result)
    assert line.spells == (range(2, 5), range(6, 10), range(14, 21))
    assert (line.settled_at, line.repairs, line.changes) == (14, (1, 4), 6)
    assert line.valid_share == 14 / 21


def test_a_solution_has_the_metrics_and_the_sentence_wherever_it_is_shown():
    solution = pickle.loads(pickle.dumps(solve(EDGE, TWO_REPAIRS)))
    assert solution.metrics == {"settled_at": 14, "valid_share": 14 / 21, "changes": 6}
    sentence = (
        "valid from round 14 on, and in 66.7% of the rounds; first valid in round 2; "
        "the longest of 2 repairs took 4 rounds, from round 10"
    )
    assert sentence in str(solution)
    assert sentence in solution._repr_html_()
    assert not solution.notes


def test_the_sentence_does_not_call_the_start_up_a_repair():
    solution = solve(EDGE, [{6: True}, {0: False, 9: True, 11: False}], faults=["late:0@1,1@1"])
    assert solution.timeline.repairs == (6, 2)
    assert str(solution.timeline).endswith(
        "first valid in round 7 (apart from spells while nodes were starting); "
        "its one repair since took 2 rounds, from round 10"
    )


def test_a_run_that_never_settles_lacks_the_metric_and_says_so():
    solution = solve(EDGE, [{0: True}, {0: False, 20: True}])
    assert not solution
    assert "settled_at" not in solution.metrics
    assert str(solution.timeline) == "valid in 95.2% of the rounds, but not from round 20 on"
    assert "no settled_at" in solution.notes[0]
    assert sweep_notes(solution) == list(solution.notes)


def test_without_reports_there_is_no_timeline_and_without_a_check_only_changes():
    solution = sr.solve("path:n=4", "mis-cd")
    assert (solution.timeline, solution.metrics) == (None, {})
    assert solve(EDGE, TWO_REPAIRS, check=None).metrics == {"changes": 6}


def test_a_verdict_says_that_it_leaves_out_nodes_that_had_not_started():
    solution = solve(EDGE, [{0: True}, {}], faults=["late:1@50"], max_rounds=10)
    assert solution.valid
    assert "had not started" in solution.notes[-1]


def test_a_users_check_is_called_only_where_something_changed():
    async def steady(node, channel):
        await channel.sleep(3)
        node.report(1)
        await channel.sleep(10**30)

    rounds = []

    def all_one(graph, result):
        rounds.append(result.round)
        return all(node.output == 1 for node in result.nodes.values() if node.died_at is None)

    line = sr.timeline(EDGE, sr.run(EDGE, steady, faults=["crash:1@70"]), all_one)
    assert (rounds, line.settled_at) == ([0, 3, 70], 3)
    assert "over 99.9%" in str(line)


def test_a_check_that_raises_names_the_round_and_keeps_the_verdict():
    def total(graph, result):
        return sum(node.output for node in result.nodes.values()) == 1

    with pytest.raises(sr.ProblemError, match="in round 0") as caught:
        solve(EDGE, TWO_REPAIRS, check=total)
    assert caught.value.solution.valid


def test_unusable_arguments_are_refused():
    solution = solve(EDGE, TWO_REPAIRS)
    for arguments, words in [
        ((EDGE, solution), r"pass its \.result"),
        ((EDGE, solution.result.at(3)), "whole run"),
        ((nx.path_graph(3), solution.result), "not from this graph"),
        ((EDGE, solution.result, sr.Problem()), "needs a check"),
    ]:
        with pytest.raises(sr.OptionError, match=words):
            sr.timeline(*arguments)


def meeting(*spans):
    links = nx.Graph([(0, 1, {"up": list(spans)})])
    return {"propagation": sr.Links(links)}


def test_members_conflict_and_cover_only_while_their_link_is_up():
    both = solve(EDGE, [{0: True}, {0: True}], **meeting(range(5, 8)))
    assert both.timeline.spells == (range(5), range(8, 21))
    assert both.valid
    assert sr.check_mis(EDGE, both.result)
    assert "up at the end" in both.notes[0]
    one = solve(EDGE, [{0: True}, {0: False}], **meeting(range(5, 8)))
    assert (one.timeline.spells, one.valid) == ((range(5, 8),), False)


def test_broadcasts_and_clusters_are_judged_by_the_links_of_the_round():
    async def told(node, channel):
        node.report(node.input if node.input is None else 7)
        await channel.sleep(20)

    result = sr.run(EDGE, told, inputs={0: 7}, **meeting(range(5, 8)))
    assert sr.timeline(EDGE, result, "broadcast").spells == (range(5), range(8, 21))
    result = sr.run(EDGE, told, inputs={0: 7, 1: 8}, **meeting(range(5, 8)))
    assert sr.timeline(EDGE, result, "cluster").spells == (range(5, 8),)


async def restless(node, channel):
    while True:
        node.report(node.rng.choice([True, False] * 5 + [None]))
        await channel.sleep(node.rng.randrange(8))
        await channel.listen()


def random_run(seed):
    rng = Random(seed)
    graph = nx.gnp_random_graph(rng.randint(1, 5), 0.6, seed=seed)
    graph.add_edge(0, 0)
    links = nx.gnp_random_graph(len(graph), 0.7, seed=seed + 1, directed=seed % 2)
    for _, _, data in links.edges(data=True):
        a, b, c, d = sorted(rng.sample(range(50), 4))
        changing = [{"up": [range(a, b), range(c, d)]}, {"pdr": {a: 0.5, b: 0, c: 1}}]
        data.update(rng.choice([*changing, {}, {"pdr": 0}]))
    faults = [
        f"late:share=0.5,rounds=0:50,wake={rng.choice(['true', 'false'])}",
        "crash:share=0.3,rounds=0:45",
        f"outage:share=0.6,rounds=0:40,length={rng.choice([0, 1, 9])}",
        "battery:awake=6",
    ]
    return graph, sr.run(
        graph,
        restless,
        seed=seed,
        max_rounds=40,
        faults=[fault for fault in faults if rng.random() < 0.5],
        propagation=sr.Links(links) if seed % 3 else "graph",
        scheduler="direct",
    )


@pytest.mark.filterwarnings("ignore::sleepradio.PropagationWarning")
def test_both_kinds_of_timeline_agree_with_the_plain_check_of_every_round():
    with_repairs = 0
    for seed in range(150):
        graph, result = random_run(seed)
        valid = [r for r in range(result.rounds + 1) if sr.check_mis(graph, result.at(r))]
        line = sr.timeline(graph, result)
        assert [round for spell in line.spells for round in spell] == valid, seed
        assert sr.timeline(graph, result, lambda g, r: sr.check_mis(g, r)) == line, seed
        with_repairs += bool(line.repairs)
    assert with_repairs > 50


def test_a_run_that_settles_only_because_all_nodes_died_has_a_note():
    async def never_joins(node, channel):
        node.report(False)
        await channel.sleep(9)

    solution = sr.solve(nx.empty_graph(1), never_joins, check="mis", faults=["crash:0@5"])
    assert solution.metrics["settled_at"] == 5
    assert solution.notes[0].startswith("no node was alive at the end")
