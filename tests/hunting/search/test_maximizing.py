"""``maximize``."""

import pytest

import sleepradio as sr
from sleepradio.plots import graphs


async def coin(node, channel):
    await channel.sleep(node.max_degree)
    return node.rng.random()


def test_a_built_in_metric_ends_on_the_smallest_graph_that_reaches_its_peak(quick):
    found = quick(coin, maximize="rounds")
    assert (found.value.value, found.nodes, len(found.edges)) == (7, 8, 7)
    assert found.to_dict()["value"]["low"] == 7


def test_mutations_climb_to_the_one_best_of_32768_graphs(quick):
    def likeness(graph, result):
        return sum(1 if (u * v + u + v) % 3 else -1 for u, v in graph.edges)

    best = sum((u * v + u + v) % 3 > 0 for u in range(6) for v in range(u))
    found = quick(coin, maximize=likeness, max_nodes=6, runs=700)
    assert (found.metric, found.value.value) == ("likeness", best)


def test_the_value_is_not_raised_by_picking_the_luckiest_graph(quick):
    noise = sr.Problem(metrics=lambda graph, result: {"noise": result.nodes[0].output})
    found = quick(coin, check=noise, maximize="noise", runs=300, max_nodes=4)
    assert found.value.low < 0.5 < found.value.high


def test_an_unknown_metric_is_refused_with_those_that_there_are(quick):
    own = sr.Problem(metrics=lambda graph, result: {"colours": 1})
    with pytest.raises(sr.OptionError, match="'colors': there are colours, energy_max"):
        quick(coin, check=own, maximize="colors")


def test_failures_on_the_way_are_noted(quick):
    found = quick(coin, check=lambda graph, result: len(graph) != 8, maximize="rounds", runs=60)
    assert found.effort.failed_runs
    assert [(run.nodes, run.kind) for run in found.other_failures] == [(8, "invalid")]
    assert found.other_failures[0].command in str(found)
    with pytest.raises(TypeError):
        found.assert_no_failure()


def test_a_protocol_that_never_stops_is_measured_up_to_a_given_limit(quick):
    async def beacon(node, channel):
        while True:
            await channel.transmit()

    assert quick(beacon, maximize="energy_total", max_rounds=5, runs=60).value.value == 40


def test_ctrl_c_gives_the_leader_without_a_value(quick):
    def interrupt(now):
        if now.done > 60:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as interrupted:
        quick(coin, maximize="rounds", progress=interrupt)
    assert interrupted.value.hunt.degree_bound == 7
    assert interrupted.value.hunt.value is None
    assert "luck will have raised" in str(interrupted.value.hunt)


async def napper(node, channel):
    await channel.sleep(node.rng.randrange(100))
    if node.rng.random() < 0.2:
        raise KeyError
    return True


def took(graph, result):
    return result.rounds if result.stopped == "done" else None


def test_a_mean_of_only_some_runs_says_so_in_every_report(quick, monkeypatch):
    drawn = []
    monkeypatch.setattr(graphs, "footnote", lambda canvas, notes: drawn.extend(notes))
    found = quick(napper, maximize=took, max_rounds=30, max_nodes=1, runs=500, out="found")
    counts = [int(caveat.split()[0]) for caveat in found.caveats]
    raised, cut_short, lacking = found.caveats
    assert "of 50 runs raised" in raised
    assert "of 50 runs were stopped by --max-rounds" in cut_short
    assert "of 50 runs lack the metric took" in lacking
    assert counts[0] + counts[2] + found.value.count == found.measured_runs == 50
    assert f"in only {found.value.count} of 50 runs" in str(found)
    for report in (str(found), repr(found), found.to_dict()["caveats"][2], " ".join(drawn)):
        assert lacking.removesuffix(".") in report
    assert took(None, eval(found.command, {"sr": sr, "napper": napper}).result) is not None


def test_graphs_that_gave_no_value_are_a_caveat_of_the_winner(quick):
    def small(graph, result):
        return len(graph) if len(graph) < 3 else None

    found = quick(coin, maximize=small, max_nodes=4, runs=100)
    assert found.value.count == found.measured_runs
    assert "In the whole hunt" in found.caveats[0]


def test_a_mean_of_whole_runs_has_no_caveat(quick):
    assert quick(coin, maximize="rounds", runs=40).caveats == ()


def test_a_metric_that_no_run_lived_to_give_is_refused_with_the_cause(quick):
    with pytest.raises(sr.OptionError, match=r"(\d+) of \1 runs raised or hit --max-rounds"):
        quick(coin, maximize=took, max_rounds=0, runs=20)
